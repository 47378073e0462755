import { type Adapter, refuseProperties } from '../src/core/adapters/adapter.ts';
import { describe } from '../src/core/errors/describe.ts';
import { CodecError, fail } from '../src/core/errors/error.ts';
import { fromCaller, traced, traceMethods } from '../src/core/errors/trace.ts';
import { brandValue, isExactly } from '../src/core/model/brand.ts';
import { isBuiltin } from '../src/core/model/objects.ts';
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
    if (!((other as unknown) instanceof Date || isDate(other)) || Number.isNaN(other.getTime())) {
      fail('invalid-value', [`Expected a Time or a valid Date, found ${describe(other)}`, 'make one with Time.from']);
    }
    const { epochSeconds, nanoseconds } = Time.from(other);
    return Math.sign(this.epochSeconds - epochSeconds || this.nanoseconds - nanoseconds);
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
    traceMethods(Time.prototype, 'compare');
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
