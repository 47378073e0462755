// Which adapter a value has, and which tag a key has. The numbers in brackets are those of the rules in spec/README.md.
import { type AnyAdapter, BUILTINS, isPlainObject } from './builtins.ts';
import { adviceFor, BRAND, fail } from './errors.ts';

/** The text that counts as a tag even with no adapter: the escape `any`, Go's numbers, and what looks like a Go type [7]. */
const TAG = /^(?:any|u?int(?:8|16|32|64)?|float(?:32|64)|complex(?:64|128)|[a-z]\w*\.[A-Z]\S*|\*\w+\.\S+)$/;
/** The tags that are refused in another letter case, or with spaces around them [8]. */
const DOTTED = [...BUILTINS.map(({ tag }) => tag), 'time.Duration', '*big.Rat', 'decimal.Decimal', 'js.Ref'].filter(
  (tag) => tag.includes('.'),
);

/** The built-in tag that a text is, but for letter case and spaces. */
const rightSpelling = (text: string): string | undefined =>
  DOTTED.find((tag) => tag.toLowerCase() === text.trim().toLowerCase());

/** How a key reads. */
interface Key {
  readonly name: string;
  readonly tag: string | undefined;
  /** This key with the tag that it was last given. */
  joined?: { readonly tag: string; readonly key: string } | undefined;
}

/** One codec's adapters, and so the keys that it reads as tagged. */
export class Tags {
  readonly #byTag = new Map<string, AnyAdapter>();
  readonly #byClass = new Map<unknown, AnyAdapter>();
  /** Recent keys. Documents repeat them, and a text that is cut or joined anew is slow to use as a key. */
  readonly #keys = new Map<string, Key>();
  readonly #builtins: AnyAdapter[];
  /** The users' adapters, the last one first. */
  readonly added: (AnyAdapter & { yields?: boolean })[];

  constructor(added: readonly AnyAdapter[]) {
    for (const adapter of [...BUILTINS, ...added]) this.#byTag.set(adapter.tag, adapter);
    const isLive = (adapter: AnyAdapter): boolean => this.#byTag.get(adapter.tag) === adapter;
    for (const adapter of this.#byTag.values()) if (adapter.class) this.#byClass.set(adapter.class.prototype, adapter);
    this.#builtins = BUILTINS.filter(isLive);
    this.added = added.filter(isLive).reverse();
  }

  /** The adapter that writes a value. Plain data has none, unless a user's adapter takes it [33]. */
  adapterFor(value: unknown): AnyAdapter | undefined {
    if (!this.added.length && isPlainScalar(value)) return undefined;
    const prototype = typeof value === 'object' && value ? Object.getPrototypeOf(value) : 0;
    const exact = this.#byClass.get(prototype);
    for (const adapter of this.added) {
      // An adapter that takes subclasses yields to one for the subclass itself.
      if (adapter.class?.prototype === prototype || (!(exact && adapter.yields) && adapter.test?.(value)))
        return adapter;
    }
    if (exact || isPlainScalar(value) || isPlainArray(value) || isPlainObject(value)) return exact;
    return this.#builtins.find((adapter) => adapter.test?.(value)) ?? refuseValue(value);
  }

  /** The adapter that reads a tag [8, 17]. */
  adapterOf(tag: string): AnyAdapter {
    const adapter = this.#byTag.get(tag);
    if (adapter) return adapter;
    const right = rightSpelling(tag) ?? tag;
    if (right !== tag) fail('misspelt-tag', `The tag "${tag}" is spelt ${right}`);
    return fail('unknown-tag', `Unknown tag "${tag}"`, adviceFor(tag));
  }

  /** Splits a key at its last separator, if a tag follows that [6]. */
  split(key: string): Key {
    const known = this.#keys.get(key);
    if (known) return known;
    const at = key.lastIndexOf('|');
    const tag = at < 0 ? undefined : this.#asTag(key.slice(at + 1));
    const parts = { name: tag ? key.slice(0, at) : key, tag, joined: undefined };
    if (this.#keys.size > 2000) this.#keys.clear();
    if (key.length < 128) this.#keys.set(key, parts);
    return parts;
  }

  /** Adds a tag to a name. */
  join(name: string, tag: string): string {
    const known = this.split(name);
    if (known.joined?.tag !== tag) known.joined = { tag, key: `${name}|${tag}` };
    return known.joined.key;
  }

  /** The tag of the box that a map with these keys is, if it is one [5]. */
  ofBox(keys: string[]): string | undefined {
    const key = keys.length === 1 ? (keys[0] as string) : '';
    const isBox = key.startsWith('|=') && key !== '|=any' && !key.includes('|', 1);
    return isBox ? this.#asTag(key.slice(2)) : undefined;
  }

  #asTag(text: string): string | undefined {
    return this.#byTag.get(text)?.tag ?? (TAG.test(text) || rightSpelling(text) ? text : undefined);
  }
}

function refuseValue(value: unknown): never {
  if (typeof value === 'function')
    fail('unsupported-value', 'Cannot write a function', "use /core with omit: ['function']");
  // A bundler renames classes, so the mark that a class gives itself comes first.
  const { [BRAND]: brand, [Symbol.toStringTag]: kind, constructor: type } = Object(value);
  const name = brand ?? (/^(Decimal|Temporal)/.test(kind) ? kind : (type?.name ?? 'Object'));
  return fail('unsupported-value', `Cannot write an instance of ${name}`, adviceFor(name));
}

/** Whether JSON holds a single value as it is. */
export function isPlainScalar(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return typeof value === 'string' || typeof value === 'boolean' || value === null;
}

/** Whether a value is an array, but of no subclass: only `Array.prototype` is itself an array. */
export const isPlainArray = (value: unknown): value is unknown[] =>
  Array.isArray(value) && Array.isArray(Object.getPrototypeOf(value));
