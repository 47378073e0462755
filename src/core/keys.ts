import { describe } from './describe.ts';
import { fail } from './error.ts';

/** The tag that marks a key as literal. */
export const ESCAPE = 'any';
/** The tag of a later occurrence of an object. */
export const REFERENCE = 'js.Ref';

const UNDOTTED = /^(?:u?int(?:8|16|32|64)?|float(?:32|64)|complex(?:64|128)|\[\]uint8|any)$/;
const GO_TYPE = /^(?:[a-z]\w*\.[A-Z]\S*|\*\w+\.\S+)$/;

/** The typed arrays that have a `js.` tag. */
export const TYPED_ARRAYS: readonly string[] =
  /* @__PURE__ */ 'Int8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64'
    .split(' ')
    .map((name) => `${name}Array`);

// Fixed for format version 1: a longer list would turn keys that users have stored into near misses.
const DOTTED = [
  ...'time.Time time.Duration *big.Int *big.Rat *url.URL decimal.Decimal'.split(' '),
  ...[...'Undefined RegExp URLSearchParams ArrayBuffer DataView Set Map Error Ref'.split(' '), ...TYPED_ARRAYS].map(
    (name) => `js.${name}`,
  ),
];

const CACHED_KEYS = 2048;
const CACHED_KEY_LENGTH = 128;

/** How a key on the wire reads. */
export interface Key {
  readonly wire: string;
  /** The key without its tag. */
  readonly name: string;
  readonly tag: string | undefined;
  /** The tag of the box that this key makes when it is alone in its map. */
  readonly box: string | undefined;
}

/** The rules for splitting and joining keys, with one codec's separator and tags. */
export class Keys {
  readonly separator: string;
  readonly #registered: ReadonlyMap<string, unknown>;
  readonly #split = new Map<string, Key>();
  readonly #joined = new Map<string, Key>();

  constructor(separator: string, registered: ReadonlyMap<string, unknown>) {
    this.separator = separator;
    this.#registered = registered;
    for (const tag of [ESCAPE, REFERENCE, ...registered.keys()]) {
      if (!this.#fits(tag)) {
        fail('invalid-option', `The separator ${describe(separator)} clashes with the tag ${tag}; choose another`);
      }
    }
  }

  /** Whether a key that ends in this tag reads back with it. */
  canWrite(tag: string): boolean {
    return this.#isTag(tag) && this.#fits(tag) && !this.rightSpelling(tag);
  }

  /** The built-in tag that this one misses only by letter case or spaces. */
  rightSpelling(tag: string): string | undefined {
    if (this.#registered.has(tag)) return undefined;
    const folded = tag.trim().toLowerCase();
    return DOTTED.find((known) => known !== tag && known.toLowerCase() === folded);
  }

  /** Reads a key. A near miss counts as a tag here, so that writing escapes it and reading refuses it. */
  split(wire: string): Key {
    return this.#split.get(wire) ?? remember(this.#split, wire, this.#parse(wire));
  }

  /** Adds a tag to a name. */
  join(name: string, tag: string): Key {
    const known = this.#joined.get(name);
    return known?.tag === tag ? known : remember(this.#joined, name, this.split(name + this.separator + tag));
  }

  /** Wraps a payload that has no key to carry its tag. */
  box<T>(tag: string, payload: T): Record<string, T> {
    return { [`${this.separator}=${tag}`]: payload };
  }

  /** The key of a map that is a box. */
  boxKey(map: object): Key | undefined {
    const [wire, second] = Object.keys(map);
    const key = wire !== undefined && second === undefined ? this.split(wire) : undefined;
    return key?.box === undefined ? undefined : key;
  }

  #parse(wire: string): Key {
    const { separator } = this;
    const counts = (text: string): boolean => this.#isTag(text) || !!this.rightSpelling(text);
    const at = wire.lastIndexOf(separator);
    const suffix = wire.slice(at + separator.length);
    const tag = at >= 0 && counts(suffix) ? suffix : undefined;
    const inner = wire.slice(separator.length + 1);
    const isBox = wire.startsWith(`${separator}=`) && inner !== ESCAPE && !inner.includes(separator) && counts(inner);
    return { wire, name: tag === undefined ? wire : wire.slice(0, at), tag, box: isBox ? inner : undefined };
  }

  #isTag(text: string): boolean {
    return this.#registered.has(text) || UNDOTTED.test(text) || GO_TYPE.test(text);
  }

  #fits(tag: string): boolean {
    return (this.separator + tag).lastIndexOf(this.separator) === 0;
  }
}

function remember(cache: Map<string, Key>, text: string, key: Key): Key {
  if (cache.size >= CACHED_KEYS) cache.clear();
  if (key.wire.length <= CACHED_KEY_LENGTH) cache.set(text, key);
  return key;
}
