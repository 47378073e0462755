import { quicken } from '../../../adapters/fast/index.ts';
import { formatMilliseconds } from '../../../adapters/fast/time.ts';
import { refuseProperties } from '../../core/adapter.ts';
import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { Encoder } from '../../core/encode.ts';
import type { Key } from '../../core/keys.ts';
import { DIGITS, GIVE_UP, isUntaggedList, needsWalk, orPlain, Shortcuts } from '../../core/shortcuts.ts';
import { jsonLinesFormat } from './lines.ts';
import { checkNesting } from './read.ts';
import { writeJson } from './write.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const ESCAPED = /["\\\0-\x1f\ud800-\udfff]/;
const LONG_INTEGER = /([:,[]\s{0,40})(-?[1-9]\d{15,})(?=\s*[,\]}])/g;
/** Joining strings is faster than the walk and `JSON.stringify` only while the pieces are few. */
const MOST_CHARACTERS = 2 ** 16;

/** JSON with its fast paths. `/core` does without them, to stay small. */
export const fastJsonFormat: BuiltinFormat<string> = {
  ...jsonLinesFormat,
  quicken,
  marked: {
    write(tree, { indent }, count) {
      const text = JSON.stringify(tree, null, indent);
      if (!count) return text;
      const pieces = text.split(`"${DIGITS}`);
      if (pieces.length !== count + 1) throw GIVE_UP;
      let out = pieces[0] as string;
      for (let index = 1; index <= count; index++) {
        const piece = pieces[index] as string;
        const end = piece.indexOf('"');
        out += piece.slice(0, end) + piece.slice(end + 1);
      }
      return out;
    },
    // Digits inside a string would end it there, and what follows would be no JSON.
    read(text, { limits, budget }) {
      if (text.includes(DIGITS) || text.includes('\\u007')) throw GIVE_UP;
      return JSON.parse(checkNesting(text, { limits, budget }).replace(LONG_INTEGER, `$1"${DIGITS}$2"`));
    },
  },
  bind(rules, plain) {
    if (rules.indent || needsWalk(rules)) return {};
    const shortcuts = new Shortcuts(rules);
    const direct = orPlain((value: unknown) => new DirectWriter(shortcuts).item(value, 0), plain.encode, rules);
    let lastWasLong = false;
    return {
      encode(value) {
        const text = lastWasLong ? plain.encode(value) : direct(value);
        lastWasLong = text.length > Math.min(MOST_CHARACTERS, rules.limits.maxBytes);
        return text;
      },
    };
  },
};

/** What comes before a key's value, as the first entry of a map or as a later one. */
function opening(key: Key, isFirst: boolean): string {
  // Unlike `+`, `join` gives a flat string.
  key.written ??= [['{', JSON.stringify(key.wire), ':'].join(''), [',', JSON.stringify(key.wire), ':'].join('')];
  return (key.written as [string, string])[isFirst ? 0 : 1];
}

/** The text of an `int` or a `Date`, which needs no escapes. An invalid date is left to the core. */
function quoted(value: unknown): string {
  if (typeof value === 'bigint') return `"${value}"`;
  const time = refuseProperties(value as Date).getTime();
  if (Number.isNaN(time)) throw GIVE_UP;
  return `"${formatMilliseconds(time)}"`;
}

/** Writes one value straight to text, and has the core make the tree of each rarer part. */
class DirectWriter {
  readonly #shortcuts: Shortcuts;
  /** The tag of the text that was just returned. */
  #tag: string | undefined = undefined;
  #room: number;
  #walk: Encoder | undefined = undefined;

  constructor(shortcuts: Shortcuts) {
    this.#shortcuts = shortcuts;
    this.#room = Math.min(MOST_CHARACTERS, shortcuts.rules.limits.maxBytes);
  }

  /** Writes a value that has no key, in a box if it needs a tag. */
  item(value: unknown, depth: number): string {
    const text = this.#payload(value, depth);
    if (this.#tag === undefined) return text;
    const { keys } = this.#shortcuts.rules;
    const key = keys.split(keys.boxWire(this.#tag));
    // A pin of the escape takes no box.
    if (key.box === undefined) throw GIVE_UP;
    return `${opening(key, true)}${text}}`;
  }

  #payload(value: unknown, depth: number): string {
    this.#tag = undefined;
    this.#room -= typeof value === 'string' ? value.length + 1 : 1;
    if (this.#room < 0) throw GIVE_UP;
    if (typeof value === 'string') return ESCAPED.test(value) ? JSON.stringify(value) : `"${value}"`;
    if (typeof value === 'number' && Number.isFinite(value)) return Object.is(value, -0) ? '-0' : `${value}`;
    if (typeof value === 'boolean') return value ? 'true' : 'false';
    if (value === null) return 'null';
    const adapter = this.#shortcuts.textAdapter(value);
    if (adapter) {
      this.#tag = adapter.tag;
      return quoted(value);
    }
    if (typeof value !== 'object' || depth >= this.#shortcuts.rules.limits.maxDepth) return this.#byCore(value, depth);
    if (Array.isArray(value) && isUntaggedList(value)) return this.#list(value, depth + 1);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#map(value as Record<string, unknown>, depth + 1);
    return this.#collection(value, prototype, depth);
  }

  #list(list: unknown[], depth: number): string {
    let text = '[';
    for (let index = 0; index < list.length; index++) {
      const item = list[index];
      if (item === undefined && !(index in list)) throw GIVE_UP;
      text += index === 0 ? this.item(item, depth) : `,${this.item(item, depth)}`;
    }
    this.#tag = undefined;
    return `${text}]`;
  }

  #map(map: Record<string, unknown>, depth: number): string {
    const { keys } = this.#shortcuts.rules;
    let text = '';
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) continue;
      const plain = keys.split(name);
      const payload = this.#payload(map[name], depth);
      const tag = this.#tag;
      const key = tag === undefined ? plain : keys.withTag(plain, tag);
      // It may need an escape; or, as `1|int` does, stand elsewhere in the tree.
      if (key.tag !== tag || key.box !== undefined || (tag !== undefined && name.charCodeAt(0) < 0x3a)) throw GIVE_UP;
      this.#room -= name.length;
      text += opening(key, text.length === 0) + payload;
    }
    this.#tag = undefined;
    return text.length === 0 ? '{}' : `${text}}`;
  }

  /** Writes a `Set`, or a typed list or map of `int` or `Date`. Any other object goes to the core. */
  #collection(value: object, prototype: unknown, depth: number): string {
    const { set, rules } = this.#shortcuts;
    const adapter = prototype === Set.prototype ? set : this.#shortcuts.sharedAdapter(value, prototype);
    if (!adapter) return this.#byCore(value, depth);
    let text = '';
    if (adapter === set) text = this.item(this.#shortcuts.members(value), depth);
    else {
      (value as Map<string, unknown> | unknown[]).forEach((item: unknown, step: string | number) => {
        const isFirst = text.length === 0;
        text +=
          (typeof step === 'string' ? opening(rules.keys.split(step), isFirst) : isFirst ? '[' : ',') + quoted(item);
        if (text.length > this.#room) throw GIVE_UP;
      });
      text += prototype === Map.prototype ? '}' : ']';
      this.#room -= text.length;
    }
    this.#tag = adapter.tag;
    return text;
  }

  #byCore(value: unknown, depth: number): string {
    this.#walk ??= new Encoder(this.#shortcuts.rules);
    const walk = this.#walk;
    // The core measures depth by its path, whose steps only an error would show.
    walk.path.length = depth;
    const node = walk.payload(value);
    if (walk.size > MOST_CHARACTERS) throw GIVE_UP;
    this.#tag = walk.tag;
    return walk.jsonSafe ? JSON.stringify(node) : writeJson(node);
  }
}
