import { fail } from '../src/core/error.ts';

/** An instant as RFC 3339 gives it. */
export type Instant = [milliseconds: number, nanosecondsPastMillisecond: number, offsetMinutes: number];

const DAY = 86_400_000;
const PATTERN =
  /^(\d{4}|[-+]\d{6})-(\d\d)-(\d\d)(?:[t ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(z|([-+])(\d\d):?(\d\d))?)?$/i;

// The calendar repeats every 400 years, which are 146,097 days. Years are counted from March, so that a leap day
// comes last; 719,468 days lie between 0000-03-01 and 1970-01-01. This is several times as fast as Date's methods.

/** Days from 1970-01-01 to a date of the Gregorian calendar. */
function daysFromDate(year: number, month: number, day: number): number {
  const fromMarch = month > 2 ? year : year - 1;
  const leapDays = Math.floor(fromMarch / 4) - Math.floor(fromMarch / 100) + Math.floor(fromMarch / 400);
  return fromMarch * 365 + leapDays + (((153 * ((month + 9) % 12) + 2) / 5) | 0) + day - 719_469;
}

/** The date that lies some days after 1970-01-01, packed as `year * 512 + month * 32 + day`. */
export function dateFromDays(days: number): number {
  const era = Math.floor((days + 719_468) / 146_097);
  const ofEra = (days + 719_468 - era * 146_097) | 0;
  const year = ((ofEra - ((ofEra / 1460) | 0) + ((ofEra / 36_524) | 0) - ((ofEra / 146_096) | 0)) / 365) | 0;
  const ofYear = ofEra - (365 * year + (year >> 2) - ((year / 100) | 0));
  const fromMarch = ((5 * ofYear + 2) / 153) | 0;
  const day = ofYear - (((153 * fromMarch + 2) / 5) | 0) + 1;
  return (year + era * 400 + (fromMarch > 9 ? 1 : 0)) * 512 + (((fromMarch + 2) % 12) + 1) * 32 + day;
}

const tens = (value: number): number => 48 + ((value / 10) | 0);
const ones = (value: number): number => 48 + (value % 10);
const pad = (value: number, length: number): string => String(value).padStart(length, '0');

/** Writes an instant as Go does. A year outside 0-9999 takes a sign and six digits, as in ECMAScript. */
export function formatInstant(milliseconds: number, nanoseconds = 0, offset = 0): string {
  const local = milliseconds + offset * 60_000;
  const days = Math.floor(local / DAY);
  const ofDay = (local - days * DAY) | 0;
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
  const usualYear = year >= 0 && year <= 9999;
  if (usualYear && !nanoseconds && !offset && milli % 10) return text;

  let fraction = nanoseconds ? text.slice(19, 23) + pad(nanoseconds, 6) : text.slice(19, 23);
  fraction = fraction.replace(/\.?0*$/, '');
  const size = Math.abs(offset);
  const zone = offset ? `${offset < 0 ? '-' : '+'}${pad((size / 60) | 0, 2)}:${pad(size % 60, 2)}` : 'Z';
  const start = usualYear ? text.slice(0, 19) : (year < 0 ? '-' : '+') + pad(Math.abs(year), 6) + text.slice(4, 19);
  return start + fraction + zone;
}

/** Milliseconds from 1970 to a date and a time of day, or NaN if there is no such day or time. */
export function toMilliseconds(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  const days = daysFromDate(year, month, day);
  const dayExists =
    month >= 1 &&
    month <= 12 &&
    day >= 1 &&
    (day <= 28 || ((dateFromDays(days) & 511) === month * 32 + day && day < 32));
  return dayExists && hour < 24 && minute < 60 && second < 60
    ? days * DAY + (hour * 3600 + minute * 60 + second) * 1000
    : NaN;
}

/** Reads RFC 3339, a bare date, a space for the `T`, and lower case. */
export function parseInstant(text: string): Instant {
  const refuse = (reason: string): never => fail('invalid-payload', reason);
  const match = PATTERN.exec(text.trim()) ?? refuse('expected a time such as 2009-11-10T23:00:00Z');
  const [, , , , hour, , , fraction = '', zone, sign] = match;
  const part = (index: number): number => Number(match[index] ?? 0);
  if (hour && !zone) refuse('the time has no offset; add Z for UTC, or one such as +01:00');
  if (/[1-9]/.test(fraction.slice(9))) refuse('a time cannot be finer than a nanosecond');
  const local = toMilliseconds(part(1), part(2), part(3), part(4), part(5), part(6));
  if (Number.isNaN(local) || part(10) > 23 || part(11) > 59) refuse('that day, time or offset does not exist');
  const offset = (sign === '-' ? -1 : 1) * (part(10) * 60 + part(11)) || 0;
  const nanoseconds = Number(fraction.slice(0, 9).padEnd(9, '0'));
  const milliseconds = local - offset * 60_000 + Math.floor(nanoseconds / 1e6);
  if (Math.abs(milliseconds) > 8.64e15) refuse('the time is beyond the range of Date');
  return [milliseconds, nanoseconds % 1e6, offset];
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
