import type { Conversion } from '../../core/adapters/adapter.ts';
import { Decoder } from '../../core/decode/decoder.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import { GIVE_UP } from '../../core/format/fast-path.ts';
import { INSTANCE, MAP_COST } from '../../core/limits/budget.ts';
import { setOwn } from '../../core/model/objects.ts';
import { Box } from '../../core/model/tree.ts';
import { INDEFINITE, Kind, kindOfHead, widthOf } from '../items/heads.ts';
import { ItemReader } from '../items/item-reader.ts';
import { Outline } from '../items/outline.ts';
import type { TreeReader } from '../tree/tree-reader.ts';
import { type CachedKey, type Context, expectNext, type Guess, HASHES } from './context.ts';
import { readDate } from './date.ts';
import { readDigits, readInt64 } from './int64.ts';

/** A longer list grows as its items come, since its length is only declared. */
const LONGEST_PRESIZED = 1024;

/** Stands for an item of a typed list or map that is left to the core. */
const UNUSUAL = /* @__PURE__ */ Symbol();

/** A document may declare this many items before its outline is checked. One too small for that check can have more. */
const UNCHECKED_ITEMS = 2 ** 19;

/** Maps are numbered as they start. For each hash of a name, this has the highest number of a map that has had it. */
const LAST_MAP = /* @__PURE__ */ new Float64Array(HASHES);
let mapCount = 0;

const SMALL = /* @__PURE__ */ new Uint8Array(2 ** 11);
const SMALL_VIEW = /* @__PURE__ */ new DataView(SMALL.buffer);

/** Copying a small document is faster than making a view of it. Only one fast path runs at a time. */
function viewOf(data: Uint8Array): DataView {
  if (data.length > SMALL.length) return new DataView(data.buffer, data.byteOffset, data.length);
  SMALL.set(data);
  return SMALL_VIEW;
}

/**
 * Reads one document straight to its value. Rarer parts go through the tree and the core's decoder. The parameter
 * `guess` predicts the first key inside the value.
 */
export class DirectDecoder {
  readonly #context: Context;
  readonly #input: ItemReader;
  readonly #view: DataView;
  #unchecked = UNCHECKED_ITEMS;
  #core: { reader: TreeReader; walk: Decoder } | undefined;

  constructor(context: Context, data: Uint8Array) {
    this.#context = context;
    this.#input = new ItemReader(data, context.dialect.heads);
    this.#view = viewOf(data);
  }

  document(): unknown {
    try {
      const value = this.#value(this.#context.keys.start(), 0);
      if (this.#input.remaining) throw GIVE_UP;
      return value;
    } catch (error) {
      throw error instanceof CodecError ? relocate(error, { offset: this.#input.position, path: [] }) : error;
    }
  }

  #value(guess: Guess, depth: number): unknown {
    const input = this.#input;
    const start = input.position;
    const head = input.head();
    const kind = kindOfHead(head);
    if (kind === Kind.Float && widthOf(head) === 8) return this.#view.getFloat64(input.skip(8));
    if (kind < Kind.Text) return input.scalar(head);
    const length = kind <= Kind.Map ? input.length(head) : INDEFINITE;
    if (length === INDEFINITE) {
      const time = this.#context.times?.read(input, head) ?? NaN;
      return Number.isNaN(time) ? this.#viaTree(start, undefined, depth) : this.#date(time);
    }
    if (kind === Kind.Text) return input.utf8(length);
    if (kind === Kind.Bytes) {
      this.#context.rules.budget.spend(INSTANCE);
      return input.copy(length);
    }
    if (depth >= this.#context.rules.limits.maxDepth) return this.#viaTree(start, undefined, depth);
    this.#expect(length);
    return kind === Kind.List ? this.#list(length, guess, depth + 1) : this.#map(start, length, guess, depth);
  }

  /** Checks a large document before so many items are built that they could fill a small heap. */
  #expect(items: number): void {
    this.#unchecked -= items;
    if (this.#unchecked >= 0) return;
    this.#unchecked = Infinity;
    Outline.check(this.#input.bytes, this.#context.dialect.heads, this.#context.rules);
  }

  #date(time: number): Date {
    this.#context.rules.budget.spend(INSTANCE);
    return new Date(time);
  }

  #list(length: number, guess: Guess, depth: number): unknown[] {
    const list: unknown[] = length > LONGEST_PRESIZED ? [] : new Array(length);
    for (let index = 0; index < length; index++) list[index] = this.#value(guess, depth);
    return list;
  }

  #map(start: number, length: number, first: Guess, depth: number): unknown {
    const map: Record<string, unknown> = {};
    let guess = first;
    const number = ++mapCount;
    for (let index = 0; index < length; index++) {
      const key = this.#key(guess);
      if (!key || key.box) {
        if (key?.box && length === 1) return this.#tagged(key, key.box, depth + 1);
        // Going back to `start` in each of many nested maps would take quadratic time, so the document restarts.
        if (index) throw GIVE_UP;
        return this.#viaTree(start, undefined, depth);
      }
      // Under a shape, a key keeps its tag for the shape to read.
      if (key.tag !== undefined && this.#context.times) {
        if (Object.hasOwn(map, key.wire)) throw GIVE_UP;
        map[key.wire] = this.#value(key.inner, depth + 1);
        guess = key.next;
        continue;
      }
      const { name, tag, hash } = key;
      if ((LAST_MAP[hash] as number) < number) LAST_MAP[hash] = number;
      else if (Object.hasOwn(map, name)) throw GIVE_UP;
      const value = tag === undefined ? this.#value(key.inner, depth + 1) : this.#tagged(key, tag, depth + 1);
      if (key.isOrdinary) map[name] = value;
      else setOwn(map, name, value);
      guess = key.next;
    }
    return map;
  }

  /** Reads the payload of a key or a box. */
  #tagged({ adapter, inner }: CachedKey, tag: string, depth: number): unknown {
    if (this.#context.times) throw GIVE_UP;
    const input = this.#input;
    const start = input.position;
    const kind = input.peek();
    if (adapter?.isText) {
      if (kind === Kind.Text) return this.#text(adapter);
      const items = (kind === Kind.List || kind === Kind.Map) && this.#texts(adapter, inner, depth);
      if (items) return items;
    } else if (adapter && kind === Kind.List) return adapter.read(this.#value(inner, depth));
    return this.#viaTree(start, tag, depth);
  }

  /** Reads a typed list or map, unless something in it is unusual. */
  #texts(adapter: Conversion, first: Guess, depth: number): unknown[] | Map<string, unknown> | undefined {
    const input = this.#input;
    const head = input.head();
    const length = input.length(head);
    if (length === INDEFINITE || depth >= this.#context.rules.limits.maxDepth) return undefined;
    this.#expect(length);
    if (kindOfHead(head) === Kind.List) {
      const list: unknown[] = [];
      while (list.length < length) {
        const item = this.#textItem(adapter, first, depth + 1);
        if (item === UNUSUAL) return undefined;
        list.push(item);
      }
      return list;
    }
    const map = new Map<string, unknown>();
    for (let index = 0, guess = first; index < length; index++) {
      const key = this.#key(guess);
      // A typed map has a plain object's key order, in which a key such as `2` moves to the front.
      if (!key || key.mayBeIndex) return undefined;
      const item = this.#textItem(adapter, key.inner, depth + 1);
      if (item === UNUSUAL) return undefined;
      map.set(key.wire, item);
      guess = key.next;
    }
    return map.size === length ? map : undefined;
  }

  #textItem(adapter: Conversion, guess: Guess, depth: number): unknown {
    const kind = this.#input.peek();
    if (kind === Kind.Text) return this.#text(adapter);
    if (kind === Kind.Map) this.#context.rules.budget.spend(MAP_COST);
    return ((kind === Kind.List || kind === Kind.Map) && this.#texts(adapter, guess, depth)) || UNUSUAL;
  }

  #text(adapter: Conversion): unknown {
    const input = this.#input;
    const length = input.length(input.head());
    if (length === INDEFINITE) throw GIVE_UP;
    const { bytes, position } = input;
    let value: unknown;
    if (adapter === this.#context.long) value = readInt64(this.#view, position, position + length);
    else if (adapter === this.#context.whole) {
      const whole = length > 0 && length < 10 ? readDigits(this.#view, position, position + length) : -1;
      if (whole >= 0) value = whole;
    } else if (adapter === this.#context.time) {
      const time = readDate(bytes, position, position + length);
      if (!Number.isNaN(time)) value = new Date(time);
    }
    if (value === undefined) return adapter.read(input.utf8(length));
    input.position = position + length;
    return value;
  }

  /** Reads a key, unless it is other than a string of definite length. */
  #key(guess: Guess): CachedKey | undefined {
    const input = this.#input;
    const { key } = guess;
    if (!key || !this.#comesNext(key)) return this.#otherKey(guess);
    input.position += key.size;
    return key;
  }

  #comesNext({ words, size }: CachedKey): boolean {
    const { bytes, position } = this.#input;
    const view = this.#view;
    const last = words.length - 1;
    if (position + last * 4 + 4 > bytes.length) return false;
    for (let index = 0; index < last; index++) {
      if (view.getInt32(position + index * 4, true) !== words[index]) return false;
    }
    // The shift drops the bytes of the last word that are past the key.
    return (view.getInt32(position + last * 4, true) ^ (words[last] as number)) << (-size * 8) === 0;
  }

  #otherKey(guess: Guess): CachedKey | undefined {
    const input = this.#input;
    const { other } = guess;
    if (other && this.#comesNext(other)) {
      input.position += other.size;
      return expectNext(guess, other);
    }
    const head = input.head();
    const length = kindOfHead(head) === Kind.Text ? input.length(head) : INDEFINITE;
    if (length === INDEFINITE) return undefined;
    return expectNext(guess, this.#context.keys.get(input.utf8(length)));
  }

  /** Reads again from `start`, through the tree. */
  #viaTree(start: number, tag: string | undefined, depth: number): unknown {
    const { dialect, rules, times } = this.#context;
    // The tree's items are not counted.
    this.#expect(UNCHECKED_ITEMS + 1);
    this.#input.position = start;
    this.#core ??= { reader: new dialect.Reader(this.#input, rules), walk: new Decoder(rules) };
    const { reader, walk } = this.#core;
    reader.depth = depth * 2;
    // The decoder takes the length of its trail as the depth. The steps stay empty, since only errors show them.
    walk.trail.length = depth;
    const node = reader.node();
    // Under a shape, only a time means the same wherever it stands.
    if (times && !(node instanceof Box && node.tag === 'time.Time')) throw GIVE_UP;
    return tag === undefined ? walk.item(node) : walk.tagged(tag, node);
  }
}
