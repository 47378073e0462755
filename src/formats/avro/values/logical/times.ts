import { Duration } from '../../../../../adapters/duration.ts';
import { parseUtcMilliseconds } from '../../../../../adapters/fast/time.ts';
import { formatInstant, parseInstant } from '../../../../../adapters/rfc3339.ts';
import { clip, quote } from '../../../../core/errors/describe.ts';
import type { Reason } from '../../../../core/errors/error.ts';
import { Fault, misfit } from '../../wire/fault.ts';
import type { Input } from '../../wire/input.ts';
import type { Output } from '../../wire/output.ts';
import type { Conversion } from './conversion.ts';

const MILLISECOND = 1_000_000n;
const DAY_MILLISECONDS = 86_400_000;
const DAY = 86_400_000n * MILLISECOND;
const UNITS: Record<string, bigint> = { date: DAY, millis: MILLISECOND, micros: 1000n, nanos: 1n };

/** The furthest that a `Date` lies from 1970, in milliseconds. */
export const LAST_DATE = 8.64e15;

const unitOf = (logical: string): bigint => UNITS[logical.slice(logical.lastIndexOf('-') + 1)] as bigint;
const isInt = (logical: string): boolean => logical === 'date' || logical === 'time-millis';

function readNanoseconds(input: Input, logical: string): bigint {
  return (isInt(logical) ? BigInt(input.int()) : input.bigint()) * unitOf(logical);
}

function writeNanoseconds(output: Output, logical: string, nanoseconds: bigint, text: string): void {
  const unit = unitOf(logical);
  if (nanoseconds % unit)
    misfit(`${clip(text)} is finer than ${logical === 'date' ? 'a date at UTC midnight' : logical}`);
  const count = nanoseconds / unit;
  if (BigInt.asIntN(64, count) !== count) misfit(`${clip(text)} is beyond the range of ${logical}`);
  output.bigint(count);
}

/** `date` and the timestamps, as `time.Time`. */
export function instantConversion(logical: string): Conversion {
  const countsMilliseconds = logical.endsWith('timestamp-millis');
  return {
    tag: 'time.Time',
    read(input) {
      const start = input.position;
      const nanoseconds = readNanoseconds(input, logical);
      const rest = ((nanoseconds % MILLISECOND) + MILLISECOND) % MILLISECOND;
      const milliseconds = Number((nanoseconds - rest) / MILLISECOND);
      if (Math.abs(milliseconds) > LAST_DATE) input.failLogicalType(`A ${logical} is beyond the range of Date`, start);
      return formatInstant(milliseconds, Number(rest));
    },
    write(output, text) {
      const time = countsMilliseconds ? parseUtcMilliseconds(text) : NaN;
      if (!Number.isNaN(time)) return output.long(time);
      if (text === 'Invalid Date') misfit(`A ${logical} cannot hold an invalid date`);
      const [milliseconds, rest, offset] = parseInstant(text);
      if (offset) {
        const reason: Reason = [`A ${logical} would lose the offset of ${clip(text)}`, 'give the time in UTC'];
        throw new Fault('schema-mismatch', reason, { topic: 'utc' });
      }
      writeNanoseconds(output, logical, BigInt(milliseconds) * MILLISECOND + BigInt(rest), text);
    },
  };
}

/** `date`, as text without a time of day. */
export function dateConversion(): Conversion {
  const instant = instantConversion('date');
  return {
    read: (input) => instant.read(input).replace(/T.*/, ''),
    write(output, text) {
      if (!/^[-+]?\d+-\d\d-\d\d$/.test(text)) misfit(`Expected a date such as 2000-01-31, found ${quote(text)}`);
      output.long(existing(`${text}T00:00:00Z`, 'date', text) / DAY_MILLISECONDS);
    },
  };
}

/** The milliseconds since 1970 of a time in UTC, or NaN if there is no such time. */
export function millisecondsOf(instant: string): number {
  const time = parseUtcMilliseconds(instant);
  try {
    return Number.isNaN(time) ? parseInstant(instant)[0] : time;
  } catch {
    return NaN;
  }
}

/** The same, for the instant that a user's `text` stands for. It refuses one that does not exist. */
function existing(instant: string, noun: string, text: string): number {
  const time = millisecondsOf(instant);
  return Number.isNaN(time) ? misfit(`The ${noun} ${quote(text)} does not exist`) : time;
}

/** The local timestamps, as text without an offset. */
export function localConversion(logical: string): Conversion {
  const instant = instantConversion(logical);
  return {
    read: (input) => instant.read(input).slice(0, -1),
    write(output, text) {
      if (!/^[-+]?\d+-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?$/.test(text)) {
        misfit(`Expected a time without an offset, such as 2000-01-01T12:00:00, found ${quote(text)}`);
      }
      existing(`${text}Z`, 'time', text);
      instant.write(output, `${text}Z`);
    },
  };
}

/** `time-millis` and `time-micros`, as the `time.Duration` since midnight. */
export function timeOfDayConversion(logical: string): Conversion {
  const outside = (duration: bigint): boolean => duration < 0n || duration >= DAY;
  return {
    tag: 'time.Duration',
    read(input) {
      const start = input.position;
      const nanoseconds = readNanoseconds(input, logical);
      if (outside(nanoseconds)) input.failLogicalType(`A ${logical} lies outside the day`, start);
      return new Duration(nanoseconds).toString();
    },
    write(output, text) {
      const { nanoseconds } = Duration.parse(text);
      if (outside(nanoseconds)) misfit(`${clip(text)} is no time of day, which ${logical} needs`);
      writeNanoseconds(output, logical, nanoseconds, text);
    },
  };
}

/** `time.Duration` as a long of nanoseconds. */
export const nanosecondsConversion: Conversion = {
  tag: 'time.Duration',
  read: (input) => new Duration(input.bigint()).toString(),
  write: (output, text) => output.bigint(Duration.parse(text).nanoseconds),
};
