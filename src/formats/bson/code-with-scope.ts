import { ByteReader } from '../../bytes/io/reader.ts';
import { CodecError } from '../../core/errors/error.ts';
import { EMPTY_SIZE, Subtype, Type } from './elements.ts';
import { readName, readString } from './strings.ts';

// Code with a scope is kept as its bytes: a string and then a document. They are checked without being decoded.

/** The sizes of the values that any bytes are valid for. */
const SIZES: Readonly<Partial<Record<Type, number>>> = {
  [Type.Undefined]: 0,
  [Type.Null]: 0,
  [Type.MinKey]: 0,
  [Type.MaxKey]: 0,
  [Type.Int32]: 4,
  [Type.Double]: 8,
  [Type.DateTime]: 8,
  [Type.Timestamp]: 8,
  [Type.Int64]: 8,
  [Type.ObjectId]: 12,
  [Type.Decimal128]: 16,
};

/** Passes over the code and the scope, which must end at `end`. It does not recurse, so any depth is safe. */
export function checkCodeWithScope(input: ByteReader, end: number): void {
  /** The index of the closing zero of each open document. */
  const ends = [openScope(input, end)];
  for (let last = ends.at(-1); last !== undefined; last = ends.at(-1)) {
    const start = input.position;
    if (start > last || (start === last) !== (input.bytes[start] === 0)) {
      input.fail('syntax', 'A document does not end where its length says', Math.min(start, last));
    }
    const type: Type | 0 = input.uint8();
    if (!type) {
      ends.pop();
      continue;
    }
    readName(input);
    if (type === Type.Document || type === Type.Array) ends.push(endOfPart(input) - 1);
    else if (type === Type.CodeWithScope) ends.push(openScope(input, endOfPart(input)));
    else if (!skipScalar(input, type)) input.fail('syntax', `BSON has no type 0x${type.toString(16)}`, start);
  }
}

/** Whether bytes are valid code and a valid scope. */
export function isCodeWithScope(bytes: Uint8Array | undefined): boolean {
  try {
    if (bytes) checkCodeWithScope(new ByteReader(bytes), bytes.length);
    return !!bytes;
  } catch (error) {
    if (error instanceof CodecError) return false;
    throw error;
  }
}

/** Reads a length that counts its own four bytes, and gives the index after all that it counts. */
function endOfPart(input: ByteReader): number {
  const start = input.position;
  const size = input.int32(true);
  return size < EMPTY_SIZE ? input.fail('syntax', `A document cannot have the length ${size}`, start) : start + size;
}

/** Reads the code and the length of the scope, and gives the index of the scope's closing zero. */
function openScope(input: ByteReader, end: number): number {
  const start = input.position;
  readString(input);
  if (endOfPart(input) !== end) input.fail('syntax', 'The lengths in code with a scope do not add up', start);
  return end - 1;
}

/** Passes over a value that holds no document. Gives `false` for an unknown type. */
function skipScalar(input: ByteReader, type: Type): boolean {
  const start = input.position;
  const size = SIZES[type];
  if (size !== undefined) input.skip(size);
  else if (type === Type.String || type === Type.Code || type === Type.Symbol) readString(input);
  else if (type === Type.DBPointer) {
    readString(input);
    input.skip(12);
  } else if (type === Type.RegExp) {
    readName(input);
    readName(input);
  } else if (type === Type.Boolean) {
    const byte = input.uint8();
    if (byte > 1) input.fail('syntax', `A boolean is 0 or 1, not ${byte}`, start);
  } else if (type === Type.Binary) {
    const length = input.int32(true);
    const isOld = input.uint8() === Subtype.Old;
    if (isOld && input.int32(true) !== length - 4)
      input.fail('syntax', 'The two lengths of binary subtype 2 disagree', start);
    input.skip(isOld ? length - 4 : length);
  } else return false;
  return true;
}
