import { ByteReader } from '../../../bytes/io/reader.ts';
import { fail } from '../../../core/errors/error.ts';
import { concat } from '../../../core/text/text.ts';
import { loadSnappy } from '../../../packages/avro.ts';
import { crc32 } from '../wire/checksums.ts';
import { type BlockCodec, checkBlockSize, littleEndian, wrongChecksum } from './block-codec.ts';

/** Checks that a block's elements add up to its declared size. The library trusts both, and can loop for ever. */
function checkElements(data: Uint8Array, maxBytes: number): void {
  const reader = new ByteReader(data);
  let declared = 0;
  for (let scale = 1, byte = 0x80; byte > 0x7f && scale < 2 ** 35; scale *= 0x80) {
    byte = reader.uint8();
    declared += (byte & 0x7f) * scale;
  }
  checkBlockSize(declared, Math.min(maxBytes, 2 ** 31 - 1));
  while (reader.remaining) {
    const tag = reader.uint8();
    let length = tag >> 2;
    if (tag & 3) {
      reader.skip(1 << ((tag & 3) - 1));
      if ((tag & 3) === 1) length = (length & 7) + 3;
    } else {
      if (length >= 60) length = littleEndian(reader.view(length - 59));
      reader.skip(length + 1);
    }
    declared -= length + 1;
  }
  if (declared) fail('syntax', 'its size is not the declared one');
}

/** Snappy's raw format, followed by the big-endian CRC-32 of the uncompressed data. */
export const snappy: BlockCodec = {
  name: 'snappy',
  compress(data) {
    const checksum = new Uint8Array(4);
    new DataView(checksum.buffer).setUint32(0, crc32(data));
    return concat([loadSnappy().compress(data), checksum]);
  },
  decompress(data, maxBytes) {
    const reader = new ByteReader(data);
    const compressed = reader.view(data.length - 4);
    checkElements(compressed, maxBytes);
    const block = loadSnappy().uncompress(compressed);
    if (crc32(block) !== reader.uint32()) wrongChecksum();
    return block;
  },
};
