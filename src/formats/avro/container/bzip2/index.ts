import { CodecError, fail } from '../../../../core/errors/error.ts';
import { traced } from '../../../../core/errors/trace.ts';
import type { Budget } from '../../../../core/limits/budget.ts';
import { type Bits, loadBunzip } from '../../../../packages/bzip2.ts';
import { type BlockCodec, checkBlockSize, damaged, TABLE_COST, wrongChecksum } from '../block-codec.ts';

const UNIT = 100_000;
/** A stream ends with a marker of 48 bits and a checksum of 32. */
const END_BITS = 80;

/** The library's working memory. It takes megabytes, however small the block. */
let spare: WeakRef<Int32Array> | undefined;

function restore(data: Uint8Array, maxBytes: number, budget?: Budget): Uint8Array {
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
  // workerd has no WeakRef under an older compatibility date.
  if (typeof WeakRef !== 'undefined') spare = new WeakRef(work);
  let blockStart = { position, size };
  try {
    do {
      const room = bunzip.header(bits) * UNIT;
      for (let checksum: number | null = 0; checksum !== null; ) {
        budget?.spend(TABLE_COST);
        blockStart = { position, size };
        checksum = bunzip.decompress(bits, put, work, room, checksum);
      }
      blockStart = { position, size };
    } while (position < data.length * 8);
  } catch (error) {
    if (error instanceof CodecError) throw error;
    // The library's errors have no codes. Only a checksum can fail once a block's bytes are out, or at a stream's end.
    return size > blockStart.size || position === blockStart.position + END_BITS ? wrongChecksum() : damaged();
  }
  return block.subarray(0, size);
}

const decompress: typeof restore = (...args) => traced(decompress, () => restore(...args));

/** Reads the blocks of a container file in bzip2, for the option `codecs`. It verifies their checksums. */
export const bzip2: BlockCodec = { name: 'bzip2', decompress };
