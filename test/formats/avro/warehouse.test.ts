import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkCompatibility, createSchemaBuilder, deriveSchema } from '../../../src/entries/avro.ts';
import { CodecError, Decimal, Duration, Time, typed } from '../../../src/entries/index.ts';
import { createSerde } from '../../../src/entries/registry.ts';
import { options, seeded, value } from '../../support/arbitraries.ts';
import { assertSame, errorOf, rejectionOf } from '../../support/assert.ts';
import { FIXTURES, Holder, holder } from '../../support/fixtures.ts';
import { varied } from './samples.ts';
import { arrayOf, codecOf, fileOf, logical, recordsOf, withoutNulls, withSchema } from './support.ts';

const profile = 'warehouse';
const JSON_TEXT = { type: 'string', 'tmc.tag': 'any' };
const longOf = (kind: string) => ({ type: 'long', 'tmc.integers': kind });
const schemaOf = (samples: unknown[], more = {}): any => deriveSchema(samples, { profile, ...more });
const columnOf = (cells: unknown[], more = {}) =>
  schemaOf(
    cells.map((a) => ({ a })),
    more,
  ).fields[0].type[1];
const keyed = (count: number, key: (index: number) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [key(index), 'x']));

/** Checks all that the profile promises of a schema. A reference to a name would be a bare word. */
function checkTable(schema: any, isRoot = true): void {
  if (isRoot) expect(schema.type).toBe('record');
  if (Array.isArray(schema)) {
    expect([schema.length, schema[0]]).toEqual([2, 'null']);
    checkTable(schema[1], false);
  } else if (schema.type === 'record') {
    const names = schema.fields.map(({ name }: any) => name.toLowerCase());
    expect(names.length).toBeGreaterThan(0);
    expect(new Set(names).size).toBe(names.length);
    for (const { type } of schema.fields) checkTable(type, false);
  } else if (schema.items ?? schema.values) checkTable(schema.items ?? schema.values, false);
  else expect(['boolean', 'int', 'long', 'float', 'double', 'bytes', 'string']).toContain(schema.type ?? schema);
}

test.each<[string, unknown[], unknown]>([
  ['whole numbers', [1, -5], longOf('number')],
  ['bigints', [1n, 2n ** 60n], longOf('bigint')],
  ['numbers and ids past them', [1, 2n ** 60n], longOf('number')],
  ['numbers and bigints of one size', [1, 2n], JSON_TEXT],
  ['bigints past a long', [1n, 2n ** 64n], { type: 'string', 'tmc.tag': '*big.Int', 'tmc.integers': 'bigint' }],
  ['a fraction among whole numbers', [1, 0.5], 'double'],
  ['negative zero', [1, -0], 'double'],
  ['text or null', ['a', null], 'string'],
  ['mixed types', ['1', 1, [new Date(0)], { a: NaN }], JSON_TEXT],
  ['undefined', ['a', undefined], JSON_TEXT],
  ['only null', [null], JSON_TEXT],
  ['empty lists', [[]], arrayOf(JSON_TEXT)],
  ['empty objects', [{}], { type: 'map', values: JSON_TEXT }],
  ['a list with a null', [[], ['a', null]], arrayOf(['null', 'string'])],
  ['dates', [new Date(5)], logical('long', 'timestamp-millis')],
  ['nanoseconds', [Time.from('2020-01-02T03:04:05.000000001Z')], { type: 'string', 'tmc.tag': 'time.Time' }],
  ['decimals', [new Decimal('19.99')], logical('bytes', 'decimal', { precision: 38, scale: 9 })],
  ['Sets', [new Set(['a'])], { ...arrayOf('string'), 'tmc.tag': 'js.Set' }],
  ['an unknown tag', [typed('acme.Thing', { a: [1] })], JSON_TEXT],
  ['keys that are ids', [keyed(8, (index) => `${1000 + index}`)], { type: 'map', values: 'string' }],
  [
    'keys that vary',
    Array.from({ length: 9 }, (_, index) => ({ [`k${index}`]: 'x' })),
    { type: 'map', values: 'string' },
  ],
])('a column of %s has its type, and comes back', async (_, cells, type) => {
  expect(columnOf(cells)).toEqual(type);
  const rows = cells.map((a) => ({ a }));
  assertSame(await recordsOf(await fileOf(rows, { profile })), rows);
});

test('integers come back as they went in, whatever the reader prefers', async () => {
  const rows = [{ count: 5, id: 5n }];
  for (const written of ['bigint', 'number'] as const) {
    const file = await fileOf(rows, { profile }, { integers: written });
    for (const integers of ['bigint', 'number'] as const) assertSame(await recordsOf(file, {}, { integers }), rows);
  }
  const codec = codecOf({ profile, samples: [{ ...rows[0], list: [1n], huge: 2n ** 64n }] });
  for (const later of [{ count: 5n }, { count: 0.5 }, { id: 5 }, { list: [5] }, { huge: 5 }]) {
    const { code, path } = errorOf(() => codec.encode(later));
    expect([code, path[0]]).toEqual(['schema-mismatch', Object.keys(later)[0]]);
  }
});

test('a missing key reads as null, also one that no sample lacked', () => {
  const codec = codecOf({ profile, samples: [{ a: 1, b: { c: 'x' } }] });
  assertSame(codec.decode(codec.encode({ b: {} })), { a: null, b: { c: null } });
});

test("an adapter's data keeps a missing key apart from null", async () => {
  const rows = [{ a: new Holder({ x: 1 }) }, { a: new Holder({}) }, { a: new Holder({ x: null }) }];
  const adapters = [holder];
  assertSame(await recordsOf(await fileOf(rows, { profile }, { adapters }), {}, { adapters }), rows);
  const codec = codecOf({ profile, samples: rows.slice(0, 1) }, { adapters });
  expect(errorOf(() => codec.encode(rows[1])).code).toBe('schema-mismatch');
});

test('wide rows, odd rows and mostly empty objects stay records', () => {
  expect(schemaOf([keyed(65, (index) => `c${index}`)]).fields).toHaveLength(65);
  expect(schemaOf([keyed(2000, (index) => `c${index}`)]).fields).toHaveLength(2000);
  const log = [...Array(200).fill({ level: 'info', text: 'x' }), keyed(30, (index) => `odd${index}`)];
  expect(schemaOf(log).fields).toHaveLength(32);
  expect(columnOf(log).fields).toHaveLength(32);
  expect(columnOf([...Array(9).fill({}), keyed(300, (index) => `c${index}`)]).fields).toHaveLength(300);
  expect(columnOf([keyed(1001, (index) => `c${index}`)]).type).toBe('map');
});

test('maps, name and namespace apply', () => {
  expect(columnOf([{ x: 1 }], { maps: ['a'] })).toEqual({ type: 'map', values: longOf('number') });
  expect(schemaOf([{ x: 'a' }], { maps: [''], name: 'shop.Row' })).toMatchObject({
    name: 'Row',
    namespace: 'shop',
    fields: [{ name: 'value', type: ['null', { type: 'map' }] }],
  });
  expect(errorOf(() => schemaOf([{ a: 1 }], { maps: ['b'] })).code).toBe('invalid-option');
});

test('names differ in more than letter case', () => {
  const { fields } = schemaOf([{ ID: 1, Id: 1, id: 1, id_2: 1, 'i-d': 1, I_D: 1 }]);
  expect(fields.map((field: any) => [field['tmc.key'], field.name])).toEqual([
    ['ID', 'ID_3'],
    ['Id', 'Id_4'],
    [undefined, 'id'],
    [undefined, 'id_2'],
    ['i-d', 'i_d_2'],
    [undefined, 'I_D'],
  ]);
});

test('files of different days read as each other', () => {
  const [old, fresh] = [schemaOf([{ id: 1, gone: 'x' }]), schemaOf([{ id: 1, added: true }])];
  expect(checkCompatibility({ reader: fresh, writer: old }).reasons).toEqual([]);
  expect(checkCompatibility({ reader: old, writer: fresh }).reasons).toEqual([]);
  const { reasons } = checkCompatibility({ reader: schemaOf([{ a: null }]), writer: schemaOf([{ a: 'x' }]) });
  expect(reasons).toEqual(["At a, the writer's string cannot be read as null or JSON text"]);
});

test('a mixed column holds tagged JSON, and text that is none is refused with its place', () => {
  const cell = { wait: Duration.seconds(1), data: Uint8Array.of(1) };
  const bytes = withSchema(JSON_TEXT, { indent: 2 }).encode(cell);
  expect(withSchema('string').decode(bytes)).toBe('{"wait|time.Duration":"1s","data|[]uint8":"AQ=="}');
  const error = errorOf(() => withSchema(arrayOf(JSON_TEXT)).decode(withSchema(arrayOf('string')).encode(['1', '{'])));
  expect([error.code, error.path]).toEqual(['invalid-payload', [1]]);
});

test('references pass through mixed columns', async () => {
  const shared = { n: 1 };
  const row = { list: [shared, 'x', shared], last: shared };
  const codec = codecOf({ profile }, { references: true });
  assertSame(codec.decode(codec.encode(row)), row, { identity: true });
});

test('every fixture comes back', () => {
  for (const { value, back = value, options } of FIXTURES) {
    const codec = codecOf({ profile }, options);
    const read = codec.decode(codec.encode(value));
    if (options?.references) assertSame(read, back, { identity: true });
    else assertSame(withoutNulls(read), withoutNulls(back));
  }
});

test('the builder, a serde and an empty stream have the profile', async () => {
  const builder = createSchemaBuilder({ profile });
  for (const row of varied()) builder.add(row);
  expect(builder.schema()).toEqual(schemaOf(varied()));
  const serde = createSerde({ profile, samples: varied() });
  expect(JSON.parse(serde.schema!)).toEqual(builder.schema());
  const message = await serde.encode('rows', varied()[0]);
  assertSame(await createSerde({ registry: serde.registry }).decode(message), varied()[0]);
  expect(Buffer.from(await fileOf([], { profile })).includes('"type":"record"')).toBe(true);
  expect((await rejectionOf(fileOf([{ a: 1 }, { a: 0.5 }], { profile, sampleSize: 1 }))).record).toBe(2);
});

test.each([
  () => codecOf({ profile, schema: 'int' }),
  () => codecOf({ profile: 'lake' as 'warehouse' }),
  () => createSerde({ profile, schema: 'int' }),
])('a profile that cannot apply is refused', (make) => {
  expect(errorOf(make).code).toBe('invalid-option');
});

const rows = fc.array(fc.oneof(value, fc.record({ a: value, A: value }, { noNullPrototype: true, requiredKeys: [] })), {
  minLength: 1,
  maxLength: 3,
});

test('any samples give a table, in any order, and come back', () => {
  fc.assert(
    fc.property(rows, options, (samples, given) => {
      const schema = schemaOf(samples, given);
      checkTable(schema);
      expect(schemaOf([...samples].reverse(), given)).toEqual(schema);
      const codec = codecOf({ profile, samples }, { ...given, sortKeys: false });
      for (const sample of samples) assertSame(withoutNulls(codec.decode(codec.encode(sample))), withoutNulls(sample));
    }),
    seeded(400),
  );
});

test('under exact, a mixed column gives no pin that was not put in', () => {
  const bytes = () => Uint8Array.of(1);
  const cell = fc.oneof(value, fc.constantFrom(bytes(), [bytes()], { b: bytes() }, new Map([['b', bytes()]])));
  fc.assert(
    fc.property(cell, options, (item, given) => {
      const shared = {};
      const row = { a: [item, 'x', 1], shared: [shared, shared] };
      const codec = codecOf({ profile }, { ...given, exact: true, sortKeys: false });
      assertSame(codec.decode(codec.encode(row)), row);
    }),
    seeded(400),
  );
});

test('any later value comes back or is refused', () => {
  const cell = fc.oneof(
    value,
    fc.integer(),
    fc.bigInt(),
    fc.array(fc.oneof(fc.integer(), fc.bigInt()), { maxLength: 1 }),
  );
  fc.assert(
    fc.property(cell, cell, options, (sample, later, { exact: _, ...given }) => {
      const codec = codecOf({ profile, samples: [{ a: sample }] }, { ...given, sortKeys: false });
      let bytes: Uint8Array;
      try {
        bytes = codec.encode({ a: later });
      } catch (error) {
        return void expect(error).toBeInstanceOf(CodecError);
      }
      assertSame(withoutNulls(codec.decode(bytes)), withoutNulls({ a: later }));
    }),
    seeded(1000),
  );
});
