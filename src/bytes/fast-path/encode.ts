import { type Conversion, refuseProperties } from '../../core/adapters/adapter.ts';
import { Encoder } from '../../core/encode/encoder.ts';
import { LARGE_DOCUMENT } from '../../core/encode/repeats.ts';
import { GIVE_UP, isDate, RepeatGuard } from '../../core/format/fast-path.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import { isObject } from '../../core/model/objects.ts';
import { Kind } from '../items/heads.ts';
import { ItemWriter } from '../items/item-writer.ts';
import { type CachedKey, type Context, expectNext, type Guess } from './context.ts';
import { writeDate } from './date.ts';
import { writeInt64 } from './int64.ts';

/** Whether a key is that of a name with its tag or, with no name, that of the tag's box. */
function isKeyOf(key: CachedKey | undefined, name: string | undefined, tag: string | undefined): key is CachedKey {
  if (key === undefined) return false;
  return name === undefined ? key.box === tag : key.name === name && key.tag === tag && key.box === undefined;
}

/**
 * Writes one value straight to bytes. Rarer parts go through the core's encoder and the tree. The parameter `name` is
 * the value's key. `guess` predicts that key, or for a value without one, the first key inside it.
 */
export class DirectEncoder {
  readonly #context: Context;
  readonly #output: ItemWriter;
  #walk: Encoder | undefined;
  #repeats: RepeatGuard | undefined;

  constructor(context: Context) {
    this.#context = context;
    this.#output = new ItemWriter(context.dialect.heads, context.rules.limits);
  }

  document(value: unknown): Uint8Array {
    this.#entry(undefined, value, this.#context.keys.start(), 0);
    if (this.#output.position > this.#context.rules.limits.maxBytes) throw GIVE_UP;
    return this.#output.finish();
  }

  /** Writes a value, after its key or in its box. Gives that key. */
  #entry(name: string | undefined, value: unknown, guess: Guess, depth: number): CachedKey | undefined {
    const output = this.#output;
    const context = this.#context;
    if (context.isClaimed(value)) return this.#viaTree(name, value, guess, depth);
    if (isObject(value)) {
      const start = output.position;
      const key = this.#object(name, value, guess, depth);
      if (output.position > LARGE_DOCUMENT) {
        this.#repeats ??= new RepeatGuard();
        this.#repeats.note(value, output.position - start);
      }
      return key;
    }
    const isPlain =
      typeof value === 'number'
        ? context.isBare(value, name !== undefined)
        : typeof value === 'string' || typeof value === 'boolean' || value === null;
    if (!isPlain) {
      const adapter = context.textAdapter(value);
      return adapter ? this.#single(name, adapter, value, guess) : this.#viaTree(name, value, guess, depth);
    }
    const key = name === undefined ? undefined : this.#key(name, undefined, guess);
    if (typeof value === 'string') output.text(value);
    else if (typeof value === 'number') output.number(value);
    else output.head(value === null ? Kind.Null : value ? Kind.True : Kind.False);
    return key;
  }

  #object(name: string | undefined, value: object, guess: Guess, depth: number): CachedKey | undefined {
    const { time, rules } = this.#context;
    const isList = Array.isArray(value);
    if (!isList && time && isDate(value)) return this.#single(name, time, value, guess);
    const isUntagged = isList
      ? this.#context.times || this.#context.isUntaggedList(value, name !== undefined)
      : Object.getPrototypeOf(value) === Object.prototype;
    if (!isUntagged) return this.#collection(name, value, guess, depth);
    if (depth >= rules.limits.maxDepth) throw GIVE_UP;
    const key = name === undefined ? undefined : this.#key(name, undefined, guess);
    if (isList) this.#list(value, key ? key.inner : guess, depth + 1);
    else this.#map(value as Record<string, unknown>, key ? key.inner : guess, depth + 1);
    return key;
  }

  #list(list: unknown[], guess: Guess, depth: number): void {
    const { length } = list;
    const output = this.#output;
    const context = this.#context;
    output.head(Kind.List, length);
    for (let index = 0; index < length; index++) {
      const item = list[index];
      if (typeof item === 'number' && context.isBare(item, false) && !context.isClaimed(item)) output.number(item);
      else if (item === undefined && !(index in list)) throw GIVE_UP;
      else this.#entry(undefined, item, guess, depth);
    }
  }

  #map(map: Record<string, unknown>, first: Guess, depth: number): void {
    const output = this.#output;
    const start = output.skip(1);
    let guess = first;
    let count = 0;
    let hasTaggedIndex = false;
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) continue;
      const key = this.#entry(name, map[name], guess, depth) as CachedKey;
      // In the tree, which is a plain object, the key `2` comes before `1|int`.
      if (key.mayBeIndex) {
        if (key.tag !== undefined) hasTaggedIndex = true;
        else if (hasTaggedIndex) throw GIVE_UP;
      }
      guess = key.next;
      count++;
    }
    output.patchHead(start, start + 1, Kind.Map, count);
  }

  /** Writes an integer or a `Date`. */
  #single(name: string | undefined, adapter: Conversion, value: unknown, guess: Guess): CachedKey | undefined {
    const { times, rules } = this.#context;
    const key = times && name === undefined ? undefined : this.#key(name, times ? undefined : adapter.tag, guess);
    if (!times) this.#text(adapter, value);
    else if (typeof value === 'bigint') this.#output.bigint(value);
    else if (times.write(this.#output, refuseProperties(value as Date).getTime())) rules.budget.spend(INSTANCE);
    else this.#rareTime(adapter, value);
    return key;
  }

  /** Writes a `Date` that takes a longer form of the format's time type, as one before 1970 does. */
  #rareTime(adapter: Conversion, date: unknown): void {
    const { dialect, rules } = this.#context;
    const node = dialect.toNative(adapter.tag, adapter.write(date) as string, rules);
    if (node === undefined) throw GIVE_UP;
    new dialect.Writer(this.#output, rules).node(node);
  }

  /** Writes a `Set`, or a typed list or map of integers or Dates. Any other object goes to the core. */
  #collection(name: string | undefined, value: object, guess: Guess, depth: number): CachedKey | undefined {
    const output = this.#output;
    const { set, rules } = this.#context;
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Set.prototype && set) {
      const key = this.#key(name, set.tag, guess);
      this.#object(undefined, this.#context.members(value), key.inner, depth);
      return key;
    }

    const items = value as unknown[] | Map<string, unknown>;
    const isList = Array.isArray(items);
    const adapter = depth < rules.limits.maxDepth && this.#context.sharedAdapter(value, prototype);
    if (!adapter) return this.#viaTree(name, value, guess, depth);
    const key = this.#key(name, adapter.tag, guess);
    output.head(isList ? Kind.List : Kind.Map, isList ? items.length : items.size);
    if (isList) for (const item of items) this.#text(adapter, item);
    else {
      items.forEach((item, literal) => {
        output.text(literal);
        this.#text(adapter, item);
      });
    }
    return key;
  }

  #viaTree(name: string | undefined, value: unknown, guess: Guess, depth: number): CachedKey | undefined {
    const { dialect, rules } = this.#context;
    this.#walk ??= new Encoder(rules);
    const walk = this.#walk;
    // The encoder takes the length of its path as the depth. The steps stay empty, since only errors show them.
    walk.path.length = depth;
    const node = name === undefined ? walk.item(value) : walk.payload(value);
    const key = name === undefined ? undefined : this.#key(name, walk.tag, guess);
    if (typeof node === 'string') this.#output.text(node);
    else new dialect.Writer(this.#output, rules).node(node);
    return key;
  }

  #text(adapter: Conversion, value: unknown): void {
    const output = this.#output;
    if (typeof value === 'bigint') writeInt64(output, value);
    else if (typeof value === 'number') output.text(`${value}`);
    else if (!writeDate(output, refuseProperties(value as Date).getTime())) output.text(adapter.write(value) as string);
  }

  /** Writes a name with its tag. With no name, it starts a box. */
  #key(name: string | undefined, tag: string | undefined, guess: Guess): CachedKey {
    const output = this.#output;
    if (name === undefined) output.head(Kind.Map, 1);
    const key = isKeyOf(guess.key, name, tag)
      ? guess.key
      : expectNext(guess, isKeyOf(guess.other, name, tag) ? guess.other : this.#find(name, tag));
    if (!key.size) {
      output.text(key.wire);
      return key;
    }
    const { words, size } = key;
    output.reserve(size + 3);
    const { view, position } = output;
    for (let index = 0; index < words.length; index++)
      view.setInt32(position + index * 4, words[index] as number, true);
    output.position = position + size;
    return key;
  }

  #find(name: string | undefined, tag: string | undefined): CachedKey {
    const { keys, rules } = this.#context;
    if (name === undefined) return keys.get(rules.keys.boxWire(tag as string));
    const key = keys.get(tag === undefined ? name : rules.keys.join(name, tag).wire);
    // A name such as `a|int` would read back with a tag, and only the plain path escapes it.
    // Under a shape, a key has its tag already.
    if ((key.tag !== tag && !this.#context.times) || key.box) throw GIVE_UP;
    return key;
  }
}
