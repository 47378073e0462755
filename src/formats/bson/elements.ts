/** The byte that starts an element, by the specification at bsonspec.org, version 1.1. */
export enum Type {
  Double = 0x01,
  String = 0x02,
  Document = 0x03,
  Array = 0x04,
  Binary = 0x05,
  Undefined = 0x06,
  ObjectId = 0x07,
  Boolean = 0x08,
  DateTime = 0x09,
  Null = 0x0a,
  RegExp = 0x0b,
  DBPointer = 0x0c,
  Code = 0x0d,
  Symbol = 0x0e,
  CodeWithScope = 0x0f,
  Int32 = 0x10,
  Timestamp = 0x11,
  Int64 = 0x12,
  Decimal128 = 0x13,
  MaxKey = 0x7f,
  MinKey = 0xff,
}

/** The subtypes of binary data that have a rule of their own. */
export enum Subtype {
  Generic = 0,
  /** Its bytes start with their length once more. */
  Old = 2,
  Uuid = 4,
}

/** The tag of the box around a root that is no map. */
export const ROOT = 'bson.Root';

/** The size of an empty document: its length and its closing zero. */
export const EMPTY_SIZE = 5;

/** Whether a number is written as an int32. */
export const isInt32 = (value: number): boolean => Object.is(value | 0, value);

/** Whether a `Date` can hold this many milliseconds. */
export const fitsDate = (milliseconds: bigint): boolean => Math.abs(Number(milliseconds)) <= 8.64e15;
