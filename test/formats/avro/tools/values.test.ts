import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createComparator, createValidator, deriveSchema, randomValues } from '../../../../src/entries/avro.ts';
import { typed } from '../../../../src/entries/index.ts';
import { graft, randomFor } from '../../../fuzz/mutate.ts';
import { seeded, seededAtLeast } from '../../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../../support/assert.ts';
import { FIXTURES, Money, money } from '../../../support/fixtures.ts';
import { varied } from '../samples.ts';
import { arrayOf, codecOf, field, logical, record, withSchema } from '../support.ts';
import { schemas, TREE, take } from './schemas.ts';

const TWINS = [record('Created', { id: 'string' }), record('Deleted', { id: 'string' })];

describe('randomValues', () => {
  const texts = { 'shop.Money': ['1999 EUR', '5 USD'] };
  function checkRoundTrip(schema: any, options = {}, seed = 1) {
    const codec = withSchema(schema, options);
    for (const value of take(randomValues(schema, { ...options, seed, texts }), 10))
      assertSame(codec.decode(codec.encode(value)), value);
  }

  test('gives values that come back, for random schemas', () => {
    fc.assert(
      fc.property(schemas(), fc.nat(), (schema, seed) => checkRoundTrip(schema, {}, seed)),
      seeded(200),
    );
  });

  test.each(FIXTURES.map((fixture) => [fixture.name, fixture] as const))(
    'and for the schema of %s',
    (name, { value, options }) => {
      const run = () => checkRoundTrip(deriveSchema([value], options as object), options);
      if (name === 'shared objects') expect(errorOf(run).message).toMatch(/needs a reference/);
      else run();
    },
  );

  test('and for recursive schemas, and wide derived ones', () => {
    checkRoundTrip(TREE);
    checkRoundTrip(deriveSchema(varied()));
    checkRoundTrip(TREE, { limits: { maxDepth: 6 } });
  });

  test('depends on the seed alone, and reaches every branch', () => {
    const schema = ['null', 'long', 'string', TREE];
    const [first, again, other] = [7, 7, 8].map((seed) => take(randomValues(schema, { seed }), 50));
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
    expect(new Set(first!.map((value) => (value === null ? 'null' : typeof value))).size).toBe(4);
  });

  test('pins a branch that encode could not tell', () => {
    const values = take(randomValues<any>(TWINS), 20);
    expect(new Set(values.map(({ tag }) => tag))).toEqual(new Set(['Created', 'Deleted']));
    for (const value of values) codecOf({ schema: TWINS }).encode(value);
  });

  test('refuses a schema with no value, or with only huge ones', () => {
    for (const schema of [record('Loop', { next: 'Loop' }), []])
      expect(errorOf(() => randomValues(schema)).code).toBe('invalid-schema');
    let doubled: unknown = record('R0', {});
    for (let level = 1; level < 60; level++) doubled = record(`R${level}`, { a: doubled, b: `R${level - 1}` });
    expect(errorOf(() => randomValues(doubled as object).next()).code).toBe('limit');
    expect(errorOf(() => randomValues('int', { seed: 0.5 })).code).toBe('invalid-option');
  });
});

describe('createValidator', () => {
  const line = record('Line', { sku: 'string', count: 'int', note: field(['null', 'string'], { default: null }) });
  const order = record('Order', {
    id: 'long',
    at: logical('long', 'timestamp-millis'),
    lines: arrayOf(line),
    gift: ['null', 'Line'],
    stock: { type: 'map', values: { type: 'enum', name: 'State', symbols: ['IN', 'OUT'] } },
  });
  const pathsOf = (schema: any, value: unknown, options = {}) =>
    createValidator(schema, options)(value).map(({ path }) => path.join('.'));

  test('lists every misfit, each with what encode would say', () => {
    const lines = [{ sku: 1, count: 2 ** 40 }, { sku: 'a', count: 1 }, { count: 1, colour: 'red' }, 5];
    const value = { at: 'today', lines, gift: { sku: null, count: 0.5 }, stock: { a: 'IN', b: 'GONE' }, x: 1, y: 2 };
    expect(pathsOf(order, value).join(' ')).toBe(
      'id at lines.0.sku lines.0.count lines.2.sku lines.2.colour lines.3 gift.sku gift.count stock.b x y',
    );
    expect(createValidator(order)(value)[1]).toEqual({
      path: ['at'],
      code: 'schema-mismatch',
      reason: errorOf(() => withSchema(order.fields[1].type).encode('today')).reason,
    });
  });

  test('looks into the nearest record of a union, or the pinned one', () => {
    const schema = [line, record('Fee', { amount: 'long', kind: 'string' })];
    expect(pathsOf(schema, { amount: 'a', kind: 1 })).toEqual(['amount', 'kind']);
    expect(pathsOf(schema, typed('Line', { amount: 1 }))).toEqual(['sku', 'count', 'amount']);
    expect(createValidator(TWINS)({ id: 'a' })[0]!.reason).toMatch(/fits both/);
  });

  test('knows the Sets, Maps, missing keys and adapters of derived schemas', () => {
    const options = { adapters: [money] };
    const sample = {
      tags: new Set(['a']),
      byName: new Map([['a', 1n]]),
      price: FIXTURES.map(({ value }) => value).find((value) => value instanceof Money),
    };
    const schema = deriveSchema([sample, { ...sample, extra: 1 }], options);
    expect(pathsOf(schema, sample, options)).toEqual([]);
    const value = { tags: new Set([1, 'a', 2]), byName: new Map([['b', 'x']]), price: 5, extra: null };
    expect(pathsOf(schema, value, options).sort()).toEqual(['byName.b', 'extra', 'price', 'tags.0', 'tags.2']);
  });

  test('reports a cycle, and ends on a value that shares its parts', () => {
    const loop: any = { label: 1, left: null, others: [], byName: {} };
    loop.left = loop;
    expect(pathsOf(TREE, loop)).toEqual(['label']);
    loop.label = 'a';
    expect(createValidator(TREE)(loop)).toMatchObject([{ code: 'cycle' }]);
    let shared: any = { label: 1, left: null, others: [], byName: {} };
    for (let level = 0; level < 60; level++) shared = { ...shared, others: [shared, shared] };
    expect(createValidator(TREE, { limits: { maxBytes: 2 ** 20 } })(shared).at(-1)!.code).toBe('limit');
  });

  test('finds nothing exactly where encode takes the value', () => {
    const pieces = [null, 1.5, 'x', true, [], {}, [1], { f0: 1 }, 2 ** 40];
    let refused = 0;
    const property = fc.property(schemas(true), fc.nat(), (schema, seed) => {
      const good = randomValues(schema, { seed, integers: 'number' }).next().value;
      const value = graft(randomFor(seed, 0), good, pieces);
      const misfits = createValidator(schema)(value);
      if (!misfits.length) return void withSchema(schema).encode(value);
      refused++;
      const { path } = errorOf(() => withSchema(schema).encode(value));
      expect(misfits.map((misfit) => misfit.path.slice(0, path.length))).toContainEqual(path);
    });
    fc.assert(property, seededAtLeast(400));
    expect(refused).toBeGreaterThan(100);
  });
});

describe('createComparator', () => {
  // biome-ignore format: a table
  test.each<[any, unknown[]]>([
    ['boolean', [false, true]],
    ['long', [-(2n ** 63n), -1, 2n ** 60n, 2n ** 60n + 1n]],
    ['double', [-Infinity, -1, -0, 0, 0.5, Infinity, NaN]],
    ['string', ['', 'Z', 'a', 'ab', '\uffff', '🙂']],
    ['bytes', [[], [0], [0, 0], [127], [128]].map((bytes) => Uint8Array.from(bytes))],
    [{ type: 'enum', name: 'E', symbols: ['Z', 'A'] }, ['Z', 'A']],
    [['string', 'null', 'int'], ['a', 'b', null, -5]],
    [arrayOf('int'), [[], [1], [1, 0], [2]]],
    [record('R', { a: field('int', { order: 'descending' }), m: field({ type: 'map', values: 'int' }, { order: 'ignore' }), b: 'int' }),
      [{ a: 2, m: { x: 9 }, b: 0 }, { a: 2, m: {}, b: 1 }, { a: 1, m: {}, b: 0 }]],
  ])('%j', (schema, sorted) => {
    const [compare, compareDatums] = [false, true].map((encoded) => createComparator(schema, { encoded }));
    const { encode } = withSchema(schema);
    for (const [i, a] of sorted.entries()) {
      for (const [j, b] of sorted.entries())
        expect([i, j, compare!(a, b), compareDatums!(encode(a), encode(b))]).toEqual([i, j, Math.sign(i - j), Math.sign(i - j)]);
    }
  });

  test('takes arrays in any blocks', () => {
    expect(
      createComparator(arrayOf('int'), { encoded: true })(Uint8Array.of(4, 2, 4, 0), Uint8Array.of(1, 2, 2, 2, 4, 0)),
    ).toBe(0);
  });

  test('refuses a map, a misfit and a cut datum', () => {
    expect(errorOf(() => createComparator(TREE)).message).toMatch(/map at byName/);
    expect(errorOf(() => createComparator('int')(1, 'a')).code).toBe('schema-mismatch');
    const compare = createComparator('string', { encoded: true });
    expect(errorOf(() => compare(Uint8Array.of(0), Uint8Array.of(8, 1)))).toMatchObject({
      code: 'truncated',
      offset: 1,
    });
  });
});

test('the tools know the warehouse profile, and logical types of your own', () => {
  const rows = deriveSchema([...varied(), { count: 5, mixed: 'a' }], { profile: 'warehouse' });
  const own = {
    name: 'link',
    test: (value: unknown) => value instanceof URL,
    toBase: String,
    fromBase: (text: any) => new URL(text),
  };
  const texts = { link: ['https://example.com/'] };
  for (const [schema, options] of [
    [rows, {}],
    [arrayOf(logical('string', 'link')), { logicalTypes: [own] }],
  ] as const) {
    const codec = codecOf({ schema, ...options });
    for (const value of take(randomValues(schema, { ...options, texts }), 20)) {
      expect(createValidator(schema, options)(value)).toEqual([]);
      assertSame(codec.decode(codec.encode(value)), value);
    }
  }
  expect(createValidator(arrayOf(logical('string', 'link')), { logicalTypes: [own] })(['a', 'b'])).toHaveLength(2);
});
