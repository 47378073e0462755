import type { ByteReader } from '../../../../bytes/io/reader.ts';
import type { Budget } from '../../../../core/limits/budget.ts';
import { checkBlockSize, damaged, TABLE_COST } from '../block-codec.ts';
import { Lzma } from './lzma.ts';

// A chunk's first byte says whether it is compressed, and what it resets. Each of these resets what the last does too.
const COMPRESSED = 0x80;
const NEW_STATE = 0xa0;
const NEW_PROPERTIES = 0xc0;
const NEW_DICTIONARY = 0xe0;
const STORED_IN_NEW_DICTIONARY = 1;
const STORED = 2;

interface Chunk {
  readonly control: number;
  /** The size once it is restored. */
  readonly size: number;
  readonly properties: number | undefined;
  readonly data: Uint8Array;
}

function* chunksOf(reader: ByteReader): Generator<Chunk, void> {
  for (let control = reader.uint8(); control; control = reader.uint8()) {
    if (control > STORED && control < COMPRESSED) damaged();
    const size = (control < COMPRESSED ? 0 : (control & 0x1f) << 16) + reader.uint16() + 1;
    const length = control < COMPRESSED ? size : reader.uint16() + 1;
    const properties = control >= NEW_PROPERTIES ? reader.uint8() : undefined;
    yield { control, size, properties, data: reader.view(length) };
  }
}

/** Restores the LZMA2 data at a reader's position. Its chunks state their sizes, so a bomb is refused unread. */
export function readLzma2(reader: ByteReader, maxBytes: number, budget: Budget | undefined): Uint8Array {
  const start = reader.position;
  let total = 0;
  for (const { size } of chunksOf(reader)) {
    total += size;
    checkBlockSize(total, maxBytes);
  }
  reader.position = start;

  const output = new Uint8Array(total);
  let at = 0;
  /** Where the dictionary starts in the output. */
  let base: number | undefined;
  let properties: number | undefined;
  let lzma: Lzma | undefined;
  for (const chunk of chunksOf(reader)) {
    const { control, size, data } = chunk;
    if (control === STORED_IN_NEW_DICTIONARY || control >= NEW_DICTIONARY)
      [base, properties, lzma] = [at, undefined, undefined];
    if (base === undefined) damaged();
    if (control >= NEW_STATE) {
      budget?.spend(TABLE_COST);
      properties = chunk.properties ?? properties ?? damaged();
      lzma = new Lzma(properties);
    }
    if (control < COMPRESSED) output.set(data, at);
    else (lzma ?? damaged()).decode(data, output.subarray(base, at + size), at - base);
    at += size;
  }
  return output;
}
