import type { Registry } from '../../core/registry.ts';
import type { OwnNative, Rules } from '../../core/rules.ts';
import { fromPlainText } from './decimal128.ts';
import { isInt32 } from './elements.ts';
import { isLongText, MONGO_TYPES } from './mongo-types.ts';

type Options = Pick<Rules, 'exact' | 'intIsNumber'>;

/** The tag that an int64 reads as. Where `int` is a number, only a pin tells it from an int32. */
export const longTag = ({ exact, intIsNumber }: Options): string => (exact && intIsNumber ? 'int64' : 'int');

/** What BSON holds. An integer takes an int64 only where that reads back as its own type, so the options count. */
export function nativeFor(options: Options, registry?: Registry): OwnNative {
  const { exact, intIsNumber } = options;
  function scalar(tag: string, text: string): boolean {
    switch (tag) {
      case 'int':
        return !(exact && intIsNumber);
      case 'int64':
        return exact || !intIsNumber;
      case 'int32':
      case 'float64':
        return true;
      case 'time.Time':
        // Nothing finer than a millisecond, and no offset.
        return /:\d\d(\.\d{1,3})?Z$/.test(text);
      default:
        return tag === 'decimal.Decimal' && fromPlainText(text) !== undefined;
    }
  }
  function box(tag: string, text: string): boolean {
    // `/core` has no adapter for decimals, so there they are of an unknown tag.
    if (tag === 'decimal.Decimal') return fromPlainText(text) !== undefined;
    if (Object.hasOwn(MONGO_TYPES, tag) && MONGO_TYPES[tag]?.holds(text)) return true;
    // The package's wrappers for bytes and numbers are pins by another name.
    if (!registry?.byTag.has(tag)) return false;
    if (tag === 'bson.Binary') return text.startsWith('00:');
    if (tag === 'bson.Int32') return isInt32(Number(text));
    return tag === 'bson.Long' ? isLongText(text) : tag === 'bson.Double';
  }
  return {
    bytes: true,
    number: (value) => typeof value === 'number' || BigInt.asIntN(64, value) === value,
    scalar: (tag, text) => !!registry?.isBuiltin(tag) && scalar(tag, text),
    box: (tag, payload) => typeof payload === 'string' && box(tag, payload),
  };
}
