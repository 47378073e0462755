import type { Conversion } from '../adapters/adapter.ts';
import { describe } from '../errors/describe.ts';
import { fail } from '../errors/error.ts';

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

// A key that ends in one of these in another letter case is refused as misspelt. So the list is fixed for format
// version 1: a longer one would refuse keys that users have stored.
const DOTTED = [
  ...'time.Time time.Duration *big.Int *big.Rat *url.URL decimal.Decimal'.split(' '),
  ...[...'Undefined RegExp URLSearchParams ArrayBuffer DataView Set Map Error Ref'.split(' '), ...TYPED_ARRAYS].map(
    (name) => `js.${name}`,
  ),
];

const BY_LOWER_CASE = /* @__PURE__ */ new Map(/* @__PURE__ */ DOTTED.map((tag) => [tag.toLowerCase(), tag]));

const CACHED_KEYS = 4096;
/** A longer key is not kept. */
export const CACHED_KEY_LENGTH = 128;
/**
 * A full cache turns this many keys away before it starts anew. A map from thousands of names to records would
 * otherwise keep pushing out the few keys that those records repeat.
 */
const MOST_MISSES = CACHED_KEYS * 16;

/** How a key on the wire reads. */
export interface Key {
  readonly wire: string;
  /** The key without its tag. */
  readonly name: string;
  readonly tag: string | undefined;
  /** The adapter for its tag. */
  readonly adapter?: Conversion | undefined;
  /** The tag of the box that this key makes when it is alone in its map. */
  readonly box: string | undefined;
  /** Whether the cache holds it. Only then is it worth noting anything on it. */
  readonly isCached: boolean;
  /** Where the format's fast path keeps the key as it is written. */
  written?: unknown;
}

/** A cached key, with links to others. Documents repeat their keys in order, so the links spare most look-ups. */
interface KnownKey extends Key {
  /** The key that was asked for after this one. */
  next: KnownKey | undefined;
  /** This key with the tag that it was last given. */
  joined: KnownKey | undefined;
}

/** The rules for splitting and joining keys, with one codec's separator and tags. */
export class Keys {
  declare readonly separator: string;
  /** How often the cache has been emptied. Whoever links keys to each other must drop those links then. */
  generation = 0;
  /** The last tag that `canWrite` has passed. It is asked again for each value of a tag that has no adapter. */
  #writable = ESCAPE;
  readonly #registered: ReadonlyMap<string, Conversion>;
  readonly #known = new Map<string, KnownKey>();
  #last: KnownKey;
  #misses = 0;

  constructor(separator: string, registered: ReadonlyMap<string, Conversion>) {
    this.separator = separator;
    this.#registered = registered;
    this.#last = this.#find('');
    for (const tag of [ESCAPE, REFERENCE, ...registered.keys()]) {
      if (!this.#fits(tag)) {
        fail('invalid-option', `The separator ${describe(separator)} clashes with the tag ${tag}`);
      }
    }
  }

  /** Whether a key that ends in this tag reads back with it. */
  canWrite(tag: string): boolean {
    if (tag !== this.#writable && this.#isTag(tag) && this.#fits(tag) && !this.rightSpelling(tag)) this.#writable = tag;
    return tag === this.#writable;
  }

  /** The built-in tag that this one misses only by letter case or spaces. */
  rightSpelling(tag: string): string | undefined {
    const known = BY_LOWER_CASE.get(tag.trim().toLowerCase());
    return known === tag || this.#registered.has(tag) ? undefined : known;
  }

  /** Reads a key. A misspelt tag such as `time.time` counts as a tag, so that writing escapes it and reading refuses it. */
  split(wire: string): Key {
    const last = this.#last;
    let key = last.next;
    if (key === undefined || key.wire !== wire) {
      key = this.#find(wire);
      if (!key.isCached) return key;
      last.next = key;
    }
    this.#last = key;
    return key;
  }

  /** Adds a tag to a name. */
  join(name: string, tag: string): Key {
    return this.withTag(this.split(name), tag);
  }

  /** Adds a tag to a name that has been through `split`. */
  withTag(name: Key, tag: string): Key {
    const known = name as KnownKey;
    if (known.joined?.tag === tag) return known.joined;
    const key = this.#find(name.wire + this.separator + tag);
    if (key.isCached) known.joined = key;
    return key;
  }

  /** Wraps a payload that has no key to carry its tag. */
  box<T>(tag: string, payload: T): Record<string, T> {
    return { [this.boxWire(tag)]: payload };
  }

  /** The text of a box's key. */
  boxWire(tag: string): string {
    return `${this.separator}=${tag}`;
  }

  /** The key of a map that is a box. */
  boxKey(map: object): Key | undefined {
    const [wire, second] = Object.keys(map);
    const key = wire !== undefined && second === undefined ? this.split(wire) : undefined;
    return key?.box === undefined ? undefined : key;
  }

  #find(wire: string): KnownKey {
    let key = this.#known.get(wire);
    if (key) return key;
    if (this.#known.size >= CACHED_KEYS && ++this.#misses > MOST_MISSES) {
      this.#known.clear();
      // The link from the last key is cut too, or it would keep all the old keys alive.
      this.#last.next = undefined;
      this.#misses = 0;
      this.generation++;
    }
    key = this.#parse(wire, this.#known.size < CACHED_KEYS && wire.length <= CACHED_KEY_LENGTH);
    if (key.isCached) this.#known.set(wire, key);
    return key;
  }

  #parse(wire: string, isCached: boolean): KnownKey {
    const { separator } = this;
    // Searching forwards is several times as fast, and most keys have no separator.
    const at = wire.includes(separator) ? wire.lastIndexOf(separator) : -1;
    const tag = at < 0 ? undefined : this.#asTag(wire.slice(at + separator.length));
    const inner = at >= 0 && wire.startsWith(`${separator}=`) ? wire.slice(separator.length + 1) : ESCAPE;
    const box = inner === ESCAPE || inner.includes(separator) ? undefined : this.#asTag(inner);
    const name = tag === undefined ? wire : wire.slice(0, at);
    return {
      wire,
      name,
      tag,
      adapter: tag === undefined ? undefined : this.#registered.get(tag),
      box,
      isCached,
      written: undefined,
      next: undefined,
      joined: undefined,
    };
  }

  /** The text if it counts as a tag. A registered one is the adapter's own string, which compares fastest. */
  #asTag(text: string): string | undefined {
    return this.#registered.get(text)?.tag ?? (this.#isTag(text) || this.rightSpelling(text) ? text : undefined);
  }

  #isTag(text: string): boolean {
    return this.#registered.has(text) || UNDOTTED.test(text) || GO_TYPE.test(text);
  }

  #fits(tag: string): boolean {
    return (this.separator + tag).lastIndexOf(this.separator) === 0;
  }
}

/** The key for a value that has no tag: its name, escaped if that would read as a tagged key or, alone, as a box. */
export function untaggedKey(name: string, isAlone: boolean, keys: Keys): string {
  const key = keys.split(name);
  return key.tag !== undefined || (isAlone && key.box !== undefined) ? keys.withTag(key, ESCAPE).wire : name;
}
