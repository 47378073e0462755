import { formatMilliseconds } from '../../../adapters/fast/time.ts';
import { refuseProperties } from '../../core/adapters/adapter.ts';
import { Encoder } from '../../core/encode/encoder.ts';
import { spellScalar } from '../../core/errors/describe.ts';
import { GIVE_UP, type Shortcuts } from '../../core/format/fast-path.ts';
import type { Key } from '../../core/model/keys.ts';
import { writeJson } from './write.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const ESCAPED = /["\\\0-\x1f\ud800-\udfff]/;
/** The writer gives up at this length. It tracks no objects, and 30 levels of `[a, a]` would be a billion items. */
export const MOST_CHARACTERS = 2 ** 21;
/** A text of many pieces is made flat at this length, while the garbage collector can still drop them cheaply. */
const CHUNK = 2 ** 13;

// Each join of strings makes an object. So the text between two values, such as `","name":"`, is one cached prefix with
// the quotes of both. Its index is one of these, for what came before, plus 1 if the next value opens a quote.
enum After {
  Start = 0,
  Value = 2,
  Quoted = 4,
}
const IN_LIST = ['[', '["', ',', ',"', '",', '","'];

/** What comes before a key's value. */
function prefixOf(key: Key, index: number): string {
  key.written ??= [];
  const prefixes = key.written as string[];
  // Unlike `+`, `join` gives a flat string.
  prefixes[index] ??= [
    index < After.Value ? '{' : IN_LIST[index & 6],
    JSON.stringify(key.wire),
    index & 1 ? ':"' : ':',
  ].join('');
  return prefixes[index];
}

/** The text of an integer or a `Date`, which needs no escapes. An invalid date is left to the core. */
function textOf(value: unknown): string {
  if (typeof value !== 'object') return `${value}`;
  const time = refuseProperties(value as Date).getTime();
  if (Number.isNaN(time)) throw GIVE_UP;
  return formatMilliseconds(time);
}

/** Trimming makes a string flat. A long part is flat inside already, and copying it at each level would be slow. */
const flat = (text: string): string => (text.length < CHUNK * 2 ? text.trimStart() : text);

/** Writes one value straight to text, and leaves each rarer part to the `Encoder`. */
export class DirectWriter {
  readonly #shortcuts: Shortcuts;
  /** The tag of the text that was just returned. */
  #tag: string | undefined = undefined;
  /** 1 if that text still needs quotes around it. */
  #quotes = 0;
  #room = 0;
  #encoder: Encoder | undefined = undefined;

  constructor(shortcuts: Shortcuts) {
    this.#shortcuts = shortcuts;
  }

  document(value: unknown): string {
    const { maxBytes } = this.#shortcuts.rules.limits;
    this.#room = Math.min(MOST_CHARACTERS, maxBytes);
    try {
      const text = this.#item(value, 0);
      if (text.length > maxBytes) throw GIVE_UP;
      return this.#quotes ? `"${text}"` : text;
    } finally {
      this.#encoder = undefined;
    }
  }

  /** Writes a value that has no key, in a box if it needs a tag. */
  #item(value: unknown, depth: number): string {
    const text = this.#payload(value, depth, false);
    if (this.#tag === undefined) return text;
    const { keys } = this.#shortcuts.rules;
    const key = keys.split(keys.boxWire(this.#tag));
    // A value that is pinned to the tag `any` takes no box.
    if (key.box === undefined) throw GIVE_UP;
    const quotes = this.#quotes;
    return this.#end(prefixOf(key, quotes) + text + (quotes ? '"}' : '}'));
  }

  #payload(value: unknown, depth: number, hasKey: boolean): string {
    const shortcuts = this.#shortcuts;
    this.#tag = undefined;
    this.#quotes = 0;
    this.#room -= typeof value === 'string' ? value.length + 1 : 1;
    if (this.#room < 0) throw GIVE_UP;
    if (shortcuts.isClaimed(value)) return this.#viaEncoder(value, depth, hasKey);
    if (typeof value === 'string') {
      if (ESCAPED.test(value)) return JSON.stringify(value);
      this.#quotes = 1;
      return value;
    }
    if (typeof value === 'number' && shortcuts.isBare(value, hasKey)) return spellScalar(value);
    if (typeof value === 'boolean') return value ? 'true' : 'false';
    if (value === null) return 'null';
    const adapter = shortcuts.textAdapter(value);
    if (adapter) {
      this.#tag = adapter.tag;
      this.#quotes = 1;
      return textOf(value);
    }
    if (typeof value !== 'object' || depth >= shortcuts.rules.limits.maxDepth)
      return this.#viaEncoder(value, depth, hasKey);
    if (Array.isArray(value) && shortcuts.isUntaggedList(value, hasKey)) return this.#list(value, depth + 1);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#map(value as Record<string, unknown>, depth + 1);
    return this.#collection(value, prototype, depth, hasKey);
  }

  /** Returns a text that has all its quotes, with its tag. */
  #end(text: string, tag?: string): string {
    this.#tag = tag;
    this.#quotes = 0;
    return text;
  }

  #list(list: unknown[], depth: number): string {
    let done = '';
    let text = '';
    let after = After.Start;
    for (let index = 0; index < list.length; index++) {
      const item = list[index];
      if (item === undefined && !(index in list)) throw GIVE_UP;
      const payload = this.#item(item, depth);
      text = text + IN_LIST[after + this.#quotes] + payload;
      after = this.#quotes ? After.Quoted : After.Value;
      if (text.length < CHUNK) continue;
      done += flat(text);
      text = '';
    }
    return this.#end(done + text + (after === After.Start ? '[]' : after === After.Quoted ? '"]' : ']'));
  }

  #map(map: Record<string, unknown>, depth: number): string {
    const { keys } = this.#shortcuts.rules;
    let done = '';
    let text = '';
    let after = After.Start;
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) continue;
      const plain = keys.split(name);
      const payload = this.#payload(map[name], depth, true);
      const tag = this.#tag;
      const key = tag === undefined ? plain : keys.withTag(plain, tag);
      // The encoder must write a key that needs an escape, and one such as `1`, which loses its first place as `1|int`.
      if (key.tag !== tag || key.box !== undefined || (tag !== undefined && name.charCodeAt(0) < 0x3a)) throw GIVE_UP;
      this.#room -= name.length;
      text = text + prefixOf(key, after + this.#quotes) + payload;
      after = this.#quotes ? After.Quoted : After.Value;
      if (text.length < CHUNK) continue;
      done += flat(text);
      text = '';
    }
    return this.#end(done + text + (after === After.Start ? '{}' : after === After.Quoted ? '"}' : '}'));
  }

  /** Writes a `Set`, or a typed list or map of integers or Dates. Any other object goes to the core. */
  #collection(value: object, prototype: unknown, depth: number, hasKey: boolean): string {
    const shortcuts = this.#shortcuts;
    const { set, rules } = shortcuts;
    if (prototype === Set.prototype && set) {
      const members = this.#item(shortcuts.members(value), depth);
      return this.#end(members, set.tag);
    }
    const adapter = shortcuts.sharedAdapter(value, prototype);
    if (!adapter) return this.#viaEncoder(value, depth, hasKey);
    let text = '';
    (value as Map<string, unknown> | unknown[]).forEach((item: unknown, step: string | number) => {
      const index = (text ? After.Quoted : After.Start) + 1;
      text =
        text + (typeof step === 'string' ? prefixOf(rules.keys.split(step), index) : IN_LIST[index]) + textOf(item);
      if (text.length > this.#room) throw GIVE_UP;
    });
    this.#room -= text.length;
    return this.#end(text + (prototype === Map.prototype ? '"}' : '"]'), adapter.tag);
  }

  #viaEncoder(value: unknown, depth: number, hasKey: boolean): string {
    this.#encoder ??= new Encoder(this.#shortcuts.rules);
    const encoder = this.#encoder;
    // The core measures depth by its path, whose steps only an error would show.
    encoder.path.length = depth;
    const node = hasKey ? encoder.payload(value) : encoder.item(value);
    if (encoder.size > MOST_CHARACTERS) throw GIVE_UP;
    return this.#end(encoder.jsonSafe ? JSON.stringify(node) : writeJson(node), hasKey ? encoder.tag : undefined);
  }
}
