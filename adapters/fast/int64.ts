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

/** The fast path beside `parseInteger`, for the text that an `int` gives. Undefined for any other. */
export function parseInt64(text: string): bigint | undefined {
  const { length } = text;
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  if (length === start || length > start + 19) return undefined;
  let billions = 0;
  let rest = 0;
  for (let index = start; index < length; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    if (index < length - 9) billions = billions * 10 + digit;
    else rest = (rest * 10 + digit) | 0;
  }
  return int64From(billions, rest, start === 1);
}
