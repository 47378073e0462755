import { formatMilliseconds } from '../../../adapters/fast/time.ts';
import { refuseProperties } from '../../core/adapters/adapter.ts';
import { Encoder } from '../../core/encode/encoder.ts';
import { spellScalar } from '../../core/errors/describe.ts';
import { GIVE_UP, type Shortcuts } from '../../core/format/fast-path.ts';
import type { Key } from '../../core/model/keys.ts';
import { writeJson } from './write.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes
const ESCAPED = /["\\\0-\x1f\ud800-\udfff]/;
/** The writer remembers nothing, so this ends it on shared objects that multiply. */
export const MOST_CHARACTERS = 2 ** 21;
/** A text of many pieces is made flat at this length, while the garbage collector can still drop them cheaply. */
const CHUNK = 2 ** 13;

// Each join of strings makes an object. So a string's quotes are left to what stands before and after it, which is
// ready-made. The index of such a lead is one of these, plus 1 if a quote opens after it.
enum After {
  Start = 0,
  Value = 2,
  Quoted = 4,
}
const IN_LIST = ['[', '["', ',', ',"', '",', '","'];

/** What comes before a key's value. */
function lead(key: Key, index: number): string {
  key.written ??= [];
  const leads = key.written as string[];
  // Unlike `+`, `join` gives a flat string.
  leads[index] ??= [
    index < After.Value ? '{' : IN_LIST[index & 6],
    JSON.stringify(key.wire),
    index & 1 ? ':"' : ':',
  ].join('');
  return leads[index];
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

/** Writes one value straight to text, and has the core make the tree of each rarer part. */
export class DirectWriter {
  readonly #shortcuts: Shortcuts;
  /** The tag of the text that was just returned. */
  #tag: string | undefined = undefined;
  /** 1 if that text still needs quotes around it. */
  #quotes = 0;
  #room = 0;
  #walk: Encoder | undefined = undefined;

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
      this.#walk = undefined;
    }
  }

  /** Writes a value that has no key, in a box if it needs a tag. */
  #item(value: unknown, depth: number): string {
    const text = this.#payload(value, depth, false);
    if (this.#tag === undefined) return text;
    const { keys } = this.#shortcuts.rules;
    const key = keys.split(keys.boxWire(this.#tag));
    // A pin of the escape takes no box.
    if (key.box === undefined) throw GIVE_UP;
    const quotes = this.#quotes;
    return this.#end(lead(key, quotes) + text + (quotes ? '"}' : '}'));
  }

  #payload(value: unknown, depth: number, hasKey: boolean): string {
    const shortcuts = this.#shortcuts;
    this.#tag = undefined;
    this.#quotes = 0;
    this.#room -= typeof value === 'string' ? value.length + 1 : 1;
    if (this.#room < 0) throw GIVE_UP;
    if (shortcuts.isClaimed(value)) return this.#byCore(value, depth, hasKey);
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
      return this.#byCore(value, depth, hasKey);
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
      // It may need an escape; or, as `1|int` does, stand elsewhere in the tree.
      if (key.tag !== tag || key.box !== undefined || (tag !== undefined && name.charCodeAt(0) < 0x3a)) throw GIVE_UP;
      this.#room -= name.length;
      text = text + lead(key, after + this.#quotes) + payload;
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
    if (!adapter) return this.#byCore(value, depth, hasKey);
    let text = '';
    (value as Map<string, unknown> | unknown[]).forEach((item: unknown, step: string | number) => {
      const index = (text ? After.Quoted : After.Start) + 1;
      text = text + (typeof step === 'string' ? lead(rules.keys.split(step), index) : IN_LIST[index]) + textOf(item);
      if (text.length > this.#room) throw GIVE_UP;
    });
    this.#room -= text.length;
    return this.#end(text + (prototype === Map.prototype ? '"}' : '"]'), adapter.tag);
  }

  #byCore(value: unknown, depth: number, hasKey: boolean): string {
    this.#walk ??= new Encoder(this.#shortcuts.rules);
    const walk = this.#walk;
    // The core measures depth by its path, whose steps only an error would show.
    walk.path.length = depth;
    const node = hasKey ? walk.payload(value) : walk.item(value);
    if (walk.size > MOST_CHARACTERS) throw GIVE_UP;
    return this.#end(walk.jsonSafe ? JSON.stringify(node) : writeJson(node), hasKey ? walk.tag : undefined);
  }
}
