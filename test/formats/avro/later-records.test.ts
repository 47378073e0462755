import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CodecError, Complex, createCodec, Typed, typed } from '../../../src/entries/index.ts';
import { options, seeded, value } from '../../support/arbitraries.ts';
import { assertSame, collect, rejectionOf } from '../../support/assert.ts';
import { codecOf, fileOf, recordsOf, withoutNulls, withSchema } from './support.ts';

test('a number after a thousand bigints is refused, and the records before it are kept', async () => {
  const codec = createCodec({ format: 'avro' });
  const rows = Array.from({ length: 1000 }, () => ({ id: 1n }));
  const chunks: Uint8Array[] = [];
  const write = async () => {
    for await (const chunk of codec.encodeStream([...rows, { id: 5 }])) chunks.push(chunk);
  };
  const { code, path, record, message } = await rejectionOf(write());
  expect([code, path, record]).toEqual(['schema-mismatch', ['id'], 1001]);
  expect(message).toMatch(/would come back changed.*first 1000 records.*sampleSize/);
  assertSame(await collect(codec.decodeStream(chunks)), rows);
});

test('a schema or samples that were given still take either kind of integer', () => {
  const [long, int, sampled] = [withSchema('long'), withSchema('int'), codecOf({ samples: [1n] })];
  expect([long.decode(long.encode(5)), int.decode(int.encode(5n)), sampled.decode(sampled.encode(5))]).toEqual([
    5n,
    5,
    5n,
  ]);
});

test('a pinned null is taken beside a list of that pin', async () => {
  const rows = [{ a: typed('int8', null) }, { a: typed('int8', []) }];
  assertSame(await recordsOf(await fileOf(rows, { profile: 'warehouse' })), [{ a: null }, { a: [] }]);
});

// biome-ignore format: a list of values
const ALIKE: unknown[] = [
  5, 0.5, NaN, 5n, 2n ** 60n, 2n ** 70n, null, 'x', Uint8Array.of(1), new Complex(1, 2), new Date(0), [], [5], [5n], [5n, null],
  new Map(), new Map([['k', 5n]]), new Map([['k', 5]]), new Set([5]), new Set([5n]), {},
  ...['int8', 'int32', 'uint32', 'float32', 'float64'].map((tag) => typed(tag, 5)),
  ...['int', 'int64', 'uint64', '*big.Int'].map((tag) => typed(tag, 5n)),
  typed('complex64', new Complex(1, 2)), typed('[]uint8', Uint8Array.of(1)), typed('int8', null), typed('int', []), typed('int8', []),
  typed('int', [5n, null]), typed('int8', [5]), typed('int8', new Map()),
];
const alike = fc.constantFrom(...ALIKE);
const cell = fc.oneof({ weight: 5, arbitrary: alike }, value);

test.each([undefined, 'warehouse'] as const)(
  'a later record comes back as it would alone, or is refused (profile %s)',
  (profile) =>
    fc.assert(
      fc.asyncProperty(fc.array(cell, { minLength: 1, maxLength: 2 }), cell, options, async (cells, later, given) => {
        // A column of JSON text cannot tell pinned bytes from bytes.
        fc.pre(!(profile && later instanceof Typed && later.tag === '[]uint8'));
        const settings = { ...given, sortKeys: false };
        const rows = [...cells, later].map((a) => ({ a }));
        const file = await fileOf(rows, { ...(profile && { profile }), sampleSize: cells.length }, settings).catch(
          (error) => {
            expect(error).toBeInstanceOf(CodecError);
            expect(error.record).toBe(rows.length);
          },
        );
        if (!file) return;
        const alone = codecOf({}, settings);
        const [got, wanted] = [(await recordsOf(file, {}, settings)).at(-1), alone.decode(alone.encode({ a: later }))];
        if (profile) assertSame(withoutNulls(got), withoutNulls(wanted));
        else assertSame(got, wanted);
      }),
      seeded(1000),
    ),
);

test.each([{}, { exact: true }, { integers: 'number' }, { exact: true, integers: 'number' }] as const)(
  'a later record like the first is taken, under %j',
  async (settings) => {
    for (const a of ALIKE) {
      for (const given of [{}, { profile: 'warehouse' } as const]) {
        const [first, later] = await recordsOf(
          await fileOf([{ a }, { a }], { ...given, sampleSize: 1 }, settings),
          {},
          settings,
        );
        assertSame(later, first);
      }
    }
  },
);
