const words = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * The bigint `billions * 1e9 + rest`, negated if need be, or undefined from 2^63. It is several times as fast as
 * `BigInt(text)`: a double gives the upper 32 bits to within one, and 32-bit arithmetic gives the lower exactly.
 */
export function int64From(billions: number, rest: number, negative: boolean): bigint | undefined {
  const low = (Math.imul(billions, 1e9) + rest) >>> 0;
  const high = Math.floor((billions * 1e9 + rest - low) / 2 ** 32 + 0.5);
  if (high >= 2 ** 31) return undefined;
  words.setInt32(0, negative ? -low : low, true);
  words.setInt32(4, negative ? ~high + (low ? 0 : 1) : high, true);
  return words.getBigInt64(0, true);
}

/** Up to nine digits as a number, or -1 if there is anything else. */
function digitsIn(text: string, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < end; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit >>> 0 > 9) return -1;
    value = (value * 10 + digit) | 0;
  }
  return value;
}

/** The fast path beside `parseInteger`, for the text that an `int` gives. Undefined for any other. */
export function parseInt64(text: string): bigint | undefined {
  const { length } = text;
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  if (length === start || length > start + 19) return undefined;
  const second = Math.max(start, length - 18);
  const third = Math.max(start, length - 9);
  const top = digitsIn(text, start, second);
  const middle = digitsIn(text, second, third);
  const rest = digitsIn(text, third, length);
  return (top | middle | rest) < 0 ? undefined : int64From(top * 1e9 + middle, rest, start === 1);
}

/** The same for a number of up to nine digits and no sign. */
export function parseShortInteger(text: string): number | undefined {
  const value = text.length > 0 && text.length < 10 ? digitsIn(text, 0, text.length) : -1;
  return value < 0 ? undefined : value;
}
