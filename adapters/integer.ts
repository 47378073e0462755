import type { Adapter, AdapterExtras } from '../src/core/adapter.ts';
import { fail } from '../src/core/error.ts';
import { checkDigits, type Limits } from '../src/core/limits.ts';
import type { AdapterSettings } from '../src/core/rules.ts';

const words = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * The bigint `billions * 1e9 + rest`, negated if need be, or undefined from 2^63. It is several times as fast as
 * `BigInt(text)`: a double gives the upper 32 bits to within one, and 32-bit arithmetic gives the lower exactly.
 */
export function int64From(billions: number, rest: number, negative: boolean): bigint | undefined {
  const low = (Math.imul(billions, 1e9) + rest) >>> 0;
  const high = Math.floor((billions * 1e9 + rest - low) / 2 ** 32 + 0.5);
  if (high >= 2 ** 31) return undefined;
  words.setInt32(0, negative ? -low : low, true);
  words.setInt32(4, negative ? ~high + (low ? 0 : 1) : high, true);
  return words.getBigInt64(0, true);
}

/** The fast path beside `parseInteger`, for the text that an `int` gives. Undefined for any other. */
export function parseInt64(text: string): bigint | undefined {
  const { length } = text;
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  if (length === start || length > start + 19) return undefined;
  let billions = 0;
  let rest = 0;
  for (let index = start; index < length; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    if (index < length - 9) billions = billions * 10 + digit;
    else rest = (rest * 10 + digit) | 0;
  }
  return int64From(billions, rest, start === 1);
}

/** Reads an integer as people write one: with a sign, underscores, or a `0x`, `0o` or `0b` prefix. */
export function parseInteger(text: string, limits: Limits): bigint {
  const bare = text.length > limits.maxDigits * 2 ? text : text.trim().replace(/(?<=[\da-f])_(?=[\da-f])/gi, '');
  const match = /^([-+]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.exec(checkDigits(bare, limits));
  if (!match) return fail('invalid-payload', 'expected a whole number');
  const size = BigInt(match[2] as string);
  // Hexadecimal is shorter than the decimal digits that would be written back.
  if (/x/i.test(bare)) checkDigits(String(size), limits);
  return match[1] === '-' ? -size : size;
}

const isInt64 = (value: unknown): boolean => typeof value === 'bigint' && BigInt.asIntN(64, value) === value;

/** The tag that a bigint takes by default. */
export function integerTag(value: bigint): string {
  return isInt64(value) ? 'int' : '*big.Int';
}

const isWhole = (value: unknown): boolean =>
  typeof value === 'bigint' || (Number.isSafeInteger(value) && !Object.is(value, -0));

function sized(tag: string, bits: number, limits: Limits, asNumber = bits < 64) {
  const min = tag[0] === 'u' ? 0n : -(2n ** BigInt(bits - 1));
  const max = min + 2n ** BigInt(bits) - 1n;
  const inRange = <T extends number | bigint>(value: T): T =>
    value >= min && value <= max ? value : fail('invalid-value', `the range is ${min} to ${max}`);
  return {
    tag,
    accepts: isWhole,
    toText: (value: number | bigint): string => `${inRange(value)}`,
    fromText(text: string): number | bigint {
      const value = inRange(parseInt64(text) ?? parseInteger(text, limits));
      return asNumber && Number.isSafeInteger(Number(value)) ? Number(value) : value;
    },
  };
}

/** `int`, `*big.Int`, and Go's sized integers, which only a pin chooses. */
export function integerAdapters({ limits, intIsNumber }: AdapterSettings): Adapter[] {
  const checked = sized('int', 64, limits, intIsNumber);
  const int: Adapter<number | bigint> = intIsNumber
    ? { ...checked, test: (value) => typeof value === 'number' && isWhole(value) }
    : {
        ...checked,
        test: isInt64,
        toText: (value) => (isInt64(value) ? value.toString() : checked.toText(value)),
        fromText: (text) => parseInt64(text) ?? checked.fromText(text),
      };
  const big: Adapter<bigint> & AdapterExtras = {
    tag: '*big.Int',
    test: (value) => typeof value === 'bigint',
    accepts: isWhole,
    toText(value) {
      // Printing millions of digits takes seconds, so measure in hexadecimal first, which is linear.
      checkDigits(value.toString(16).replace(/[a-f]/g, '0'), limits);
      return checkDigits(String(value), limits);
    },
    fromText: (text) => parseInteger(text, limits),
  };
  const pins = [8, 16, 32, 64].flatMap((bits) => [
    sized(`int${bits}`, bits, limits),
    sized(`uint${bits}`, bits, limits),
  ]);
  return [int, big, sized('uint', 64, limits), ...pins] as Adapter[];
}
