import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCodec, Duration } from '../../src/entries/index.ts';
import { options, seeded, value } from '../support/arbitraries.ts';
import { assertSame, collect, rejectionOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';

/** Cuts bytes into chunks, all in one buffer that is overwritten each time. */
function* cut(bytes: Uint8Array, sizes: number[]) {
  const reused = new Uint8Array(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = bytes.subarray(at, at + sizes[turn % sizes.length]!);
    reused.set(piece);
    yield reused.subarray(0, piece.length);
    at += piece.length;
  }
}

const records = [1, 2, 3].map((count) => ({ wait: Duration.seconds(count), text: 'größe 😀' }));

// An Avro container is one schema and blocks, not a row of documents; it has its own tests.
describe.each(FORMAT_NAMES.filter((name: string) => name !== 'avro'))('%s', (format) => {
  const codec = createCodec({ format });
  const bytesOf = (values: unknown[], writer = codec) => buffer(Readable.from(writer.encodeStream(values)));

  test('any values come back from chunks cut anywhere', async () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(fc.array(value, { maxLength: 4 }), sizes, options, async (values, cuts, given) => {
        const own = createCodec({ ...given, format });
        assertSame(await collect(own.decodeStream(cut(await bytesOf(values, own), cuts))), values);
      }),
      seeded(100),
    );
  });

  test('takes a whole document as a source', async () => {
    expect(await collect(codec.decodeStream((await bytesOf(records)) as any))).toEqual(records);
  });

  test('takes only what the consumer asks for, and releases an iterator', async () => {
    let made = 0;
    let released = false;
    function* endless() {
      try {
        for (;;) yield { count: ++made };
      } finally {
        released = true;
      }
    }
    for await (const record of codec.decodeStream<any>(codec.encodeStream(endless()))) if (record.count === 3) break;
    expect(made).toBeLessThanOrEqual(4);
    expect(released).toBe(true);
  });

  test('destroys a Node stream and cancels a web stream when the consumer stops', async () => {
    const bytes = await bytesOf(records);
    let cancelled = 0;
    const web = () =>
      new ReadableStream({ pull: (controller) => controller.enqueue(bytes), cancel: () => void cancelled++ });
    const node = new Readable({ read: () => node.push(bytes) });
    const [iterable, readerOnly] = [web(), web()];
    for (const source of [node, iterable, { getReader: () => readerOnly.getReader() }]) {
      for await (const record of codec.decodeStream(source)) {
        expect(record).toEqual(records[0]);
        break;
      }
    }
    expect([node.destroyed, cancelled, iterable.locked, readerOnly.locked]).toEqual([true, 2, false, false]);
  });

  test('releases a source that it has not started on, or that is idle', async () => {
    for (const starts of [false, true]) {
      let cancelled = false;
      const node = new Readable({ read() {} });
      for (const source of [
        node,
        new ReadableStream({
          cancel() {
            cancelled = true;
          },
        }),
      ]) {
        const stream = codec.decodeStream(source);
        const waiting = starts && stream.next().catch(() => {});
        await new Promise(setImmediate);
        await Promise.all([stream.return(), waiting]);
      }
      expect([node.destroyed, cancelled]).toEqual([true, true]);
    }
  });

  test('writes no record that it would refuse to read', async () => {
    const small = createCodec({ format, limits: { maxBytes: 12 } });
    const texts = Array.from({ length: 14 }, (_, length) => 'a'.repeat(length));
    const error = await rejectionOf(collect(small.decodeStream(small.encodeStream(texts))));
    const written = await rejectionOf(collect(small.encodeStream(texts)));
    expect([error.code, error.record]).toEqual(['limit', written.record]);
  });

  test('an error names the record, after the good ones have come', async () => {
    expect(await rejectionOf(bytesOf([1, { a: Symbol() }]))).toMatchObject({ record: 2, path: ['a'] });
    const lenient = createCodec({
      format,
      adapters: [{ tag: 'int', test: (item) => item === 'x', toText: String, fromText: String }],
    });
    const reading = codec.decodeStream([await bytesOf([1, { a: 'x' }], lenient)]);
    expect((await reading.next()).value).toBe(1);
    expect(await rejectionOf(reading.next())).toMatchObject({ code: 'invalid-payload', record: 2, path: ['a'] });
  });

  test('maxBytes holds for each record, before the record ends', async () => {
    const small = createCodec({ format, limits: { maxBytes: 100 } });
    expect(await collect(small.decodeStream([await bytesOf([...records, ...records])]))).toHaveLength(6);
    const chunks = cut(await bytesOf(['a'.repeat(10_000)]), [10]);
    let taken = 0;
    const counted = (function* () {
      for (const chunk of chunks) yield ++taken && chunk;
    })() as Iterable<Uint8Array>;
    expect(await rejectionOf(collect(small.decodeStream(counted)))).toMatchObject({ code: 'limit', record: 1 });
    expect(taken).toBeLessThan(15);
  });

  test("a source's failure is the cause of the error", async () => {
    const cause = new Error('disk');
    const failing = new ReadableStream({ pull: (controller) => controller.error(cause) });
    expect(await rejectionOf(collect(codec.decodeStream(failing)))).toMatchObject({ code: 'io', cause });
    expect((await rejectionOf(collect(codec.decodeStream(5 as any)))).code).toBe('invalid-value');
  });
});

describe('text streams', () => {
  const [json, yaml] = [createCodec({ indent: 2 }), createCodec({ format: 'yaml' })];

  test('have their exact text', async () => {
    expect(await collect(json.encodeStream([{ a: [1n, 'b\n c'] }, 2]))).toEqual([
      '{"a": [{"|=int": "1"},"b\\n c"]}\n',
      '2\n',
    ]);
    expect(await collect(yaml.encodeStream([{ a: 1 }, null]))).toEqual(['---\na: 1\n', '---\nnull\n']);
  });

  test('take blank lines, CRLF, a byte-order mark, and strings cut inside a character', async () => {
    expect(await collect(json.decodeStream('\ufeff1\r\n\r\n  \n"😀"\r\n3'.split('')))).toEqual([1, '😀', 3]);
    const text = '\ufeff# note\r\n\r\n---\r\na: 😀\r\n...\r\n# note\r\n--- 2\r\n---\r\n---\r\n---x';
    expect(await collect(yaml.decodeStream(text.split('')))).toEqual([{ a: '😀' }, 2, null, '---x']);
    expect(await collect(yaml.decodeStream(['# nothing\n']))).toEqual([]);
  });

  test('take joined files with their byte-order marks, and a marker at the very end', async () => {
    const text = 'a: 1\n---\n\ufeffb: 2\n\ufeff---\nc: 3\n---';
    expect(await collect(yaml.decodeStream([text]))).toEqual([{ a: 1 }, { b: 2 }, { c: 3 }, null]);
  });

  test('give the records before half a surrogate pair', async () => {
    expect(await rejectionOf(collect(json.decodeStream(['1\n2\n"\ud800"\n'])))).toMatchObject({
      code: 'encoding',
      record: 3,
    });
  });

  test('count lines from the start of the stream', async () => {
    expect(await rejectionOf(collect(json.decodeStream(['1\n\n2\n[,]\n'])))).toMatchObject({
      record: 3,
      line: 4,
      column: 2,
    });
    expect(await rejectionOf(collect(json.decodeStream(['1\n{"a":\n2\n'])))).toMatchObject({ record: 2, line: 2 });
    expect(await rejectionOf(collect(yaml.decodeStream(['a: 1\n---\nb: 2\nc|int: x\n'])))).toMatchObject({
      record: 2,
      line: 4,
    });
    expect(await rejectionOf(collect(json.decodeStream([Buffer.from('1\n"é"\n', 'latin1')])))).toMatchObject({
      code: 'encoding',
      line: 2,
    });
  });
});
