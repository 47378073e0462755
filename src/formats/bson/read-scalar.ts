import { formatInstant } from '../../../adapters/rfc3339.ts';
import { narrow } from '../../bytes/io/bigint.ts';
import type { ByteReader } from '../../bytes/io/reader.ts';
import { typedFloat } from '../../bytes/native/scalars.ts';
import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { toBase64 } from '../../core/text/base64.ts';
import { fromPlainText, toExactText, toPlainText } from './decimal128.ts';
import { fitsDate, isInt32, Subtype, Type } from './elements.ts';
import { MONGO_TYPES, toHex, toUuid } from './mongo-types.ts';
import { readString } from './strings.ts';

const READERS = /* @__PURE__ */ new Map(
  /* @__PURE__ */ Object.entries(MONGO_TYPES).map(([tag, { type, read }]) => [type, { tag, read }]),
);

/**
 * Reads a value that is no document or array, or gives undefined for an unknown type. With `keepsTypes`, a number keeps
 * what is needed to write it back as it came.
 */
export function readScalar(input: ByteReader, type: Type, keepsTypes: boolean, rules: Rules): Node | undefined {
  switch (type) {
    case Type.String:
      return readString(input);
    case Type.Int32:
      return input.int32(true);
    case Type.Null:
      return null;
    case Type.Double: {
      const value = input.float64(true);
      return keepsTypes ? typedFloat(value, 'float64', isInt32(value), rules) : value;
    }
    case Type.Boolean: {
      const byte = input.uint8();
      return byte < 2 ? byte === 1 : input.fail('syntax', `A boolean is 0 or 1, not ${byte}`, input.position - 1);
    }
    case Type.Int64:
      return readLong(input.int64(true), keepsTypes, rules);
    case Type.DateTime: {
      const time = input.int64(true);
      return fitsDate(time) ? new Box('time.Time', formatInstant(Number(time))) : new Box('bson.DateTime', `${time}`);
    }
    case Type.Decimal128:
      return readDecimal(input.uint64(true) | (input.uint64(true) << 64n), keepsTypes, rules);
    case Type.Binary:
      return readBinary(input, rules);
  }
  const mongo = READERS.get(type);
  return mongo?.read && new Box(mongo.tag, mongo.read(input));
}

function readLong(value: bigint, keepsTypes: boolean, rules: Rules): Node {
  // Where `int` is a number, only a pin tells a small int64 from an int32.
  const tag = rules.exact && rules.intIsNumber && typeof narrow(value) === 'number' ? 'int64' : 'int';
  if (!keepsTypes || !hasBuiltin(rules.registry, tag)) return rules.intIsNumber && !rules.exact ? narrow(value) : value;
  return tag === 'int' ? new Box(tag, String(value)) : rules.keys.box(tag, String(value));
}

function readDecimal(bits: bigint, keepsTypes: boolean, rules: Rules): Node {
  const text = toPlainText(bits);
  // Sixteen bytes can stand for six thousand digits.
  rules.budget.spend(text.length);
  const losesBits = keepsTypes && rules.exact && fromPlainText(text) !== bits;
  return losesBits ? new Box('bson.Decimal128', toExactText(bits)) : new Box('decimal.Decimal', text);
}

function readBinary(input: ByteReader, rules: Rules): Node {
  const start = input.position;
  let size = input.int32(true);
  const subtype = input.uint8();
  if (subtype === Subtype.Generic) {
    rules.budget.spend(INSTANCE);
    return input.copy(size);
  }
  if (subtype === Subtype.Old) {
    size -= 4;
    if (input.int32(true) !== size) input.fail('syntax', 'The two lengths of binary subtype 2 disagree', start);
  }
  const bytes = input.view(size);
  if (subtype === Subtype.Uuid && size === 16) return new Box('bson.UUID', toUuid(bytes));
  return new Box('bson.Binary', `${toHex(Uint8Array.of(subtype))}:${toBase64(bytes)}`);
}
