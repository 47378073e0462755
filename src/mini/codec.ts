// The tagging rules once more, for JSON alone, so that a browser needs none of the core. The numbers in brackets are
// those of the rules in spec/README.md.
import type { Adapter } from '../core/adapters/adapter.ts';
import type { Tree } from '../core/model/tree.ts';
import type { StandardSchema } from '../core/standard-schema.ts';
import { type AnyAdapter, define, isPlainObject, mapAdapter, readInteger } from './builtins.ts';
import { adviceFor, fail, located, type Path, traced } from './errors.ts';
import { isPlainArray, isPlainScalar, Tags } from './tags.ts';
import { validate } from './validate.ts';

/** The options of `createCodec`. */
export interface CodecOptions {
  /** Your own types, and those of `typed-map-codec/adapters`. A later one wins for its tag or class. Default: none. */
  readonly adapters?: readonly Adapter[] | undefined;
}

/** Writes and reads values as JSON. Its members need no `this`. */
export interface Codec {
  /** Writes a value as JSON text. */
  encode(value: unknown): string;
  /** Reads JSON text and validates it with a Standard Schema, which gives the result its type. */
  decode<T>(text: string, schema: StandardSchema<T>): T;
  /** Reads JSON text. `T` is taken on trust. */
  decode<T = unknown>(text: string): T;
  /** Turns a value into its tagged, JSON-safe tree. */
  serialize(value: unknown): Tree;
  /** Turns a tagged tree back into its value, and validates that with a Standard Schema. */
  deserialize<T>(tree: unknown, schema: StandardSchema<T>): T;
  /** Turns a tagged tree back into its value. `T` is taken on trust. */
  deserialize<T = unknown>(tree: unknown): T;
}

const MAX_DEPTH = 256;

/** Checks that a list or map may start here [18]. */
function descend(depth: number): void {
  if (depth >= MAX_DEPTH) fail('limit', `Nesting exceeds ${MAX_DEPTH} levels`);
}

/** Sets an own property. Plain assignment to `__proto__` would change the prototype instead. */
function put(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key === '__proto__') define(object, key, value);
  else object[key] = value;
}

/** What a value is written as: a payload, its tag, and whether the payload is a single text. */
interface Written {
  readonly payload: Tree;
  readonly tag?: string;
  readonly isText?: boolean;
}

/** A value with no key carries its tag in a box [34]. */
const boxed = ({ payload, tag }: Written): Tree => (tag ? { [`|=${tag}`]: payload } : payload);

/** One walk from a value to its tagged tree. With `keepsSign`, -0 goes there as it is, with no tag [33]. */
class Writer {
  /** The objects that the walk is inside. */
  readonly #open: unknown[] = [];
  readonly #tags: Tags;
  readonly #path: Path;
  readonly #keepsSign: boolean;

  constructor(tags: Tags, path: Path, keepsSign = false) {
    this.#tags = tags;
    this.#path = path;
    this.#keepsSign = keepsSign;
  }

  /** A value that has no key. */
  item(value: unknown): Tree {
    return boxed(this.#write(value));
  }

  #child(step: string | number, value: unknown): Written {
    this.#path.push(step);
    const written = this.#write(value);
    this.#path.pop();
    return written;
  }

  #adapterFor(value: unknown): AnyAdapter | undefined {
    return this.#tags.adapterFor(this.#keepsSign && value === 0 ? 0 : value);
  }

  #write(value: unknown): Written {
    const adapter = this.#adapterFor(value);
    if (adapter && !adapter.toData) return this.#text(adapter, value);
    if (!adapter && (typeof value !== 'object' || !value)) return { payload: value as Tree };
    if (this.#open.includes(value)) fail('cycle', 'The value holds itself', adviceFor('js.Ref'));
    this.#open.push(value);
    let written: Written;
    if (adapter) written = this.#data(adapter, value);
    else written = Array.isArray(value) ? this.#list(value) : this.#object(value as Record<string, unknown>);
    this.#open.pop();
    return written;
  }

  #text(adapter: AnyAdapter, value: unknown): Written {
    const { tag } = adapter;
    const payload = convert(adapter, value, 'write', adapter.toText ?? String);
    if (typeof payload !== 'string') fail('invalid-value', `toText of ${tag} gave no text`);
    return { payload, tag, isText: true };
  }

  #data(adapter: AnyAdapter, value: unknown): Written {
    const data = convert(adapter, value, 'write', adapter.toData);
    const typed = adapter === mapAdapter && this.#typedMap(data as [string, unknown][]);
    return typed || { payload: this.item(data), tag: adapter.tag };
  }

  /** A list whose items are single texts of one tag has that tag once [36]. */
  #list(values: unknown[]): Written {
    descend(this.#path.length);
    const items: Written[] = [];
    for (let index = 0; index < values.length; index++) {
      if (!(index in values)) {
        this.#path.push(index);
        fail('unsupported-value', 'Cannot write an array hole');
      }
      items.push(this.#child(index, values[index]));
    }
    const tag = items[0]?.tag;
    const isTyped = tag && items.every((item) => item.isText && item.tag === tag);
    return isTyped ? { payload: items.map(({ payload }) => payload), tag } : { payload: items.map(boxed) };
  }

  /** So has such a Map, if its keys are strings that an object keeps in their order [37]. */
  #typedMap(pairs: [string, unknown][]): Written | undefined {
    let shared: AnyAdapter | undefined;
    for (const [index, [key, value]] of pairs.entries()) {
      this.#path.push(index, 1);
      const adapter = typeof key === 'string' && this.#adapterFor(value);
      this.#path.length -= 2;
      if (!adapter || adapter.toData || (shared && shared !== adapter)) return undefined;
      shared = adapter;
    }
    const map = Object.fromEntries(pairs);
    if (!shared || Object.keys(map).some((key, index) => key !== pairs[index]?.[0])) return undefined;
    descend(this.#path.length);
    for (const [key, value] of pairs) put(map, key, this.#child(key, value).payload);
    return { payload: map as Tree, tag: shared.tag };
  }

  /** A tag goes on the key. A name that would be misread as tagged or as a box gains `any` [35]. */
  #object(object: Record<string, unknown>): Written {
    descend(this.#path.length);
    const map: Record<string, Tree> = {};
    const names = Object.keys(object);
    for (const name of names) {
      const { payload, tag } = this.#child(name, object[name]);
      const needsTag = tag ?? this.#tags.split(name).tag ?? this.#tags.ofBox(names);
      put(map, needsTag ? this.#tags.join(name, tag ?? 'any') : name, payload);
    }
    return { payload: map };
  }
}

/** A number as its document spells it. */
class Digits {
  constructor(readonly text: string) {}
}

/** Thrown where `JSON.parse` may have rounded a number. The document is then read again, with its digits. */
const NEEDS_DIGITS = Symbol();

/** One walk from a tagged tree to its value. `isLossy` says that the tree's numbers came from `JSON.parse`. */
class Reader {
  readonly #tags: Tags;
  readonly #path: Path;
  readonly #isLossy: boolean;
  /** How many data tags the walk is inside. Boxes in boxes nest without making the path longer. */
  #insideData = 0;

  constructor(tags: Tags, path: Path, isLossy = false) {
    this.#tags = tags;
    this.#path = path;
    this.#isLossy = isLossy;
  }

  /** A node with no tag [2 to 6]. */
  item(node: unknown): unknown {
    if (typeof node === 'number' && this.#isLossy && Math.abs(node) >= 2 ** 53) throw NEEDS_DIGITS;
    if (Array.isArray(node)) return this.#list(node);
    if (!this.#isMap(node)) return node instanceof Digits ? readNumber(node.text) : node;
    const keys = Object.keys(node);
    const box = this.#tags.ofBox(keys);
    return box ? this.#tagged(node[keys[0] as string], box) : this.#object(node, keys);
  }

  /** Whether a node that is no list is a map. `JSON.parse` makes no other objects. */
  #isMap(node: unknown): node is Record<string, unknown> {
    return typeof node === 'object' && node !== null && (this.#isLossy || isPlainObject(node));
  }

  #child(step: string | number, node: unknown, tag?: string): unknown {
    if (!tag && typeof node === 'string') return node;
    this.#path.push(step);
    const value = tag ? this.#tagged(node, tag) : this.item(node);
    this.#path.pop();
    return value;
  }

  #list(nodes: unknown[], tag?: string): unknown[] {
    descend(this.#path.length);
    return nodes.map((node, index) => this.#child(index, node, tag));
  }

  /** Each key is a name, with or without a tag [6]. */
  #object(map: Record<string, unknown>, keys: string[]): Record<string, unknown> {
    descend(this.#path.length);
    const object: Record<string, unknown> = {};
    let hasTags = false;
    for (const key of keys) {
      const { name, tag } = this.#tags.split(key);
      hasTags ||= !!tag;
      if (hasTags && Object.hasOwn(object, name)) {
        this.#path.push(name);
        fail('duplicate-key', 'Two keys have one name', 'remove one');
      }
      put(object, name, this.#child(name, map[key], tag));
    }
    return object;
  }

  /** A payload under its tag [8, 9, 13 to 17]. */
  #tagged(node: unknown, tag: string): unknown {
    if (tag === 'any') return this.item(node);
    const adapter = this.#tags.adapterOf(tag);
    if (!adapter.fromData) return this.#texts(node, adapter);
    if (adapter === mapAdapter && isPlainObject(node) && !this.#tags.ofBox(Object.keys(node))) {
      // A map stands for a Map with its names, in the order of its keys [14].
      const object = this.#object(node, Object.keys(node));
      const names = Object.keys(node).map((key) => this.#tags.split(key).name);
      return new Map(names.map((name) => [name, object[name]]));
    }
    descend(this.#insideData++ - 1);
    const data = this.item(node);
    this.#insideData--;
    return convert(adapter, data, 'read', adapter.fromData);
  }

  /** A text tag reaches the leaves of lists and maps at any depth. The keys there have no tags [11]. */
  #texts(node: unknown, adapter: AnyAdapter): unknown {
    if (node === null) return node;
    if (Array.isArray(node)) return this.#list(node, adapter.tag);
    if (this.#isMap(node)) {
      descend(this.#path.length);
      return new Map(Object.keys(node).map((key) => [key, this.#child(key, node[key], adapter.tag)]));
    }
    if (typeof node === 'number' && this.#isLossy) throw NEEDS_DIGITS;
    const text = node instanceof Digits ? node.text : `${node}`;
    return convert(adapter, text, 'read', adapter.fromText ?? ((given) => adapter.class?.parse?.(given)));
  }
}

/** Calls one of an adapter's functions, and says in its error what it was doing. */
function convert<T>(adapter: AnyAdapter, input: T, verb: 'read' | 'write', run?: (input: T) => unknown): unknown {
  try {
    return run?.call(adapter, input);
  } catch (error) {
    throw located(error, verb === 'read' ? 'invalid-payload' : 'invalid-value', [], `Cannot ${verb} ${adapter.tag}: `);
  }
}

/** An untagged number is a bigint if a double would not print its digits back the same [3]. */
function readNumber(text: string): number | bigint {
  const value = Number(text);
  if (!Number.isSafeInteger(value) && `${value}` !== text && /^-?\d+$/.test(text)) return readInteger(text);
  return Number.isFinite(value) ? value : fail('invalid-payload', `${text} is too large for a number`);
}

/** Whether a value is its own tagged tree, so that neither walk would change it or refuse it. Much data is. */
function needsNoTags(value: unknown, depth = 0): boolean {
  if (typeof value === 'number') return Math.abs(value) < 2 ** 53 && !Object.is(value, -0);
  if (typeof value !== 'object' || !value) return isPlainScalar(value);
  if (depth >= MAX_DEPTH || (value as { toJSON?: unknown }).toJSON) return false;
  if (isPlainArray(value)) {
    for (const item of value) if (!needsNoTags(item, depth + 1)) return false;
    return true;
  }
  if (!isPlainObject(value)) return false;
  for (const key in value) if (key.includes('|') || !needsNoTags(value[key], depth + 1)) return false;
  return true;
}

/** Parses valid JSON, with each number as its `Digits` [1]. On the way through `JSON.parse`, an index stands for it. */
function parseWithDigits(text: string): unknown {
  const numbers: Digits[] = [];
  const indexed = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[-+.\deE]*/g, (token) =>
    token[0] === '"' ? token : `${numbers.push(new Digits(token)) - 1}`,
  );
  return JSON.parse(indexed, (_, node) => (typeof node === 'number' ? numbers[node] : node));
}

/** `JSON.stringify`, but with the sign of -0. */
function stringifyWithSign(node: Tree): string {
  if (Array.isArray(node)) return `[${node.map(stringifyWithSign)}]`;
  if (!isPlainObject(node)) return Object.is(node, -0) ? '-0' : JSON.stringify(node);
  return `{${Object.entries(node).map(([key, item]) => `${JSON.stringify(key)}:${stringifyWithSign(item)}`)}}`;
}

/** Checks the options, and gives their adapters. */
function adaptersOf({ adapters = [], ...others }: CodecOptions): AnyAdapter[] {
  for (const [name, value] of Object.entries(others)) {
    if (value !== undefined) fail('invalid-option', `Unknown option "${name}"`, 'use typed-map-codec/core');
  }
  for (const adapter of adapters as AnyAdapter[]) {
    const { tag = '', class: type, toData, fromData, toText, fromText } = adapter ?? {};
    const prints = type && (type.prototype as object).toString !== {}.toString;
    const converts = toData || fromData ? toData && fromData : (toText || prints) && (fromText || type?.parse);
    if (!/^(?!=|any$|js\.Ref$)[^\s|]+$/.test(tag) || !(type || adapter.test || 'accepts' in adapter) || !converts) {
      fail('invalid-option', `The adapter for "${tag}" needs a valid tag, a class or a test, and both conversions`);
    }
  }
  // The core's own adapters for Set, Map and Error would only stand in the way of ours.
  return adapters.filter((adapter) => !('empty' in adapter)) as AnyAdapter[];
}

/**
 * Makes a JSON codec for JavaScript's own types. Any other type or tag is an error that names the adapter to add.
 * @example
 * const codec = createCodec();
 * codec.decode(codec.encode({ due: new Date(0), tags: new Set(['a']) })); // the same Date and Set
 */
export function createCodec(options: CodecOptions = {}): Codec {
  const tags = traced(createCodec, 'invalid-option', () => new Tags(adaptersOf(options)));

  const serialize = (value: unknown): Tree =>
    traced(serialize, 'invalid-value', (path) => new Writer(tags, path).item(value));

  const deserialize = <T>(tree: unknown, schema?: unknown): T => {
    const value = traced(deserialize, 'invalid-payload', (path) => new Reader(tags, path).item(tree));
    return traced(deserialize, 'validation', (path) => validate(value, schema, path) as T);
  };

  // Both directions take JavaScript's own JSON first, and go again only where that would change a number.
  const encode = (value: unknown): string =>
    traced(encode, 'invalid-value', (path) => {
      // A user's adapter may take plain data too.
      if (!tags.added.length && needsNoTags(value)) return JSON.stringify(value);
      const text = JSON.stringify(new Writer(tags, path).item(value));
      return text.includes('"-0"') ? stringifyWithSign(new Writer(tags, path, true).item(value)) : text;
    });

  const decode = <T>(given: string, schema?: unknown): T => {
    const value = traced(decode, 'syntax', (path) => {
      if (typeof given !== 'string') fail('invalid-value', 'Expected JSON text', 'pass a string');
      const text = given[0] === '\ufeff' ? given.slice(1) : given;
      const tree = JSON.parse(text);
      try {
        return needsNoTags(tree) ? tree : new Reader(tags, path, true).item(tree);
      } catch (thrown) {
        if (thrown !== NEEDS_DIGITS) throw thrown;
        path.length = 0;
        return new Reader(tags, path).item(parseWithDigits(text));
      }
    });
    return traced(decode, 'validation', (path) => validate(value, schema, path) as T);
  };

  return { encode, decode, serialize, deserialize };
}
