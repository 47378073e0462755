import { parseFloat64 } from '../../../adapters/float.ts';
import { floatToNative } from '../../bytes/native/scalars.ts';
import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { OwnNative, Rules } from '../../core/rules.ts';
import { fromBase64 } from '../../core/text/base64.ts';
import { fromPlainText } from './decimal128.ts';
import { isInt32 } from './elements.ts';
import { isLongText, MONGO_TYPES } from './mongo-types.ts';

/** What BSON holds with or without an adapter. `/core` has none for decimals, so there they are of an unknown tag. */
export const native: OwnNative = {
  bytes: true,
  number: (value) => typeof value === 'number' || BigInt.asIntN(64, value) === value,
  box(tag, text) {
    if (typeof text !== 'string') return false;
    if (tag === 'decimal.Decimal') return fromPlainText(text) !== undefined;
    return Object.hasOwn(MONGO_TYPES, tag) && !!MONGO_TYPES[tag]?.isValid(text);
  },
};

function double(text: string): Node {
  const value = parseFloat64(text);
  return floatToNative(value, 'float64', isInt32(value));
}

/** The `bson` package's wrappers for bytes and numbers only choose a wire type, as a pin does. */
function wrapperToNative(tag: string, text: string): Node | undefined {
  if (tag === 'bson.Binary') return text.startsWith('00:') ? fromBase64(text.slice(3)) : undefined;
  if (tag === 'bson.Long') return isLongText(text) ? new Box('int', text) : undefined;
  if (tag === 'bson.Int32') return isInt32(Number(text)) ? Number(text) : undefined;
  return tag === 'bson.Double' ? double(text) : undefined;
}

/** An adapter's payload in BSON's own type, if that reads back equal. */
export function toNative(tag: string, text: Node, { exact, intIsNumber, registry }: Rules): Node | undefined {
  if (typeof text !== 'string') return undefined;
  if (tag.startsWith('bson.')) return wrapperToNative(tag, text);
  if (!hasBuiltin(registry, tag)) return undefined;
  switch (tag) {
    case 'int':
      return exact && intIsNumber ? undefined : new Box(tag, text);
    case 'int64':
      return exact || !intIsNumber ? new Box('int', text) : undefined;
    case '*big.Int':
      // Under `integers: 'number'` every bigint has this tag, and an int64 reads back as a bigint only beyond 2^53.
      return intIsNumber && isLongText(text) && !Number.isSafeInteger(Number(text)) ? new Box('int', text) : undefined;
    case 'int32':
      return Number(text);
    case 'float64':
      return double(text);
    case 'time.Time':
      // A BSON date holds whole milliseconds, and no offset.
      return /:\d\d(\.\d{1,3})?Z$/.test(text) ? new Box(tag, text) : undefined;
    default:
      return tag === 'decimal.Decimal' && fromPlainText(text) !== undefined ? new Box(tag, text) : undefined;
  }
}
