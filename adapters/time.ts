import { type Adapter, refuseProperties } from '../src/core/adapters/adapter.ts';
import { CodecError, fail } from '../src/core/errors/error.ts';
import { fromCaller, traced, traceMethods } from '../src/core/errors/trace.ts';
import { brandValue, isExactly } from '../src/core/model/brand.ts';
import { isBuiltin } from '../src/core/model/objects.ts';
import { Duration, nanosecondsOf } from './duration.ts';
import { epochNanoseconds, isAnyDate } from './epoch.ts';
import { formatInstant, parseInstant } from './rfc3339.ts';

/**
 * An immutable `Date` with nanoseconds and a UTC offset. Decoding gives one only where a `Date` would lose either.
 * @example Time.from('2009-11-10T23:00:00.000000001+01:00').offsetMinutes; // 60
 */
export class Time extends Date {
  /** Whole seconds since 1970, rounded down. */
  declare readonly epochSeconds: number;
  /** Nanoseconds past that second, from 0 to 999,999,999. */
  declare readonly nanoseconds: number;
  /** Minutes east of UTC. */
  declare readonly offsetMinutes: number;

  /** Takes milliseconds since 1970, the nanoseconds past that millisecond, and the offset. Both default to 0. */
  constructor(milliseconds: number | Date, extraNanoseconds = 0, offsetMinutes = 0) {
    super(+milliseconds);
    const time = this.getTime();
    const whole = [time, extraNanoseconds, offsetMinutes].every(Number.isInteger);
    if (!whole || extraNanoseconds < 0 || extraNanoseconds >= 1e6 || Math.abs(offsetMinutes) >= 1440) {
      throw fromCaller(
        new CodecError(
          'invalid-value',
          'a Time needs a valid date, 0 to 999999 nanoseconds and an offset within a day',
        ),
        new.target,
      );
    }
    this.epochSeconds = Math.floor(time / 1000);
    this.nanoseconds = (time - this.epochSeconds * 1000) * 1e6 + extraNanoseconds;
    this.offsetMinutes = offsetMinutes || 0;
    Object.freeze(this);
  }

  /** Reads RFC 3339 text, such as `2009-11-10T23:00:00.000000001+01:00`, or takes a `Date`. */
  static from(source: string | Date): Time {
    if (typeof source === 'string') return new Time(...parseInstant(source));
    return source instanceof Time ? source : new Time(source);
  }

  /**
   * -1 if this is before the other, 1 if it is after, else 0. It counts nanoseconds, where `<` sees only milliseconds.
   * @example Time.from('2009-11-10T23:00:00.000000001Z').compare(new Date('2009-11-10T23:00:00Z')); // 1
   */
  compare(other: Date): number {
    return Math.sign(Number(epochNanoseconds(this) - epochNanoseconds(other)));
  }

  /**
   * The time that is so much later, with the same offset.
   * @example Time.from('2031-04-05T10:00:00+01:00').add(Duration.minutes(90)).toString(); // '2031-04-05T11:30:00+01:00'
   */
  add(duration: Duration): Time {
    return shifted(this, nanosecondsOf(duration));
  }

  /** The time that is so much earlier, with the same offset. */
  subtract(duration: Duration): Time;
  /** How much later this is than the other. */
  subtract(other: Date): Duration;
  subtract(other: Duration | Date): Time | Duration {
    return isAnyDate(other) ? Duration.between(other, this) : shifted(this, -nanosecondsOf(other));
  }

  /** The same instant with the offset 0. */
  toUtc(): Time {
    return new Time(this.getTime(), this.nanoseconds % 1e6);
  }

  /** Whether the other is the same instant with the same offset. A `Date` counts as UTC. */
  equals(other: unknown): boolean {
    return other instanceof Date && timeToText(other) === this.toString();
  }

  /** RFC 3339 as Go prints it, with the nanoseconds and the offset. */
  override toString(): string {
    return formatInstant(this.getTime(), this.nanoseconds % 1e6, this.offsetMinutes);
  }

  /** The same as `toString`. */
  override toJSON(): string {
    return this.toString();
  }

  static {
    brandValue(Time, 'Time');
    traceMethods(Time, 'from');
    traceMethods(Time.prototype, 'compare', 'add', 'subtract');
    // Jest and Vitest compare anything that calls itself a Date by its milliseconds alone.
    Object.defineProperty(Time.prototype, Symbol.toStringTag, { value: 'Time' });
    const value = (): never =>
      traced(value, () => fail('invalid-value', ['a Time is immutable', 'change a copy, new Date(time)']));
    for (const name of Object.getOwnPropertyNames(Date.prototype)) {
      if (name.startsWith('set')) Object.defineProperty(Time.prototype, name, { value });
    }
  }
}

const INVALID = 'Invalid Date';
const isDate = isBuiltin(Date, 'Date');
const isTime = isExactly(Time);

function shifted(time: Time, nanoseconds: bigint): Time {
  const total = epochNanoseconds(time) + nanoseconds;
  // Before 1970 the remainder is negative, but the nanoseconds of a Time always count forwards.
  const extra = ((total % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const date = new Date(Number((total - extra) / 1_000_000n));
  if (Number.isNaN(date.getTime())) fail('invalid-value', 'the time is beyond the range of Date');
  return new Time(date, Number(extra), time.offsetMinutes);
}

/** A `Date`, or a `Time` where a `Date` would lose something. */
function dateOrTime(milliseconds: number, extraNanoseconds: number, offsetMinutes = 0): Date {
  return extraNanoseconds || offsetMinutes
    ? new Time(milliseconds, extraNanoseconds, offsetMinutes)
    : new Date(milliseconds);
}

function timeToText(date: Date): string {
  if ('nanoseconds' in date && date instanceof Time) return date.toString();
  const time = refuseProperties(date).getTime();
  return Number.isNaN(time) ? INVALID : formatInstant(time);
}

/** `Date` and `Time` as `time.Time`. */
export const timeAdapter: Adapter<Date> = {
  tag: 'time.Time',
  class: Date,
  test: (value) => isTime(value) || isDate(value),
  toText: timeToText,
  fromText: (text) => (text === INVALID ? new Date(NaN) : dateOrTime(...parseInstant(text))),
};
