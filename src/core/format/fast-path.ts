import { type Conversion, hasProperties } from '../adapters/adapter.ts';
import { claimsContainers, hasBuiltin, isClaimed } from '../adapters/adapter-registry.ts';
import { tagToKeep } from '../encode/nested-maps.ts';
import { LARGE_OBJECT } from '../encode/repeats.ts';
import { keepsOrder } from '../encode/typed-collections.ts';
import type { CodecError } from '../errors/error.ts';
import { isWholeNumber } from '../model/numbers.ts';
import { isObject, kindOf } from '../model/objects.ts';
import { Typed } from '../model/typed.ts';
import { exponentFor, type Rules } from '../rules.ts';

// What the fast paths share. They go between values and the wire with no tree, and report no errors: whatever stops
// one, the plain path does the document again and has the last word.

/** Thrown where only the plain path will do. */
export const GIVE_UP: unique symbol = /* @__PURE__ */ Symbol();

/** Starts a string that stands for a long integer's bare digits, on its way through `JSON.parse` or `JSON.stringify`. */
export const DIGITS = '\x7f';

/** Whether a fast path is running. If an adapter calls a codec meanwhile, that call takes the plain path: otherwise each
 * level of such nesting could double the work, by a failed try and its repeat. */
let busy = false;

/** Tries a fast path, and falls back on the plain one. */
export function orPlain<From, To>(
  fast: (input: From) => To,
  plain: (input: From) => To,
  { budget }: Rules,
): (input: From) => To {
  return (input) => {
    if (busy) return plain(input);
    const { left } = budget;
    busy = true;
    try {
      return fast(input);
    } catch (error) {
      // A document that has used up its budget is not read a second time.
      if (budget.left < 0 && (error as CodecError).offset) throw error;
      budget.left = left;
      return plain(input);
    } finally {
      busy = false;
    }
  };
}

/** Once shared objects have repeated this much, the plain path takes over: it walks each of them once. */
const MOST_REPEATED = 2 ** 20;

/** Stops a direct writer on a value such as `a = [a, a]`, forty times over. */
export class RepeatGuard {
  readonly #seen = new Set<object>();
  #repeated = 0;

  /** Notes that an object has added this much to a large document. */
  note(value: object, size: number): void {
    if (size <= LARGE_OBJECT) return;
    if (!this.#seen.has(value)) this.#seen.add(value);
    else this.#repeated += size;
    if (this.#repeated > MOST_REPEATED) throw GIVE_UP;
  }
}

/** Whether the options change how plain data is written, which only the core's walk knows. */
export function needsWalk({ references, sortKeys, omit, registry }: Rules): boolean {
  return references || sortKeys || !!omit || claimsContainers(registry);
}

/** The built-in adapters that the fast paths have code for, where no adapter or option changes what they do. */
export class Shortcuts {
  /** The rules for values that a fast path hands to the encoder. They have no fallback, which would need the value's path. */
  readonly rules: Rules;
  /** For a bigint within 64 bits: `int`, or under `integers: 'number'`, `*big.Int`. */
  readonly long: Conversion | undefined;
  /** For a safe integer, under that option: `int`. */
  readonly whole: Conversion | undefined;
  readonly time: Conversion | undefined;
  readonly set: Conversion | undefined;
  readonly map: Conversion | undefined;
  readonly #guards: readonly Conversion[];

  constructor(rules: Rules) {
    const { registry } = rules;
    const builtin = (tag: string): Conversion | undefined => {
      const adapter = hasBuiltin(registry, tag) ? registry.byTag.get(tag) : undefined;
      return adapter?.prototype && registry.byPrototype.get(adapter.prototype) !== adapter ? undefined : adapter;
    };
    this.rules = { ...rules, fallback: undefined };
    this.#guards = registry.guards;
    this.long = rules.limits.maxDigits < 20 ? undefined : builtin(rules.intIsNumber ? '*big.Int' : 'int');
    this.whole = rules.intIsNumber ? builtin('int') : undefined;
    this.time = builtin('time.Time');
    this.set = builtin('js.Set');
    this.map = builtin('js.Map');
  }

  /** Whether the `test` of a user's adapter takes a value. */
  isClaimed(value: unknown): boolean {
    return this.#guards.length > 0 && isClaimed(this.#guards, value);
  }

  /** Whether a number is written as it is. With no key to carry its tag, an integer always is. */
  isBare(value: number, hasKey: boolean): boolean {
    const { rules } = this;
    if (rules.intIsNumber && hasKey && isWholeNumber(value)) return false;
    return Number.isFinite(value) && !(rules.unsafeAsBigint && exponentFor(value, rules));
  }

  /** Whether an array is an ordinary one whose first item takes no text tag, so that it is no typed list. */
  isUntaggedList(list: unknown[], hasKey: boolean): boolean {
    const { length } = list;
    if (Object.getPrototypeOf(list) !== Array.prototype) return false;
    if (length === 0) return true;
    const first = list[0];
    if (this.isClaimed(first)) return false;
    if (typeof first === 'number') return this.isBare(first, hasKey || this.#hasPin(list));
    if (!isObject(first)) return typeof first === 'string' || typeof first === 'boolean' || first === null;
    const prototype = Object.getPrototypeOf(first);
    if (prototype !== Array.prototype) return prototype === Object.prototype;
    // A list of typed lists may take their tag.
    return this.rules.mapStyle !== 'keys' && !tagToKeep(list, this.rules);
  }

  /** A pin to `int` among integers makes a typed list of them, with or without a key. */
  #hasPin(list: unknown[]): boolean {
    return this.rules.intIsNumber && list.some((item) => typeof item !== 'number');
  }

  /** The members of a `Set`. A pin among them may come back equal to another, which only the encoder checks. */
  members(set: object): unknown[] {
    const members = this.set?.write(set) as unknown[];
    for (const member of members) if (isObject(member) && member instanceof Typed) throw GIVE_UP;
    if (this.isClaimed(members)) throw GIVE_UP;
    // Unlike other lists, the members never make a nested collection.
    if (this.rules.mapStyle === 'keys' && members.some((item) => Array.isArray(item) || kindOf(item) === 'Map'))
      throw GIVE_UP;
    return members;
  }

  /** The adapter of a `Date`, or of an integer that takes a tag. */
  textAdapter(value: unknown): Conversion | undefined {
    if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? this.long : undefined;
    if (typeof value === 'number') return isWholeNumber(value) ? this.whole : undefined;
    return isDate(value) ? this.time : undefined;
  }

  /** The adapter of a typed list or map of those. */
  sharedAdapter(collection: object, prototype: unknown): Conversion | undefined {
    const items = collection as Map<unknown, unknown>;
    const fits =
      prototype === Map.prototype
        ? this.map && !hasProperties(items) && !tagToKeep(items, this.rules) && keepsOrder(items, this.rules)
        : prototype === Array.prototype && Array.isArray(items);
    if (!fits) return undefined;
    let shared: Conversion | undefined;
    for (const value of items.values()) {
      const adapter = this.textAdapter(value);
      if (!adapter || (shared && shared !== adapter) || this.isClaimed(value)) return undefined;
      shared = adapter;
    }
    return shared;
  }
}

// `Object.getPrototypeOf` is a slow call, unless the engine knows the object's shape from a property that was just read.

/** Whether a value is a `Date` of this realm, and of no subclass. */
export function isDate(value: unknown): value is Date {
  return value instanceof Date && !!value.getTime && Object.getPrototypeOf(value) === Date.prototype;
}
