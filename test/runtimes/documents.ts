import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { avro } from '../../src/entries/avro.ts';
import { createCodec } from '../../src/entries/index.ts';
import { varied } from '../formats/avro/samples.ts';
import { collect } from '../support/assert.ts';

/** The Avro compressions that we only read, and the commands that write them. */
export const COMPRESSORS = { zstandard: 'zstd', bzip2: 'bzip2', xz: 'xz' };

/** What the program reads, as base64 by name. It is built in, since some runtimes have no files. */
export async function documents(): Promise<Record<string, string>> {
  const all: Record<string, Buffer> = { 'order.json.gz': gzipSync('{"id|int":"7"}') };
  for (const format of readdirSync('test/golden'))
    for (const name of readdirSync(`test/golden/${format}`))
      all[`${format}/${name}`] = readFileSync(`test/golden/${format}/${name}`);
  for (const [name, command] of Object.entries(COMPRESSORS)) {
    const compress = (input: Uint8Array) => execFileSync(command, ['-c'], { input });
    const format = avro({ codec: name, codecs: [{ name, compress, decompress: (bytes) => bytes }] });
    all[`${name}.avro`] = Buffer.concat(await collect(createCodec({ format }).encodeStream(varied())));
  }
  return Object.fromEntries(Object.entries(all).map(([name, bytes]) => [name, bytes.toString('base64')]));
}
