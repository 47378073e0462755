import type { ByteReader } from '../../bytes/io/reader.ts';
import type { ByteWriter } from '../../bytes/io/writer.ts';

// A Binc value starts with a descriptor: four bits of type, and four that the type gives a meaning.

/** The high four bits of a descriptor. Go's ugorji/go, the format's reference, has no other types. */
export enum Type {
  Special = 0,
  Positive = 1,
  Negative = 2,
  Float = 3,
  String = 4,
  Bytes = 5,
  Array = 6,
  Map = 7,
  Timestamp = 8,
  SmallInteger = 9,
  Symbol = 11,
  Extension = 15,
}

/** The low four bits of `Type.Special`. */
export enum Special {
  Null,
  False,
  True,
  NaN,
  Infinity,
  NegativeInfinity,
  ZeroFloat,
  Zero,
  MinusOne,
}

/** The low four bits of `Type.Float`. */
export enum FloatBits {
  Binary32 = 1,
  Binary64 = 3,
  /** A count of bytes follows, and the zeros at the end are left out. */
  Pruned = 8,
}

/** The low four bits of `Type.Symbol`. The lowest two give the width of the length. */
export enum SymbolBits {
  Defines = 4,
  WideId = 8,
}

/** How many bytes of length follow a descriptor. From 4 up none do: the low bits are then the length plus 4. */
export const lengthWidth = (low: number): number => (low < 4 ? 1 << low : 0);

/** What one use of a symbol costs the budget. Its two bytes stand for a whole text, which an adapter may then parse. */
export const symbolCost = (text: string, isKey: boolean): number => text.length * (isKey ? 2 : 64);

/** The type number in a tag such as `binc.Ext[5]`. */
export function extensionType(tag: string): number | undefined {
  const type = Number(/^binc\.Ext\[(0|[1-9]\d*)\]$/.exec(tag)?.[1]);
  return type < 256 ? type : undefined;
}

/** Reads a big-endian integer of `size` bytes, rounded if it is beyond 2^53. */
export function readInteger(input: ByteReader, size: number, isSigned = false): number {
  let value = isSigned && size && (input.bytes[input.position] as number) > 127 ? -1 : 0;
  for (let left = size; left; left--) value = value * 256 + input.uint8();
  return value;
}

/** Writes a big-endian integer in `size` bytes, in two's complement if it is negative. */
export function writeInteger(output: ByteWriter, value: number, size: number): void {
  for (let place = size - 1; place >= 0; place--) output.uint8(Math.floor(value / 256 ** place) & 255);
}
