import type { Adapter, AdapterExtras } from '../src/core/adapters/adapter.ts';
import { fail } from '../src/core/errors/error.ts';
import { checkDigits, type Limits } from '../src/core/limits/limits.ts';
import { isWholeNumber } from '../src/core/model/numbers.ts';
import type { AdapterSettings } from '../src/core/rules.ts';

/** Reads an integer as people write one: with a sign, underscores, a `0x`, `0o` or `0b` prefix, or as `8080.0`. */
export function parseInteger(text: string, limits: Limits): bigint {
  const bare = text.length > limits.maxDigits * 2 ? text : text.trim().replace(/(?<=[\da-f])_(?=[\da-f])/gi, '');
  const match = /^([-+]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.exec(checkDigits(bare, limits));
  if (!match) return parseWholeFloat(bare);
  const size = BigInt(match[2] as string);
  // Hexadecimal is shorter than the decimal digits that would be written back.
  if (/x/i.test(bare)) checkDigits(String(size), limits);
  return match[1] === '-' ? -size : size;
}

/** Programs whose numbers are all floats write `8080.0` and `1e+06`. */
function parseWholeFloat(text: string): bigint {
  const [, whole, fraction = '', exponent = 0] = /^([-+]?\d+)(?:\.(\d+))?(?:e\+?(\d\d?))?$/i.exec(text) ?? [];
  const places = Number(exponent);
  if (!whole || /[1-9]/.test(fraction.slice(places))) fail('invalid-payload', 'expected a whole number');
  return BigInt(whole + fraction.padEnd(places, '0').slice(0, places));
}

/** Whether a value is a bigint that Go's `int` holds. */
export const isInt64 = (value: unknown): boolean => typeof value === 'bigint' && BigInt.asIntN(64, value) === value;

/** The tag that a bigint takes by default. */
export function integerTag(value: bigint): string {
  return isInt64(value) ? 'int' : '*big.Int';
}

const isWhole = (value: unknown): boolean => typeof value === 'bigint' || isWholeNumber(value);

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
      const value = inRange(/^-?\d{1,20}$/.test(text) ? BigInt(text) : parseInteger(text, limits));
      return asNumber && Number.isSafeInteger(Number(value)) ? Number(value) : value;
    },
  };
}

/** `int`, `*big.Int`, and Go's sized integers, which only a pin chooses. */
export function integerAdapters({ limits, intIsNumber }: AdapterSettings): Adapter[] {
  const int: Adapter<number | bigint> = {
    ...sized('int', 64, limits, intIsNumber),
    test: intIsNumber ? (value) => typeof value === 'number' && isWhole(value) : isInt64,
  };
  const big: Adapter<bigint> & AdapterExtras = {
    tag: '*big.Int',
    test: (value) => typeof value === 'bigint',
    accepts: isWhole,
    budgetCost: (text: string) => Math.min(text.length, limits.maxDigits) ** 2 / 500,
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
