// What `Duration` and `Time` both ask of a date. It stands apart so that a bundle with only `Duration` has no `Time`.
import { describe } from '../src/core/errors/describe.ts';
import { fail } from '../src/core/errors/error.ts';

/** Whether a value is a `Date` or a `Time`, also one from another frame. */
export function isAnyDate(value: unknown): value is Date {
  return typeof (value as Date | undefined)?.getTime === 'function';
}

/** The nanoseconds since 1970 of what must be a `Time` or a valid `Date`. */
export function epochNanoseconds(date: Date & { readonly nanoseconds?: number }): bigint {
  if (!isAnyDate(date) || Number.isNaN(date.getTime())) {
    fail('invalid-value', [`Expected a Time or a valid Date, found ${describe(date)}`, 'make one with Time.from']);
  }
  return BigInt(date.getTime()) * 1_000_000n + BigInt((date.nanoseconds ?? 0) % 1e6);
}
