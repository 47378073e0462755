import { parseFloat64 } from '../../../../adapters/float.ts';
import { INTEGER_TAG, type SchemaJson, TAG } from '../schema/types.ts';
import { isBinaryTag, UUID } from '../values/logical/choose-conversion.ts';
import { shortestFloat } from '../values/logical/numbers.ts';
import { millisecondsOf } from '../values/logical/times.ts';

/** A type for a text tag, and the payloads that it holds. Without `holds`, it holds them all. */
export interface Choice {
  readonly schema: SchemaJson;
  readonly holds?: (text: string) => boolean;
}

const matching = (pattern: RegExp) => (text: string) => pattern.test(text);
const isLong = (text: string): boolean => text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text);
const isFloat = (read: (float: number) => number) => (text: string) =>
  Object.is(read(Math.fround(parseFloat64(text))), parseFloat64(text));

/** Holds a date or a local time that has this spelling and exists. Many readers know no year 0. */
const existing = (pattern: RegExp, rest: string) => (text: string) =>
  pattern.test(text) && !text.startsWith('0000') && !Number.isNaN(millisecondsOf(text + rest));

/** Caches `choicesFor`, which may compile patterns. The few built-in tags bound its size. */
const known = /* @__PURE__ */ new Map<string, readonly Choice[]>();

/** The types for a built-in text tag or one of `LOGICAL_TAGS`, the best first. The last holds every payload. */
export function choicesFor(tag: string): readonly Choice[] {
  return known.get(tag) ?? (known.set(tag, listChoices(tag)).get(tag) as Choice[]);
}

function listChoices(tag: string): Choice[] {
  const on = (type: string, holds?: Choice['holds']): Choice => ({ schema: { type, [TAG]: tag }, holds });
  const timestamp = (unit: string, pattern: RegExp): Choice => ({
    schema: { type: 'long', logicalType: `timestamp-${unit}` },
    holds: matching(pattern),
  });
  const decimal = (scale: number): Choice => ({
    schema: { type: 'bytes', logicalType: 'decimal', precision: 38, scale },
    holds: matching(new RegExp(`^(?!-0$)-?\\d{1,${38 - scale}}(\\.\\d{1,${scale}})?$`)),
  });
  const logical = (type: string, logicalType: string, holds: Choice['holds']): Choice => ({
    schema: { type, logicalType, [TAG]: tag },
    holds,
  });
  const local = (unit: string, digits: number): Choice => {
    const pattern = new RegExp(`^\\d{4}.{6}[T ]\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,${digits}}0*)?)?$`);
    return logical('long', `local-timestamp-${unit}`, existing(pattern, 'Z'));
  };

  switch (tag) {
    case 'temporal.PlainDate':
      return [logical('int', 'date', existing(/^\d{4}-\d\d-\d\d$/, 'T00:00:00Z')), on('string')];
    case 'temporal.PlainDateTime':
      // DuckDB refuses a file that has `local-timestamp-micros`.
      return [local('millis', 3), local('micros', 6), on('string')];
    case 'uuid.UUID':
      return [logical('string', 'uuid', matching(UUID)), on('string')];
    case 'int':
      return [{ schema: 'long' }];
    case 'int32':
      return [{ schema: 'int' }];
    case 'time.Duration':
      return [on('long')];
    case 'js.Undefined':
      return [on('null')];
    case 'float64':
      return [on('double')];
    case 'float32':
      return [on('float', isFloat(shortestFloat)), { schema: 'float', holds: isFloat(Number) }, on('double')];
    case 'decimal.Decimal':
      return [decimal(9), decimal(18), on('string')];
    case 'time.Time':
      // Many readers stop at the years 1 and 9999, and a long of nanoseconds at 1677 and 2262.
      return [
        timestamp('millis', /^(?!0000)\d.{18}(\.\d{1,3})?Z$/),
        timestamp('micros', /^(?!0000)\d.{18}(\.\d{1,6})?Z$/),
        timestamp('nanos', /^(1[7-9]\d|2[01]\d|22[0-5]).*Z$/),
        on('string'),
      ];
    default:
      if (INTEGER_TAG.test(tag)) return /8|16/.test(tag) ? [on('int')] : [on('long', isLong), on('string')];
      return [on(isBinaryTag(tag) ? 'bytes' : 'string')];
  }
}
