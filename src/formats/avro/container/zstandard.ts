import { Decompress, decompress } from 'fzstd';
import { fail } from '../../../core/error.ts';
import { concat } from '../../../core/text.ts';
import { ByteReader } from '../../bytes/reader.ts';
import { type BlockCodec, checkBlockSize } from './block-codec.ts';

const LARGEST_BLOCK = 2 ** 17;
/** For a frame of unknown size, the library moves its whole window after each block. This bounds the bytes moved. */
const MOST_MOVED = 2 ** 32;

/** What a frame's headers say (RFC 8878, section 3.1.1), before anything is allocated for it. */
interface Frame {
  readonly declared: number | undefined;
  readonly window: number;
  readonly blocks: number;
  /** The bounds on its content's size that its blocks set. */
  readonly least: number;
  readonly most: number;
}

const littleEndian = (bytes: Uint8Array): number => bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);

function scanFrame(reader: ByteReader): Frame {
  const flags = reader.uint8();
  const descriptor = flags & 0x20 ? undefined : reader.uint8();
  if (littleEndian(reader.view((1 << (flags & 3)) >> 1))) fail('unsupported-format', 'it needs a dictionary');
  const width = flags >> 6 ? 1 << (flags >> 6) : Number(descriptor === undefined);
  const declared = width ? littleEndian(reader.view(width)) + (width === 2 ? 256 : 0) : undefined;
  const window =
    descriptor === undefined ? (declared as number) : 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7));
  let [blocks, least, most] = [0, 0, 0];
  for (let header = 0; !(header & 1); blocks++) {
    header = littleEndian(reader.view(3));
    const [type, size] = [(header >> 1) & 3, header >> 3];
    if (size > LARGEST_BLOCK) fail('syntax', 'it has a part that is too large');
    reader.skip(type === 1 ? 1 : size);
    least += type === 2 ? 0 : size;
    most += type === 2 ? Math.min(window, LARGEST_BLOCK) : size;
  }
  if (flags & 4) reader.skip(4);
  return { declared, window, blocks, least, most };
}

/** Zstandard, for reading. */
export const zstandard: BlockCodec = {
  name: 'zstandard',
  decompress(data, maxBytes) {
    const reader = new ByteReader(data);
    const pieces: Uint8Array[] = [];
    let size = 0;
    let moved = 0;
    const keep = (piece: Uint8Array): void => {
      size += piece.length;
      checkBlockSize(size, maxBytes);
      pieces.push(piece);
    };
    while (reader.remaining) {
      const start = reader.position;
      const magic = reader.uint32(true);
      if (magic >>> 4 === 0x184d2a5) {
        reader.skip(reader.uint32(true));
        continue;
      }
      if (magic !== 0xfd2fb528) fail('syntax', 'it is no Zstandard frame');
      const { declared, window, blocks, least, most } = scanFrame(reader);
      checkBlockSize(size + (declared ?? least), maxBytes);
      const frame = data.slice(start, reader.position);
      if (declared !== undefined && (declared < least || declared > most))
        fail('syntax', 'its size is not the declared one');
      if (!most || declared === 0) continue;
      if (declared) {
        keep(decompress(frame));
        continue;
      }
      // Nothing can refer further back than the content is long, so a smaller window will do.
      const exponent = Math.max(Math.ceil(Math.log2(most)), 17);
      if (2 ** exponent < window) frame[5] = (exponent - 10) << 3;
      moved += blocks * Math.min(window, 2 ** exponent);
      checkBlockSize(moved, MOST_MOVED);
      new Decompress(keep).push(frame, true);
    }
    return concat(pieces);
  },
};
