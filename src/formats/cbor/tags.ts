import { narrow } from '../../bytes/io/bigint.ts';

/** The tags that the reader gives a meaning, by their numbers in IANA's registry. */
export enum KnownTag {
  DateTime = 0,
  EpochTime = 1,
  Bignum = 2,
  NegativeBignum = 3,
  DecimalFraction = 4,
  Rational = 30,
  Uint8Array = 64,
  Set = 258,
  Map = 259,
  SelfDescribed = 55799,
}

/** What the budget gets back of a tag's cost for a decimal fraction or a rational, since its adapter charges too. */
export const NUMBER_REFUND = 160;

/** The simple value `undefined`. */
export const UNDEFINED = 23;

/** The number in a tag such as `cbor.Tag[1234]`. */
export function tagNumber(tag: string): number | bigint | undefined {
  const digits = /^cbor\.Tag\[(0|[1-9]\d{0,19})\]$/.exec(tag)?.[1];
  return digits && BigInt(digits) < 2n ** 64n ? narrow(BigInt(digits)) : undefined;
}

/** The number in a tag such as `cbor.Simple[16]`. Those from 20 to 31 have other meanings, or are reserved. */
export function simpleNumber(tag: string): number | undefined {
  const number = Number(/^cbor\.Simple\[(0|[1-9]\d*)\]$/.exec(tag)?.[1]);
  return number < 20 || (number >= 32 && number < 256) ? number : undefined;
}
