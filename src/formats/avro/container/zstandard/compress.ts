/** The part of `node:zlib` that Node has from 22.15, as have Bun and Deno. */
interface Zlib {
  readonly zstdCompressSync?: (data: Uint8Array) => Uint8Array;
}

/** The runtime's own Zstandard compressor, if it has one. It is asked for at run time, so no bundler looks for zlib. */
export function zstandardCompressor(): Zlib['zstdCompressSync'] {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return (process?.getBuiltinModule?.('node:zlib') as Zlib | undefined)?.zstdCompressSync;
}
