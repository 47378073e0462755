import { formatMilliseconds } from '../../../adapters/fast/time.ts';
import { refuseProperties } from '../../core/adapters/adapter.ts';
import { Encoder } from '../../core/encode/encoder.ts';
import { LARGE_DOCUMENT } from '../../core/encode/repeats.ts';
import { GIVE_UP, RepeatGuard, type Shortcuts } from '../../core/format/fast-path.ts';
import type { Key } from '../../core/model/keys.ts';
import { writeJson } from './write.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const ESCAPED = /["\\\0-\x1f\ud800-\udfff]/;
/** A longer string is likely to need an escape, so looking for one first would be wasted. */
const LONG_TEXT = 256;
/** This many characters after a tag are written at once. Another tag is likely, and `JSON.stringify` is slow to start. */
const NEAR_TAG = 160;
/** A list with more items is worth a call to `JSON.stringify` even there. */
const LONG_LIST = 8;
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

/** Some items of a list that have nothing to tag, with commas between them. */
const plainItems = (list: unknown[], start: number, end: number): string =>
  JSON.stringify(list.slice(start, end)).slice(1, -1);

/** Trimming makes a string flat. A long part is flat inside already, and copying it at each level would be slow. */
const flat = (text: string): string => (text.length < CHUNK * 2 ? text.trimStart() : text);

/**
 * Writes one value straight to text, and leaves each rarer part to the `Encoder`. What has nothing to tag gives no text
 * at first, so that the largest such part can go to `JSON.stringify` whole.
 */
export class DirectWriter {
  readonly #shortcuts: Shortcuts;
  /** The tag of the text that was just returned. */
  #tag: string | undefined = undefined;
  /** 1 if that text still needs quotes around it. */
  #quotes = 0;
  /** A lower bound on the length of the document so far. */
  #size = 0;
  /** The size at the last tag. */
  #taggedAt = 0;
  #encoder: Encoder | undefined = undefined;
  #repeats: RepeatGuard | undefined = undefined;

  constructor(shortcuts: Shortcuts) {
    this.#shortcuts = shortcuts;
  }

  document(value: unknown): string {
    this.#size = 0;
    this.#taggedAt = -NEAR_TAG;
    try {
      const text = this.#item(value, 0) ?? this.#plain(value);
      if (text.length > this.#shortcuts.rules.limits.maxBytes) throw GIVE_UP;
      return this.#quotes ? `"${text}"` : text;
    } finally {
      this.#encoder = this.#repeats = undefined;
    }
  }

  /** Writes a value that has no key, in a box if it needs a tag. */
  #item(value: unknown, depth: number): string | undefined {
    const text = this.#payload(value, depth, false);
    if (text === undefined || this.#tag === undefined) return text;
    const { keys } = this.#shortcuts.rules;
    const key = keys.split(keys.boxWire(this.#tag));
    // A value that is pinned to the tag `any` takes no box.
    if (key.box === undefined) throw GIVE_UP;
    const quotes = this.#quotes;
    return this.#end(prefixOf(key, quotes) + text + (quotes ? '"}' : '}'));
  }

  /** May give undefined for a value that `JSON.stringify` writes as we would. */
  #payload(value: unknown, depth: number, hasKey: boolean): string | undefined {
    const shortcuts = this.#shortcuts;
    const before = this.#size;
    this.#size += typeof value === 'string' ? value.length + 1 : 1;
    if (shortcuts.isClaimed(value)) return this.#viaEncoder(value, depth, hasKey);
    const isPlain =
      typeof value === 'number'
        ? shortcuts.isBare(value, hasKey)
        : typeof value === 'string' || typeof value === 'boolean' || value === null;
    if (isPlain) {
      if (Object.is(value, -0)) return this.#end('-0');
      return before < this.#taggedAt + NEAR_TAG ? this.#plain(value) : undefined;
    }
    if (typeof value !== 'object') return this.#single(value, depth, hasKey);
    const text = this.#object(value as object, depth, hasKey);
    if (this.#size > shortcuts.rules.limits.maxBytes) throw GIVE_UP;
    if (this.#size > LARGE_DOCUMENT) {
      this.#repeats ??= new RepeatGuard();
      this.#repeats.note(value as object, this.#size - before);
    }
    return text;
  }

  #object(value: object, depth: number, hasKey: boolean): string | undefined {
    const shortcuts = this.#shortcuts;
    if (depth >= shortcuts.rules.limits.maxDepth) return this.#single(value, depth, hasKey);
    if (Array.isArray(value) && shortcuts.isUntaggedList(value, hasKey)) return this.#list(value, depth + 1);
    if (value instanceof Date) return this.#single(value, depth, hasKey);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#map(value as Record<string, unknown>, depth + 1);
    return this.#collection(value, prototype, depth, hasKey);
  }

  /** Writes an integer or a `Date`. Any other value goes to the core. */
  #single(value: unknown, depth: number, hasKey: boolean): string {
    const adapter = this.#shortcuts.textAdapter(value);
    if (!adapter) return this.#viaEncoder(value, depth, hasKey);
    this.#taggedAt = this.#size;
    this.#tag = adapter.tag;
    this.#quotes = 1;
    return textOf(value);
  }

  /** Writes a value for which `#payload` gave no text. */
  #plain(value: unknown): string {
    const isBare = typeof value === 'string' && value.length < LONG_TEXT && !ESCAPED.test(value);
    this.#tag = undefined;
    this.#quotes = isBare ? 1 : 0;
    if (isBare) return value;
    return typeof value === 'number' || typeof value === 'boolean' || value === null
      ? `${value}`
      : JSON.stringify(value);
  }

  /** Returns a text that has all its quotes, with its tag. */
  #end(text: string, tag?: string): string {
    this.#tag = tag;
    this.#quotes = 0;
    return text;
  }

  #list(list: unknown[], depth: number): string | undefined {
    let done = '';
    let text = '';
    let after = After.Start;
    let written = 0;
    // `JSON.stringify` would call a `toJSON` that the walk does not see.
    if ('toJSON' in list) throw GIVE_UP;
    if (list.length > LONG_LIST) this.#taggedAt = -NEAR_TAG;
    for (let index = 0; index < list.length; index++) {
      const item = list[index];
      if (item === undefined && !(index in list)) throw GIVE_UP;
      const payload = this.#item(item, depth);
      if (payload === undefined) continue;
      if (written < index) {
        text = text + IN_LIST[after] + plainItems(list, written, index);
        after = After.Value;
      }
      text = text + IN_LIST[after + this.#quotes] + payload;
      after = this.#quotes ? After.Quoted : After.Value;
      written = index + 1;
      if (text.length < CHUNK) continue;
      if (done.length > this.#shortcuts.rules.limits.maxBytes) throw GIVE_UP;
      done += flat(text);
      text = '';
    }
    if (!written) return undefined;
    if (written < list.length)
      return this.#end(`${done}${text}${IN_LIST[after]}${plainItems(list, written, list.length)}]`);
    return this.#end(done + text + (after === After.Quoted ? '"]' : ']'));
  }

  #map(map: Record<string, unknown>, depth: number): string | undefined {
    const { keys, limits } = this.#shortcuts.rules;
    let done = '';
    let text = '';
    let after = After.Start;
    let skipped = 0;
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) continue;
      const plain = keys.split(name);
      const value = map[name];
      let payload = this.#payload(value, depth, true);
      const tag = payload === undefined ? undefined : this.#tag;
      const key = tag === undefined ? plain : keys.withTag(plain, tag);
      // The encoder must write a key that needs an escape, and one such as `1`, which loses its first place as `1|int`.
      if (key.tag !== tag || key.box !== undefined || (tag !== undefined && name.charCodeAt(0) < 0x3a)) throw GIVE_UP;
      this.#size += name.length;
      if (payload === undefined && after === After.Start) {
        skipped++;
        continue;
      }
      payload ??= this.#plain(value);
      const quotes = this.#quotes;
      if (skipped) {
        text = this.#firstEntries(map, skipped);
        after = this.#quotes ? After.Quoted : After.Value;
        skipped = 0;
      }
      text = text + prefixOf(key, after + quotes) + payload;
      after = quotes ? After.Quoted : After.Value;
      if (text.length < CHUNK) continue;
      if (done.length > limits.maxBytes) throw GIVE_UP;
      done += flat(text);
      text = '';
    }
    if (after !== After.Start) return this.#end(done + text + (after === After.Quoted ? '"}' : '}'));
    if (typeof map.toJSON === 'function') throw GIVE_UP;
    return undefined;
  }

  /** Writes the entries of a map that came before its first tag. */
  #firstEntries(map: Record<string, unknown>, count: number): string {
    const { keys } = this.#shortcuts.rules;
    let text = '';
    let after = After.Start;
    let left = count;
    for (const name in map) {
      const payload = this.#plain(map[name]);
      text = text + prefixOf(keys.split(name), after + this.#quotes) + payload;
      after = this.#quotes ? After.Quoted : After.Value;
      if (!--left) break;
    }
    return text;
  }

  /** Writes a `Set`, or a typed list or map of integers or Dates. Any other object goes to the core. */
  #collection(value: object, prototype: unknown, depth: number, hasKey: boolean): string {
    const shortcuts = this.#shortcuts;
    const { set, rules } = shortcuts;
    if (prototype === Set.prototype && set) {
      const members = shortcuts.members(value);
      return this.#end(this.#item(members, depth) ?? this.#plain(members), set.tag);
    }
    const adapter = shortcuts.sharedAdapter(value, prototype);
    if (!adapter) return this.#viaEncoder(value, depth, hasKey);
    let text = '';
    (value as Map<string, unknown> | unknown[]).forEach((item: unknown, step: string | number) => {
      const index = (text ? After.Quoted : After.Start) + 1;
      text =
        text + (typeof step === 'string' ? prefixOf(rules.keys.split(step), index) : IN_LIST[index]) + textOf(item);
      if (text.length > rules.limits.maxBytes) throw GIVE_UP;
    });
    this.#size += text.length;
    return this.#end(text + (prototype === Map.prototype ? '"}' : '"]'), adapter.tag);
  }

  #viaEncoder(value: unknown, depth: number, hasKey: boolean): string {
    this.#encoder ??= new Encoder(this.#shortcuts.rules);
    const encoder = this.#encoder;
    // The core measures depth by its path, whose steps only an error would show.
    encoder.path.length = depth;
    const before = encoder.size;
    const node = hasKey ? encoder.payload(value) : encoder.item(value);
    this.#size += encoder.size - before;
    if (this.#size > this.#shortcuts.rules.limits.maxBytes) throw GIVE_UP;
    return this.#end(encoder.jsonSafe ? JSON.stringify(node) : writeJson(node), hasKey ? encoder.tag : undefined);
  }
}
