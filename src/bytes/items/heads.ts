// MessagePack and CBOR are built alike. Each item starts with a head: one byte that gives its kind, and an argument
// (its value or its length) that lies in that byte or in the next 1, 2, 4 or 8. One table says which byte is what,
// and the same code reads, writes and splits both formats.

/** What an item is. Those before `Text` are only a head; from there to `Tag`, something follows it. */
export enum Kind {
  /** A byte that the format gives no meaning. */
  Reserved,
  Unsigned,
  /** MessagePack: an integer in two's complement. */
  Signed,
  /** CBOR: -1 minus the argument. */
  Negative,
  Float,
  Null,
  False,
  True,
  Text,
  Bytes,
  List,
  Map,
  /** MessagePack: a type number, then as many bytes as the argument says. */
  Extension,
  /** CBOR: a number for the item that follows. */
  Tag,
  /** CBOR: a value that is only its number. */
  Simple,
  /** CBOR: the end of an item of indefinite length. */
  Break,
}

/** The argument of a CBOR item that goes on until a break. */
export const INDEFINITE = -1;

/** What a first byte means, packed into one integer. */
export type Head = number;

/** The head whose argument is in the first byte. */
export function short(kind: Kind, argument = 0): Head {
  return kind | (argument << 8);
}

/** The head whose argument is in the next `width` bytes. */
export function long(kind: Kind, width: number): Head {
  return kind | (width << 4);
}

/** The kind of a head. */
export function kindOfHead(head: Head): Kind {
  return head & 15;
}

/** How many bytes follow with the argument. */
export function widthOf(head: Head): number {
  return (head >> 4) & 15;
}

/** The argument of a head whose width is 0. */
export function shortArgument(head: Head): number {
  return head >> 8;
}

/** One format's first bytes, for reading and for writing. */
export interface Heads {
  /** What each byte means. */
  readonly byByte: Int32Array;
  /** By `kind * 16 + width`, the first byte with that meaning, or -1. For width 0, that of the argument 0. */
  readonly firstByte: Int16Array;
  /** By kind, how many arguments from 0 up fit into the first byte. */
  readonly shortCount: Uint8Array;
}

/** Builds a format's tables from the meaning of each byte. */
export function defineHeads(meaning: (byte: number) => Head): Heads {
  const byByte = Int32Array.from({ length: 256 }, (_, byte) => meaning(byte));
  const firstByte = Int16Array.from({ length: 256 }, (_, index) => byByte.indexOf(long(index >> 4, index & 15)));
  const shortCount = new Uint8Array(16).map((_, kind) => {
    const first = firstByte[kind * 16] as number;
    let count = 0;
    while (first >= 0 && byByte[first + count] === short(kind, count)) count++;
    return count;
  });
  return { byByte, firstByte, shortCount };
}
