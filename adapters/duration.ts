import type { Builtin } from '../src/core/adapters/adapter.ts';
import { describe } from '../src/core/errors/describe.ts';
import { CodecError, fail } from '../src/core/errors/error.ts';
import { fromCaller, traceMethods } from '../src/core/errors/trace.ts';
import { CONTAINER } from '../src/core/limits/budget.ts';
import { brandValue, isExactly, orderBy } from '../src/core/model/brand.ts';
import { divideToNearest, fractionOf, magnitude, ratio } from './arithmetic.ts';
import { epochNanoseconds } from './epoch.ts';

const SECOND = 1_000_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const UNITS: Record<string, bigint> = {
  ns: 1n,
  us: 1000n,
  ms: 1_000_000n,
  s: SECOND,
  m: MINUTE,
  h: HOUR,
  d: 24n * HOUR,
  w: 168n * HOUR,
};
// Go takes both the micro sign and the Greek letter mu.
const AMOUNT =
  /\s*([\d.]+)\s*([nu\u00b5\u03bcm]s|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?|w(?:eeks?)?)/gy;
/** One whole amount, such as `30s`. It is the commonest spelling, and the shortest. */
const SIMPLE = /^(\d{1,9})([nm]s|[smh])$/;
const ISO_8601 = /^P(?!$)(?:([\d.]+)W)?(?:([\d.]+)D)?(?:T(?!$)(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/i;

/**
 * A length of time in whole nanoseconds, up to about 292 years either way, as Go's `time.Duration`.
 * @example Duration.parse('1h').add(Duration.minutes(30)).toString(); // '1h30m0s'
 */
export class Duration {
  /** The whole length. */
  declare readonly nanoseconds: bigint;

  constructor(nanoseconds: bigint) {
    if (typeof nanoseconds !== 'bigint' || BigInt.asIntN(64, nanoseconds) !== nanoseconds) {
      const problem =
        typeof nanoseconds === 'bigint'
          ? 'a Duration must be within 292 years'
          : 'a Duration needs a bigint of nanoseconds';
      throw fromCaller(new CodecError('invalid-value', problem), new.target);
    }
    this.nanoseconds = nanoseconds;
    Object.freeze(this);
  }

  /** Reads Go's spelling (`1h30m`, `1.5µs`), what people type (`7d`, `2w`, `5 min`), and ISO 8601 up to weeks (`PT1H30M`). */
  static parse(text: string): Duration {
    const simple = SIMPLE.exec(String(text));
    if (simple) return new Duration(BigInt(simple[1] as string) * (UNITS[simple[2] as string] as bigint));
    const [, sign, body = ''] = /^([-+]?)(.{1,200})$/.exec(String(text).trim()) ?? [];
    const iso = ISO_8601.exec(body.replace(',', '.'));
    let total = 0n;
    if (iso) {
      for (const [index, unit] of [...'wdhms'].entries()) total += scale(iso[index + 1] ?? '0', UNITS[unit] as bigint);
    } else if (body !== '0') {
      const rest = body.replace(AMOUNT, (_, amount: string, unit: string) => {
        total += scale(amount, (UNITS[unit] ?? UNITS[unit[0] as string] ?? UNITS.us) as bigint);
        return '';
      });
      if (rest || !body) malformed();
    }
    return new Duration(sign === '-' ? -total : total);
  }

  /** A number of nanoseconds. Here and in its siblings, a fraction rounds to the nearest nanosecond. */
  static nanoseconds(amount: number | bigint): Duration {
    return of(amount, 1n);
  }

  /** A number of microseconds. */
  static microseconds(amount: number | bigint): Duration {
    return of(amount, 1000n);
  }

  /** A number of milliseconds. */
  static milliseconds(amount: number | bigint): Duration {
    return of(amount, 1_000_000n);
  }

  /** A number of seconds. */
  static seconds(amount: number | bigint): Duration {
    return of(amount, SECOND);
  }

  /** A number of minutes. */
  static minutes(amount: number | bigint): Duration {
    return of(amount, MINUTE);
  }

  /** A number of hours. */
  static hours(amount: number | bigint): Duration {
    return of(amount, HOUR);
  }

  /** A number of days, of 24 hours each. */
  static days(amount: number | bigint): Duration {
    return of(amount, 24n * HOUR);
  }

  /**
   * The time from `start` to `end`, which is negative if `end` is the earlier. It counts the nanoseconds of a `Time`.
   * @example Duration.between(new Date(0), new Date(90_000)).toString(); // '1m30s'
   */
  static between(start: Date, end: Date): Duration {
    return new Duration(epochNanoseconds(end) - epochNanoseconds(start));
  }

  /** The length in microseconds. Here and in its siblings, the result is the nearest number, with any fraction. */
  toMicroseconds(): number {
    return ratio(this.nanoseconds, 1000n);
  }

  /** The length in milliseconds, as `setTimeout` takes it. */
  toMilliseconds(): number {
    return Number(`${this.nanoseconds}e-6`);
  }

  /** The length in seconds. */
  toSeconds(): number {
    return ratio(this.nanoseconds, SECOND);
  }

  /** The length in minutes. */
  toMinutes(): number {
    return ratio(this.nanoseconds, MINUTE);
  }

  /** The length in hours. */
  toHours(): number {
    return ratio(this.nanoseconds, HOUR);
  }

  /** The length in days, of 24 hours each. */
  toDays(): number {
    return ratio(this.nanoseconds, 24n * HOUR);
  }

  /** The sum. */
  add(other: Duration): Duration {
    return new Duration(this.nanoseconds + nanosecondsOf(other));
  }

  /** The difference. */
  subtract(other: Duration): Duration {
    return new Duration(this.nanoseconds - nanosecondsOf(other));
  }

  /** The product, to the nearest nanosecond. */
  multiply(factor: number | bigint): Duration {
    const [numerator, denominator] = fractionOf(factor);
    return new Duration(divideToNearest(this.nanoseconds * numerator, denominator));
  }

  /** The quotient. A whole divisor drops what is left over, as in Go; with any other, the nearest nanosecond counts. */
  divide(divisor: number | bigint): Duration;
  /** How many times the other fits into this, with any fraction. */
  divide(other: Duration): number;
  divide(divisor: number | bigint | Duration): Duration | number {
    const isDuration = divisor instanceof Duration;
    const [numerator, denominator] = fractionOf(isDuration ? divisor.nanoseconds : divisor);
    if (!numerator) fail('invalid-value', 'a Duration cannot be divided by zero');
    if (isDuration) return ratio(this.nanoseconds, numerator);
    const scaled = this.nanoseconds * denominator;
    return new Duration(denominator === 1n ? scaled / numerator : divideToNearest(scaled, numerator));
  }

  /** The same length with the opposite sign. */
  negate(): Duration {
    return new Duration(-this.nanoseconds);
  }

  /** The same length without its sign. */
  abs(): Duration {
    return new Duration(magnitude(this.nanoseconds));
  }

  /**
   * The nearest multiple of `unit`, with halves away from zero. As in Go, a unit of zero or less changes nothing.
   * @example Duration.parse('1m30s').round(Duration.minutes(1)).toString(); // '2m0s'
   */
  round(unit: Duration): Duration {
    const step = nanosecondsOf(unit);
    return step > 0n ? new Duration(divideToNearest(this.nanoseconds, step) * step) : this;
  }

  /** The next multiple of `unit` towards zero. As in Go, a unit of zero or less changes nothing. */
  truncate(unit: Duration): Duration {
    const step = nanosecondsOf(unit);
    return step > 0n ? new Duration(this.nanoseconds - (this.nanoseconds % step)) : this;
  }

  /** -1 if this is less than the other, 1 if it is more, else 0. */
  compare(other: Duration): number {
    return Math.sign(Number(this.nanoseconds - nanosecondsOf(other)));
  }

  /** Whether the other is a Duration of the same length. */
  equals(other: unknown): boolean {
    return other instanceof Duration && other.nanoseconds === this.nanoseconds;
  }

  /** The text that Go prints, such as `1h2m3.5s`. */
  toString(): string {
    const sign = this.nanoseconds < 0n ? '-' : '';
    const size = magnitude(this.nanoseconds);
    if (size === 0n) return '0s';
    if (size < 1000n) return `${sign}${size}ns`;
    if (size < SECOND) return sign + (size < 1_000_000n ? `${decimal(size, 3)}µs` : `${decimal(size, 6)}ms`);
    const hours = size < HOUR ? '' : `${size / HOUR}h`;
    const minutes = size < MINUTE ? '' : `${(size % HOUR) / MINUTE}m`;
    return `${sign}${hours}${minutes}${decimal(size % MINUTE, 9)}s`;
  }

  /** The same as `toString`. */
  toJSON(): string {
    return this.toString();
  }

  static {
    brandValue(Duration, 'Duration');
    traceMethods(
      Duration,
      'parse',
      'nanoseconds',
      'microseconds',
      'milliseconds',
      'seconds',
      'minutes',
      'hours',
      'days',
      'between',
    );
    traceMethods(
      Duration.prototype,
      'add',
      'subtract',
      'multiply',
      'divide',
      'negate',
      'abs',
      'round',
      'truncate',
      'compare',
    );
    // As a bigint, so that `a < b` is exact, and `+a` or `setTimeout(run, a)` throws instead of taking nanoseconds.
    orderBy(Duration, (duration) => duration.nanoseconds);
  }
}

/** The length of what must be a Duration, from any copy of the package. */
export function nanosecondsOf(other: Duration): bigint {
  if (typeof other?.nanoseconds === 'bigint') return other.nanoseconds;
  const advice = "make one, as in Duration.seconds(5) or Duration.parse('5s')";
  return fail('invalid-value', [`Expected a Duration, found ${describe(other)}`, advice]);
}

function malformed(): never {
  return fail('invalid-payload', 'expected a duration with units, such as 1h30m');
}

function scale(amount: string, unit: bigint): bigint {
  const [whole, fraction = '', extra] = amount.split('.');
  if (extra !== undefined || amount === '.') malformed();
  const scaled = BigInt(whole + fraction) * unit;
  const divisor = 10n ** BigInt(fraction.length);
  return scaled % divisor ? fail('invalid-payload', 'a duration cannot be finer than a nanosecond') : scaled / divisor;
}

function of(amount: number | bigint, unit: bigint): Duration {
  if (typeof amount === 'bigint') return new Duration(amount * unit);
  if (!Number.isFinite(amount)) fail('invalid-value', `a Duration needs a finite number, not ${describe(amount)}`);
  return new Duration(BigInt(Math.trunc(amount)) * unit + BigInt(Math.round((amount % 1) * Number(unit))));
}

function decimal(value: bigint, places: number): string {
  const digits = String(value).padStart(places + 1, '0');
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0*$/, '');
}

/** `Duration` as `time.Duration`. The class prints and parses itself, so the adapter needs no functions. */
export const durationAdapter: Builtin<Duration> = {
  tag: 'time.Duration',
  class: Duration,
  test: isExactly(Duration),
  budgetCost: (text: string) => CONTAINER * (SIMPLE.test(text) ? 2 : 2.5),
};
