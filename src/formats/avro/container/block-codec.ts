import { fail } from '../../../core/errors/error.ts';
import type { Budget } from '../../../core/limits/budget.ts';

/** Compresses the blocks of a container file. */
export interface BlockCodec {
  /** The name in a file's `avro.codec`, such as `bzip2`. */
  readonly name: string;
  /** Compresses a block. It must not keep `data`. Default: none, so the codec only reads. */
  compress?(data: Uint8Array): Uint8Array;
  /** Restores a block. It should throw rather than give more than `maxBytes`. */
  decompress(data: Uint8Array, maxBytes: number): Uint8Array;
}

/** Refuses a block that is, or would become, larger than allowed. */
export function checkBlockSize(size: number, maxBytes: number): void {
  if (size > maxBytes)
    fail('limit', ['A block is larger than limits.maxBytes allows', 'raise it if need be'], { limit: 'maxBytes' });
}

/** Refuses a block whose content does not have its checksum. */
export function wrongChecksum(): never {
  return fail('checksum', "A block's checksum is wrong, so the file is damaged");
}

/** A built-in codec. It charges a budget for its decoding tables, since a few bytes can ask for a new set. */
export interface BuiltinCodec extends BlockCodec {
  decompress(data: Uint8Array, maxBytes: number, budget?: Budget): Uint8Array;
}

/** What one set of Huffman or entropy tables costs. */
export const TABLE_COST = 2 ** 15;

/** Refuses data that no compressor writes. */
export function damaged(): never {
  return fail('syntax', 'it is damaged');
}

/** Reads bytes as a little-endian number. */
export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
}
