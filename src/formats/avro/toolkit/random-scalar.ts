import { ESCAPE } from '../../../core/model/keys.ts';
import { digitsOf, logicalTypeOf } from '../schema/logical.ts';
import { FLOAT_TAG, INTEGER_TAG, type Type } from '../schema/types.ts';
import { isBinaryTag, spellingOf } from '../values/logical/choose-spelling.ts';
import type { Output } from '../wire/output.ts';
import type { Dice } from './dice.ts';

/** The days from 1970 to 2100. */
const DAYS = 47_482;
const PER_MILLISECOND: Record<string, number> = { millis: 1, micros: 1e3, nanos: 1e6 };

function integerOf(tag: string, kind: string, dice: Dice): bigint {
  const bits = Number(/\d+/.exec(tag)?.[0] ?? (tag === '*big.Int' ? 128 : 64));
  const room = kind === 'int' ? 32 : kind === 'long' ? 64 : Infinity;
  return tag[0] === 'u' ? dice.unsigned(Math.min(bits, room - 1)) : dice.signed(Math.min(bits, room));
}

/** A date, a time of day or both, in the logical type's unit. */
function timeOf(logical: string, dice: Dice): bigint {
  const day = logical.startsWith('time-') ? 0 : dice.below(DAYS);
  const scale = PER_MILLISECOND[logical.slice(logical.lastIndexOf('-') + 1)];
  if (!scale) return BigInt(day);
  return BigInt(day * 864e5 + dice.below(864e5)) * BigInt(scale) + BigInt(dice.below(scale));
}

function decimalOf(precision: number, scale: number, dice: Dice): string {
  const digits = (dice.pick('123456789') + dice.digits(dice.below(Math.min(precision, 40)))).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return dice.pick(['', '-']) + digits.slice(0, point) + (scale ? `.${digits.slice(point)}` : '');
}

/** The text of a value of a built-in tag. */
function textOf(tag: string, dice: Dice): string {
  if (INTEGER_TAG.test(tag)) return String(integerOf(tag, 'string', dice));
  if (FLOAT_TAG.test(tag)) return String(dice.fraction());
  if (tag.startsWith('complex')) return `(${dice.fraction()}+${dice.below(100)}i)`;
  switch (tag) {
    case 'time.Time':
      return new Date(Number(timeOf('timestamp-millis', dice))).toISOString();
    case 'time.Duration':
      return `${dice.below(1e7)}ms`;
    case 'decimal.Decimal':
      return decimalOf(12, dice.below(6), dice);
    case '*big.Rat':
      return `${dice.signed(16)}/${1 + dice.below(999)}`;
    case '*url.URL':
      return `https://example.com/${dice.word()}`;
    case 'js.URLSearchParams':
      return `${dice.word()}=${dice.word()}`;
    case 'js.RegExp':
      return `/${dice.word()}/`;
    case ESCAPE:
      return JSON.stringify(dice.text());
    default:
      return dice.word();
  }
}

function writeLogical(output: Output, type: Type, logical: string, dice: Dice): void {
  const spell = (text: string): void => spellingOf({ ...type, logical, tag: undefined })?.write(output, text);
  const hex = (count: number): string => dice.digits(count, '0123456789abcdef');
  const { precision, scale } = logical === 'decimal' ? digitsOf(type.attributes) : { precision: 20, scale: 4 };
  if (logical === 'uuid') spell(`${hex(8)}-${hex(4)}-4${hex(3)}-${dice.pick('89ab')}${hex(3)}-${hex(12)}`);
  else if (logical.endsWith('decimal')) spell(decimalOf(precision, Math.min(scale, output.limits.maxDigits), dice));
  else if (logical === 'duration') for (const most of [24, 31, 864e5]) output.uint32(dice.below(most), true);
  else output.bigint(timeOf(logical, dice));
}

/** Writes a random datum of a type that has no parts, such that its logical type or tag can read it. */
export function writeRandomScalar(output: Output, type: Type, dice: Dice): void {
  const { kind, tag } = type;
  const logical = logicalTypeOf(type.attributes);
  if (logical) writeLogical(output, type, logical, dice);
  else if (kind === 'boolean') output.uint8(dice.below(2));
  else if (kind === 'int' || kind === 'long')
    output.bigint(integerOf(tag && INTEGER_TAG.test(tag) ? tag : 'int', kind, dice));
  else if (kind === 'float') output.float32(dice.fraction(), true);
  else if (kind === 'double') output.float64(tag === undefined ? Number(dice.signed(32)) / 100 : dice.fraction(), true);
  else if (kind === 'string') output.string(tag === undefined ? dice.text() : textOf(tag, dice));
  else if (kind === 'enum') output.long(dice.below(type.symbols.length));
  else if (kind === 'bytes') {
    // Whole items of any typed array, none of which is a NaN.
    const items = tag !== undefined && isBinaryTag(tag);
    output.blob(items ? dice.bytes(dice.below(3) * 8).map((byte) => byte & 0x3f) : dice.bytes(dice.below(9)));
  } else if (kind === 'fixed') {
    output.reserve(type.size);
    output.raw(dice.bytes(type.size));
  }
}
