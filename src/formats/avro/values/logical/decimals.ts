import { bigintFromBytes, bigintToBytes } from '../../../../bytes/io/bigint.ts';
import { clip } from '../../../../core/errors/describe.ts';
import { checkDigits, type Limits, limitError } from '../../../../core/limits/limits.ts';
import { digitsOf } from '../../schema/logical.ts';
import type { Type } from '../../schema/types.ts';
import { misfit } from '../../wire/fault.ts';
import { Input } from '../../wire/input.ts';
import { Output } from '../../wire/output.ts';
import type { Conversion } from './conversion.ts';

const TAG = 'decimal.Decimal';

const countDigits = (unscaled: bigint): number => String(unscaled < 0n ? -unscaled : unscaled).length;

function checkLength(digits: number, limits: Limits): void {
  if (Math.abs(digits) > limits.maxDigits) throw limitError('The number', 'maxDigits', limits);
}

function readUnscaled(input: Input, size: number): bigint {
  const bytes = input.view(size);
  checkLength((size - 1) * 2.4, input.limiter.limits);
  return bigintFromBytes(bytes, true);
}

/** Prints a number as the adapter does: without an exponent or trailing zeros. */
function print(unscaled: bigint, scale: number, limits: Limits): string {
  checkLength(scale, limits);
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const fraction = digits.slice(-scale).replace(/(?<!0)0+$/, '');
  return (unscaled < 0n ? '-' : '') + digits.slice(0, -scale) + (fraction && `.${fraction}`);
}

function parse(text: string, limits: Limits): [unscaled: bigint, scale: number] {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(checkDigits(text, limits)) ?? [];
  if (!whole || text === '-0') misfit(`An Avro decimal cannot hold ${clip(text)}`);
  const significant = fraction.replace(/(?<!0)0+$/, '');
  return [BigInt(whole + significant), significant.length];
}

/** `decimal`, on bytes or a fixed. */
export function decimalConversion(type: Type): Conversion {
  const { precision, scale } = digitsOf(type.attributes);
  return {
    tag: TAG,
    read(input) {
      const start = input.position;
      const unscaled = readUnscaled(input, type.kind === 'fixed' ? type.size : input.long());
      if (countDigits(unscaled) > precision) {
        input.failLogicalType(`A decimal has more digits than its precision of ${precision}`, start);
      }
      return print(unscaled, scale, input.limiter.limits);
    },
    write(output, text) {
      const [digits, places] = parse(text, output.limits);
      if (places > scale) misfit([`${clip(text)} has more than the decimal's ${scale} places`, 'round it first']);
      checkLength(scale, output.limits);
      const unscaled = digits * 10n ** BigInt(scale - places);
      if (countDigits(unscaled) > precision) misfit(`${clip(text)} is beyond decimal(${precision}, ${scale})`);
      const bytes = bigintToBytes(unscaled, true);
      checkLength(((type.kind === 'fixed' ? type.size : bytes.length) - 1) * 2.4, output.limits);
      if (type.kind !== 'fixed') output.long(bytes.length);
      else for (let index = bytes.length; index < type.size; index++) output.uint8(unscaled < 0n ? 0xff : 0);
      output.raw(bytes);
    },
  };
}

/** `big-decimal`: bytes that hold the unscaled number as bytes, and then the scale. */
export const bigDecimalConversion: Conversion = {
  tag: TAG,
  read(input) {
    const { limits } = input.limiter;
    const start = input.skip(input.long());
    const inner = new Input(input.bytes.subarray(0, input.position), limits, start);
    const text = print(readUnscaled(inner, inner.long()), inner.int(), limits);
    if (inner.remaining) inner.fail('syntax', 'A big-decimal has bytes after its scale');
    return text;
  },
  write(output, text) {
    const [unscaled, scale] = parse(text, output.limits);
    const inner = new Output(output.limits);
    inner.blob(bigintToBytes(unscaled, true));
    inner.long(scale);
    output.blob(inner.finish());
  },
};
