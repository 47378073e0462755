import { int64From } from '../../../adapters/fast/int64.ts';
import { Kind } from '../heads.ts';
import type { ItemWriter } from '../item-writer.ts';

// The text of an `int`, straight to and from bytes. A bigint's own conversions go through a string, and through the
// engine's code for any size. Here it is two 32-bit words on one side, and billions and a rest on the other. A double
// gives the upper part to within one, and 32-bit arithmetic, which wraps, gives the lower part exactly.

const words = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
const ZERO = 0x30;
const MINUS = 0x2d;

/** Writes a bigint within int64 as a string of its digits. */
export function writeInt64(output: ItemWriter, value: bigint): void {
  words.setBigInt64(0, value, true);
  let low = words.getInt32(0, true);
  let high = words.getInt32(4, true);
  const sign = high >>> 31;
  if (sign) {
    high = ~high + (low ? 0 : 1);
    low = -low | 0;
  }
  let billions = Math.floor((high * 2 ** 32 + (low >>> 0)) / 1e9);
  let rest = (low - Math.imul(billions, 1e9)) | 0;
  if (rest < 0 || rest >= 1e9) {
    billions += rest < 0 ? -1 : 1;
    rest += rest < 0 ? 1e9 : -1e9;
  }
  const top = (billions / 1e9) | 0;
  const middle = (billions - top * 1e9) | 0;
  const count = top ? 19 : middle ? 9 + countDigits(middle) : countDigits(rest);
  output.head(Kind.Text, sign + count);
  const start = output.skip(sign + count) + sign;
  const { bytes } = output;
  if (sign) bytes[start - 1] = MINUS;
  if (top) bytes[start] = ZERO + top;
  if (count > 9) writeDigits(bytes, start + count - 9, top ? 9 : count - 9, middle);
  writeDigits(bytes, start + count, Math.min(count, 9), rest);
}

/** Reads digits with an optional minus. Gives undefined for any other text, and from 2^63 either way. */
export function readInt64(bytes: Uint8Array, start: number, end: number): bigint | undefined {
  const negative = bytes[start] === MINUS;
  const first = negative ? start + 1 : start;
  if (first >= end || end - first > 19) return undefined;
  const second = Math.max(first, end - 18);
  const third = Math.max(first, end - 9);
  const top = readDigits(bytes, first, second);
  const middle = readDigits(bytes, second, third);
  const rest = readDigits(bytes, third, end);
  return (top | middle | rest) < 0 ? undefined : int64From(top * 1e9 + middle, rest, negative);
}

/** Up to nine digits as a number, or -1 if there is anything else. */
export function readDigits(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = (value * 10 + digit) | 0;
  }
  return value;
}

function countDigits(value: number): number {
  let count = 1;
  for (let power = 10; power <= value; power *= 10) count++;
  return count;
}

/** Two digits at a time, since each division must wait for the last. */
function writeDigits(bytes: Uint8Array, end: number, count: number, value: number): void {
  const start = end - count;
  let left = value >>> 0;
  let at = end;
  for (; at > start + 1; at -= 2) {
    const upper = (left / 100) >>> 0;
    const pair = left - upper * 100;
    const tens = (pair * 103) >> 10;
    bytes[at - 2] = ZERO + tens;
    bytes[at - 1] = ZERO + pair - tens * 10;
    left = upper;
  }
  if (at > start) bytes[start] = ZERO + left;
}
