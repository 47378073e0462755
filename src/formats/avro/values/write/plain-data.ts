import { Decimal } from '../../../../../adapters/decimal.ts';
import { formatInstant, parseInstant } from '../../../../../adapters/rfc3339.ts';
import { quote } from '../../../../core/errors/describe.ts';
import { CodecError, prefixed } from '../../../../core/errors/error.ts';
import { checkDigits } from '../../../../core/limits/limits.ts';
import { isObject, setOwn } from '../../../../core/model/objects.ts';
import { describeType } from '../../schema/logical.ts';
import { isNumberTag, type Type } from '../../schema/types.ts';
import { misfit, toFault } from '../../wire/fault.ts';
import { Input } from '../../wire/input.ts';
import { conversionOf, TIME_OR_ID } from '../logical/choose-conversion.ts';
import { writeInteger } from '../logical/numbers.ts';
import { Opaque, Tagged } from '../lower.ts';
import type { ValueOutput, Write } from './value-output.ts';

// Files without tags hold times and decimals as text and numbers. The command takes those where nothing is lost.

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,4})?$/i;
const TIME_OF_DAY = /^(\d\d):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$/;

/** The digits of a number, with or without a pin. */
function digitsOf(value: unknown): string | undefined {
  if (typeof value === 'number') return String(value);
  return value instanceof Tagged && isNumberTag(value.tag) ? (value.payload as string) : undefined;
}

/** The text of a date, a local time or a UUID, which a shape or TOML has given a tag. */
function untagged(value: unknown): unknown {
  return value instanceof Tagged && TIME_OR_ID.test(value.tag) ? value.payload : value;
}

/** A lowered value with its times in UTC, as the writers will take them under `toUtc`. It changes the value in place. */
export function inUtc(value: unknown): unknown {
  if (value instanceof Opaque || !isObject(value) || ArrayBuffer.isView(value)) return value;
  if (value instanceof Tagged && value.tag === 'time.Time' && /[-+]\d\d:\d\d$/.test(String(value.payload))) {
    const [milliseconds, rest] = parseInstant(value.payload as string);
    return new Tagged(value.tag, formatInstant(milliseconds, rest));
  }
  for (const [key, part] of Object.entries(value)) if (isObject(part)) setOwn(value as never, key, inUtc(part));
  return value;
}

/** A whole number counts the type's own unit, as it does in the data. */
function writeCount(output: ValueOutput, type: Type, digits: string): void {
  if (!/^-?\d+$/.test(digits)) misfit(`Expected ${describeType(type)}, found ${digits}, which is no whole number`);
  const start = output.position;
  writeInteger(output, type.kind, BigInt(digits));
  try {
    conversionOf(type)?.read(new Input(output.bytes.subarray(start, output.position), output.limits));
  } catch {
    misfit(`${digits} is beyond the range of ${describeType(type)}`);
  }
}

function instantOf(text: string, type: Type, toUtc: boolean): Tagged {
  try {
    const [milliseconds, rest, offset] = parseInstant(text);
    return new Tagged('time.Time', formatInstant(milliseconds, rest, toUtc ? 0 : offset));
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return misfit(prefixed(`Cannot take ${quote(text)} as ${describeType(type)}: `, toFault(error).reason));
  }
}

function timeOfDay(text: string): Tagged {
  const [, hours, minutes, seconds = 0] =
    TIME_OF_DAY.exec(text) ?? misfit(`Expected a time of day such as 23:59:00, found ${quote(text)}`);
  return new Tagged('time.Duration', `${hours}h${minutes}m${seconds}s`);
}

/** Makes the writers of logical types take text and numbers. With `toUtc`, a time may lose its offset. */
export function takingPlainData(toUtc: boolean): (type: Type, write: Write) => Write {
  return (type, write) => {
    const logical = type.logical as string;
    const { tag } = type;
    if (logical === 'duration') return write;
    if (tag !== undefined)
      return (output, value) => write(output, typeof value === 'string' ? new Tagged(tag, value) : value);
    if (logical === 'uuid') return (output, value) => write(output, untagged(output.lowered(value, type)));
    const isInstant = logical === 'date' || logical.startsWith('timestamp-');
    return (output, value) => {
      const low = untagged(output.lowered(value, type));
      const digits = digitsOf(low);
      const text = isInstant && toUtc && low instanceof Tagged && low.tag === 'time.Time' ? low.payload : low;
      if (logical.endsWith('decimal')) {
        const given = digits ?? low;
        if (typeof given !== 'string') return write(output, low);
        if (!DECIMAL.test(checkDigits(given, output.limits))) misfit(`Expected a decimal, found ${quote(given)}`);
        write(output, new Decimal(given));
      } else if (digits !== undefined) writeCount(output, type, digits);
      else if (typeof text !== 'string' || logical.startsWith('local-')) write(output, low);
      else write(output, isInstant ? instantOf(text, type, toUtc) : timeOfDay(text));
    };
  };
}
