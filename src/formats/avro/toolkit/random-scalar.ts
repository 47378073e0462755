import { ESCAPE } from '../../../core/model/keys.ts';
import { digitsOf, logicalTypeOf } from '../schema/logical.ts';
import { FLOAT_TAG, INTEGER_TAG, type Type } from '../schema/types.ts';
import { conversionOf, isBinaryTag } from '../values/logical/choose-conversion.ts';
import type { Output } from '../wire/output.ts';
import type { SeededRandom } from './seeded-random.ts';

/** The days from 1970 to 2100. */
const DAYS = 47_482;
const PER_MILLISECOND: Record<string, number> = { millis: 1, micros: 1e3, nanos: 1e6 };

function integerOf(tag: string, kind: string, rng: SeededRandom): bigint {
  const bits = Number(/\d+/.exec(tag)?.[0] ?? (tag === '*big.Int' ? 128 : 64));
  const room = kind === 'int' ? 32 : kind === 'long' ? 64 : Infinity;
  return tag[0] === 'u' ? rng.unsigned(Math.min(bits, room - 1)) : rng.signed(Math.min(bits, room));
}

/** A date, a time of day or both, in the logical type's unit. */
function timeOf(logical: string, rng: SeededRandom): bigint {
  const day = logical.startsWith('time-') ? 0 : rng.below(DAYS);
  const scale = PER_MILLISECOND[logical.slice(logical.lastIndexOf('-') + 1)];
  if (!scale) return BigInt(day);
  return BigInt(day * 864e5 + rng.below(864e5)) * BigInt(scale) + BigInt(rng.below(scale));
}

function decimalOf(precision: number, scale: number, rng: SeededRandom): string {
  const digits = (rng.pick('123456789') + rng.digits(rng.below(Math.min(precision, 40)))).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return rng.pick(['', '-']) + digits.slice(0, point) + (scale ? `.${digits.slice(point)}` : '');
}

/** The text of a value of a built-in tag. */
function textOf(tag: string, rng: SeededRandom): string {
  if (INTEGER_TAG.test(tag)) return String(integerOf(tag, 'string', rng));
  if (FLOAT_TAG.test(tag)) return String(rng.fraction());
  if (tag.startsWith('complex')) return `(${rng.fraction()}+${rng.below(100)}i)`;
  switch (tag) {
    case 'time.Time':
      return new Date(Number(timeOf('timestamp-millis', rng))).toISOString();
    case 'time.Duration':
      return `${rng.below(1e7)}ms`;
    case 'decimal.Decimal':
      return decimalOf(12, rng.below(6), rng);
    case '*big.Rat':
      return `${rng.signed(16)}/${1 + rng.below(999)}`;
    case 'typedmap.ByteSize':
      return `${rng.below(4096)}KiB`;
    case '*url.URL':
      return `https://example.com/${rng.word()}`;
    case 'js.URLSearchParams':
      return `${rng.word()}=${rng.word()}`;
    case 'js.RegExp':
      return `/${rng.word()}/`;
    case ESCAPE:
      return JSON.stringify(rng.text());
    default:
      return rng.word();
  }
}

function writeLogical(output: Output, type: Type, logical: string, rng: SeededRandom): void {
  const spell = (text: string): void => conversionOf({ ...type, logical, tag: undefined })?.write(output, text);
  const hex = (count: number): string => rng.digits(count, '0123456789abcdef');
  const { precision, scale } = logical === 'decimal' ? digitsOf(type.attributes) : { precision: 20, scale: 4 };
  if (logical === 'uuid') spell(`${hex(8)}-${hex(4)}-4${hex(3)}-${rng.pick('89ab')}${hex(3)}-${hex(12)}`);
  else if (logical.endsWith('decimal')) spell(decimalOf(precision, Math.min(scale, output.limits.maxDigits), rng));
  else if (logical === 'duration') for (const most of [24, 31, 864e5]) output.uint32(rng.below(most), true);
  else output.bigint(timeOf(logical, rng));
}

/** Writes a random datum of a type that has no parts, such that its logical type or tag can read it. */
export function writeRandomScalar(output: Output, type: Type, rng: SeededRandom): void {
  const { kind, tag } = type;
  const logical = logicalTypeOf(type.attributes);
  if (logical) writeLogical(output, type, logical, rng);
  else if (kind === 'boolean') output.uint8(rng.below(2));
  else if (kind === 'int' || kind === 'long')
    output.bigint(integerOf(tag && INTEGER_TAG.test(tag) ? tag : 'int', kind, rng));
  else if (kind === 'float') output.float32(rng.fraction(), true);
  else if (kind === 'double') output.float64(tag === undefined ? Number(rng.signed(32)) / 100 : rng.fraction(), true);
  else if (kind === 'string') output.string(tag === undefined ? rng.text() : textOf(tag, rng));
  else if (kind === 'enum') output.long(rng.below(type.symbols.length));
  else if (kind === 'bytes') {
    // Whole items of any typed array, none of which is a NaN.
    const items = tag !== undefined && isBinaryTag(tag);
    output.blob(items ? rng.bytes(rng.below(3) * 8).map((byte) => byte & 0x3f) : rng.bytes(rng.below(9)));
  } else if (kind === 'fixed') {
    output.reserve(type.size);
    output.raw(rng.bytes(type.size));
  }
}
