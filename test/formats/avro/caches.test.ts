import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { avro } from '../../../src/entries/avro.ts';
import { type CodecOptions, createCodec, Decimal, Time, typed } from '../../../src/entries/index.ts';
import { SizedCache } from '../../../src/formats/avro/container/caches.ts';
import { Samples } from '../../../src/formats/avro/derive/derive.ts';
import { seeded, value } from '../../support/arbitraries.ts';
import { assertSame } from '../../support/assert.ts';
import { Holder, holder, Money, money } from '../../support/fixtures.ts';

/** One codec must write each value as a new codec does. With `sortKeys`, equal files have equal markers. */
function expectAsNew(values: unknown[], given: CodecOptions = {}): void {
  const options = { format: 'avro', sortKeys: true, adapters: [money, holder], ...given } as const;
  const used = createCodec(options);
  const outcome = (codec: typeof used, item: unknown) => {
    try {
      return Buffer.from(codec.encode(item) as Uint8Array).toString('latin1');
    } catch (error) {
      return (error as Error).message;
    }
  };
  for (const item of values) expect(outcome(used, item)).toBe(outcome(createCodec(options), item));
}

// biome-ignore format: a list of values that are nearly alike
const leaf = fc.constantFrom<unknown>(
  null, undefined, true, 1, 1.5, -0, NaN, '', 's', 1n, 2n ** 70n, Uint8Array.of(1), [], {}, new Map(), new Set(),
  new Date(0), new Date(NaN), new Date(-7e13), Time.parse('2020-01-01T00:00:00.000001Z'), Time.parse('2020-01-01T00:00:00.000000001Z'),
  Time.parse('2020-01-01T00:00:00+01:00'), new Decimal('1.5'), new Decimal('1e-12'), new Decimal('1e40'), new Money(1n, 'EUR'),
  typed('float32', 0.1), typed('float32', Math.fround(0.1)), typed('uint64', 1), typed('uint64', 2n ** 63n), typed('int', []),
  typed('int8', []), typed('int', null), typed('int', [null, 1n]), typed('x.Y', 'a'), typed('x.Y', [1]), typed('x.Z', 'a'),
);
const key = fc.constantFrom('a', 'b', '1:a', 'as');
const small = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    leaf,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), { maxKeys: 2 }),
    fc.array(fc.tuple(fc.oneof(key, leaf), tie('value')), { maxLength: 2 }).map((pairs) => new Map(pairs)),
    tie('value').map((content) => new Holder(content)),
  ),
})).value;

test('a schema from the cache is the one that the value derives', () => {
  const settings = fc.constantFrom<CodecOptions>(
    {},
    { integers: 'number' },
    { format: avro({ maps: ['a'] }) as never },
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(leaf, small, small, value), { minLength: 40, maxLength: 40 }), settings, expectAsNew),
    seeded(30),
  );
});

test('it is also where the schema depends on how often something occurs', () => {
  const keys = [...'abcdefgh'];
  const full = Object.fromEntries(keys.slice(1).map((name) => [name, 1]));
  const rows = (dense: number, sparse: number) => [...Array(dense).fill(full), ...Array(sparse).fill({ a: 1 })];
  const values = [rows(9, 1), rows(1, 9), rows(9, 1)];
  for (const blank of [null, undefined]) for (const count of [2, 2000, 2]) values.push(Array(count).fill(blank));
  expectAsNew(values);
});

test('a structure is derived once, whatever its values and the lengths of its lists', () => {
  const derive = vi.spyOn(Samples.prototype, 'schema');
  const codec = createCodec({ format: 'avro' });
  for (let count = 1; count < 9; count++) {
    const order = { id: BigInt(count), at: new Date(count), lines: Array(count).fill({ price: count / 2 }) };
    assertSame(codec.decode(codec.encode(order)), order);
  }
  expect(derive).toHaveBeenCalledTimes(1);
  derive.mockRestore();
});

test('every file has a marker of its own', () => {
  const codec = createCodec({ format: 'avro' });
  const markers = Array.from({ length: 200 }, () => codec.encode(1).slice(-16).join());
  expect(new Set(markers).size).toBe(200);
});

test('the cache keeps many small entries, few large ones and no huge one', () => {
  const kept = (size: number) => {
    const cache = new SizedCache<number>();
    const names = Array.from({ length: 300 }, (_, index) => `${index}`);
    for (const name of names) cache.set(name, 1, size);
    return names.filter((name) => cache.get(name)).length;
  };
  expect([1000, 30_000, 500_000, 600_000].map(kept)).toEqual([256, 32, 2, 0]);
});
