import { avro, bzip2, readHeader, xz } from '../../../src/entries/avro.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { varied } from '../../formats/avro/samples.ts';
import { collect, refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { FORMATS, ORDER, stored, utf8 } from './samples.ts';

async function written(format: any, values: unknown[]): Promise<Uint8Array> {
  const chunks = await collect<string | Uint8Array>(createCodec({ format }).encodeStream(values));
  return Uint8Array.from(chunks.flatMap((chunk) => [...(typeof chunk === 'string' ? utf8(chunk) : chunk)]));
}

/** Pieces that end inside characters and numbers. */
function* cut(bytes: Uint8Array) {
  for (let start = 0; start < bytes.length; start += 7) yield bytes.subarray(start, start + 7);
}

const read = (format: any, bytes: Uint8Array) => collect(createCodec({ format }).decodeStream(cut(bytes)));

export const checks: Checks = {
  async 'a stream that is cut short is refused'() {
    const bytes = await written('msgpack', [ORDER, ORDER]);
    await refuses(() => read('msgpack', bytes.subarray(0, -1)), { code: 'truncated', record: 2 });
  },
};

for (const [name, format] of Object.entries(FORMATS)) {
  if (name === 'toml' || name === 'xml') continue;
  checks[`${name} streams`] = async () =>
    same(await read(format, await written(format, [ORDER, ORDER])), [ORDER, ORDER]);
}

for (const codec of ['null', 'deflate', 'snappy']) {
  checks[`an Avro container in ${codec} is written and read`] = async () => {
    const bytes = await written(avro({ codec }), varied());
    same((await readHeader(bytes)).codec, codec);
    same(await read('avro', bytes), varied());
    same(await read('avro', stored(`avro/v1-${codec}.avro`)), varied());
  };
}

for (const codec of ['zstandard', 'bzip2', 'xz']) {
  checks[`an Avro container in ${codec} is read`] = async () =>
    same(await read(avro({ codecs: [bzip2, xz] }), stored(`${codec}.avro`)), varied());
}
