import type { ByteReader } from '../../bytes/io/reader.ts';
import type { ByteWriter } from '../../bytes/io/writer.ts';
import { fromBase64, toBase64 } from '../../core/text/base64.ts';
import { checkCodeWithScope, isCodeWithScope } from './code-with-scope.ts';
import { fromExactText } from './decimal128.ts';
import { fitsDate, Subtype, Type } from './elements.ts';
import { readName, readString, writeName, writeString } from './strings.ts';

/** A type of MongoDB's that JavaScript lacks. Its payload is a string, so that it passes through any format. */
export interface MongoType {
  readonly type: Type;
  /** Whether the text is exactly what reading would give. Any other text stays a string under a tagged key. */
  isValid(text: string): boolean;
  write(output: ByteWriter, text: string): void;
  /** Absent where the element is also read as something else. */
  read?(input: ByteReader): string;
}

const PAIRS = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** Spells bytes in lower-case hexadecimal. */
export function toHex(bytes: Uint8Array): string {
  // The pairs are joined once, since V8 stores a string built with `+=` as a tree of pieces, which takes more memory.
  const pairs: string[] = [];
  for (const byte of bytes) pairs.push(PAIRS[byte] as string);
  return pairs.join('');
}

/** Spells 16 bytes as a UUID. */
export const toUuid = (bytes: Uint8Array): string => toHex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

function fromHex(text: string): Uint8Array {
  return new Uint8Array(text.length / 2).map((_, index) => Number.parseInt(text.slice(index * 2, index * 2 + 2), 16));
}

/** Decodes base64, but only in the form that `toBase64` writes. */
function strictBase64(text: string): Uint8Array | undefined {
  const bytes = text.length % 4 || !/^[A-Za-z\d+/]*={0,2}$/.test(text) ? undefined : fromBase64(text);
  return bytes && toBase64(bytes) === text ? bytes : undefined;
}

/** Writes binary data of a subtype. */
export function writeBinary(output: ByteWriter, subtype: number, bytes: Uint8Array): void {
  output.uint32(bytes.length + (subtype === Subtype.Old ? 4 : 0), true);
  output.uint8(subtype);
  if (subtype === Subtype.Old) output.uint32(bytes.length, true);
  output.raw(bytes);
}

/** Writes the bits of a decimal128. */
export function writeDecimal(output: ByteWriter, bits: bigint): void {
  output.uint64(BigInt.asUintN(64, bits), true);
  output.uint64(bits >> 64n, true);
}

function isBinaryText(text: string): boolean {
  const bytes = /^(?!00)[\da-f]{2}:/.test(text) && strictBase64(text.slice(3));
  return !!bytes && !(text.startsWith('04') && bytes.length === 16);
}

const empty = (type: Type): MongoType => ({ type, isValid: (text) => !text, write() {}, read: () => '' });
const string = (type: Type): MongoType => ({ type, isValid: () => true, write: writeString, read: readString });

/** Whether text is a 64-bit integer, as `String` spells one. */
export function isLongText(text: string): boolean {
  return /^(0|-?[1-9]\d{0,18})$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}

/** MongoDB's own types, by their tags. */
export const MONGO_TYPES: Readonly<Record<string, MongoType>> = {
  'bson.ObjectId': {
    type: Type.ObjectId,
    isValid: (text) => /^[\da-f]{24}$/.test(text),
    write: (output, text) => output.raw(fromHex(text)),
    read: (input) => toHex(input.view(12)),
  },
  'bson.UUID': {
    type: Type.Binary,
    isValid: (text) => /^[\da-f]{8}(-[\da-f]{4}){4}[\da-f]{8}$/.test(text),
    write: (output, text) => writeBinary(output, Subtype.Uuid, fromHex(text.replaceAll('-', ''))),
  },
  'bson.Binary': {
    type: Type.Binary,
    isValid: isBinaryText,
    write: (output, text) => writeBinary(output, Number.parseInt(text.slice(0, 2), 16), fromBase64(text.slice(3))),
  },
  'bson.Decimal128': {
    type: Type.Decimal128,
    isValid: (text) => fromExactText(text) !== undefined,
    write: (output, text) => writeDecimal(output, fromExactText(text) as bigint),
  },
  'bson.DateTime': {
    type: Type.DateTime,
    isValid: (text) => isLongText(text) && !fitsDate(BigInt(text)),
    write: (output, text) => output.uint64(BigInt(text), true),
  },
  'bson.Timestamp': {
    type: Type.Timestamp,
    isValid: (text) => /^(0|[1-9]\d*):(0|[1-9]\d*)$/.test(text) && text.split(':').every((part) => +part < 2 ** 32),
    write(output, text) {
      for (const part of text.split(':').reverse()) output.uint32(Number(part), true);
    },
    read: (input) => [input.uint32(true), input.uint32(true)].reverse().join(':'),
  },
  'bson.RegExp': {
    type: Type.RegExp,
    isValid: (text) => text[0] === '/' && text.lastIndexOf('/') > 0 && !text.includes('\0'),
    write(output, text) {
      writeName(output, text.slice(1, text.lastIndexOf('/')));
      writeName(output, text.slice(text.lastIndexOf('/') + 1));
    },
    read(input) {
      const [pattern, options] = [readName(input), readName(input)];
      return options.includes('/') ? input.fail('invalid-payload', 'A slash is no option') : `/${pattern}/${options}`;
    },
  },
  'bson.Code': string(Type.Code),
  'bson.Symbol': string(Type.Symbol),
  'bson.MinKey': empty(Type.MinKey),
  'bson.MaxKey': empty(Type.MaxKey),
  'bson.Undefined': empty(Type.Undefined),
  'bson.DBPointer': {
    type: Type.DBPointer,
    isValid: (text) => /^:[\da-f]{24}$/.test(text.slice(-25)),
    write(output, text) {
      writeString(output, text.slice(0, -25));
      output.raw(fromHex(text.slice(-24)));
    },
    read: (input) => `${readString(input)}:${toHex(input.view(12))}`,
  },
  'bson.CodeWithScope': {
    type: Type.CodeWithScope,
    isValid: (text) => isCodeWithScope(strictBase64(text)),
    write(output, text) {
      const bytes = fromBase64(text);
      output.uint32(bytes.length + 4, true);
      output.raw(bytes);
    },
    read(input) {
      const start = input.position + 4;
      const bytes = input.view(input.int32(true) - 4);
      input.position = start;
      checkCodeWithScope(input, start + bytes.length);
      return toBase64(bytes);
    },
  },
};
