import fc from 'fast-check';
import { expect, test } from 'vitest';
import { avro, deriveSchema } from '../../../src/entries/avro.ts';
import { createCodec, defineAdapter, typed } from '../../../src/entries/index.ts';
import { seeded } from '../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { Holder, holder } from '../../support/fixtures.ts';

const shouting = defineAdapter<string>({
  tag: 'my.Shout',
  test: (value) => typeof value === 'string' && value.endsWith('!'),
  toText: (text) => text.toUpperCase(),
  fromText: (text) => text.toLowerCase(),
});

test.each<(text: string) => unknown>([
  (text) => text,
  (text) => ({ a: [{ b: text }] }),
  (text) => new Set([text]),
  (text) => new Map([[1, text]]),
  (text) => new Holder(text),
  (text) => Object.assign(Object.create(null), { text }),
  (text) => Array.from({ length: 70 }).reduce((inner) => [inner], text),
])('an adapter’s test takes plain data wherever it stands: %s', (wrap) => {
  const adapters = [shouting, holder];
  const samples = [wrap('calm'), wrap('loud!')];
  const codec = createCodec({ format: avro({ samples }), adapters });
  const [calm, loud] = samples.map((value) => Buffer.from(codec.encode(value)).toString());
  expect([calm, loud]).toEqual([expect.stringContaining('calm'), expect.stringContaining('LOUD!')]);
  // A schema with no place for the tag must refuse the value, and not take it for a string.
  const narrow = createCodec({ format: avro({ samples: [samples[0]] }), adapters });
  expect(errorOf(() => narrow.encode(samples[1])).code).toBe('schema-mismatch');
});

test('a test that throws is reported with its place', () => {
  const test = (value: unknown) => value === 2 && expect.fail('no twos');
  const codec = createCodec({
    format: avro({ schema: { type: 'array', items: 'double' } }),
    adapters: [{ ...shouting, test } as never],
  });
  expect(errorOf(() => codec.encode([1, 2])).message).toMatch(/no twos.*\[1\]/);
});

test("bigints under integers: 'number' are written as their pins are, and come back", () => {
  const schema = deriveSchema({ id: 1n }, { integers: 'number' });
  const [codec, exact] = [false, true].map((exact) =>
    createCodec({ format: avro({ schema }), integers: 'number', exact }),
  );
  fc.assert(
    fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), (id) => {
      const bytes = codec!.encode({ id });
      expect(bytes).toEqual(codec!.encode({ id: typed('*big.Int', id) }));
      assertSame([codec!.decode(bytes), exact!.decode(bytes)], [{ id }, { id }]);
    }),
    seeded(200),
  );
  expect(errorOf(() => codec!.encode({ id: 2n ** 63n })).code).toBe('schema-mismatch');
});
