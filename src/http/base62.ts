// The bytes are one big-endian number, and each leading zero byte is a leading "0", as in the base-x package.
// The time grows with the square of the length, so callers bound the length first.
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** Writes bytes with letters and digits alone. */
export function toBase62(bytes: Uint8Array): string {
  let number = bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const digits: string[] = [];
  for (; number > 0n; number /= 62n) digits.push(DIGITS[Number(number % 62n)] as string);
  for (let index = 0; bytes[index] === 0; index++) digits.push('0');
  return digits.reverse().join('');
}

/** Reads text that holds only letters and digits. */
export function fromBase62(text: string): Uint8Array {
  let number = [...text].reduce((sum, digit) => sum * 62n + BigInt(DIGITS.indexOf(digit)), 0n);
  const bytes: number[] = [];
  for (; number > 0n; number >>= 8n) bytes.push(Number(number & 0xffn));
  for (let index = 0; text[index] === '0'; index++) bytes.push(0);
  return Uint8Array.from(bytes.reverse());
}
