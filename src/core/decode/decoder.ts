import type { Conversion } from '../adapters/adapter.ts';
import { isKeyedMap, MAP, READ_TAGS } from '../encode/nested-maps.ts';
import { BARE } from '../encode/pins.ts';
import { describe, type Path, quote, spellScalar } from '../errors/describe.ts';
import { CodecError, type ErrorCode, type Reason, wrap } from '../errors/error.ts';
import { MAP_COST } from '../limits/budget.ts';
import { limitError } from '../limits/limits.ts';
import { ESCAPE, type Key, REFERENCE } from '../model/keys.ts';
import { type LargeNumbers, NEEDS_DIGITS } from '../model/numbers.ts';
import { copyBefore, isObject, isPlainObject, kindOf, setOwn } from '../model/objects.ts';
import { Box, Literal } from '../model/tree.ts';
import { Typed } from '../model/typed.ts';
import type { Rules } from '../rules.ts';
import { utf8 } from '../text/text.ts';
import { pinEntry, pinTagged } from './exact.ts';
import { readUnknown } from './unknown-tags.ts';

/** A step of the walk: an index, a key that is its own name, or a tagged key. */
export type Step = number | string | Key;

/** One walk from a tagged tree to its value. The value shares the tree's plain parts, unless `copies` is set. */
export class Decoder {
  declare readonly rules: Rules;
  /** Whether the tree came from `JSON.parse`, so that a long number in it may have lost digits. */
  declare readonly lossy: boolean;
  /** Where the walk is. */
  trail: Step[] = [];
  /** How many users' adapters the walk is inside. Their `fromData` has yet to be called. */
  protected pending = 0;
  readonly #copies: boolean;
  /** Whether the tree may be changed: it is fresh from `JSON.parse`, and no reference can make the walk start again. */
  readonly #inPlace: boolean;
  readonly #largeNumbers: LargeNumbers | undefined;
  /** The boxes that the walk is inside, each with its depth and key. They are steps of `wirePath`, but not of `path`. */
  readonly #boxes: [depth: number, wire: string][] = [];
  /** How many adapters' data are themselves another adapter's value. Each counts as a level, though the trail does not grow. */
  #chained = 0;

  constructor(rules: Rules, copies = false, lossy = false, largeNumbers?: LargeNumbers) {
    this.#largeNumbers = largeNumbers;
    this.#inPlace = lossy && !rules.references;
    this.rules = rules;
    this.#copies = copies;
    this.lossy = lossy;
  }

  /** Where the walk is, by untagged names. */
  get path(): Path {
    return this.trail.map((step) => (isObject(step) ? step.name : step));
  }

  /** Where the walk is, by the keys on the wire. */
  get wirePath(): Path {
    const path = this.trail.map((step) => (isObject(step) ? step.wire : step));
    for (const [depth, wire] of [...this.#boxes].reverse()) path.splice(depth, 0, wire);
    return path;
  }

  /** Decodes a whole tree. */
  root(node: unknown): unknown {
    return this.item(node);
  }

  /** Decodes a node that has no tag. */
  item(node: unknown): unknown {
    const carried = this.#pins && this.rules.native?.carry?.(node);
    if (carried) return carried;
    if (!isObject(node)) {
      if (typeof node !== 'number' && typeof node !== 'bigint') return node;
      const number = this.lossy && !this.#isPlainScalar(node) ? this.#exactly(node as number) : node;
      const keepsBare = this.#pins && (typeof number === 'bigint' || !Number.isFinite(number));
      return keepsBare ? new Typed(BARE, number) : number;
    }
    if (Array.isArray(node)) return this.#array(node);
    if (this.#isMap(node)) return this.#object(node);
    if (node instanceof Box) return this.tagged(node.tag, node.payload);
    if (!(node instanceof Literal)) return node;
    if ((node.value === Infinity || node.value === -Infinity) && /\d/.test(node.text)) {
      this.fail('invalid-payload', [`${quote(node.text)} is too large for a number`, 'tag it as decimal.Decimal']);
    }
    return this.item(node.value);
  }

  /** Decodes a tag's payload. */
  tagged(tag: string, node: unknown, adapter = this.rules.registry.byTag.get(tag)): unknown {
    if (!adapter) {
      return tag === ESCAPE ? this.item(node) : tag === REFERENCE ? this.reference(node) : readUnknown(this, tag, node);
    }
    if (adapter.isText && typeof node === 'string') return this.#read(adapter, node);
    // A format's own spelling of the type, such as `at|time.Time: !!timestamp 2020-01-01`.
    const payload = !this.lossy && node instanceof Box && node.tag === tag ? node.payload : node;
    return adapter.isText ? this.#texts(adapter, payload) : this.#data(adapter, payload);
  }

  /** Under `exact`, pins a value that would be written with another tag than it came with. */
  pinned(tag: string, value: unknown): unknown {
    return this.#pins ? pinTagged(tag, value, this.rules) : value;
  }

  /** Checks that a list or map may start here. */
  descend(): void {
    const { limits } = this.rules;
    if (this.trail.length + this.#chained >= limits.maxDepth) {
      throw limitError('Nesting', 'maxDepth', limits, { path: this.path });
    }
  }

  fail(code: ErrorCode, reason: Reason): never {
    throw new CodecError(code, reason, { path: this.path });
  }

  /** Decodes a child of the current list or map. */
  protected child(step: Step, node: unknown, tag?: string, adapter?: Conversion): unknown {
    this.trail.push(step);
    const value = tag === undefined ? this.item(node) : this.tagged(tag, node, adapter);
    this.trail.pop();
    return value;
  }

  /** Gives the container to fill for the current value. With references, that may be one that a pointer already holds. */
  protected open<T>(container: T): T {
    return container;
  }

  protected reference(_pointer: unknown): unknown {
    if (this.rules.references) throw NEEDS_REFERENCES;
    return this.fail('invalid-reference', ['Found a js.Ref', 'set references: true to read it']);
  }

  /** Whether `exact` applies here. A user's `fromData` gets no pins, since its `toData` decides how the data is written. */
  get #pins(): boolean {
    return this.rules.exact && this.pending === 0;
  }

  /** Whether a node is a map. A tree of doubles comes from `JSON.parse`, which makes no other objects. */
  #isMap(node: unknown): node is Record<string, unknown> {
    return isObject(node) && !Array.isArray(node) && (this.lossy || isPlainObject(node));
  }

  #exactly(rounded: number): number | bigint {
    if (!this.#largeNumbers) throw NEEDS_DIGITS;
    return this.#largeNumbers(rounded);
  }

  #isPlainScalar(node: unknown): boolean {
    if (typeof node === 'number') return Math.abs(node) < 2 ** 53;
    return typeof node === 'string' || typeof node === 'boolean' || node === null;
  }

  #array(list: unknown[]): unknown[] {
    this.descend();
    let out: unknown[] | undefined = this.#copies ? this.open([]) : undefined;
    for (let index = 0; index < list.length; index++) {
      const node = list[index];
      const value = this.#isPlainScalar(node) ? node : this.child(index, node);
      if (value !== node) out ??= this.#inPlace ? list : list.slice();
      if (out) out[index] = value;
    }
    return out ?? list;
  }

  #object(map: Record<string, unknown>): unknown {
    const { keys, exact } = this.rules;
    let out: Record<string, unknown> | undefined;
    let first = true;
    const isAlone = exact && Object.keys(map).length === 1;
    // `a` and `a|int` are the same name, so a clash needs a tag. One bit for each length of name spares most look-ups.
    let lengths = 0;
    let taggedLengths = 0;
    for (const wire in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, wire)) continue;
      const node = map[wire];
      const key = keys.split(wire);
      if (first) {
        if (key.box !== undefined && keys.boxKey(map)) return this.#box(key.box, wire, node);
        this.descend();
        if (this.#copies) out = this.open({});
        first = false;
      }
      const { tag, name } = key;
      const bit = 1 << name.length;
      const mayRepeat = bit & (tag === undefined ? taggedLengths : lengths);
      lengths |= bit;
      if (tag !== undefined) taggedLengths |= bit;
      let value = tag === undefined && this.#isPlainScalar(node) ? node : this.child(key, node, tag, key.adapter);
      if (exact && this.#pins) value = pinEntry(key, value, node, isAlone, this.rules);
      if (!out) {
        if (tag === undefined && (value === node || this.#inPlace)) {
          if (value !== node) map[wire] = value;
          continue;
        }
        out = copyBefore(map, wire);
      }
      if (mayRepeat && Object.hasOwn(out, name)) this.#repeated(key);
      setOwn(out, name, value);
    }
    if (!first) return out ?? map;
    this.descend();
    return this.#copies ? this.open({}) : map;
  }

  /** A map as the payload of `js.Map`. Its keys are read as those of any map. */
  #keyedMap(node: Record<string, unknown>): unknown {
    const { rules } = this;
    this.descend();
    rules.budget.spend(MAP_COST);
    const map = this.open(new Map<string, unknown>());
    const wires = Object.keys(node);
    for (const wire of wires) {
      const key = rules.keys.split(wire);
      const value = this.child(key, node[wire], key.tag, key.adapter);
      if (map.has(key.name)) this.#repeated(key);
      map.set(key.name, this.#pins ? pinEntry(key, value, node[wire], wires.length === 1, rules) : value);
    }
    if (this.#pins) READ_TAGS.set(map, MAP);
    return map;
  }

  #repeated(key: Key): never {
    this.trail.push(key);
    return this.fail('duplicate-key', [`Two keys have the name ${quote(key.name)}`, 'remove one']);
  }

  #box(tag: string, wire: string, payload: unknown): unknown {
    this.#boxes.push([this.trail.length, wire]);
    const value = this.pinned(tag, this.tagged(tag, payload));
    this.#boxes.pop();
    return value;
  }

  /** A text tag's payload: one text, or a typed list or map, which may hold further ones. */
  #texts(adapter: Conversion, node: unknown): unknown {
    if (Array.isArray(node)) {
      this.descend();
      const list = this.open<unknown[]>([]);
      for (let index = 0; index < node.length; index++) list.push(this.#textItem(adapter, index, node[index]));
      return list;
    }
    if (!this.#isMap(node)) return this.#text(adapter, node);
    this.descend();
    const map = this.open(new Map<string, unknown>());
    for (const key in node) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (Object.prototype.hasOwnProperty.call(node, key)) map.set(key, this.#textItem(adapter, key, node[key]));
    }
    return map;
  }

  #textItem(adapter: Conversion, step: Step, node: unknown): unknown {
    if (this.#isMap(node)) this.rules.budget.spend(MAP_COST);
    return this.child(step, node, adapter.tag, adapter);
  }

  #text(adapter: Conversion, node: unknown): unknown {
    if (node === null) return node;
    if (typeof node === 'number' && this.lossy) throw NEEDS_DIGITS;
    if (kindOf(node) === 'Uint8Array') return this.#read(adapter, node, utf8);
    if (!isObject(node) || node instanceof Literal) return this.#read(adapter, spellScalar(node));
    // A user's format may give instances of its own.
    const fits = adapter.accepts(node) || (adapter.prototype === Date.prototype && node instanceof Date);
    return fits ? node : this.#notText(adapter, node);
  }

  #notText(adapter: Conversion, node: unknown): never {
    const found = node instanceof Box ? quote(node.tag) : describe(node);
    return this.fail('invalid-payload', `Expected the text of ${adapter.tag}, found ${found}`);
  }

  #data(adapter: Conversion, node: unknown): unknown {
    const { keys, registry } = this.rules;
    if (isKeyedMap({ tag: adapter.tag, node }, this.rules)) return this.#keyedMap(node as Record<string, unknown>);
    const inner = this.#isMap(node) && keys.boxKey(node)?.box;
    const chains = inner && registry.byTag.get(inner)?.isText === false ? 1 : 0;
    if (chains) this.descend();
    const into = this.open(adapter.empty?.(node));
    const waits = into ? 0 : 1;
    this.#chained += chains;
    this.pending += waits;
    const data = this.item(node);
    this.pending -= waits;
    this.#chained -= chains;
    return this.#read(adapter, data, undefined, into);
  }

  #read(adapter: Conversion, payload: unknown, prepare?: (bytes: Uint8Array) => string, into?: object): unknown {
    try {
      return into ? adapter.read(payload, into) : adapter.read(prepare ? prepare(payload as Uint8Array) : payload);
    } catch (cause) {
      throw wrap(cause, 'invalid-payload', `Cannot read ${describe(payload)} as ${adapter.tag}`, this.path);
    }
  }
}

// What a walk throws to have the document done again in another way. None reaches the user.
/** A reference was met: the tree must be walked again, by the decoder that tracks them. */
export const NEEDS_REFERENCES: unique symbol = /* @__PURE__ */ Symbol();
