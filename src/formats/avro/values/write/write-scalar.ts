import { parseInt64 } from '../../../../../adapters/fast/int64.ts';
import { parseFloat64 } from '../../../../../adapters/float.ts';
import { isInt64, parseInteger } from '../../../../../adapters/integer.ts';
import { quote, spellScalar } from '../../../../core/errors/describe.ts';
import { isWholeNumber } from '../../../../core/model/numbers.ts';
import { isPlainObject } from '../../../../core/model/objects.ts';
import { type EnumType, FLOAT_TAG, INTEGER_TAG, INTEGERS, type Type } from '../../schema/types.ts';
import { misfit } from '../../wire/fault.ts';
import { conversionOf, DURATION_PARTS } from '../logical/choose-conversion.ts';
import { INT_RANGE, writeFloat, writeInteger } from '../logical/numbers.ts';
import { Tagged } from '../lower.ts';
import { expected } from './expected.ts';
import type { ValueOutput, Write } from './value-output.ts';

/** Writes a primitive, a fixed or an enum. The type has no tag, or one that `conversionOf` knows. */
export function writeScalar(type: Type, roundFloats = false): Write {
  if (roundFloats && type.kind === 'float' && type.tag === undefined) return writeRounded(type);
  if (type.logical === 'duration') return writeDuration(type);
  const conversion = type.logical || type.tag !== undefined ? conversionOf(type) : undefined;
  if (!conversion) return writePlain(type);
  const { tag } = conversion;
  const throughText: Write = (output, value) => {
    const text = tag === undefined ? output.lowered(value, type) : output.payload(tag, type, value);
    conversion.write(output, typeof text === 'string' ? text : expected(type, value));
  };
  if (type.logical !== 'timestamp-millis') return throughText;
  return (output, value) => {
    const time = isBareDate(value) ? value.getTime() : NaN;
    if (Number.isNaN(time)) throughText(output, value);
    else output.long(time);
  };
}

/** Writes a type for which `holdsBigints` is true. */
export function writeBigints(type: Type): Write {
  const throughText = writeScalar(type);
  return (output, value) => (isInt64(value) ? output.bigint(value as bigint) : throughText(output, value));
}

/** Whether a value is a `Date` of no subclass, with no properties. */
export function isBareDate(value: unknown): value is Date {
  if (!(value instanceof Date) || Object.getPrototypeOf(value) !== Date.prototype) return false;
  for (const _ in value) return false;
  return true;
}

/** The value, lowered, if it is of this JavaScript type. */
function lowerAs<T>(output: ValueOutput, type: Type, value: unknown, name: string): T {
  const low = output.lowered(value, type);
  return (low === null ? 'null' : typeof low) === name ? (low as T) : expected(type, value);
}

/** The number or bigint that a value stands for, with or without a pin. */
function numberOf(output: ValueOutput, type: Type, value: unknown): number | bigint {
  const low = typeof value === 'bigint' ? value : output.lowered(value, type);
  if (typeof low === 'number' || typeof low === 'bigint') return low;
  if (low instanceof Tagged && typeof low.payload === 'string') {
    const long = low.tag === 'int' ? parseInt64(low.payload) : undefined;
    if (long !== undefined) return long;
    if (FLOAT_TAG.test(low.tag)) return parseFloat64(low.payload);
    if (/int(8|16|32)$/.test(low.tag) && INTEGER_TAG.test(low.tag)) return Number(low.payload);
    if (INTEGER_TAG.test(low.tag)) return parseInteger(low.payload, output.limits);
  }
  return expected(type, value);
}

function floatOf(output: ValueOutput, type: Type, value: unknown): number {
  const number = numberOf(output, type, value);
  return typeof number === 'number' ? number : expected(type, value);
}

/** Refuses an integer that would come back as the other of number and bigint, where the type says which it holds. */
export function writeIntegers(type: Type, write: Write): Write {
  const wanted = type.attributes[INTEGERS];
  if (wanted !== 'number' && wanted !== 'bigint') return write;
  return (output, value) => {
    const integer = typeof value === 'number' ? value : numberOf(output, type, value);
    // No number holds such a bigint, so it comes back as it is.
    const isLarge = typeof integer === 'bigint' && !Number.isSafeInteger(Number(integer));
    if (typeof integer !== wanted && !isLarge) misfit(`Expected a ${wanted}, found the ${typeof integer} ${integer}`);
    write(output, value);
  };
}

/** Writes the nearest float. A finite number never becomes an infinite one. */
function writeRounded(type: Type): Write {
  return (output, value) => {
    const number = floatOf(output, type, value);
    writeFloat(output, Number.isFinite(Math.fround(number)) ? Math.fround(number) : number, false);
  };
}

function writeWhole(output: ValueOutput, type: Type, value: unknown): void {
  const number = numberOf(output, type, value);
  if (typeof number === 'number' && !isWholeNumber(number)) {
    const wanted = type.kind === 'int' ? `a whole number of 32 bits, ${INT_RANGE}` : 'a safe integer or a bigint';
    misfit(`An Avro ${type.kind} needs ${wanted}, not ${spellScalar(number)}`);
  }
  writeInteger(output, type.kind, BigInt(number));
}

function writePlain(type: Type): Write {
  switch (type.kind) {
    case 'boolean':
      return (output, value) =>
        output.uint8((typeof value === 'boolean' ? value : lowerAs(output, type, value, 'boolean')) ? 1 : 0);
    case 'int':
      return (output, value) => {
        if (typeof value === 'number' && Object.is(value | 0, value)) output.long(value);
        else writeWhole(output, type, value);
      };
    case 'long':
      return (output, value) => {
        if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) output.bigint(value);
        else if (isWholeNumber(value)) output.long(value as number);
        else writeWhole(output, type, value);
      };
    case 'float':
      return (output, value) => writeFloat(output, floatOf(output, type, value), false);
    case 'double':
      return (output, value) => output.float64(typeof value === 'number' ? value : floatOf(output, type, value), true);
    case 'string':
      return (output, value) =>
        output.string(typeof value === 'string' ? value : lowerAs(output, type, value, 'string'));
    case 'enum':
      return writeEnum(type);
    case 'null':
      return (output, value) => value === null || lowerAs(output, type, value, 'null');
    default:
      return writeBytes(type);
  }
}

function writeBytes(type: Type): Write {
  return (output, value) => {
    let bytes = value instanceof Uint8Array && value.constructor === Uint8Array ? value : output.lowered(value, type);
    if (bytes instanceof Tagged && bytes.tag === '[]uint8')
      bytes = output.rules.registry.byTag.get(bytes.tag)?.read(bytes.payload);
    if (!(bytes instanceof Uint8Array)) expected(type, value);
    if (type.kind !== 'fixed') output.long(bytes.length);
    else if (bytes.length !== type.size) misfit(`Expected ${type.size} bytes, found ${bytes.length}`);
    output.raw(bytes);
  };
}

function writeEnum(type: EnumType): Write {
  const some = type.symbols.slice(0, 8).map(quote).join(', ') + (type.symbols.length > 8 ? ' or another symbol' : '');
  return (output, value) => {
    const symbol = typeof value === 'string' ? value : lowerAs<string>(output, type, value, 'string');
    output.long(type.indexes.get(symbol) ?? misfit(`Expected one of ${some}, found ${quote(symbol)}`));
  };
}

function writeDuration(type: Type): Write {
  return (output, value) => {
    const parts = output.lowered(value, type);
    if (!isPlainObject(parts) || Object.keys(parts).length !== 3) {
      misfit(`An Avro duration needs a plain object of exactly ${DURATION_PARTS.join(', ')}`);
    }
    for (const part of DURATION_PARTS) {
      const count = parts[part];
      if (typeof count !== 'number' || !Object.is(count >>> 0, count)) {
        misfit(`A part of an Avro ${type.logical} must be a whole number from 0 to ${2 ** 32 - 1}`, [part]);
      }
      output.uint32(count, true);
    }
  };
}
