import { dateFromDays, toMilliseconds } from '../../../adapters/fast/calendar.ts';
import { Kind } from '../items/heads.ts';
import type { ItemWriter } from '../items/item-writer.ts';

// The text of a `Date`, such as 2009-11-10T23:00:00.12Z, straight to and from bytes.

const DAY = 86_400_000;
const YEAR_0 = -62_167_219_200_000;
const YEAR_10000 = 253_402_300_800_000;
const ZERO = 0x30;

enum Mark {
  Hyphen = 0x2d,
  Point = 0x2e,
  Colon = 0x3a,
  T = 0x54,
  Z = 0x5a,
}

/** The two characters for a number below 100. */
const pair = (value: number): number => 0x3030 + value + ((value / 10) | 0) * (256 - 10);

/** Writes milliseconds since 1970 as a string. It writes nothing, and says so, unless the year has four digits. */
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
  view.setInt32(position + 4, (Mark.Hyphen << 24) | (pair((date >> 5) & 15) << 8) | Mark.Hyphen);
  view.setInt32(position + 8, (pair(date & 31) << 16) | (Mark.T << 8) | (hours >> 8));
  view.setInt32(position + 12, (hours << 24) | (Mark.Colon << 16) | pair(minutes % 60));
  view.setInt32(position + 16, (Mark.Colon << 24) | (pair(seconds % 60) << 8) | Mark.Point);
  view.setInt32(position + 20, (pair((milli / 10) | 0) << 16) | ((ZERO + (milli % 10)) << 8));
  view.setUint8(position + length - 1, Mark.Z);
  output.position = position + length;
  return true;
}

/** Reads what `writeDate` writes, as milliseconds since 1970. Gives NaN for any other text. */
export function readDate(bytes: Uint8Array, start: number, end: number): number {
  const length = end - start;
  const isShaped =
    (length === 20 || (length >= 22 && length <= 24 && bytes[start + 19] === Mark.Point)) &&
    bytes[start + 4] === Mark.Hyphen &&
    bytes[start + 7] === Mark.Hyphen &&
    bytes[start + 10] === Mark.T &&
    bytes[start + 13] === Mark.Colon &&
    bytes[start + 16] === Mark.Colon &&
    bytes[end - 1] === Mark.Z;
  if (!isShaped) return NaN;
  const year = two(bytes, start) * 100 + two(bytes, start + 2);
  const month = two(bytes, start + 5);
  const day = two(bytes, start + 8);
  const hour = two(bytes, start + 11);
  const minute = two(bytes, start + 14);
  const second = two(bytes, start + 17);
  let milli = 0;
  for (let at = start + 20; at < start + 23; at++) milli = milli * 10 + (at < end - 1 ? one(bytes, at) : 0);
  if ((year | month | day | hour | minute | second | milli) < 0) return NaN;
  return toMilliseconds(year, month, day, hour, minute, second) + milli;
}

/** A digit's value. For any other byte it is so far below zero that the number which it is part of is too. */
function one(bytes: Uint8Array, at: number): number {
  const digit = (bytes[at] as number) - ZERO;
  return digit >= 0 && digit <= 9 ? digit : -10_000;
}

function two(bytes: Uint8Array, at: number): number {
  return one(bytes, at) * 10 + one(bytes, at + 1);
}
