import { parseFloat64 } from '../../../../../adapters/float.ts';
import { hasBuiltin } from '../../../../core/adapters/adapter-registry.ts';
import type { Rules } from '../../../../core/rules.ts';
import { INTEGERS, type Type } from '../../schema/types.ts';
import { conversionOf, DURATION_PARTS } from '../logical/choose-conversion.ts';
import { holdsBigints } from '../logical/numbers.ts';
import { LAST_DATE } from '../logical/times.ts';
import type { Read } from './read-tagged.ts';

/** Reads a primitive or a fixed as the reader's type, which is the writer's or a promotion of it. */
export function readScalar(writer: Type, reader: Type, rules: Rules): Read {
  if (writer.kind !== reader.kind && (reader.kind === 'float' || reader.kind === 'double')) {
    const digits = conversionOf({ ...writer, logical: undefined });
    if (reader.kind === 'double') return (input) => (digits ? parseFloat64(digits.read(input)) : input.float32(true));
    const pins = reader.tag === undefined && hasBuiltin(rules.registry, 'float32');
    return (input) => {
      const value = nearestFloat(input.bigint());
      return pins && !input.lowers ? input.pinned('float32', value) : value;
    };
  }
  const conversion = conversionOf(reader);
  const carry = reader.kind === 'double' && !conversion && rules.native?.carry;
  if (carry) {
    return (input) => {
      const value = input.float64(true);
      return (input.pins && !input.lowers && carry(value)) || value;
    };
  }
  if (!conversion) return readPlain(reader);
  const { tag } = conversion;
  if (tag === undefined) return conversion.read;
  const throughText: Read = (input) => input.tagged(tag, conversion.read(input));
  if (holdsBigints(reader, rules)) return (input) => (input.pins || input.lowers ? throughText(input) : input.bigint());
  if (reader.tag !== undefined) return throughText;

  // The commonest types skip the text, unless a pin is due or a user's adapter has their tag.
  const { registry, intIsNumber } = rules;
  const isBuiltin = hasBuiltin(registry, tag);
  if (reader.logical) {
    if (reader.logical !== 'timestamp-millis' || !isBuiltin) return throughText;
    return (input) => {
      const start = input.position;
      const time = input.long();
      if (time >= -LAST_DATE && time <= LAST_DATE && !input.lowers) return new Date(time);
      input.position = start;
      return throughText(input);
    };
  }
  if (reader.kind !== 'long') {
    const read: Read = reader.kind === 'int' ? (input) => input.int() : (input) => input.float32(true);
    return isBuiltin ? (input) => (input.pins || input.lowers ? throughText(input) : read(input)) : read;
  }
  if (!isBuiltin && registry.byTag.has(tag)) return throughText;
  if ((reader.attributes[INTEGERS] ?? (intIsNumber ? 'number' : 'bigint')) !== 'number')
    return (input) => input.bigint();
  return (input) => {
    const start = input.position;
    const value = input.long();
    if (Number.isSafeInteger(value)) return value;
    input.position = start;
    return isBuiltin && intIsNumber ? throughText(input) : input.bigint();
  };
}

/** The float nearest to a long. A sticky bit stands for the bits that a double drops, to avoid rounding twice. */
function nearestFloat(integer: bigint): number {
  const size = integer < 0n ? -integer : integer;
  const sticky = size >> 53n && size & 0xfffn ? (size & ~0xfffn) | 0x800n : size;
  return Math.fround(Number(integer < 0n ? -sticky : sticky));
}

function readPlain(type: Type): Read {
  if (type.logical === 'duration') {
    return (input) => Object.fromEntries(DURATION_PARTS.map((part) => [part, input.uint32(true)]));
  }
  switch (type.kind) {
    case 'boolean':
      return (input) => input.boolean();
    case 'double':
      return (input) => input.float64(true);
    case 'string':
      return (input) => input.string();
    case 'bytes':
      return (input) => input.copy(input.long());
    case 'fixed':
      return (input) => input.copy(type.size);
    default:
      return readNull(type.pin);
  }
}

function readNull(pin: string | undefined): Read {
  if (pin === undefined) return () => null;
  return (input) => (input.rules.registry.byTag.get(pin)?.isText ? input.tagged(pin, null) : null);
}
