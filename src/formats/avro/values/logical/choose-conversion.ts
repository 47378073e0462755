import { quote } from '../../../../core/errors/describe.ts';
import { TYPED_ARRAYS } from '../../../../core/model/keys.ts';
import { fromBase64, toBase64 } from '../../../../core/text/base64.ts';
import { FLOAT_TAG, INTEGER_TAG, type Type } from '../../schema/types.ts';
import { toHex } from '../../wire/checksums.ts';
import { misfit } from '../../wire/fault.ts';
import type { Conversion } from './conversion.ts';
import { bigDecimalConversion, decimalConversion } from './decimals.ts';
import { doubleConversion, floatConversion, integerConversion } from './numbers.ts';
import {
  dateConversion,
  instantConversion,
  localConversion,
  nanosecondsConversion,
  timeOfDayConversion,
} from './times.ts';

/** The text of a UUID. */
export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** The tags that need no adapter to get a logical type. They get it only where a shape declares them. */
export const LOGICAL_TAGS: readonly string[] = ['temporal.PlainDate', 'temporal.PlainDateTime', 'uuid.UUID'];

/** The tags whose text the command takes for a logical type, as it takes untagged text. */
export const TIME_OR_ID = /^(temporal\.Plain(Date|Time|DateTime)|uuid\.UUID)$/;

/** Whether a tag's payload is base64. */
export function isBinaryTag(tag: string): boolean {
  return tag.startsWith('js.') && ['ArrayBuffer', 'DataView', ...TYPED_ARRAYS].includes(tag.slice(3));
}

/** The conversion of a logical type, a number or a built-in text tag. A plain `string` or `double` has none. */
export function conversionOf(type: Type): Conversion | undefined {
  const { kind, tag, logical } = type;
  if (logical) {
    const conversion = logicalConversion(type, logical);
    return tag === undefined || tag === conversion?.tag ? conversion : taggedConversion(tag, logical, conversion);
  }
  if (kind === 'long' && tag === 'time.Duration') return nanosecondsConversion;
  if (kind === 'int' || kind === 'long') {
    const integer = tag ?? (kind === 'int' ? 'int32' : 'int');
    return INTEGER_TAG.test(integer) ? integerConversion(integer, kind) : undefined;
  }
  if (tag === undefined) return kind === 'float' ? floatConversion('float32', false) : undefined;
  if (kind === 'float' && FLOAT_TAG.test(tag)) return floatConversion(tag, true);
  if (kind === 'double' && FLOAT_TAG.test(tag)) return doubleConversion(tag);
  if (kind === 'null' && tag === 'js.Undefined') return { tag, read: () => '', write() {} };
  if (kind !== 'bytes' || !isBinaryTag(tag)) return undefined;
  return {
    tag,
    read: (input) => toBase64(input.view(input.long())),
    write: (output, text) => output.blob(fromBase64(text)),
  };
}

function logicalConversion(type: Type, logical: string): Conversion | undefined {
  if (logical === 'date' || logical.startsWith('timestamp-')) return instantConversion(logical);
  if (logical.startsWith('local-')) return localConversion(logical);
  if (logical.startsWith('time-')) return timeOfDayConversion(logical);
  if (logical === 'decimal') return decimalConversion(type);
  if (logical === 'big-decimal') return bigDecimalConversion;
  return logical === 'uuid' ? uuidConversion(type.kind === 'fixed') : undefined;
}

/** A logical type whose values have another tag than its own, as where a shape declares `temporal.PlainDate`. */
function taggedConversion(tag: string, logical: string, own: Conversion | undefined): Conversion | undefined {
  if (tag === 'temporal.PlainDate') return logical === 'date' ? { ...dateConversion(), tag } : undefined;
  const fits = tag === 'uuid.UUID' ? logical === 'uuid' : tag === 'temporal.PlainDateTime' && /^local-/.test(logical);
  return fits && own ? { ...own, tag } : undefined;
}

function uuidConversion(isFixed: boolean): Conversion {
  return {
    read(input) {
      if (isFixed) return toHex(input.view(16)).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
      const start = input.position;
      const text = input.string();
      return UUID.test(text) ? text : input.failLogicalType(`Expected a uuid, found ${quote(text)}`, start);
    },
    write(output, text) {
      if (!UUID.test(text)) misfit(`Expected a uuid, found ${quote(text)}`);
      if (!isFixed) output.string(text);
      else for (const pair of text.match(/\w\w/g) ?? []) output.uint8(Number.parseInt(pair, 16));
    },
  };
}

/** The parts of Avro's `duration`, in the order of their bytes. */
export const DURATION_PARTS = ['months', 'days', 'milliseconds'] as const;
