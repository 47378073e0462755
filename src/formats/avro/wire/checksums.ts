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

/** Makes a CRC-64 that gives eight little-endian bytes. It works in 32-bit halves, since bigints are slow. */
function createCrc64(polynomial: bigint, initial: bigint, finalXor: 0 | -1): (bytes: Uint8Array) => Uint8Array {
  const half = (value: bigint, isUpper: number): number => Number(BigInt.asIntN(32, isUpper ? value >> 32n : value));
  /** For each byte, the lower and the upper half of its entry. */
  let halves: Int32Array | undefined;
  return (bytes) => {
    halves ??= Int32Array.from({ length: 512 }, (_, index) => {
      let entry = BigInt(index >> 1);
      for (let bit = 0; bit < 8; bit++) entry = (entry >> 1n) ^ (entry & 1n ? polynomial : 0n);
      return half(entry, index & 1);
    });
    const entries = halves;
    let low = half(initial, 0);
    let high = half(initial, 1);
    for (let index = 0; index < bytes.length; index++) {
      const entry = ((low ^ (bytes[index] as number)) & 0xff) * 2;
      low = ((low >>> 8) | (high << 24)) ^ (entries[entry] as number);
      high = (high >>> 8) ^ (entries[entry + 1] as number);
    }
    return wordsToBytes(low ^ finalXor, high ^ finalXor);
  };
}

/** CRC-64-AVRO, the fingerprint of a schema. */
export const crc64 = /* @__PURE__ */ createCrc64(0xc15d213aa4d7a795n, 0xc15d213aa4d7a795n, 0);
/** The CRC-64 of ECMA-182, which xz uses. */
export const crc64Xz = /* @__PURE__ */ createCrc64(0xc96c5795d7870f42n, -1n, -1);

/** 32-bit words as little-endian bytes. */
export function wordsToBytes(...words: number[]): Uint8Array {
  return Uint8Array.from(words.flatMap((word) => [word, word >> 8, word >> 16, word >> 24]));
}

/** Bytes as lower-case hexadecimal digits. */
export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
