import type { DescField } from '@bufbuild/protobuf';
import { describe } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { isWholeNumber } from '../../../core/model/numbers.ts';
import { kindOf } from '../../../core/model/objects.ts';
import { type WireReader, WireType, type WireWriter } from '../wire.ts';

/** One of the scalar types of a field. */
export interface Scalar {
  readonly name: string;
  readonly wireType: WireType;
  /** The value of a field that is absent. */
  zero(): unknown;
  read(input: WireReader, end: number): unknown;
  /** Gives the value as it reads back, or refuses it. */
  fit(value: unknown, roundFloats?: boolean): unknown;
  write(output: WireWriter, value: never): void;
}

/** Refuses a value that a field cannot hold. */
export function refuseValue(expected: string, value: unknown): never {
  const advice = value === null ? 'leave the field out' : undefined;
  return fail('schema-mismatch', [`Expected ${expected}, found ${describe(value)}`, advice]);
}

type Coding = readonly [WireType, (input: WireReader) => bigint, (output: WireWriter, value: bigint) => void];

const VARINT: Coding = [WireType.Varint, (input) => input.bigVarint(), (output, value) => output.bigVarint(value)];
const I64: Coding = [WireType.I64, (input) => input.uint64(true), (output, value) => output.uint64(value, true)];
const I32: Coding = [
  WireType.I32,
  (input) => BigInt(input.uint32(true)),
  (output, value) => output.uint32(Number(value), true),
];

function zigZag(bits: number): Coding {
  const unfold = (folded: bigint): bigint => (folded >> 1n) ^ -(folded & 1n);
  return [
    WireType.Varint,
    (input) => unfold(BigInt.asUintN(bits, input.bigVarint())),
    (output, value) => output.bigVarint((value << 1n) ^ (value >> 63n)),
  ];
}

function integer(name: string, [wireType, read, write]: Coding): Scalar {
  const bits = name.endsWith('32') ? 32 : 64;
  // The specification truncates a number that is wider than its field, as a cast in C++ does.
  const cut = (value: bigint): bigint => (/^[uf]/.test(name) ? BigInt.asUintN : BigInt.asIntN)(bits, value);
  const own = bits === 32 ? Number : (value: bigint) => value;
  return {
    name,
    wireType,
    zero: () => own(0n),
    read: (input) => own(cut(read(input))),
    fit(value) {
      const isWhole = typeof value === 'bigint' || isWholeNumber(value);
      const whole = isWhole ? BigInt(value as number) : refuseValue(`a whole number for ${name}`, value);
      return cut(whole) === whole ? own(whole) : fail('schema-mismatch', `The number is beyond the range of ${name}`);
    },
    write: (output, value: number | bigint) => write(output, BigInt(value)),
  };
}

function fitFloat(value: unknown, roundFloats?: boolean): number {
  if (typeof value !== 'number') return refuseValue('a number for float', value);
  const rounded = Math.fround(value);
  if (Object.is(rounded, value)) return value;
  if (!Number.isFinite(rounded)) fail('schema-mismatch', 'The number is beyond the range of float');
  if (roundFloats) return rounded;
  const advice = 'use Math.fround, or give protobuf() roundFloats: true';
  return fail('schema-mismatch', [`A float would round ${value}`, advice]);
}

/** The scalar types, by their numbers in descriptor.proto. */
const SCALARS: Readonly<Record<number, Scalar>> = {
  1: {
    name: 'double',
    wireType: WireType.I64,
    zero: () => 0,
    read: (input) => input.float64(true),
    fit: (value) => (typeof value === 'number' ? value : refuseValue('a number for double', value)),
    write: (output, value) => output.canonicalFloat64(value, true),
  },
  2: {
    name: 'float',
    wireType: WireType.I32,
    zero: () => 0,
    read: (input) => input.float32(true),
    fit: fitFloat,
    write: (output, value) => (Number.isNaN(value) ? output.uint32(0x7fc00000, true) : output.float32(value, true)),
  },
  3: integer('int64', VARINT),
  4: integer('uint64', VARINT),
  5: integer('int32', VARINT),
  6: integer('fixed64', I64),
  7: integer('fixed32', I32),
  8: {
    name: 'bool',
    wireType: WireType.Varint,
    zero: () => false,
    read: (input) => input.varint() > 0,
    fit: (value) => (typeof value === 'boolean' ? value : refuseValue('true or false', value)),
    write: (output, value) => output.uint8(Number(value)),
  },
  9: {
    name: 'string',
    wireType: WireType.Len,
    zero: () => '',
    read: (input, end) => input.string(end),
    fit: (value) => (typeof value === 'string' ? value : refuseValue('a string', value)),
    write: (output, value) => output.string(value),
  },
  12: {
    name: 'bytes',
    wireType: WireType.Len,
    zero: () => new Uint8Array(),
    read: (input, end) => input.copy(input.endOfPart(end) - input.position),
    fit: (value) => (kindOf(value) === 'Uint8Array' ? value : refuseValue('a Uint8Array', value)),
    write(output, value: Uint8Array) {
      output.varint(value.length);
      output.raw(value);
    },
  },
  13: integer('uint32', VARINT),
  15: integer('sfixed32', I32),
  16: integer('sfixed64', I64),
  17: integer('sint32', zigZag(32)),
  18: integer('sint64', zigZag(64)),
};

/** The type of a field's values, unless they are messages. An enum is an int32. */
export const scalarOf = (field: DescField): Scalar => SCALARS[field.scalar ?? 5] as Scalar;

/** The type of a map's keys. */
export const keyScalarOf = (field: DescField & { fieldKind: 'map' }): Scalar => SCALARS[field.mapKey] as Scalar;
