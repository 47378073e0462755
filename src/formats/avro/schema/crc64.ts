const EMPTY = 0xc15d213aa4d7a795n;

let table: bigint[] | undefined;

/** The CRC-64-AVRO of a text, as eight little-endian bytes. */
export function crc64(bytes: Uint8Array): Uint8Array {
  table ??= Array.from({ length: 256 }, (_, index) => {
    let entry = BigInt(index);
    for (let bit = 0; bit < 8; bit++) entry = (entry >> 1n) ^ (entry & 1n ? EMPTY : 0n);
    return entry;
  });
  let sum = EMPTY;
  for (const byte of bytes) sum = (sum >> 8n) ^ (table[Number(sum & 0xffn) ^ byte] as bigint);
  const digest = new Uint8Array(8);
  new DataView(digest.buffer).setBigUint64(0, sum, true);
  return digest;
}
