import type { Adapter, AdapterExtras, Builtin } from '../src/core/adapters/adapter.ts';
import { CodecError } from '../src/core/errors/error.ts';
import { fromCaller, traceMethods } from '../src/core/errors/trace.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { brandValue, isExactly } from '../src/core/model/brand.ts';
import { formatFloat, inFloat32, parseFloat64 } from './float.ts';

/**
 * A complex number, as Go's `complex128`.
 * @example Complex.parse('1+2i').imaginary; // 2
 */
export class Complex {
  /** The real part. */
  declare readonly real: number;
  /** The imaginary part. */
  declare readonly imaginary: number;

  /** The imaginary part defaults to 0. */
  constructor(real: number, imaginary = 0) {
    if (typeof real !== 'number' || typeof imaginary !== 'number')
      throw fromCaller(new CodecError('invalid-value', 'a Complex needs two numbers'), new.target);
    this.real = real;
    this.imaginary = imaginary;
    Object.freeze(this);
  }

  /** Reads `(1+2i)`. The parentheses and either part may be left out. */
  static parse(text: string): Complex {
    const body = String(text)
      .trim()
      .replace(/^\((.*)\)$/, '$1');
    if (!body.endsWith('i')) return new Complex(parseFloat64(body));
    // The imaginary part starts at the first later sign that is no exponent's.
    const at = body.search(/(?<=[^eE])[-+]/);
    const imaginary = parseFloat64(body.slice(Math.max(at, 0), -1).replace(/^([-+])\s+/, '$1'));
    return new Complex(at < 0 ? 0 : parseFloat64(body.slice(0, at)), imaginary);
  }

  /** Whether the other has the same parts, as `Object.is` compares them. */
  equals(other: unknown): boolean {
    return other instanceof Complex && `${other}` === `${this}`;
  }

  /** The text that Go prints, such as `(1+2i)`. */
  toString(): string {
    return `(${formatFloat(this.real)}${formatFloat(this.imaginary).replace(/^(?![-+])/, '+')}i)`;
  }

  /** The same as `toString`. */
  toJSON(): string {
    return this.toString();
  }

  static {
    brandValue(Complex, 'Complex');
    traceMethods(Complex, 'parse');
  }
}

const budgetCost = (): number => INSTANCE;
const isComplex = isExactly(Complex);
const inComplex64 = (value: Complex): Complex => new Complex(inFloat32(value.real), inFloat32(value.imaginary));

/** `Complex` as `complex128`. */
export const complex128Adapter: Builtin<Complex> = { tag: 'complex128', class: Complex, test: isComplex, budgetCost };

/** `complex64`, which only a pin chooses. */
export const complex64Adapter: Adapter<Complex> & AdapterExtras = {
  tag: 'complex64',
  test: () => false,
  accepts: isComplex,
  budgetCost,
  toText: (value) => inComplex64(value).toString(),
  fromText: (text) => inComplex64(Complex.parse(text)),
};
