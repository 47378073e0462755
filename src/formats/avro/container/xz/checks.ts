import { fail } from '../../../../core/errors/error.ts';
import { loadSha256 } from '../../packages.ts';
import { crc32 } from '../crc32.ts';

/** For each byte, the lower and the upper half of its entry. */
let table: Int32Array | undefined;

function littleEndian(...words: number[]): Uint8Array {
  return Uint8Array.from(words.flatMap((word) => [word, word >> 8, word >> 16, word >> 24]));
}

/** The CRC-64 of ECMA-182, which is not the one of Avro's fingerprints. */
function crc64(bytes: Uint8Array): Uint8Array {
  table ??= Int32Array.from({ length: 512 }, (_, index) => {
    let entry = BigInt(index >> 1);
    for (let bit = 0; bit < 8; bit++) entry = (entry >> 1n) ^ (entry & 1n ? 0xc96c5795d7870f42n : 0n);
    return Number(BigInt.asIntN(32, index & 1 ? entry >> 32n : entry));
  });
  const entries = table;
  let low = -1;
  let high = -1;
  for (let index = 0; index < bytes.length; index++) {
    const entry = ((low ^ (bytes[index] as number)) & 0xff) * 2;
    low = ((low >>> 8) | (high << 24)) ^ (entries[entry] as number);
    high = (high >>> 8) ^ (entries[entry + 1] as number);
  }
  return littleEndian(~low, ~high);
}

/** The check of a block's content, of the kind that its stream names. */
export function checkOf(kind: number, content: Uint8Array): Uint8Array {
  if (kind === 0) return new Uint8Array();
  if (kind === 1) return littleEndian(crc32(content));
  if (kind === 4) return crc64(content);
  return kind === 10 ? loadSha256()(content) : fail('syntax', `its kind of checksum, ${kind}, is unknown`);
}
