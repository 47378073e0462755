import zlib, { brotliCompressSync, brotliDecompressSync, deflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readHeader } from '../../../src/entries/avro.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../../support/assert.ts';
import { codecOf, fileOf, handMade, hex, join, logical, record, recordsOf } from './support.ts';

const plain = createCodec({ format: 'avro' });
const rows = (count: number) =>
  Array.from({ length: count }, (_, index) => ({ id: BigInt(index), at: new Date(index), text: `row ${index}` }));

/** Chunks of one size, all in the same memory. */
function* pieces(file: Uint8Array, size: number) {
  const buffer = new Uint8Array(size);
  for (let at = 0; at < file.length; at += size) {
    const piece = file.subarray(at, at + size);
    buffer.set(piece);
    yield buffer.subarray(0, piece.length);
  }
}

test.each(['null', 'deflate', 'snappy'])('%s goes there and back, in chunks cut anywhere', async (codec) => {
  const values = rows(300);
  const file = await fileOf(values, { codec, blockSize: 500, sampleSize: 10 });
  for (const size of [1, 7, 1000, file.length])
    assertSame(await collect(plain.decodeStream(pieces(file, size))), values);
  expect(plain.decode(codecOf({ codec }).encode('x'.repeat(100_000)))).toHaveLength(100_000);
  expect(await recordsOf(await fileOf([null, null], { codec }))).toEqual([null, null]);
});

test('decode reads one record, and points to decodeStream for any other number', async () => {
  for (const file of [await fileOf([]), await fileOf([1, 2]), await fileOf([1, 2], { blockSize: 1 })]) {
    expect(errorOf(() => plain.decode(file)).message).toContain('decodeStream');
  }
  expect(await recordsOf(await fileOf([]))).toEqual([]);
});

test('a codec for bare data says so when it is given a file, and takes one on request', () => {
  expect(errorOf(() => codecOf({ schema: 'double' }).decode(plain.encode(1))).message).toContain('container file');
  expect(plain.decode(codecOf({ schema: 'long', encoding: 'container' }).encode(1))).toBe(1n);
});

test('reads an empty block, and a schema with illegal names', async () => {
  const schema = record('a-b', { 'c d': 'int' }, { namespace: 'shop.front-end' });
  const file = handMade(schema, 'null', [0, hex('')], [1, hex('02')], [0, hex('')]);
  expect([plain.decode(file), await recordsOf(file)]).toEqual([{ 'c d': 1 }, [{ 'c d': 1 }]]);
});

test('one codec does not confuse files whose schemas differ only in logical types', () => {
  const read = (unit: string) =>
    plain.decode<Date>(handMade(logical('long', `timestamp-${unit}`), 'null', [1, hex('d00f')]));
  expect([+read('millis'), +read('micros')]).toEqual([1000, 1]);
});

test('the sync marker is random, unless equal values must give equal bytes', () => {
  expect(plain.encode(1)).not.toEqual(plain.encode(1));
  const sorted = (metadata: Record<string, string>) => codecOf({ metadata }, { sortKeys: true }).encode(1);
  expect(sorted({ a: '1', b: '2' })).toEqual(sorted({ b: '2', a: '1' }));
});

describe('codecs', () => {
  test('others plug in, or are refused by name', async () => {
    const codecs = [
      { name: 'brotli', compress: brotliCompressSync, decompress: (data: Uint8Array) => brotliDecompressSync(data) },
    ];
    const file = await fileOf(rows(3), { codec: 'brotli', codecs });
    assertSame(await recordsOf(file, { codecs }), rows(3));
    const refusal = { code: 'unsupported-format', message: expect.stringMatching(/"brotli"/) };
    expect(await rejectionOf(recordsOf(file))).toMatchObject(refusal);
    expect(errorOf(() => codecOf({ codec: 'brotli' }))).toMatchObject(refusal);
  });

  test('zstandard is written only where the runtime has it', async () => {
    if ('zstdCompressSync' in zlib) assertSame(await recordsOf(await fileOf(rows(3), { codec: 'zstandard' })), rows(3));
    else {
      const refusal = { code: 'unsupported-format', message: expect.stringMatching(/"zstandard".*Node 22\.15/) };
      expect(errorOf(() => codecOf({ codec: 'zstandard' }))).toMatchObject(refusal);
    }
  });

  test('Zstandard frames follow each other, with or without a size', async () => {
    const frames = hex('28b52ffd 2002 110000 0204  502a4d18 01000000 ff  28b52ffd 00f8 1b0000 06');
    expect(await recordsOf(handMade('int', 'zstandard', [5, frames]))).toEqual([1, 2, 3, 3, 3]);
  });
});

describe('damage', () => {
  test.each(['null', 'deflate', 'snappy'])('a %s file cut anywhere but after a block is truncated', async (codec) => {
    const chunks = await collect(codecOf({ codec }).encodeStream(rows(2)));
    const file = join(...chunks);
    for (let length = 0; length < file.length; length++) {
      if (length === chunks[0]!.length) continue;
      expect((await rejectionOf(recordsOf(file.subarray(0, length)))).code).toBe('truncated');
    }
    expect(errorOf(() => plain.decode(file.subarray(0, 10)))).toMatchObject({ code: 'truncated', offset: 10 });
  });

  test.each([
    ['sync marker', 1, 'syntax'],
    ['checksum', 17, 'checksum'],
  ])('a wrong %s stops the stream after the good blocks', async (what, fromEnd, code) => {
    const file = await fileOf([1, 2], { codec: 'snappy', blockSize: 1 });
    file[file.length - fromEnd]! ^= 1;
    const stream = plain.decodeStream([file]);
    expect((await stream.next()).value).toBe(1);
    expect(await rejectionOf(stream.next())).toMatchObject({ code, record: 2, message: expect.stringContaining(what) });
  });

  // biome-ignore format: one file to a line
  test.each<[string, Uint8Array, string]>([
    ['another kind of file', hex('7b7d'), 'syntax'],
    ['no schema', join(hex('4f626a01 00'), new Uint8Array(16)), 'invalid-schema'],
    ['an invalid schema', handMade('integer', 'null'), 'invalid-schema'],
    ['a negative count', handMade('int', 'null', [-1, hex('02')]), 'syntax'],
    ['too few records', handMade('int', 'null', [2, hex('02')]), 'truncated'],
    ['too many records', handMade('int', 'null', [1, hex('0202')]), 'syntax'],
    ['cut deflate', handMade('int', 'deflate', [1, deflateRawSync(Buffer.from('a long enough text')).subarray(0, 5)]), 'syntax'],
    ['a snappy literal of negative length', handMade('int', 'snappy', [1, hex('01 fc faffffff 00 00000000')]), 'syntax'],
    ['Zstandard sequences that ask for gigabytes', handMade('int', 'zstandard', [1, hex('28b52ffd 0058 550000 0800 ffffff 54 000034 01')]), 'syntax'],
    ['no Zstandard', handMade('int', 'zstandard', [1, hex('00000000')]), 'syntax'],
  ])('refuses %s', async (_, file, code) => {
    expect((await rejectionOf(recordsOf(file))).code).toBe(code);
  });

  test("an error in a record has the record, its path and the file's offset", async () => {
    const file = handMade(record('A', { ok: 'boolean' }), 'null', [2, hex('0107')]);
    expect(await rejectionOf(recordsOf(file))).toMatchObject({ record: 2, path: ['ok'], offset: file.length - 17 });
  });
});

describe('the header', () => {
  const metadata = { author: 'größe', key: Uint8Array.of(255), ['__proto__']: 'own' };

  test('is read without the rest, which can follow', async () => {
    const file = await fileOf(rows(500), { codec: 'deflate', metadata });
    let taken = 0;
    function* counted() {
      for (const piece of pieces(file, 16)) {
        taken += piece.length;
        yield piece;
      }
    }
    const header = await readHeader(counted());
    expect(header).toMatchObject({ codec: 'deflate', schema: { name: 'Root' } });
    assertSame(header.metadata, metadata);
    expect(taken).toBeLessThan(300);
    assertSame(await collect(plain.decodeStream(header.chunks)), rows(500));
  });

  test('releases its source on close, and on an error', async () => {
    let cancelled = 0;
    const streamOf = (bytes: Uint8Array) =>
      new ReadableStream({ start: (controller) => controller.enqueue(bytes), cancel: () => void cancelled++ });
    await (await readHeader(streamOf(plain.encode(1)))).close();
    expect((await rejectionOf(readHeader(streamOf(hex('00'))))).code).toBe('syntax');
    expect(cancelled).toBe(2);
  });
});

describe('writing a stream', () => {
  test('a misfit after the sampled records says how to mend it, and the earlier records are whole', async () => {
    const chunks: Uint8Array[] = [];
    const writing = (async () => {
      for await (const chunk of codecOf({ sampleSize: 2 }).encodeStream([{ a: 1 }, { a: 2 }, { a: 3 }, { a: 'x' }]))
        chunks.push(chunk);
    })();
    const message = expect.stringMatching(/first 2 records.*sampleSize/);
    expect(await rejectionOf(writing)).toMatchObject({ code: 'schema-mismatch', record: 4, path: ['a'], message });
    expect(await recordsOf(join(...chunks))).toEqual([{ a: 1 }, { a: 2 }, { a: 3 }]);
  });

  test('a sampled record that cannot be written has its own number', async () => {
    expect(await rejectionOf(fileOf(['a', '\ud83d', 'c']))).toMatchObject({ record: 2 });
    expect(await rejectionOf(fileOf(['a', Symbol(), 'c']))).toMatchObject({ record: 2, code: 'unsupported-value' });
  });

  test("the source's own error keeps its place", async () => {
    const broken = createCodec().decodeStream(['1\n2\n{\n']);
    expect(await rejectionOf(collect(plain.encodeStream(broken)))).toMatchObject({
      record: 3,
      line: expect.any(Number),
    });
  });

  test('a source may change its object after each record', async () => {
    function* reused() {
      const row = { list: [0] };
      for (; row.list[0]! < 3; row.list[0]!++) yield row;
    }
    expect(await recordsOf(await fileOf(reused()))).toEqual([{ list: [0] }, { list: [1] }, { list: [2] }]);
  });

  test('an endless source is read a block at a time, and released', async () => {
    let [taken, released] = [0, false];
    function* endless() {
      try {
        for (;;) yield `record ${taken++}`;
      } finally {
        released = true;
      }
    }
    for await (const text of plain.decodeStream(plain.encodeStream(endless()))) if (text === 'record 5') break;
    expect([taken < 10_000, released]).toEqual([true, true]);
  });
});
