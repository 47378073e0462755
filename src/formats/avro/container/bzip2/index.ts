import { CodecError, fail } from '../../../../core/errors/error.ts';
import type { Budget } from '../../../../core/limits/budget.ts';
import { type BlockCodec, checkBlockSize, TABLES, wrongChecksum } from '../block-codec.ts';
import { type Bits, loadBunzip } from './packages.ts';

const UNIT = 100_000;

/** The library's working memory. It takes megabytes, however small the block. */
let spare: WeakRef<Int32Array> | undefined;

function decompress(data: Uint8Array, maxBytes: number, budget?: Budget): Uint8Array {
  let position = 0;
  const bits: Bits = (count) => {
    let value = 0;
    for (let left = count ?? (8 - (position % 8)) % 8; left > 0; ) {
      const byte = data[Math.floor(position / 8)] ?? fail('syntax', 'it is cut short');
      const unread = 8 - (position & 7);
      const taken = Math.min(left, unread);
      value = (value << taken) | ((byte >> (unread - taken)) & ((1 << taken) - 1));
      position += taken;
      left -= taken;
    }
    return value;
  };

  let block = new Uint8Array(Math.min(data.length * 8, maxBytes));
  let size = 0;
  function put(byte: number): void {
    if (size === block.length) {
      checkBlockSize(size + 1, maxBytes);
      const full = block;
      block = new Uint8Array(Math.min(size * 2, maxBytes));
      block.set(full);
    }
    block[size++] = byte;
  }

  const bunzip = loadBunzip();
  const work = spare?.deref() ?? new Int32Array(9 * UNIT);
  // workerd has none under an older compatibility date.
  if (typeof WeakRef !== 'undefined') spare = new WeakRef(work);
  try {
    do {
      const room = bunzip.header(bits) * UNIT;
      for (let checksum: number | null = 0; checksum !== null; ) {
        budget?.spend(TABLES);
        checksum = bunzip.decompress(bits, put, work, room, checksum);
      }
    } while (position < data.length * 8);
  } catch (error) {
    if (error instanceof CodecError) throw error;
    // The library's errors have no codes, and most of their texts are jokes.
    return /crc32/.test((error as Error).message) ? wrongChecksum() : fail('syntax', 'it is damaged');
  }
  return block.subarray(0, size);
}

/** Reads the blocks of a container file in bzip2, for the option `codecs`. It verifies their checksums. */
export const bzip2: BlockCodec = { name: 'bzip2', decompress };
