import type { Builtin } from '../src/core/adapters/adapter.ts';
import { describe } from '../src/core/errors/describe.ts';
import { CodecError, fail } from '../src/core/errors/error.ts';
import { fromCaller, traceMethods } from '../src/core/errors/trace.ts';
import { CONTAINER } from '../src/core/limits/budget.ts';
import { brandValue, isExactly, orderBy } from '../src/core/model/brand.ts';
import { divideToNearest } from './arithmetic.ts';

const PREFIXES = 'kmgtp';
const SIZE = /^(\d{1,30})(?:\.(\d{1,30}))? *(?:([kmgtp])(i?))?(b?)$/i;

/** The units that sizes are written in, from the largest down. */
const UNITS: readonly (readonly [name: string, bytes: bigint])[] = [
  ['PiB', 2n ** 50n],
  ['PB', 10n ** 15n],
  ['TiB', 2n ** 40n],
  ['TB', 10n ** 12n],
  ['GiB', 2n ** 30n],
  ['GB', 10n ** 9n],
  ['MiB', 2n ** 20n],
  ['MB', 10n ** 6n],
  ['KiB', 1024n],
  ['kB', 1000n],
];

/**
 * An amount of memory or storage, for settings such as `maxUpload: 10MB`.
 * @example ByteSize.parse('512k').bytes; // 524288
 */
export class ByteSize {
  /** The whole size. */
  declare readonly bytes: number;

  constructor(bytes: number) {
    if (!Number.isSafeInteger(bytes) || bytes < 0) {
      const problem = `a ByteSize needs a whole number of bytes from 0 to 2^53 - 1, not ${describe(bytes)}`;
      throw fromCaller(new CodecError('invalid-value', problem), new.target);
    }
    // Adding 0 turns -0 into 0.
    this.bytes = bytes + 0;
    Object.freeze(this);
  }

  /**
   * Reads `4096`, `512k`, `10MB` or `1.5 GiB`, in any letter case. `kB` to `PB` are powers of 1000. `KiB`, `Ki` and a
   * bare `k` are powers of 1024, as in nginx, Docker and the JVM. An amount such as `1.1GiB` rounds to the nearest byte.
   */
  static parse(text: string): ByteSize {
    const [, whole, fraction = '', prefix, isBinary, hasB] = SIZE.exec(String(text).trim()) ?? [];
    if (whole === undefined) fail('invalid-payload', 'expected a size such as 512k, 10MB or 1.5GiB');
    if (!prefix && /[1-9]/.test(fraction))
      fail('invalid-payload', ['a size cannot be finer than a byte', 'add a unit']);
    const power = prefix ? PREFIXES.indexOf(prefix.toLowerCase()) + 1 : 0;
    const unit = (hasB && !isBinary ? 1000n : 1024n) ** BigInt(power);
    const bytes = Number(divideToNearest(BigInt(whole + fraction) * unit, 10n ** BigInt(fraction.length)));
    if (!Number.isSafeInteger(bytes)) fail('invalid-payload', 'a size must be less than 8PiB');
    return new ByteSize(bytes);
  }

  /** Whether the other is a ByteSize of as many bytes. */
  equals(other: unknown): boolean {
    return other instanceof ByteSize && other.bytes === this.bytes;
  }

  /** The size in the largest unit in which two decimals give it exactly: `1.5GiB`, `10MB`, `1234B`. */
  toString(): string {
    const bytes = BigInt(this.bytes);
    const [name, unit] = UNITS.find(([, size]) => size <= bytes && (bytes * 100n) % size === 0n) ?? ['B', 1n];
    const decimals = `${((bytes % unit) * 100n) / unit}`.padStart(2, '0');
    return `${bytes / unit}${`.${decimals}`.replace(/\.?0*$/, '')}${name}`;
  }

  /** The same as `toString`. */
  toJSON(): string {
    return this.toString();
  }

  static {
    brandValue(ByteSize, 'ByteSize');
    traceMethods(ByteSize, 'parse');
    orderBy(ByteSize, (size) => size.bytes);
  }
}

/** `ByteSize` as `typedmap.ByteSize`, which is its name in the Go port. */
export const byteSizeAdapter: Builtin<ByteSize> = {
  tag: 'typedmap.ByteSize',
  class: ByteSize,
  test: isExactly(ByteSize),
  budgetCost: () => CONTAINER * 2,
};
