import type { Adapter, AdapterExtras } from '../src/core/adapters/adapter.ts';
import { spellScalar } from '../src/core/errors/describe.ts';
import { fail } from '../src/core/errors/error.ts';
import { isJsonSafeNumber } from '../src/core/model/numbers.ts';

/** Writes a number as Go's `%v` does: the shortest digits, with an exponent below 1e-4 and from 1e+06. */
export function formatFloat(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? '+Inf' : value < 0 ? '-Inf' : 'NaN';
  if (value === 0) return spellScalar(value);
  const size = Math.abs(value);
  return size >= 1e-4 && size < 1e6 ? String(value) : value.toExponential().replace(/(?<=e.)\d$/, '0$&');
}

/** Reads a number, with NaN and the infinities as Go, JavaScript or YAML spell them. */
export function parseFloat64(given: string): number {
  const text = given.trim();
  if (/^[-+]?\.?nan$/i.test(text)) return NaN;
  if (/^[-+]?\.?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  if (!/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) fail('invalid-payload', 'expected a number');
  return Number.isFinite(Number(text)) ? Number(text) : fail('invalid-payload', 'the number is beyond float64');
}

/** Refuses a finite number that float32 would make infinite. The digits stay as they are. */
export function inFloat32(value: number): number {
  const overflows = Number.isFinite(value) && !Number.isFinite(Math.fround(value));
  return overflows ? fail('invalid-value', 'the number is beyond float32') : value;
}

const isNumber = (value: unknown): boolean => typeof value === 'number';

/** The numbers that JSON lacks, and pinned ones, as `float64`. */
export const float64Adapter: Adapter<number> & AdapterExtras = {
  tag: 'float64',
  test: (value) => isNumber(value) && !isJsonSafeNumber(value),
  accepts: isNumber,
  toText: formatFloat,
  fromText: parseFloat64,
};

/** `float32`, which only a pin chooses. */
export const float32Adapter: Adapter<number> & AdapterExtras = {
  tag: 'float32',
  test: () => false,
  accepts: isNumber,
  toText: (value) => formatFloat(inFloat32(value)),
  fromText: (text) => inFloat32(parseFloat64(text)),
};
