// IEEE 754's decimal128 with a binary coefficient, as MongoDB's specification "BSON Decimal128" has it: a sign,
// 14 bits of biased exponent and 113 of coefficient. The bits are held in one bigint.

const DIGITS = 34;
const [MIN_EXPONENT, MAX_EXPONENT] = [-6176, 6111];
const SIGN = 1n << 127n;
const SPECIALS: Record<string, bigint> = { NaN: 31n << 122n, Infinity: 30n << 122n, '-Infinity': 62n << 122n };

interface Finite {
  readonly sign: string;
  readonly digits: string;
  readonly exponent: number;
}

function unpack(bits: bigint): Finite | string {
  const sign = bits & SIGN ? '-' : '';
  const combination = Number((bits >> 122n) & 31n);
  if (combination >= 30) return combination === 31 ? 'NaN' : `${sign}Infinity`;
  // The form that starts with two ones always has too large a coefficient, and any such counts as zero.
  const isWide = combination >= 24;
  const digits = isWide ? '0' : String(BigInt.asUintN(113, bits));
  const exponent = Number((bits >> (isWide ? 111n : 113n)) & 0x3fffn) + MIN_EXPONENT;
  return { sign, digits: digits.length > DIGITS ? '0' : digits, exponent };
}

function pack({ sign, digits, exponent }: Finite): bigint | undefined {
  if (digits.length > DIGITS || exponent < MIN_EXPONENT || exponent > MAX_EXPONENT) return undefined;
  return (sign ? SIGN : 0n) | (BigInt(exponent - MIN_EXPONENT) << 113n) | BigInt(digits);
}

function withPoint(digits: string, places: number): string {
  const padded = digits.padStart(places + 1, '0');
  return places ? `${padded.slice(0, -places)}.${padded.slice(-places)}` : padded;
}

function countZerosAtEnd(digits: string): number {
  let count = 0;
  while (digits[digits.length - 1 - count] === '0') count++;
  return count;
}

/** The number as `decimal.Decimal` spells it: with no exponent, and no zeros at the end of a fraction. */
export function toPlainText(bits: bigint): string {
  const number = unpack(bits);
  if (typeof number === 'string') return number;
  const { sign, digits, exponent } = number;
  if (digits === '0') return `${sign}0`;
  if (exponent >= 0) return sign + digits + '0'.repeat(exponent);
  const spare = Math.min(countZerosAtEnd(digits), -exponent);
  return sign + withPoint(digits.slice(0, digits.length - spare), -exponent - spare);
}

/** The bits for which `toPlainText` gives this text, if there are any. */
export function fromPlainText(text: string): bigint | undefined {
  if (Object.hasOwn(SPECIALS, text)) return SPECIALS[text];
  const [, sign = '', whole, fraction = ''] = /^(-?)(0|[1-9]\d*)(?:\.(\d*[1-9]))?$/.exec(text) ?? [];
  if (!whole) return undefined;
  const digits = (whole + fraction).replace(/^0+(?=\d)/, '');
  const spare = Math.min(Math.max(digits.length - DIGITS, 0), countZerosAtEnd(digits));
  return pack({ sign, digits: digits.slice(0, digits.length - spare), exponent: spare - fraction.length });
}

/** Text that keeps every bit: as MongoDB prints the number, or in hexadecimal where that would lose some. */
export function toExactText(bits: bigint): string {
  const number = unpack(bits);
  if ((typeof number === 'string' ? SPECIALS[number] : pack(number)) !== bits) {
    return `0x${bits.toString(16).padStart(32, '0')}`;
  }
  if (typeof number === 'string') return number;
  const { sign, digits, exponent } = number;
  const adjusted = exponent + digits.length - 1;
  if (exponent <= 0 && adjusted >= -6) return sign + withPoint(digits, -exponent);
  return `${sign}${withPoint(digits, digits.length - 1)}E${adjusted < 0 ? '' : '+'}${adjusted}`;
}

/** The bits for which `toExactText` gives this text, if there are any. */
export function fromExactText(text: string): bigint | undefined {
  if (Object.hasOwn(SPECIALS, text)) return SPECIALS[text];
  const [, sign = '', whole, fraction = '', power = 0] =
    /^(-?)(\d{1,34})(?:\.(\d{1,40}))?(?:E([-+]\d{1,4}))?$/.exec(text) ?? [];
  const bits = whole
    ? pack({ sign, digits: String(BigInt(whole + fraction)), exponent: Number(power) - fraction.length })
    : /^0x[\da-f]{32}$/.test(text)
      ? BigInt(text)
      : undefined;
  return bits !== undefined && toExactText(bits) === text ? bits : undefined;
}
