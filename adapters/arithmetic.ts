// Exact arithmetic on bigints, for the value classes.
import { describe } from '../src/core/errors/describe.ts';
import { fail } from '../src/core/errors/error.ts';

/** An integer without its sign. */
export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

/** The integer that is nearest to the quotient, with halves away from zero. */
export function divideToNearest(dividend: bigint, divisor: bigint): bigint {
  // Division drops the fraction, so twice the remainder gives 1 or -1 from a half on, and 0 below it.
  return dividend / divisor + ((dividend % divisor) * 2n) / divisor;
}

/** The quotient as a number. It is worked out to 20 digits, so that large operands are not rounded first. */
export function ratio(dividend: bigint, divisor: bigint): number {
  const places = `${divisor}`.length + 20;
  return Number(`${(dividend * 10n ** BigInt(places)) / divisor}e-${places}`);
}

/** A number as an exact fraction. Doubling a double loses nothing, and makes any finite one whole in the end. */
export function fractionOf(value: number | bigint): [numerator: bigint, denominator: bigint] {
  if (typeof value === 'bigint') return [value, 1n];
  if (!Number.isFinite(value)) fail('invalid-value', `Expected a finite number or a bigint, found ${describe(value)}`);
  let [numerator, denominator] = [value, 1n];
  for (; !Number.isInteger(numerator); numerator *= 2) denominator *= 2n;
  return [BigInt(numerator), denominator];
}
