import { brand, orderBy } from './brand.ts';
import { isObject, isPlainObject } from './objects.ts';

/**
 * A value with a tag: either a pin, which `typed` makes, or the untouched payload of a tag that has no adapter.
 * @example createCodec().decode<{ a: Typed }>('{"a|shop.Money": "5 EUR"}').a.value; // '5 EUR'
 */
export class Typed<T = unknown> {
  /** The tag, such as `uint16`. */
  declare readonly tag: string;
  /** The pinned value, or the payload. */
  declare readonly value: T;

  constructor(tag: string, value: T) {
    this.tag = tag;
    this.value = value;
    Object.freeze(this);
  }

  /** Whether the other has the same tag and an equal value. */
  equals(other: unknown): boolean {
    return other instanceof Typed && other.tag === this.tag && same(this.value, other.value);
  }

  /** The tag and the value, as in `uint16(8080)`. */
  toString(): string {
    return `${this.tag}(${isPlainObject(this.value) ? '{…}' : String(this.value)})`;
  }

  /** The value without its tag. A bigint gives its digits, since JSON cannot hold it. */
  toJSON(): unknown {
    const value = this.value as { toJSON?: () => unknown } | undefined;
    return typeof value === 'bigint' ? String(value) : typeof value?.toJSON === 'function' ? value.toJSON() : value;
  }

  static {
    brand(Typed, 'Typed');
    orderBy(Typed, ({ value }) => (isObject(value) ? Number(value) : value));
  }
}

function same(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return Object.is(a, b);
  if (Symbol.iterator in a !== Symbol.iterator in b) return false;
  const [left, right] = [a, b].map((side) =>
    Symbol.iterator in side
      ? [...(side as Iterable<unknown>)]
      : [side instanceof Date ? +side : isPlainObject(side) || `${side}`, ...Object.entries(side).sort(byKey)],
  ) as [unknown[], unknown[]];
  return left.length === right.length && left.every((item, index) => same(item, right[index]));
}

/** Orders entries by their keys' UTF-16 code units, which no locale affects. */
export function byKey(a: readonly [string, unknown], b: readonly [string, unknown]): number {
  return a[0] < b[0] ? -1 : 1;
}

/**
 * Pins a scalar, list or map to a tag, in place of the one that it would take by itself.
 * @example createCodec().encode({ port: typed('uint16', 8080) }); // '{"port|uint16":"8080"}'
 */
export function typed<T>(tag: string, value: T): Typed<T> {
  return new Typed(tag, value);
}

/** Turns a pinned list, which `exact` gives for a list of pins with one tag, back into a list of pins. */
export function spreadPin(data: unknown): unknown {
  if (Array.isArray(data) || !(data instanceof Typed) || !Array.isArray(data.value)) return data;
  return data.value.map((item) => new Typed(data.tag, item));
}
