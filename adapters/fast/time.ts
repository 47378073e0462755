import { formatInstant } from '../rfc3339.ts';
import { dateFromDays, toMilliseconds } from './calendar.ts';

const DAY = 86_400_000;

const tens = (value: number): number => 48 + ((value / 10) | 0);
const ones = (value: number): number => 48 + (value % 10);

/** The fast path beside `formatInstant`, for a valid `Date`. */
export function formatMilliseconds(time: number): string {
  const days = Math.floor(time / DAY);
  const ofDay = (time - days * DAY) | 0;
  const date = dateFromDays(days);
  const year = date >> 9;
  const month = (date >> 5) & 15;
  const day = date & 31;
  const hour = (ofDay / 3_600_000) | 0;
  const minute = ((ofDay / 60_000) | 0) % 60;
  const second = ((ofDay / 1000) | 0) % 60;
  const milli = ofDay % 1000;
  const century = (year / 100) | 0;
  // biome-ignore format: one line for each part of the text
  const text = String.fromCharCode(
    tens(century), ones(century), tens(year % 100), ones(year), 45, tens(month), ones(month), 45, tens(day), ones(day),
    84, tens(hour), ones(hour), 58, tens(minute), ones(minute), 58, tens(second), ones(second),
    46, tens((milli / 10) | 0), tens(milli % 100), ones(milli), 90,
  );
  if (year < 0 || year > 9999) return formatInstant(time);
  return milli % 10 ? text : `${text.slice(0, milli % 100 ? 22 : milli ? 21 : 19)}Z`;
}

const AS_WRITTEN = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,3})?Z$/;

const two = (text: string, index: number): number => text.charCodeAt(index) * 10 + text.charCodeAt(index + 1) - 528;

/** The fast path beside `parseInstant`, for the text that a `Date` gives. NaN for any other. */
export function parseUtcMilliseconds(text: string): number {
  if (!AS_WRITTEN.test(text)) return NaN;
  let milli = 0;
  for (let index = 20; index < 23; index++)
    milli = milli * 10 + (index < text.length - 1 ? text.charCodeAt(index) - 48 : 0);
  return (
    toMilliseconds(
      two(text, 0) * 100 + two(text, 2),
      two(text, 5),
      two(text, 8),
      two(text, 11),
      two(text, 14),
      two(text, 17),
    ) + milli
  );
}
