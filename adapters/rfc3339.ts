import { fail, type Reason } from '../src/core/errors/error.ts';

/** An instant as RFC 3339 gives it. */
export type Instant = [milliseconds: number, nanosecondsPastMillisecond: number, offsetMinutes: number];

const PATTERN =
  /^(\d{4}|[-+]\d{6})-(\d\d)-(\d\d)(?:[t ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(z|([-+])(\d\d):?(\d\d))?)?$/i;

/** The calendar repeats every 400 years. Moved by those, every date is within the range of `Date`'s methods. */
const ERA = 146_097 * 86_400_000;

const pad = (value: number, length: number): string => String(value).padStart(length, '0');

/** Writes an instant as Go does. A year outside 0-9999 takes a sign and six digits, as in ECMAScript. */
export function formatInstant(milliseconds: number, nanoseconds = 0, offset = 0): string {
  const local = milliseconds + offset * 60_000;
  const eras = Math.floor(local / ERA);
  const text = new Date(local - eras * ERA).toISOString();
  const year = Number(text.slice(0, 4)) + eras * 400;
  const size = Math.abs(offset);
  return (
    (year >= 0 && year <= 9999 ? pad(year, 4) : (year < 0 ? '-' : '+') + pad(Math.abs(year), 6)) +
    text.slice(4, 19) +
    (text.slice(19, 23) + pad(nanoseconds, 6)).replace(/\.?0*$/, '') +
    (offset ? `${offset < 0 ? '-' : '+'}${pad((size / 60) | 0, 2)}:${pad(size % 60, 2)}` : 'Z')
  );
}

/** Reads RFC 3339, a bare date, a space for the `T`, and lower case. */
export function parseInstant(text: string): Instant {
  const refuse = (reason: Reason): never => fail('invalid-payload', reason);
  const match = PATTERN.exec(text.trim()) ?? refuse('expected a time such as 2009-11-10T23:00:00Z');
  const [, , , , hour, , , fraction = '', zone, sign] = match;
  const part = (index: number): number => Number(match[index] ?? 0);
  if (hour && !zone) refuse(['the time has no offset', 'add Z for UTC, or one such as +01:00']);
  if (/[1-9]/.test(fraction.slice(9))) refuse('a time cannot be finer than a nanosecond');
  const eras = Math.floor(part(1) / 400) - 5;
  const date = new Date(Date.UTC(part(1) - eras * 400, part(2) - 1, part(3), part(4), part(5), part(6)));
  const local = +date + eras * ERA;
  // A day that does not exist runs over into another month.
  const exists = date.getUTCMonth() === part(2) - 1 && part(4) < 24 && part(5) < 60 && part(6) < 60;
  if (!exists || part(10) > 23 || part(11) > 59) refuse('that day, time or offset does not exist');
  const offset = (sign === '-' ? -1 : 1) * (part(10) * 60 + part(11)) || 0;
  const nanoseconds = Number(fraction.slice(0, 9).padEnd(9, '0'));
  const milliseconds = local - offset * 60_000 + Math.floor(nanoseconds / 1e6);
  if (Math.abs(milliseconds) > 8.64e15) refuse('the time is beyond the range of Date');
  return [milliseconds, nanoseconds % 1e6, offset];
}
