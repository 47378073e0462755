import { ByteReader } from '../../../../bytes/io/reader.ts';
import { fail } from '../../../../core/errors/error.ts';
import type { Budget } from '../../../../core/limits/budget.ts';
import { concat } from '../../../../core/text/text.ts';
import { loadFzstd } from '../../../../packages/avro.ts';
import { type BuiltinCodec, checkBlockSize, damaged, littleEndian, TABLE_COST, wrongChecksum } from '../block-codec.ts';
import { measureBlock, type Tables } from './measure.ts';
import { xxhash64 } from './xxhash.ts';

const MAGIC = 0xfd2fb528;
const LARGEST_BLOCK = 2 ** 17;

/**
 * Restores the frame whose magic number was just read (RFC 8878, section 3.1.1). The library allocates and copies
 * whatever a frame declares, so it only gets one whose true size is known to be within the limit.
 */
function readFrame(reader: ByteReader, maxBytes: number, budget: Budget | undefined): Uint8Array {
  const flags = reader.uint8();
  const hasWindow = !(flags & 0x20);
  if (hasWindow) reader.skip(1);
  if (littleEndian(reader.view((1 << (flags & 3)) >> 1))) fail('unsupported-format', 'it needs a dictionary');
  const width = flags >> 6 ? 1 << (flags >> 6) : Number(!hasWindow);
  const declared = width ? littleEndian(reader.view(width)) + (width === 2 ? 256 : 0) : undefined;
  checkBlockSize(declared ?? 0, maxBytes);

  const start = reader.position;
  const tables: Tables = [];
  let size = 0;
  for (let header = 0; !(header & 1); ) {
    header = littleEndian(reader.view(3));
    const [type, length] = [(header >> 1) & 3, header >> 3];
    const content = reader.view(type === 1 ? 1 : length);
    if (type === 2 || header & 1) budget?.spend(TABLE_COST);
    const restored = type === 2 ? measureBlock(content, tables, LARGEST_BLOCK) : length;
    if (type === 3 || restored > LARGEST_BLOCK) damaged();
    size += restored;
    checkBlockSize(size, maxBytes);
  }
  if ((declared ?? size) !== size) fail('syntax', 'its size is not the declared one');

  // A header for one segment of that size, which needs no window.
  const head = new DataView(new ArrayBuffer(9));
  head.setUint32(0, MAGIC, true);
  head.setUint8(4, 0xa0);
  head.setUint32(5, size, true);
  const frame = concat([new Uint8Array(head.buffer), reader.bytes.subarray(start, reader.position)]);
  const content = size ? loadFzstd().decompress(frame) : new Uint8Array();
  if (flags & 4 && reader.uint32(true) !== Number(xxhash64(content) & 0xffffffffn)) wrongChecksum();
  return content;
}

/** Zstandard, for reading. */
export const zstandard: BuiltinCodec = {
  name: 'zstandard',
  decompress(data, maxBytes, budget) {
    const reader = new ByteReader(data);
    const pieces: Uint8Array[] = [];
    let room = Math.min(maxBytes, 2 ** 30);
    while (reader.remaining) {
      const magic = reader.uint32(true);
      if (magic === MAGIC) {
        const content = readFrame(reader, room, budget);
        room -= content.length;
        if (content.length) pieces.push(content);
      } else if (magic >>> 4 === 0x184d2a5) reader.skip(reader.uint32(true));
      else fail('syntax', 'it is no Zstandard frame');
    }
    return concat(pieces);
  },
};
