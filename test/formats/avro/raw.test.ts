import { expect, test } from 'vitest';
import { CodecError } from '../../../src/entries/index.ts';
import { randomFor } from '../../fuzz/mutate.ts';
import { Pairs } from '../../interop/avro/schema-pairs.ts';
import { seeded } from '../../support/arbitraries.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../../support/assert.ts';
import { varied } from './samples.ts';
import { arrayOf, codecOf, field, hex, join, long, record, toHex, withSchema } from './support.ts';

const raw = (schema: any, options = {}) => codecOf({ schema, encoding: 'raw' }, options);
const cut = (bytes: Uint8Array, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );

test('a stream is its datums, one after another', async () => {
  const chunks = await collect(
    raw(record('R', { a: 'long', b: 'string' })).encodeStream([
      { a: 27, b: 'foo' },
      { a: 1, b: '' },
    ]),
  );
  expect(chunks.map(toHex)).toEqual(['3606666f6f', '0200']);
  expect(await collect(raw('long').decodeStream([]))).toEqual([]);
  const codec = codecOf({ samples: varied(), encoding: 'raw' });
  assertSame(await collect(codec.decodeStream(codec.encodeStream(varied()))), varied());
});

test('datums of random schemas are read from chunks cut anywhere, and damaged ones as from one chunk', async () => {
  const { seed, numRuns } = seeded(300);
  const outcome = (values: AsyncIterable<unknown>) =>
    collect(values).catch((error) =>
      error instanceof CodecError ? [error.code, error.record] : Promise.reject(error),
    );
  for (let index = 0; index < numRuns; index++) {
    const random = randomFor(seed, index);
    const pairs = new Pairs(random);
    const schema = record('Root', { a: pairs.schema(), b: 'int', c: pairs.schema() });
    const datums = [1, 2, 3].map(() => pairs.datum(schema));
    const [codec, bytes] = [raw(schema), join(...datums)];
    const values = datums.map((datum) => withSchema(schema).decode(datum));
    for (const size of [1, 3, 1000]) assertSame(await collect(codec.decodeStream(cut(bytes, size))), values);
    bytes[random(bytes.length)] = random(256);
    assertSame(await outcome(codec.decodeStream(cut(bytes, 1))), await outcome(codec.decodeStream([bytes])));
  }
});

test('blocks may give their size, and a reader may have another schema', async () => {
  assertSame(await collect(raw(arrayOf('int')).decodeStream(cut(hex('0304020402060000'), 1))), [[1, 2, 3], []]);
  const readerSchema = record('R', { b: field('int', { default: 7 }), a: 'double' });
  const codec = codecOf({ schema: record('R', { a: 'int' }), readerSchema, encoding: 'raw' });
  assertSame(await collect(codec.decodeStream([hex('0204')])), [
    { b: 7, a: 1 },
    { b: 7, a: 2 },
  ]);
});

test('a record comes as soon as its last byte has', async () => {
  async function* source() {
    yield hex('0261');
    throw new Error('asked for more');
  }
  expect((await raw('string').decodeStream(source()).next()).value).toBe('a');
});

test.each<[string, unknown, Uint8Array, string, number]>([
  ['a cut datum', 'string', hex('0261 0461'), 'truncated', 2],
  ['a stray branch', ['null', 'int'], hex('00 00 08 00'), 'syntax', 3],
  ['a negative length', 'bytes', hex('01 00'), 'syntax', 1],
  ['an endless number', 'long', new Uint8Array(20).fill(255), 'syntax', 1],
  ['a long string', 'string', join(long(5000), new Uint8Array(5000)), 'limit', 1],
  ['countless nulls', arrayOf('null'), join(long(2 ** 40), [0]), 'limit', 1],
  ['a record that holds itself', record('R', { r: 'R', n: 'int' }), hex('00'), 'limit', 1],
])('%s is refused with its record', async (_, schema, bytes, code, place) => {
  const error = await rejectionOf(collect(raw(schema, { limits: { maxBytes: 1000 } }).decodeStream(cut(bytes, 7))));
  expect([error.code, error.record]).toEqual([code, place]);
});

test('what a raw stream cannot hold is refused', async () => {
  expect(errorOf(() => raw('null')).code).toBe('invalid-option');
  expect(errorOf(() => codecOf({ schema: 'int', encoding: 'raw', codec: 'deflate' })).code).toBe('invalid-option');
  expect((await rejectionOf(collect(raw('int').encodeStream([1, 'x'])))).record).toBe(2);
});
