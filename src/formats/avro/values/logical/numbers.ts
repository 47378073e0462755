import { formatFloat, parseFloat64 } from '../../../../../adapters/float.ts';
import { parseInteger } from '../../../../../adapters/integer.ts';
import { hasBuiltin } from '../../../../core/adapters/adapter-registry.ts';
import { clip } from '../../../../core/errors/describe.ts';
import type { Reason } from '../../../../core/errors/error.ts';
import type { Rules } from '../../../../core/rules.ts';
import type { Type } from '../../schema/types.ts';
import { Fault, misfit } from '../../wire/fault.ts';
import type { Output } from '../../wire/output.ts';
import type { Conversion } from './conversion.ts';

/** The number with the fewest digits that is the same float: 0.1 for 0.10000000149011612. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits <= 9 && value && Number.isFinite(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** What an Avro int holds, for messages. */
export const INT_RANGE = 'from -2147483648 to 2147483647';

/** Writes an integer as an int or long, if it is in range. */
export function writeInteger(output: Output, kind: string, value: bigint): void {
  const bits = kind === 'int' ? 32 : 64;
  if (BigInt.asIntN(bits, value) !== value) {
    const range = bits === 32 ? `, ${INT_RANGE}` : '';
    misfit(`${clip(String(value))} is beyond the ${bits} bits of an Avro ${kind}${range}`);
  }
  output.bigint(value);
}

/** Whether a type is a `long` tagged `*big.Int` whose bigints can be written directly, without their adapter's text. */
export function holdsBigints({ kind, tag, logical }: Type, { registry, limits }: Rules): boolean {
  return kind === 'long' && tag === '*big.Int' && !logical && hasBuiltin(registry, tag) && limits.maxDigits >= 20;
}

/** An integer as an int or long. */
export function integerConversion(tag: string, kind: string): Conversion {
  return {
    tag,
    read: (input) => String(kind === 'int' ? input.int() : input.bigint()),
    write: (output, text) => writeInteger(output, kind, parseInteger(text, output.limits)),
  };
}

/** Writes a number as a float, if it would come back. With `shortest`, the float is read by its shortest digits. */
export function writeFloat(output: Output, value: number, shortest: boolean): void {
  const rounded = Math.fround(value);
  if (!Object.is(shortest ? shortestFloat(rounded) : rounded, value)) {
    if (!Number.isFinite(rounded)) misfit(`${value} is beyond the range of an Avro float`);
    if (shortest) misfit([`An Avro float would round ${value}`, 'write fewer digits, or use a double']);
    const reason: Reason = [`An Avro float would round ${value}`, 'use Math.fround, or give avro() roundFloats: true'];
    throw new Fault('schema-mismatch', reason, { topic: 'round-floats' });
  }
  output.float32(value, true);
}

/** A number as a float. */
export function floatConversion(tag: string, shortest: boolean): Conversion {
  return {
    tag,
    read: (input) => formatFloat(shortest ? shortestFloat(input.float32(true)) : input.float32(true)),
    write: (output, text) => writeFloat(output, parseFloat64(text), shortest),
  };
}

/** A number as a double. */
export function doubleConversion(tag: string): Conversion {
  return {
    tag,
    read: (input) => formatFloat(input.float64(true)),
    write: (output, text) => output.float64(parseFloat64(text), true),
  };
}
