import { Duration } from '../../../../adapters/duration.ts';
import { Time } from '../../../../adapters/time.ts';
import { fail } from '../../../core/errors/error.ts';
import { kindOf } from '../../../core/model/objects.ts';
import { refuseValue } from './scalars.ts';

/** The fields of both `Timestamp` and `Duration`. */
export type Seconds = { seconds: bigint | number; nanos: number };

const BILLION = 1_000_000_000n;
// timestamp.proto allows the years 1 to 9999.
const isInRange = (seconds: number): boolean => seconds >= -62_135_596_800 && seconds <= 253_402_300_799;

/** The fields of a `Timestamp` for a `Date` or a `Time`. */
export function fromTime(value: unknown): Seconds {
  if (kindOf(value) !== 'Date' && !(value instanceof Time)) refuseValue('a Date', value);
  const time = (value as Date).getTime();
  const seconds = Math.floor(time / 1000);
  if (!isInRange(seconds)) fail('schema-mismatch', 'A Timestamp needs a valid date in the years 1 to 9999');
  if (!(value instanceof Time)) return { seconds, nanos: (time - seconds * 1000) * 1e6 };
  if (value.offsetMinutes) fail('schema-mismatch', ['A Timestamp would lose the offset', 'give the time in UTC']);
  return { seconds, nanos: value.nanoseconds };
}

/** A `Date`, or a `Time` where a `Date` would lose nanoseconds. */
export function toTime({ seconds, nanos }: Seconds): Date {
  if (!isInRange(Number(seconds)) || nanos < 0 || nanos >= 1e9) {
    fail('invalid-payload', 'A Timestamp must be in the years 1 to 9999, with 0 to 999999999 nanoseconds');
  }
  const milliseconds = Number(seconds) * 1000 + Math.floor(nanos / 1e6);
  return nanos % 1e6 ? new Time(milliseconds, nanos % 1e6) : new Date(milliseconds);
}

/** The fields of a `google.protobuf.Duration`. */
export function fromDuration(value: unknown): Seconds {
  if (!(value instanceof Duration)) return refuseValue('a Duration', value);
  return { seconds: value.nanoseconds / BILLION, nanos: Number(value.nanoseconds % BILLION) };
}

/** The `Duration` for those fields. */
export function toDuration({ seconds, nanos }: Seconds): Duration {
  const total = BigInt(seconds) * BILLION + BigInt(nanos);
  if (Math.abs(nanos) >= 1e9 || Number(seconds) * nanos < 0) {
    fail('invalid-payload', 'The nanoseconds of a Duration must be under a second, and have the sign of its seconds');
  }
  if (BigInt.asIntN(64, total) !== total) {
    fail('invalid-payload', ['A Duration holds up to 292 years', 'give protobuf() messages: true']);
  }
  return new Duration(total);
}
