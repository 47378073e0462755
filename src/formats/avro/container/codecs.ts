// The default entry for Node imports `worker_threads`, which edge runtimes lack.
import { deflateSync, Inflate } from 'fflate/browser';
import { clip, quote } from '../../../core/describe.ts';
import { fail } from '../../../core/error.ts';
import { concat } from '../../../core/text.ts';
import { type BlockCodec, checkBlockSize } from './block-codec.ts';
import { snappy } from './snappy.ts';
import { zstandard } from './zstandard/frames.ts';

/** Deflate shrinks at most about 1,000 to one, so a piece of this size cannot pass the limit by much. */
const PIECE = 2 ** 13;
/** Input that gives no output for this long is past the stream's end: a stored block is at most half as long. */
const LONGEST_SILENCE = 2 ** 17;

const deflate: BlockCodec = {
  name: 'deflate',
  compress: (data) => deflateSync(data),
  decompress(data, maxBytes) {
    const pieces: Uint8Array[] = [];
    let size = 0;
    const inflate = new Inflate((piece) => {
      size += piece.length;
      checkBlockSize(size, maxBytes);
      pieces.push(piece);
    });
    // Some writers leave bytes after the stream. The library would gather those, and copy them all at each piece.
    for (let at = 0, fruitful = 0, last = false; !last; at += PIECE) {
      const before = size;
      last = at + PIECE >= data.length || at - fruitful > LONGEST_SILENCE;
      inflate.push(data.subarray(at, at + PIECE), last);
      if (size > before) fruitful = at;
    }
    return concat(pieces);
  },
};

const BUILT_IN: readonly BlockCodec[] = [
  { name: 'null', compress: (data) => data, decompress: (data) => data },
  deflate,
  snappy,
  zstandard,
];

/** Finds a codec by name. The user's come first. */
export function findCodec(name: string, own: readonly BlockCodec[] = [], writes = false): BlockCodec {
  const usable = [...own, ...BUILT_IN].filter((codec) => !writes || codec.compress);
  const names = usable.map((codec) => clip(codec.name)).join(', ');
  return (
    usable.find((codec) => codec.name === name) ??
    fail(
      'unsupported-format',
      `Cannot ${writes ? 'write' : 'read'} the Avro codec ${quote(name)}, only ${names}; add it with avro({ codecs })`,
    )
  );
}
