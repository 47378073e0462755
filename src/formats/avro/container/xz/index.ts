import { ByteReader } from '../../../../bytes/io/reader.ts';
import { fail } from '../../../../core/errors/error.ts';
import { traced } from '../../../../core/errors/trace.ts';
import { type Budget, INSTANCE } from '../../../../core/limits/budget.ts';
import { concat } from '../../../../core/text/text.ts';
import { loadSha256 } from '../../../../packages/avro.ts';
import { crc32, crc64Xz, wordsToBytes } from '../../wire/checksums.ts';
import { type BlockCodec, damaged, wrongChecksum } from '../block-codec.ts';
import { readLzma2 } from './lzma2.ts';

// xz is decoded here because the packages that read it are native code, install some when they run, or are
// asynchronous.

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const END_MAGIC = [0x59, 0x5a];
const LZMA2 = 0x21;

function expect(reader: ByteReader, bytes: Iterable<number>, refuse = damaged): void {
  for (const byte of bytes) if (reader.uint8() !== byte) refuse();
}

function readNumber(reader: ByteReader): number {
  let value = 0;
  for (let scale = 1, byte = 0x80; byte > 0x7f; scale *= 0x80) {
    if (scale > 2 ** 56) damaged();
    byte = reader.uint8();
    value += (byte & 0x7f) * scale;
  }
  return value;
}

/** Each part of a stream starts at a multiple of four bytes. */
function skipPadding(reader: ByteReader): void {
  while (reader.position % 4) expect(reader, [0]);
}

/** Reads the checksum of all that came since `start`. */
function verify(reader: ByteReader, start: number): void {
  if (crc32(reader.bytes.subarray(start, reader.position)) !== reader.uint32(true)) wrongChecksum();
}

/** The checksum of a block's content. The stream's flags give its kind: none, CRC-32, CRC-64 or SHA-256. */
function checkOf(kind: number, content: Uint8Array): Uint8Array {
  if (kind === 0) return new Uint8Array();
  if (kind === 1) return wordsToBytes(crc32(content));
  if (kind === 4) return crc64Xz(content);
  return kind === 10 ? loadSha256()(content) : fail('syntax', `its kind of checksum, ${kind}, is unknown`);
}

/** Gives the sizes that the header states, compressed and restored. */
function readBlockHeader(reader: ByteReader): (number | undefined)[] {
  const start = reader.position;
  const header = new ByteReader(reader.view(reader.uint8() * 4 - 1));
  verify(reader, start);
  const flags = header.uint8();
  const sizes = [0x40, 0x80].map((flag) => (flags & flag ? readNumber(header) : undefined));
  if (flags & 0x3f || readNumber(header) !== LZMA2) fail('syntax', 'it has a filter other than LZMA2');
  return sizes;
}

function restore(data: Uint8Array, maxBytes: number, budget?: Budget): Uint8Array {
  const reader = new ByteReader(data);
  const blocks: Uint8Array[] = [];
  let room = maxBytes;
  do {
    expect(reader, MAGIC);
    const flags = reader.view(2);
    verify(reader, reader.position - 2);
    if (flags[0]) damaged();

    /** What the index must say of each block. */
    const sizes: number[] = [];
    while (data[reader.position]) {
      budget?.spend(INSTANCE * 8);
      const start = reader.position;
      const [packed, whole] = readBlockHeader(reader);
      const body = reader.position;
      const block = readLzma2(reader, room, budget);
      if ((packed !== undefined && packed !== reader.position - body) || (whole ?? block.length) !== block.length)
        damaged();
      const check = checkOf(flags[1] as number, block);
      sizes.push(reader.position - start + check.length, block.length);
      skipPadding(reader);
      expect(reader, check, wrongChecksum);
      blocks.push(block);
      room -= block.length;
    }

    const index = reader.position;
    for (const number of [0, sizes.length / 2, ...sizes]) if (readNumber(reader) !== number) damaged();
    skipPadding(reader);
    verify(reader, index);
    const words = (reader.position - index) / 4;
    if (reader.uint32(true) !== crc32(data.subarray(reader.position, reader.position + 6))) wrongChecksum();
    if (reader.uint32(true) !== words - 1) damaged();
    expect(reader, [...flags, ...END_MAGIC]);
    while (data[reader.position] === 0) reader.skip(1);
    skipPadding(reader);
  } while (reader.remaining);
  return concat(blocks);
}

const decompress: typeof restore = (...args) => traced(decompress, () => restore(...args));

/** Reads the blocks of a container file in xz, for the option `codecs`. It verifies their checksums. */
export const xz: BlockCodec = { name: 'xz', decompress };
