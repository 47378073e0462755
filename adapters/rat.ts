import type { Builtin } from '../src/core/adapters/adapter.ts';
import { describe } from '../src/core/errors/describe.ts';
import { CodecError, fail } from '../src/core/errors/error.ts';
import { fromCaller, traceMethods } from '../src/core/errors/trace.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { checkDigits, DEFAULT_LIMITS, type Limits } from '../src/core/limits/limits.ts';
import { brandValue, isExactly, orderBy } from '../src/core/model/brand.ts';
import type { AdapterSettings } from '../src/core/rules.ts';
import { ratio } from './arithmetic.ts';

/**
 * An exact fraction in lowest terms, as Go's `*big.Rat`.
 * @example Rat.parse('0.25').equals(new Rat(1n, 4n)); // true
 */
export class Rat {
  /** The numerator, which carries the sign. */
  declare readonly numerator: bigint;
  /** The denominator, always positive. */
  declare readonly denominator: bigint;

  /** The denominator defaults to 1. */
  constructor(numerator: bigint, denominator = 1n) {
    if (typeof numerator !== 'bigint' || typeof denominator !== 'bigint' || !denominator) {
      throw fromCaller(
        new CodecError('invalid-value', 'a Rat needs two bigints, and a denominator other than zero'),
        new.target,
      );
    }
    let divisor = denominator;
    for (let rest = numerator; rest; ) {
      const next = divisor % rest;
      divisor = rest;
      rest = next;
    }
    if (divisor < 0n !== denominator < 0n) divisor = -divisor;
    this.numerator = numerator / divisor;
    this.denominator = denominator / divisor;
    Object.freeze(this);
  }

  /** Reads a fraction (`1/2`) or a decimal number (`0.5`, `5e-1`), within the default `maxDigits`. */
  static parse(text: string): Rat {
    return parseRat(String(text), DEFAULT_LIMITS);
  }

  /**
   * The sum. Here and in its siblings, the result is exact.
   * @example Rat.parse('1/2').add(Rat.parse('1/3')).toString(); // '5/6'
   */
  add(other: Rat): Rat {
    const { numerator, denominator } = checked(other);
    return new Rat(this.numerator * denominator + numerator * this.denominator, this.denominator * denominator);
  }

  /** The difference. */
  subtract(other: Rat): Rat {
    const { numerator, denominator } = checked(other);
    return new Rat(this.numerator * denominator - numerator * this.denominator, this.denominator * denominator);
  }

  /** The product. */
  multiply(other: Rat): Rat {
    const { numerator, denominator } = checked(other);
    return new Rat(this.numerator * numerator, this.denominator * denominator);
  }

  /** The quotient. */
  divide(other: Rat): Rat {
    const { numerator, denominator } = checked(other);
    if (!numerator) fail('invalid-value', 'a Rat cannot be divided by zero');
    return new Rat(this.numerator * denominator, this.denominator * numerator);
  }

  /** -1 if this is less than the other, 1 if it is more, else 0. It is exact, where `<` compares the nearest doubles. */
  compare(other: Rat): number {
    const { numerator, denominator } = checked(other);
    return Math.sign(Number(this.numerator * denominator - numerator * this.denominator));
  }

  /** Whether the other is a Rat of the same value. */
  equals(other: unknown): boolean {
    return other instanceof Rat && other.numerator === this.numerator && other.denominator === this.denominator;
  }

  /** The text that Go writes: `1/2`, or `2` for a whole number. */
  toString(): string {
    return this.denominator === 1n ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }

  /** The same as `toString`. */
  toJSON(): string {
    return this.toString();
  }

  static {
    brandValue(Rat, 'Rat');
    traceMethods(Rat, 'parse');
    traceMethods(Rat.prototype, 'add', 'subtract', 'multiply', 'divide', 'compare');
    orderBy(Rat, ({ numerator, denominator }) => ratio(numerator, denominator));
  }
}

function checked(other: Rat): Rat {
  if (typeof other?.numerator === 'bigint' && typeof other.denominator === 'bigint') return other;
  return fail('invalid-value', [`Expected a Rat, found ${describe(other)}`, "make one, as in Rat.parse('1/2')"]);
}

/** A short fraction as it is written, which needs no scaling. */
const SHORT = /^(-?\d{1,18})(?:\/(\d{1,18}))?$/;

function parseRat(text: string, limits: Limits): Rat {
  const short = text.length <= limits.maxDigits && SHORT.exec(text);
  if (short) return new Rat(BigInt(short[1] as string), BigInt(short[2] ?? 1));
  const parts = text.split('/', 3).map((part) => checkDigits(part.trim(), limits));
  const [top = '', bottom = '1'] = parts;
  const match = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(top);
  if (!match || parts.length > 2 || !/^\d+$/.test(bottom))
    return fail('invalid-payload', 'expected a fraction such as 1/2');
  const [, sign, whole, fraction = '', exponent = 0] = match;
  const shift = Number(exponent) - fraction.length;
  const power = (count: number): bigint => 10n ** BigInt(Math.max(count, 0));
  return new Rat(BigInt(`${sign}${whole}${fraction}`) * power(shift), BigInt(bottom) * power(-shift));
}

/** `Rat` as `*big.Rat`. */
export function ratAdapter({ limits }: AdapterSettings): Builtin<Rat> {
  const toText = (value: Rat): string => value.toString().replace(/\d+/g, (digits) => checkDigits(digits, limits));
  return {
    tag: '*big.Rat',
    class: Rat,
    test: isExactly(Rat),
    // Euclid's algorithm takes up to five steps for each digit, each over all the digits.
    budgetCost(text: string) {
      if (SHORT.test(text)) return Math.max(text.length * 32, 128);
      const digits = Math.min(text.length + Number(/e[-+]?(\d+)/i.exec(text)?.[1] ?? 0), limits.maxDigits * 2);
      return INSTANCE * 2 + digits * (digits / 6.2 + 30);
    },
    toText,
    fromText(text) {
      const value = parseRat(text, limits);
      // An exponent can stand for more digits than may be written back.
      if (/[e.]/i.test(text)) toText(value);
      return value;
    },
  };
}
