import { utf8 } from '../../core/text/text.ts';

// Hexadecimal is the one way to and from a bigint whose cost is linear. Shifting byte by byte is quadratic.

const digitOf = (nibble: number): number => nibble + (nibble < 10 ? 0x30 : 0x57);
const nibbleOf = (digit: number): number => digit - (digit < 0x61 ? 0x30 : 0x57);

/** Reads big-endian bytes as an integer, in two's complement if `signed` (default: `false`). No bytes are zero. */
export function bigintFromBytes(bytes: Uint8Array, signed = false): bigint {
  const digits = new Uint8Array(bytes.length * 2);
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    digits[index * 2] = digitOf(byte >> 4);
    digits[index * 2 + 1] = digitOf(byte & 15);
  }
  const value = BigInt(`0x0${utf8(digits)}`);
  return signed ? BigInt.asIntN(bytes.length * 8, value) : value;
}

/**
 * Writes an integer as the fewest big-endian bytes, and at least one. With `signed` (default: `false`) they are in
 * two's complement; without it the integer must not be negative.
 */
export function bigintToBytes(value: bigint, signed = false): Uint8Array<ArrayBuffer> {
  const negative = value < 0n;
  let digits = (negative ? ~value : value).toString(16);
  if (digits.length % 2) digits = `0${digits}`;
  else if (signed && digits.charCodeAt(0) > 0x37) digits = `00${digits}`;
  const bytes = new Uint8Array(digits.length / 2);
  for (let index = 0; index < bytes.length; index++) {
    const byte = (nibbleOf(digits.charCodeAt(index * 2)) << 4) | nibbleOf(digits.charCodeAt(index * 2 + 1));
    bytes[index] = negative ? ~byte : byte;
  }
  return bytes;
}

/** An integer as a number where that is safe. */
export function narrow(value: bigint): number | bigint {
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}
