import { checkDigits, type Limits } from '../limits/limits.ts';
import { Literal } from './tree.ts';

/** Whether a value is a number that an integer type brings back as it is: a safe integer other than -0. */
export const isWholeNumber = (value: unknown): boolean => Number.isSafeInteger(value) && !Object.is(value, -0);

/** Thrown where `JSON.parse` may have rounded a number. The document is then read again, with its digits. */
export const NEEDS_DIGITS: unique symbol = /* @__PURE__ */ Symbol();

/** Gives the exact value of a double beyond 2^53 that `JSON.parse` has read. It may throw `NEEDS_DIGITS`. */
export type LargeNumbers = (rounded: number) => number | bigint;

/** Whether a bigint, written as bare digits, reads back as one. */
export function staysBigint(value: bigint): boolean {
  return String(Number(value)) !== String(value);
}

/** Reads a decimal number. An integer beyond 2^53 that a double would not print back the same is a bigint. */
export function readNumber(text: string, limits: Limits): number | Literal {
  const value = Number(text);
  if (String(value) === text) return value;
  const big = !Number.isSafeInteger(value) && /^[-+]?\d+$/.test(text);
  return new Literal(text, big ? BigInt(checkDigits(text, limits)) : value);
}

/** Whether `JSON.stringify` writes a value as a number that comes back the same: any finite one other than -0. */
export const isJsonSafeNumber = (value: unknown): boolean => Number.isFinite(value) && !Object.is(value, -0);

/** Whether a value is a number beyond 2^53 that JavaScript prints as an integer. From 1e21 on, it uses an exponent. */
export function printsAsUnsafeInteger(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) >= 2 ** 53 && Math.abs(value) < 1e21;
}

/** Applies `unsafeIntegers: 'bigint'` to what `readNumber` gave. That is a plain number only if it prints as it was spelt. */
export function orBigint<T>(node: T, unsafeAsBigint: boolean | undefined): T | Literal {
  return unsafeAsBigint && printsAsUnsafeInteger(node) ? new Literal(`${node}`, BigInt(`${node}`)) : node;
}
