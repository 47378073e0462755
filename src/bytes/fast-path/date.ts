import { dateFromDays, toMilliseconds } from '../../../adapters/fast/calendar.ts';
import { Kind } from '../items/heads.ts';
import type { ItemWriter } from '../items/item-writer.ts';

// The text of a `Date`, such as 2009-11-10T23:00:00.12Z, straight to and from bytes.

const DAY = 86_400_000;
const YEAR_0 = -62_167_219_200_000;
const YEAR_10000 = 253_402_300_800_000;
const ZERO = 0x30;

enum Char {
  Hyphen = 0x2d,
  Point = 0x2e,
  Colon = 0x3a,
  T = 0x54,
  Z = 0x5a,
}

/** The two characters for a number below 100. */
const pair = (value: number): number => 0x3030 + value + ((value / 10) | 0) * (256 - 10);

/** Writes milliseconds since 1970 as a string. Outside the years 0 to 9999 it writes nothing and returns `false`. */
export function writeDate(output: ItemWriter, time: number): boolean {
  if (!(time >= YEAR_0 && time < YEAR_10000)) return false;
  const days = Math.floor(time / DAY) | 0;
  const date = dateFromDays(days);
  const ofDay = (time - days * DAY) | 0;
  const seconds = (ofDay / 1000) | 0;
  const minutes = (seconds / 60) | 0;
  const milli = ofDay - seconds * 1000;
  const length = milli % 10 ? 24 : milli % 100 ? 23 : milli ? 22 : 20;
  output.head(Kind.Text, length);
  output.reserve(24);
  const { view, position } = output;
  const year = date >> 9;
  const hours = pair((minutes / 60) | 0);
  view.setInt32(position, (pair((year / 100) | 0) << 16) | pair(year % 100));
  view.setInt32(position + 4, (Char.Hyphen << 24) | (pair((date >> 5) & 15) << 8) | Char.Hyphen);
  view.setInt32(position + 8, (pair(date & 31) << 16) | (Char.T << 8) | (hours >> 8));
  view.setInt32(position + 12, (hours << 24) | (Char.Colon << 16) | pair(minutes % 60));
  view.setInt32(position + 16, (Char.Colon << 24) | (pair(seconds % 60) << 8) | Char.Point);
  view.setInt32(position + 20, (pair((milli / 10) | 0) << 16) | ((ZERO + (milli % 10)) << 8));
  view.setUint8(position + length - 1, Char.Z);
  output.position = position + length;
  return true;
}

/** Reads what `writeDate` writes, as milliseconds since 1970. Gives NaN for any other text. */
export function readDate(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  const isShaped =
    (length === 20 || (length >= 22 && length <= 24 && bytes[start + 19] === Char.Point)) &&
    bytes[start + 4] === Char.Hyphen &&
    bytes[start + 7] === Char.Hyphen &&
    bytes[start + 10] === Char.T &&
    bytes[start + 13] === Char.Colon &&
    bytes[start + 16] === Char.Colon &&
    bytes[end - 1] === Char.Z;
  if (!isShaped) return NaN;
  const year = pairAt(bytes, start) * 100 + pairAt(bytes, start + 2);
  const month = pairAt(bytes, start + 5);
  const day = pairAt(bytes, start + 8);
  const hour = pairAt(bytes, start + 11);
  const minute = pairAt(bytes, start + 14);
  const second = pairAt(bytes, start + 17);
  let milli = 0;
  for (let at = start + 20; at < start + 23; at++) milli = milli * 10 + (at < end - 1 ? digitAt(bytes, at) : 0);
  if ((year | month | day | hour | minute | second | milli) < 0) return NaN;
  return toMilliseconds(year, month, day, hour, minute, second) + milli;
}

/** A digit's value. Any other byte gives -10,000, which makes the whole number that it is part of negative. */
function digitAt(bytes: Uint8Array, at: number): number {
  const digit = (bytes[at] as number) - ZERO;
  return digit >= 0 && digit <= 9 ? digit : -10_000;
}

function pairAt(bytes: Uint8Array, at: number): number {
  return digitAt(bytes, at) * 10 + digitAt(bytes, at + 1);
}
