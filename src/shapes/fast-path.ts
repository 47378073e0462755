import type { BuiltinFormat } from '../builtin-format.ts';
import { type Conversion, hasProperties } from '../core/adapters/adapter.ts';
import { keepsOrder } from '../core/encode/typed-collections.ts';
import type { Operations } from '../core/format/codec-format.ts';
import { DIGITS, GIVE_UP, isDate, needsWalk, orPlain, Shortcuts } from '../core/format/fast-path.ts';
import { isJsonSafeNumber, isWholeNumber, orBigint, readNumber } from '../core/model/numbers.ts';
import { isObject, keepSparse, setOwn } from '../core/model/objects.ts';
import { Box, Literal, type Node, ORDERED_MAPS } from '../core/model/tree.ts';
import { adapterFor, exponentFor, type Rules } from '../core/rules.ts';
import { type Kind, Kinds } from './kinds.ts';
import type { ShapeNode } from './patterns.ts';
import { toUntagged } from './scalars.ts';

// One pass between a value and a document's tree, for values that fit their shape and documents that have no tags.
// Where samples disagree, a path has no type. A bigint or a Date there keeps the tag on its key.

/** The pass does not track objects, so these bounds stop it on a cycle, and on `a = [a, a]` repeated many times. */
const MOST_LEVELS = 64;
const MOST_VALUES = 2 ** 24;
const MAX_SAFE = 2n ** 53n - 1n;

/** Whether a list's item is a number that stays as it is both ways. Long lists mostly hold those. */
function isKeptNumber(item: unknown, { how, type }: Kind): boolean {
  const fits = how === 'any' || (how === 'plain' && type === 'number');
  return typeof item === 'number' && fits && Math.abs(item) < 2 ** 53 && !Object.is(item, -0);
}

function giveUp(): never {
  throw GIVE_UP;
}

/** A copy of a map in which some keys have other names. */
function withNames(map: Record<string, unknown>, names: ReadonlyMap<string, string>): Record<string, unknown> {
  for (const name of names.values()) if (Object.hasOwn(map, name)) throw GIVE_UP;
  if (names.size > 1 && new Set(names.values()).size < names.size) throw GIVE_UP;
  const copy: Record<string, unknown> = {};
  for (const name in map) setOwn(copy, names.get(name) ?? name, map[name]);
  return copy;
}

class Pass {
  /** Whether the tree that is written holds only what `JSON.stringify` writes faithfully. */
  jsonSafe = true;
  /** How many long integers have been written as strings that start with `DIGITS`. */
  marks = 0;
  readonly #kinds: Kinds;
  readonly #rules: Rules;
  readonly #format: BuiltinFormat;
  /** What the format takes beyond JSON-safe data: see `UntaggedIo`. */
  readonly #takesValues: boolean;
  readonly #takesDigits: boolean;
  readonly #deepest: number;
  #left: number;

  constructor(kinds: Kinds, rules: Rules, format: BuiltinFormat, carries: string | undefined) {
    this.#takesValues = carries === 'values';
    this.#takesDigits = carries === 'digits';
    this.#kinds = kinds;
    this.#rules = rules;
    this.#format = format;
    this.#deepest = Math.min(MOST_LEVELS, rules.limits.maxDepth / 2 - 1);
    this.#left = Math.min(MOST_VALUES, rules.limits.maxBytes);
  }

  write(value: unknown, kind: Kind, depth: number): unknown {
    const { how } = kind;
    if (how === 'any' || how === 'plain') {
      const type = typeof value;
      if (type === 'object' && how === 'any' && value) return this.#writeCollection(value as object, kind, depth);
      if (type === 'string') this.#left -= (value as string).length >> 4;
      const isPlain =
        type === 'number'
          ? isJsonSafeNumber(value) && !exponentFor(value, this.#rules)
          : type === 'string' || type === 'boolean';
      if (value === null || (isPlain && (how === 'any' || type === kind.type))) return value;
      throw GIVE_UP;
    }
    if (value === null) return value;
    const adapter = kind.adapter as Conversion;
    if (this.#takesValues && adapter === this.#kinds.time && isDate(value)) return value;
    if (how === 'other' || adapterFor(value, this.#rules) !== adapter) return this.#writePin(value, kind);
    if (how === 'set') return this.#writeCollection(adapter.write(value) as object, kind, depth);
    if (how === 'map') return this.#writeMap(value as Map<string, unknown>, kind, depth);
    if (how === 'integer' && typeof value === 'bigint' && adapter === this.#kinds.int) {
      if (this.#takesValues) return value;
      if (value <= MAX_SAFE && value >= -MAX_SAFE) return Number(value);
      if (this.#takesDigits) return this.#mark(value);
    }
    if (adapter.tag === '[]uint8' && this.#rules.native?.bytes) return value;
    const text = this.#text(adapter, value);
    if (how === 'text' && !this.#format.shapes?.toNative) return text;
    const node = toUntagged(adapter.tag, text, { rules: this.#rules, format: this.#format });
    if (this.#takesValues ? isObject(node) || typeof node === 'bigint' : exponentFor(node, this.#rules)) throw GIVE_UP;
    this.jsonSafe &&= typeof node === 'string' || (Number.isFinite(node) && node !== 0);
    return node;
  }

  #mark(value: bigint): string {
    this.marks++;
    return DIGITS + value;
  }

  /** Writes a plain number where the shape has a sized integer, such as 80 for `uint16`. */
  #writePin(value: unknown, { how, adapter }: Kind): unknown {
    const isWhole = how === 'integer' && isWholeNumber(value);
    if (isWhole && adapter?.read(adapter.write(value)) === value) return value;
    throw GIVE_UP;
  }

  #writeCollection(value: object, kind: Kind, depth: number): unknown {
    const kinds = this.#kinds;
    const prototype = Object.getPrototypeOf(value);
    if (depth > this.#deepest || --this.#left < 0) throw GIVE_UP;
    if (prototype === Array.prototype && Array.isArray(value)) {
      this.#left -= value.length;
      let items = value;
      for (let index = 0; index < value.length; index++) {
        const item = value[index];
        if (item === undefined) throw GIVE_UP;
        const child = kinds.item(kind, index);
        if (isKeptNumber(item, child)) continue;
        const node = this.write(item, child, depth + 1);
        if (node === item) continue;
        if (items === value) items = value.slice();
        items[index] = node;
      }
      if ('toJSON' in value) throw GIVE_UP;
      return items;
    }
    const map = value as Record<string, unknown>;
    if (prototype !== Object.prototype || typeof map.toJSON === 'function') throw GIVE_UP;
    let out = map;
    let renamed: Map<string, string> | undefined;
    let index = 0;
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) throw GIVE_UP;
      const item = map[name];
      const child = kinds.at(kind, name, index++) ?? giveUp();
      const adapter = child.how === 'any' ? kinds.shortcuts.textAdapter(item) : undefined;
      const node = adapter ? this.#text(adapter, item) : this.write(item, child, depth + 1);
      if (node === item) continue;
      if (out === map) out = { ...map };
      out[name] = node;
      if (!adapter) continue;
      renamed ??= new Map();
      renamed.set(name, this.#rules.keys.join(name, adapter.tag).wire);
    }
    this.#left -= index;
    return renamed ? withNames(out, renamed) : out;
  }

  /** An adapter's text, unless the format has a type of its own for it. */
  #text(adapter: Conversion, value: unknown): string {
    const text = adapter.write(value);
    if (typeof text !== 'string' || this.#rules.native?.scalar?.(adapter.tag, text)) throw GIVE_UP;
    this.#left -= text.length >> 4;
    return text;
  }

  #writeMap(map: Map<string, unknown>, kind: Kind, depth: number): unknown {
    if (depth > this.#deepest || hasProperties(map) || !keepsOrder(map, this.#rules)) throw GIVE_UP;
    const out: Record<string, unknown> = {};
    let index = 0;
    for (const [name, item] of map) {
      if (name.charCodeAt(0) < 0x3a) keepSparse(out, Number(name));
      out[name] = this.write(item, this.#kinds.at(kind, name, index++) ?? giveUp(), depth + 1);
    }
    ORDERED_MAPS.add(out);
    this.#left -= index;
    return out;
  }

  /** Turns a fresh tree into its value, in place. `isLossy` says that its numbers went through a double. */
  read(node: unknown, kind: Kind, depth: number, isLossy: boolean): unknown {
    const { how } = kind;
    if (node === null) return node;
    if (how === 'any' || how === 'plain') {
      const type = typeof node;
      if (type === 'object' && how === 'any') return this.#readCollection(node as object, kind, depth, isLossy);
      const isPlain =
        type === 'number'
          ? Math.abs(node as number) <= Number.MAX_SAFE_INTEGER || (!isLossy && Number.isFinite(node))
          : type === 'string' || type === 'boolean';
      if (type === 'string' && (node as string).startsWith(DIGITS)) return this.#readDigits(node as string, kind);
      if (isPlain && (how === 'any' || type === kind.type)) return node;
      throw GIVE_UP;
    }
    const adapter = kind.adapter as Conversion;
    if (this.#takesValues && adapter === this.#kinds.time && node instanceof Date) return node;
    if (how === 'set' || how === 'map') {
      if (!isObject(node) || Array.isArray(node) !== (how === 'set')) throw GIVE_UP;
      const data = this.#readCollection(node, kind, depth, isLossy) as object;
      return adapter.read(how === 'set' ? data : Object.entries(data));
    }
    if (how === 'other') throw GIVE_UP;
    if (typeof node === 'string') {
      if (node[0] !== DIGITS) return adapter.read(node);
      if (how !== 'integer' || !this.#takesDigits) throw GIVE_UP;
      return adapter.read(node.slice(1));
    }
    if (
      adapter === this.#kinds.int &&
      (typeof node === 'bigint' ? BigInt.asIntN(64, node) === node : Number.isSafeInteger(node))
    ) {
      return typeof node === 'bigint' ? node : BigInt(node as number);
    }
    if (how === 'integer' && Number.isSafeInteger(node)) return adapter.read(`${node}`);
    if (
      how === 'integer' &&
      (typeof node === 'bigint' || node instanceof Literal || (!isLossy && typeof node === 'number'))
    )
      return adapter.read(`${node}`);
    if (node instanceof Box && node.tag === adapter.tag && typeof node.payload === 'string')
      return adapter.read(node.payload);
    if (adapter.tag === '[]uint8' && node instanceof Uint8Array) return node;
    throw GIVE_UP;
  }

  /** Reads a long integer where the shape has `number`, or no type. */
  #readDigits(marked: string, { how, type }: Kind): unknown {
    if (!this.#takesDigits || marked.length > 22 || (how !== 'any' && type !== 'number')) throw GIVE_UP;
    const node = orBigint(readNumber(marked.slice(1), this.#rules.limits), this.#rules.unsafeAsBigint);
    if (typeof node === 'number') return node;
    return how === 'any' ? node.value : giveUp();
  }

  #readCollection(node: object, kind: Kind, depth: number, isLossy: boolean): unknown {
    const kinds = this.#kinds;
    if (depth > this.#deepest) throw GIVE_UP;
    if (Array.isArray(node)) {
      for (let index = 0; index < node.length; index++) {
        const item = node[index];
        const child = kinds.item(kind, index);
        if (isKeptNumber(item, child)) continue;
        const value = this.read(item, child, depth + 1, isLossy);
        if (value !== item) node[index] = value;
      }
      return node;
    }
    if (!isLossy && Object.getPrototypeOf(node) !== Object.prototype) throw GIVE_UP;
    const map = node as Record<string, unknown>;
    let renamed: Map<string, string> | undefined;
    let index = 0;
    for (const name in map) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in this spelling, the engine compiles the check away
      if (!Object.prototype.hasOwnProperty.call(map, name)) throw GIVE_UP;
      const item = map[name];
      const child = kinds.at(kind, name, index++);
      const value = child ? this.read(item, child, depth + 1, isLossy) : this.#readTagged(name, item, kind);
      if (value !== item) map[name] = value;
      if (child) continue;
      renamed ??= new Map();
      renamed.set(name, this.#rules.keys.split(name).name);
    }
    return renamed ? withNames(map, renamed) : map;
  }

  /** Reads the text of a bigint or a Date whose key has its tag, at a path that has no type. */
  #readTagged(wire: string, node: unknown, parent: Kind): unknown {
    const kinds = this.#kinds;
    const { name, adapter, box } = this.#rules.keys.split(wire);
    const isKnown = adapter && !box && (adapter === kinds.int || adapter === kinds.time) && parent.how === 'any';
    if (!isKnown || typeof node !== 'string' || node[0] === DIGITS) throw GIVE_UP;
    if (kinds.at(parent, name, Infinity)?.how !== 'any') throw GIVE_UP;
    return adapter.read(node);
  }
}

/** Puts the fast path in front of a shape's `plain` operations, where the options allow it. */
export function withFastPath(
  plain: Operations,
  root: ShapeNode | undefined,
  format: BuiltinFormat,
  rules: Rules,
): Operations {
  if (rules.exact || format.untyped) return plain;
  const kinds = new Kinds(rules, new Shortcuts(rules));
  const { viaDoubles } = format;
  const offered = format.shapes?.untagged?.(rules);
  // A format writes bigints as the built-in `int` would, so it cannot stand in for a user's adapter.
  const io = offered?.carries === 'values' && !kinds.int ? undefined : offered;
  function encode(value: unknown): string | Uint8Array {
    const pass = new Pass(kinds, rules, format, io?.carries);
    const tree = pass.write(value, kinds.of(root), 0) as Node;
    if (io && (pass.jsonSafe || io.carries === 'values')) return io.write(tree, pass.marks);
    if (pass.marks) throw GIVE_UP;
    return (viaDoubles && pass.jsonSafe ? viaDoubles : format).write(tree, rules);
  }
  function decode(data: string | Uint8Array): unknown {
    const tree = io ? io.read(data) : (viaDoubles ?? format).read(data, rules);
    return new Pass(kinds, rules, format, io?.carries).read(tree, kinds.of(root), 0, !!viaDoubles);
  }
  return {
    encode:
      needsWalk(rules) || rules.intIsNumber || rules.registry.claimsPlainData || format.shapes?.writeSteps
        ? plain.encode
        : orPlain(encode, plain.encode, rules),
    decode: orPlain(decode, plain.decode, rules),
  };
}
