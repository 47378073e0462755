// IEEE 754's binary16: a sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction.

const NAN = 0x7e00;
const INFINITY = 0x7c00;

/** The number that 16 bits stand for. */
export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31 && fraction) return NaN;
  const size = exponent === 31 ? Infinity : exponent ? (fraction + 1024) * (1 << (exponent - 1)) : fraction;
  return (bits & 0x8000 ? -size : size) / 2 ** 24;
}

/** The 16 bits for a number, or -1 if they cannot hold it exactly. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return NAN;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size > 65504) return size === Infinity ? sign | INFINITY : -1;
  // How far the fraction is shifted. Below 2^-13 it is not, and subnormal numbers run on into normal ones.
  const shift = 32 - Math.clz32(size * 2 ** 13);
  const fraction = (size * 2 ** 24) / (1 << shift);
  return Number.isInteger(fraction) ? sign | ((shift << 10) + fraction) : -1;
}
