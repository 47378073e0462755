import { int64From } from '../../../adapters/fast/int64.ts';
import { Kind } from '../items/heads.ts';
import type { ItemWriter } from '../items/item-writer.ts';

// The digits of an `int`, straight to and from bytes, since `String` and `BigInt` are slow on bigints. The value is
// split into two 32-bit words, and its text into groups of digits. Dividing as a double gives the upper groups to
// within one, and wrapping 32-bit arithmetic gives the lowest group exactly, which corrects them.

const words = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
const ZERO = 0x30;
const ZEROS = 0x30303030;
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
  let upper = Math.floor((high * 2 ** 32 + (low >>> 0)) / 1e8);
  let rest = (low - Math.imul(upper, 1e8)) | 0;
  if (rest < 0 || rest >= 1e8) {
    upper += rest < 0 ? -1 : 1;
    rest += rest < 0 ? 1e8 : -1e8;
  }
  const top = (upper / 1e8) | 0;
  const middle = (upper - top * 1e8) | 0;
  const count = top ? 16 + countDigits(top) : middle ? 8 + countDigits(middle) : countDigits(rest);
  output.head(Kind.Text, sign + count);
  output.reserve(24);
  const { view, position } = output;
  const end = position + sign + count;
  if (sign) view.setUint8(position, MINUS);
  if (count > 16) writeDigits(view, end - 16, count - 16, top);
  if (count > 8) writeDigits(view, end - 8, Math.min(count - 8, 8), middle);
  writeDigits(view, end, Math.min(count, 8), rest);
  output.position = end;
}

function countDigits(value: number): number {
  let count = 1;
  for (let power = 10; power <= value; power *= 10) count++;
  return count;
}

/** Writes the last `count` of eight digits, so that they end at `end`. It may overwrite the next three bytes. */
function writeDigits(view: DataView, end: number, count: number, value: number): void {
  const upper = (value / 1e4) | 0;
  const lower = fourDigits(value - upper * 1e4);
  if (count <= 4) view.setInt32(end - count, lower << (32 - count * 8));
  else {
    view.setInt32(end - count, fourDigits(upper) << (64 - count * 8));
    view.setInt32(end - 4, lower);
  }
}

/** The four characters of a number below 10,000. Its two halves are divided by ten at once: 103 / 1024 is near enough. */
function fourDigits(value: number): number {
  const hundreds = (value / 100) | 0;
  const halves = (hundreds << 16) | (value - hundreds * 100);
  const tens = ((halves * 103) >> 10) & 0x000f000f;
  return (tens << 8) | (halves - tens * 10) | ZEROS;
}

/** Reads digits with an optional minus. Gives undefined for other text, and for a magnitude of 2^63 or more. */
export function readInt64(view: DataView, start: number, end: number): bigint | undefined {
  const negative = start < end && view.getUint8(start) === MINUS;
  const first = negative ? start + 1 : start;
  if (first >= end || end - first > 19) return undefined;
  const second = Math.max(first, end - 18);
  const third = Math.max(first, end - 9);
  const top = readDigits(view, first, second);
  const middle = readDigits(view, second, third);
  const rest = readDigits(view, third, end);
  return (top | middle | rest) < 0 ? undefined : int64From(top * 1e9 + middle, rest, negative);
}

/** Up to nine digits as a number, or -1 if there is anything else. */
export function readDigits(view: DataView, start: number, end: number): number {
  let value = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const digits = view.getInt32(at) ^ ZEROS;
    // Adding 6 takes a byte past 15 if it was past 9.
    if ((digits | (digits + 0x06060606)) & 0xf0f0f0f0) return -1;
    const halves = ((digits >> 8) & 0x00ff00ff) * 10 + (digits & 0x00ff00ff);
    value = (value * 1e4 + (halves >> 16) * 100 + (halves & 0xffff)) | 0;
  }
  for (; at < end; at++) {
    const digit = view.getUint8(at) ^ ZERO;
    if (digit > 9) return -1;
    value = (value * 10 + digit) | 0;
  }
  return value;
}
