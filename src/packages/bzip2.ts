// @ts-expect-error The package has no types, and its main file is a stream for Node around this one.
import bzip2 from 'unbzip2-stream/lib/bzip2.js';

// In Node, `bzip2.cjs` stands in for this file, and loads the package at the first call.

/** Gives the next bits as a number, or with null moves on to the next whole byte. */
export type Bits = (count: number | null) => number;

interface Bunzip {
  /** Reads the start of a stream, and gives the size of its blocks in units of 100,000. */
  header(bits: Bits): number;
  /** Reads a block and gives the checksum so far, or null at the end of the stream. */
  decompress(bits: Bits, put: (byte: number) => void, work: Int32Array, size: number, checksum: number): number | null;
}

export const loadBunzip = (): Bunzip => bzip2;
