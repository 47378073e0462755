let table: Int32Array | undefined;

/** The CRC-32 of ISO 3309, as zlib has it. */
export function crc32(bytes: Uint8Array): number {
  table ??= Int32Array.from({ length: 256 }, (_, index) => {
    let entry = index;
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    return entry;
  });
  const entries = table;
  let sum = -1;
  for (let index = 0; index < bytes.length; index++) {
    sum = (sum >>> 8) ^ (entries[(sum ^ (bytes[index] as number)) & 0xff] as number);
  }
  return ~sum >>> 0;
}
