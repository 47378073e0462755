import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { avro, type DeriveSchemaOptions, deriveSchema } from '../../../src/entries/avro.ts';
import {
  createCodec,
  Decimal,
  Duration,
  defineShape,
  shapeFrom,
  shapeOf,
  Time,
  typed,
} from '../../../src/entries/index.ts';
import { createSerde, memoryRegistry } from '../../../src/entries/registry.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { codecOf, fileOf, logical, recordsOf } from './support.ts';

const fieldsOf = (samples: unknown[], options: DeriveSchemaOptions): any[] =>
  (deriveSchema(samples, options) as any).fields;
const typesOf = (samples: unknown[], options: DeriveSchemaOptions) =>
  Object.fromEntries(fieldsOf(samples, options).map(({ name, type }) => [name, type]));
const tagged = (tag: string, type: string, logicalType: string) => logical(type, logicalType, { 'tmc.tag': tag });
const UUID = '123e4567-e89b-12d3-a456-426614174000';

describe('a shape of paths', () => {
  const columnOf = (type: string, ...cells: unknown[]) =>
    typesOf(
      cells.map((n) => ({ n })),
      { shape: defineShape({ n: type }), profile: 'warehouse' },
    ).n[1];

  test.each<[string, unknown, unknown]>([
    ['number', 1, 'double'],
    ['string', 'a', 'string'],
    ['boolean', true, 'boolean'],
    ['int', 1n, { type: 'long', 'tmc.integers': 'bigint' }],
    ['uint16', 80, { type: 'int', 'tmc.tag': 'uint16', 'tmc.integers': 'number' }],
    ['[]uint8', Uint8Array.of(1), 'bytes'],
    ['time.Time', new Date(0), logical('long', 'timestamp-millis')],
    ['time.Duration', Duration.seconds(1), { type: 'long', 'tmc.tag': 'time.Duration' }],
    ['decimal.Decimal', new Decimal('1.5'), logical('bytes', 'decimal', { precision: 38, scale: 9 })],
    ['temporal.PlainDate', typed('temporal.PlainDate', '1957-12-01'), tagged('temporal.PlainDate', 'int', 'date')],
    [
      'temporal.PlainDateTime',
      typed('temporal.PlainDateTime', '2024-03-01T10:00:00.25'),
      tagged('temporal.PlainDateTime', 'long', 'local-timestamp-millis'),
    ],
    ['uuid.UUID', typed('uuid.UUID', UUID), tagged('uuid.UUID', 'string', 'uuid')],
    ['acme.Id', typed('acme.Id', 'x'), { type: 'string', 'tmc.tag': 'acme.Id' }],
  ])('%s decides its column, with or without samples', async (type, cell, wanted) => {
    for (const cells of [[], [null], [cell]]) expect(columnOf(type, ...cells)).toEqual(wanted);
    const shape = defineShape({ n: type });
    for (const profile of [undefined, 'open', 'warehouse'] as const) {
      const rows = [{ n: null }, { n: cell }, { n: cell }];
      assertSame(await recordsOf(await fileOf(rows, { profile, sampleSize: 1 }, { shape })), rows);
    }
  });

  test('the samples decide what it leaves open', () => {
    expect(columnOf('time.Time', Time.from('2020-01-02T03:04:05.000001Z')).logicalType).toBe('timestamp-micros');
    const fine = typed('temporal.PlainDateTime', '2024-03-01 10:00:00.0001');
    expect(columnOf('temporal.PlainDateTime', fine).logicalType).toBe('local-timestamp-micros');
    expect(columnOf('decimal.Decimal', new Decimal('1e-12')).scale).toBe(18);
    expect(columnOf('int', 2n ** 70n).type).toBe('string');
    for (const text of ['2023-02-29', '1 May'])
      expect(columnOf('temporal.PlainDate', typed('temporal.PlainDate', text)).type).toBe('string');
    expect(typesOf([{ a: 1n, b: 'x' }], { shape: defineShape({ a: 'int' }) })).toEqual({ a: 'long', b: 'string' });
  });

  test('it wins over a sample, but a file still holds a value that contradicts it', () => {
    expect(columnOf('int', 'soon').type).toBe('long');
    const codec = codecOf({}, { shape: defineShape({ n: 'uint8' }) });
    for (const n of [5, 500, 0.5, 'soon', 5n, 6]) assertSame(codec.decode(codec.encode({ n })), { n });
  });

  test('a column that no row has stays, in its place', () => {
    const names = (types: Record<string, string>) =>
      Object.keys(typesOf([{ k: 'a', z: 1 }], { shape: defineShape(types), profile: 'warehouse' }));
    expect(names({ k: 'string', n: 'int', z: 'number' })).toEqual(['k', 'n', 'z']);
    expect(names({ '[*].k': 'string', '[*].n': 'int' })).toEqual(['k', 'n', 'z']);
    expect(names({ n: 'int' })).toEqual(['k', 'z', 'n']);
  });

  test('its paths give records, lists, maps, Sets and Maps', () => {
    const value = {
      to: { city: 'Oslo' },
      lines: [{ sku: 1n }],
      tags: new Set(['a']),
      waits: new Map([['a', Duration.seconds(1)]]),
    };
    const codec = codecOf({ samples: [] }, { shape: shapeOf(value) });
    for (const each of [value, {}]) assertSame(codec.decode(codec.encode(each)), each);
    const types = typesOf([], { shape: defineShape({ 'scores.*': 'number', 'ids[*]': 'int', '**.at': 'time.Time' }) });
    expect(types).toEqual({
      scores: ['null', { type: 'map', values: 'double' }],
      ids: ['null', { type: 'array', items: 'long' }],
    });
    expect(typesOf([{ 'a.b': null }], { shape: defineShape({ 'a.b': 'int' }) })).toEqual({ a_b: ['null', 'long'] });
  });

  test('bare datums and messages keep the schema of their samples, which stored ones need', async () => {
    const [samples, shape] = [[{ n: 1 }], defineShape({ n: 'number', more: 'int' })];
    const [given, plain] = [{ samples, profile: 'warehouse' } as const, { n: 2 }];
    const [old, shaped] = [codecOf(given), codecOf(given, { shape })];
    expect([...shaped.encode(plain)]).toEqual([2, 4]);
    expect(shaped.decode(old.encode(plain))).toEqual(plain);
    expect(createSerde({ ...given, shape }).schema).toBe(createSerde(given).schema);
    // A file holds its schema, so a new one follows the shape, and an old one reads as it did.
    assertSame(await recordsOf(await fileOf([{ n: 0.5, more: 1n }], given, { shape }), given, { shape }), [
      { n: 0.5, more: 1n },
    ]);
    expect(await recordsOf(await fileOf([plain], given), given, { shape })).toEqual([plain]);
  });
});

describe('a shape from a declaration', () => {
  const Order = z.object({
    id: z.bigint().describe('The number on the invoice'),
    placed: z.date(),
    hold: z.instanceof(Duration),
    tags: z.set(z.string()),
    state: z.enum(['open', 'paid']),
    key: z.uuid(),
    count: z.int().default(1),
    note: z.string().optional(),
    coupon: z.string().nullable(),
    lines: z.array(z.object({ sku: z.string(), price: z.number() })),
    scores: z.record(z.string(), z.number()),
  });
  const shape = shapeFrom(Order);
  const order: z.output<typeof Order> = {
    id: 7n,
    placed: new Date(0),
    hold: Duration.seconds(90),
    tags: new Set(['gift']),
    state: 'paid',
    key: UUID,
    count: 2,
    coupon: null,
    lines: [{ sku: 'a', price: 2 }],
    scores: { a: 1 },
  };

  test('gives the schema that a person would write', () => {
    expect(fieldsOf([], { shape })).toEqual([
      { name: 'id', type: 'long', doc: 'The number on the invoice' },
      { name: 'placed', type: logical('long', 'timestamp-millis') },
      { name: 'hold', type: { type: 'long', 'tmc.tag': 'time.Duration' } },
      { name: 'tags', type: { type: 'array', items: 'string', 'tmc.tag': 'js.Set' } },
      { name: 'state', type: { type: 'enum', name: 'State', symbols: ['open', 'paid'] } },
      { name: 'key', type: logical('string', 'uuid') },
      { name: 'count', type: { type: 'long', 'tmc.integers': 'number' }, default: 1 },
      { name: 'note', type: ['null', 'string'], default: null, 'tmc.optional': true },
      { name: 'coupon', type: ['null', 'string'] },
      {
        name: 'lines',
        type: {
          type: 'array',
          items: {
            type: 'record',
            name: 'LinesItem',
            fields: [
              { name: 'sku', type: 'string' },
              { name: 'price', type: 'double' },
            ],
          },
        },
      },
      { name: 'scores', type: { type: 'map', values: 'double' } },
    ]);
    expect(deriveSchema([order, { id: 'x', stray: 1 }], { shape })).toEqual(deriveSchema([], { shape }));
  });

  test.each([undefined, 'open', 'warehouse'] as const)(
    'values pass its validator again, under the profile %s',
    async (profile) => {
      for (const codec of [codecOf({ samples: [], profile }, { shape }), codecOf({ profile }, { shape })]) {
        for (const each of [order, { ...order, note: 'n', coupon: 'c' }])
          assertSame(codec.decode(codec.encode(each)), each);
      }
      assertSame(await recordsOf(await fileOf([order], { profile }, { shape }), {}, { shape }), [order]);
      const serde = createSerde({ shape, profile });
      assertSame(await serde.decode(await serde.encode('orders-value', order)), order);
    },
  );

  test('an optional key that holds undefined is a missing one', async () => {
    const given = { ...order, note: undefined };
    for (const profile of [undefined, 'warehouse'] as const) {
      for (const codec of [codecOf({ samples: [], profile }, { shape }), codecOf({ profile }, { shape })])
        assertSame(codec.decode(codec.encode(given)), order);
      assertSame(await recordsOf(await fileOf([order, given], { profile, sampleSize: 1 }, { shape })), [order, order]);
    }
  });

  test('a serde that registers nothing still writes with the latest version', () => {
    expect(createSerde({ shape, registry: memoryRegistry() }).schema).toBeUndefined();
    expect(createSerde({ shape, registry: memoryRegistry(), samples: [] }).schema).toContain('LinesItem');
  });

  test('a recursive type is one record, and JSON text in a table', () => {
    const Tree = z.object({
      size: z.any(),
      get children() {
        return z.array(Tree);
      },
    });
    const tree = { size: 1n, children: [{ size: 2n, children: [{ size: 'big', children: [] }] }] };
    const options = { shape: shapeFrom(Tree), name: 'Tree', namespace: 'park' };
    expect(typesOf([tree], options)).toEqual({ size: ['long', 'string'], children: { type: 'array', items: 'Tree' } });
    expect(typesOf([], { ...options, profile: 'warehouse' }).children[1].items).toEqual({
      type: 'string',
      'tmc.tag': 'any',
    });
    for (const profile of [undefined, 'open', 'warehouse'] as const) {
      const codec = codecOf({ samples: [], profile }, { shape: options.shape });
      assertSame(codec.decode(codec.encode(tree)), tree);
    }
  });

  const Json: z.ZodType = z.lazy(() => z.union([z.string(), z.array(Json), z.record(z.string(), Json)]));
  const endless = (): z.ZodType => z.object({ next: z.lazy(endless).optional() });
  const Point = z.object({ x: z.number() }).meta({ id: 'Point' });

  test.each<[string, z.ZodType, unknown[]]>([
    [
      'a union of objects',
      z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('a'), n: z.int() }),
        z.object({ kind: z.literal('b'), n: z.string(), at: z.date() }),
      ]),
      [
        { kind: 'a', n: 1 },
        { kind: 'b', n: 'x', at: new Date(0) },
      ],
    ],
    ['a union of scalars', z.union([z.bigint(), z.date(), z.number(), z.enum(['a-b'])]), [1n, new Date(0), 1, 'a-b']],
    ['a tuple', z.tuple([z.string(), z.int()]), [['a', 1]]],
    ['a Map', z.map(z.bigint(), z.date().nullable()), [new Map([[1n, null]])]],
    ['a type that is used twice', z.object({ from: Point, to: Point.nullish() }), [{ from: { x: 1 }, to: { x: 2 } }]],
    ['a list inside itself', Json, [['a', [{ b: ['c'] }]]]],
    ['a schema with no end', endless(), [{ next: { next: {} } }]],
    ['an error', z.instanceof(Error), [new RangeError('far')]],
  ])('%s', (_, type, values) => {
    for (const profile of [undefined, 'open', 'warehouse'] as const) {
      const codec = codecOf({ samples: [], profile }, { shape: shapeFrom(z.object({ it: type })) });
      for (const it of values) assertSame(codec.decode(codec.encode({ it })), { it });
    }
  });

  test('what a JSON Schema reads from JSON comes back, with no default filled in', () => {
    const time = { type: 'string', format: 'date-time' };
    const properties = {
      at: time,
      either: { oneOf: [{ type: 'integer' }, time] },
      open: { type: 'boolean', default: true },
    };
    const options = { shape: shapeFrom({ type: 'object', properties, required: ['at'] }) };
    const codec = codecOf({ samples: [] }, options);
    for (const either of [5, '2019-05-15T15:19:25Z']) {
      const read = createCodec(options).decode(JSON.stringify({ at: '2019-05-15T15:19:25Z', either }));
      assertSame(codec.decode(codec.encode(read)), { at: new Date('2019-05-15T15:19:25Z'), either });
    }
  });

  test('a default that a function makes stays out of the schema', () => {
    const made = z.object({
      id: z.string().default(() => crypto.randomUUID()),
      at: z.number().default(() => Date.now()),
    });
    expect(fieldsOf([], { shape: shapeFrom(made) }).map((field) => field.default)).toEqual([null, null]);
  });

  test('a value of another type is refused with its path', () => {
    const error = errorOf(() => codecOf({ schema: deriveSchema([], { shape }) }).encode({ ...order, state: 'lost' }));
    expect(error).toMatchObject({ code: 'schema-mismatch', path: ['state'] });
  });
});

test.each([undefined, 'warehouse'] as const)(
  'a bigint that is declared beyond 64 bits fits, under the profile %s',
  (profile) => {
    const shape = shapeFrom(z.object({ id: z.bigint().max(2n ** 100n) }));
    const codec = createCodec({ shape, format: avro({ samples: [], profile }) });
    for (const id of [7n, 2n ** 100n]) expect(codec.decode(codec.encode({ id }))).toEqual({ id });
  },
);

test.each([
  ['js.Map', new Map()],
  ['js.Set', new Set()],
])('a shape that has %s at every depth gives a schema with an end', (type, empty) => {
  const codec = createCodec({ format: 'avro', shape: defineShape({ '**': type }) });
  expect(codec.decode(codec.encode({ m: empty }))).toEqual({ m: empty });
});
