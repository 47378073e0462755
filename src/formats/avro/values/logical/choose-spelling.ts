import { quote } from '../../../../core/errors/describe.ts';
import { TYPED_ARRAYS } from '../../../../core/model/keys.ts';
import { fromBase64, toBase64 } from '../../../../core/text/base64.ts';
import { FLOAT_TAG, INTEGER_TAG, type Type } from '../../schema/types.ts';
import { toHex } from '../../wire/checksums.ts';
import { misfit } from '../../wire/fault.ts';
import { bigDecimalSpelling, decimalSpelling } from './decimals.ts';
import { doubleSpelling, floatSpelling, integerSpelling } from './numbers.ts';
import type { Spelling } from './spelling.ts';
import { instantSpelling, localSpelling, nanosecondsSpelling, timeOfDaySpelling } from './times.ts';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Whether a tag's payload is base64. */
export function isBinaryTag(tag: string): boolean {
  return tag.startsWith('js.') && ['ArrayBuffer', 'DataView', ...TYPED_ARRAYS].includes(tag.slice(3));
}

/** How a type holds a text, where it is neither a plain string nor a type without a tag. */
export function spellingOf(type: Type): Spelling | undefined {
  const { kind, tag, logical } = type;
  if (logical) {
    const spelling = logicalSpelling(type, logical);
    return tag === undefined || tag === spelling?.tag ? spelling : undefined;
  }
  if (kind === 'long' && tag === 'time.Duration') return nanosecondsSpelling;
  if (kind === 'int' || kind === 'long') {
    const integer = tag ?? (kind === 'int' ? 'int32' : 'int');
    return INTEGER_TAG.test(integer) ? integerSpelling(integer, kind) : undefined;
  }
  if (tag === undefined) return kind === 'float' ? floatSpelling('float32', false) : undefined;
  if (kind === 'float' && FLOAT_TAG.test(tag)) return floatSpelling(tag, true);
  if (kind === 'double' && FLOAT_TAG.test(tag)) return doubleSpelling(tag);
  if (kind === 'null' && tag === 'js.Undefined') return { tag, read: () => '', write() {} };
  if (kind !== 'bytes' || !isBinaryTag(tag)) return undefined;
  return {
    tag,
    read: (input) => toBase64(input.view(input.long())),
    write: (output, text) => output.blob(fromBase64(text)),
  };
}

function logicalSpelling(type: Type, logical: string): Spelling | undefined {
  if (logical === 'date' || logical.startsWith('timestamp-')) return instantSpelling(logical);
  if (logical.startsWith('local-')) return localSpelling(logical);
  if (logical.startsWith('time-')) return timeOfDaySpelling(logical);
  if (logical === 'decimal') return decimalSpelling(type);
  if (logical === 'big-decimal') return bigDecimalSpelling;
  return logical === 'uuid' ? uuidSpelling(type.kind === 'fixed') : undefined;
}

function uuidSpelling(isFixed: boolean): Spelling {
  return {
    read(input) {
      if (isFixed) return toHex(input.view(16)).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
      const start = input.position;
      const text = input.string();
      return UUID.test(text) ? text : input.breaksLogical(`Expected a uuid, found ${quote(text)}`, start);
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
