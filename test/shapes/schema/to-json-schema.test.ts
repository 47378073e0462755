import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import {
  ByteSize,
  createCodec,
  Decimal,
  Duration,
  defineShape,
  shapeFrom,
  shapeOf,
  toJsonSchema,
  typed,
} from '../../../src/entries/index.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { adapters, checkerOf, Money } from './support.ts';

const describeOf = (schema: object, options = {}) => toJsonSchema(shapeFrom(schema), options);

test.each([
  z.object({
    id: z.bigint(),
    placed: z.date().nullable().describe('When'),
    size: z.int().min(1).max(9).default(2),
    name: z.string().min(1).regex(/^a/).optional(),
    state: z.enum(['new', 'paid']),
  }),
  mini.object({
    id: mini.bigint(),
    placed: mini.nullable(mini.date()).check(mini.describe('When')),
    size: mini._default(mini.int().check(mini.gte(1), mini.lte(9)), 2),
    name: mini.optional(mini.string().check(mini.minLength(1), mini.regex(/^a/))),
    state: mini.enum(['new', 'paid']),
  }),
  v.object({
    id: v.bigint(),
    placed: v.pipe(v.nullable(v.date()), v.description('When')),
    size: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(9)), 2),
    name: v.optional(v.pipe(v.string(), v.nonEmpty(), v.regex(/^a/))),
    state: v.picklist(['new', 'paid']),
  }),
])('each library gives the same JSON Schema (%#)', (schema) => {
  expect(describeOf(schema)).toEqual({
    type: 'object',
    properties: {
      id: { type: 'integer', format: 'int64' },
      placed: { type: ['string', 'null'], format: 'date-time', description: 'When' },
      size: { type: 'integer', minimum: 1, maximum: 9, default: 2 },
      name: { type: 'string', minLength: 1, pattern: '^a' },
      state: { type: 'string', enum: ['new', 'paid'] },
    },
    required: ['id', 'placed', 'state'],
  });
});

test.each<[object, unknown[], unknown[]]>([
  [z.instanceof(Duration), ['1m30s', '1.5µs', '7d', '5 min', 'PT1H', '-1s', '0'], ['soon', '90', 90, '']],
  [z.instanceof(Decimal), ['19.99', '-0', 'NaN'], ['cheap', null]],
  [z.instanceof(ByteSize), ['10MiB', '1.5 GB'], ['large']],
  [z.date(), ['2031-04-05T10:00:00Z'], ['today', 5]],
  [z.set(z.bigint()).min(1), [[1]], [[], ['a'], {}]],
  [z.tuple([z.string(), z.number().optional()]), [['a'], ['a', 1]], [[], [1], ['a', 1, 2]]],
  [z.strictObject({ a: z.string() }), [{ a: '' }], [{}, { a: '', b: 1 }]],
  [z.object({ a: z.string() }), [{ a: '', b: 1 }], [{ a: 1 }, []]],
  [z.record(z.string(), z.number()), [{ a: 1 }], [{ a: '' }]],
  [
    z.strictObject({ a: z.date().or(z.number()) }),
    [{ a: 1 }, { 'a|time.Time': '' }],
    [{}, { a: true }, { 'b|int': '' }],
  ],
  [z.string().trim().max(1), [' a '], [1]],
  [z.string().regex(/^a$/i), ['A'], [1]],
  [z.email(), ['a@example.com'], ['a']],
  [z.never(), [], [1, null]],
])('ajv tells right documents from wrong ones (%#)', (schema, right, wrong) => {
  const problemsOf = checkerOf(describeOf(schema));
  expect(right.filter(problemsOf)).toEqual([]);
  expect(wrong.filter((document) => !problemsOf(document))).toEqual([]);
});

test('a default is shown as a document has it, unless it changes or is a transform’s', () => {
  let count = 0;
  const { properties } = describeOf(
    z.object({
      wait: z
        .instanceof(Duration)
        .default(Duration.seconds(90))
        .meta({ examples: [Duration.hours(1)] }),
      next: z.number().default(() => count++),
      cents: z
        .number()
        .transform((euros) => euros * 100)
        .default(500),
    }),
  ) as any;
  expect(properties.wait).toMatchObject({ default: '1m30s', examples: ['1h0m0s'] });
  expect([properties.next, properties.cents]).toEqual([{ type: 'number' }, { type: 'number' }]);
});

test('recursive and shared objects are referred to', () => {
  const Place = z.object({ at: z.date() }).meta({ id: 'Place' });
  const Trip = z.object({
    from: Place,
    to: Place,
    get legs() {
      return z.array(Trip);
    },
  });
  expect(describeOf(Trip)).toMatchObject({
    properties: { from: { $ref: '#/$defs/Place' }, to: { $ref: '#/$defs/Place' }, legs: { items: { $ref: '#' } } },
    $defs: { Place: { required: ['at'] } },
  });
});

test('a class is described if its adapter is given', () => {
  expect(describeOf(z.instanceof(Money))).toEqual({});
  expect(describeOf(z.instanceof(Money), { adapters })).toMatchObject({ type: 'string' });
});

test('with partial, a setting may be missing or empty, but not inside a list', () => {
  const schema = z.strictObject({
    db: z.strictObject({ host: z.string(), price: z.instanceof(Decimal) }),
    jobs: z.array(z.object({ name: z.string() })),
  });
  const problemsOf = checkerOf(describeOf(schema, { partial: true }));
  const right = [{}, { db: null }, { db: { host: null, price: 1.5 } }, { $schema: 'settings.json' }];
  expect(right.filter(problemsOf)).toEqual([]);
  expect([{ jobs: [{}] }, { db: { hots: 'a' } }].filter((document) => !problemsOf(document))).toEqual([]);
});

test('a shape of samples or paths has a JSON Schema, which gives the same shape back', () => {
  const sample = {
    wait: Duration.seconds(1),
    port: typed('uint16', 80),
    jobs: [{ due: new Date(0), tags: new Set([1n]) }],
    prices: new Map([['a', new Decimal(1)]]),
  };
  const shape = shapeOf(sample);
  const text = createCodec({ shape }).encode({ ...sample, port: 80 });
  const schema = toJsonSchema(shape);
  const problemsOf = checkerOf(schema);
  expect([JSON.parse(text), {}, { wait: null, other: 1 }].filter(problemsOf)).toEqual([]);
  expect([{ wait: 5 }, { port: 70000 }, { jobs: [{ due: 'no' }] }].filter((each) => !problemsOf(each))).toEqual([]);
  assertSame(createCodec({ shape: shapeFrom(schema) }).decode(text), { ...sample, port: 80 });
});

test('a path with ** holds at every depth', () => {
  const problemsOf = checkerOf(toJsonSchema(defineShape({ '**.id': 'int' })));
  expect(problemsOf({ id: 1, a: [{ b: { id: 2 } }, 5], c: 'text' })).toBe('');
  expect(problemsOf({ a: [{ b: { id: 'two' } }] })).not.toBe('');
});

test('a large index or a key of digits makes no long tuple', () => {
  const schema = toJsonSchema(defineShape({ 'codes.404404404': 'int', 'rows[404404404]': 'int' }));
  expect(JSON.stringify(schema).length).toBeLessThan(1000);
  expect(checkerOf(schema)({ codes: { 404404404: 'no' } })).not.toBe('');
});

test('a Set whose members keep one tag passes', () => {
  const shape = shapeFrom(z.strictObject({ a: z.set(z.date().or(z.string())) }));
  const text = createCodec({ shape }).encode({ a: new Set([new Date(0)]) });
  expect(checkerOf(toJsonSchema(shape))(JSON.parse(text))).toBe('');
});

test('what is no shape, and an unknown option, are refused', () => {
  expect(errorOf(() => toJsonSchema(z.string() as never)).message).toMatch(/Expected a shape.*shapeFrom/);
  expect(errorOf(() => describeOf(z.string(), { target: 'draft-07' })).message).toMatch(/Unknown option/);
});

test.each([
  z.bigint().max(2n ** 128n),
  z.bigint().min(2n ** 64n),
  z.literal(2n ** 70n),
  v.pipe(v.bigint(), v.maxValue(2n ** 256n)),
])('a bigint that is declared beyond 64 bits is no int64, and its JSON Schema reads it: %#', (schema) => {
  const shape = shapeFrom(schema);
  const described = toJsonSchema(shape);
  const text = createCodec({ shape }).encode(2n ** 70n);
  expect(described).toEqual({ type: 'integer', $comment: 'typed-map-codec: *big.Int' });
  expect(createCodec({ shape: shapeFrom(described) }).decode(text)).toBe(2n ** 70n);
});

test.each([z.bigint(), z.int64(), z.bigint().lt(2n ** 63n)])('any other bigint is an int64: %#', (schema) => {
  expect(toJsonSchema(shapeFrom(schema))).toEqual({ type: 'integer', format: 'int64' });
});
