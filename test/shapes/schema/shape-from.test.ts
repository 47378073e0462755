import { Temporal } from 'temporal-polyfill';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as zod3 } from 'zod/v3';
import { bson } from '../../../src/entries/bson.ts';
import { csv } from '../../../src/entries/csv.ts';
import {
  createCodec,
  Decimal,
  Duration,
  defineAdapter,
  shapeFrom,
  Time,
  temporalAdapters,
  typed,
} from '../../../src/entries/index.ts';
import { toml } from '../../../src/entries/toml.ts';
import { xml } from '../../../src/entries/xml.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../../support/assert.ts';
import { FORMAT_NAMES } from '../../support/formats.ts';
import { adapters, Money } from './support.ts';

const Order = z.object({ id: z.bigint(), placed: z.date(), hold: z.instanceof(Duration), tags: z.set(z.string()) });
const placed = new Date('2031-04-05T10:00:00Z');
const order = { id: 7n, placed, hold: Duration.seconds(90), tags: new Set(['gift']) };
const TEXT = '{"id":7,"placed":"2031-04-05T10:00:00Z","hold":"1m30s","tags":["gift"]}';

const codecOf = (schema: object, options = {}) => createCodec({ shape: shapeFrom(schema), ...options });

/** Asserts that a value is written as this text, and comes back from it. */
function expectText(schema: object, value: unknown, text: string, options = {}): void {
  const codec = codecOf(schema, options);
  expect(codec.encode(value)).toBe(text);
  assertSame(codec.decode(text), value);
}

describe.each([
  ['zod', Order],
  [
    'zod/mini',
    mini.object({
      id: mini.bigint(),
      placed: mini.date(),
      hold: mini.instanceof(Duration),
      tags: mini.set(mini.string()),
    }),
  ],
  ['valibot', v.object({ id: v.bigint(), placed: v.date(), hold: v.instance(Duration), tags: v.set(v.string()) })],
])('%s', (_, schema) => {
  const shape = shapeFrom(schema as typeof Order);
  const codec = createCodec({ shape });

  test('a document has no tags', () => expectText(schema, order, TEXT));

  test.each([...FORMAT_NAMES, toml(), xml(), bson()])('a value comes back in every format (%#)', (format) => {
    const other = createCodec({ shape, format });
    const document = other.encode(order);
    expect(Buffer.from(document).toString()).not.toMatch(format === 'avro' ? /^$/ : /time\.|js\.Set|\|int/);
    assertSame(other.decode(document), order);
  });

  test('every way of reading validates', async () => {
    const wrong = TEXT.replace('"gift"', '5');
    const problem = { code: 'validation', path: expect.arrayContaining(['tags']) };
    expect(errorOf(() => codec.decode(wrong))).toMatchObject(problem);
    expect(errorOf(() => codec.deserialize(JSON.parse(wrong)))).toMatchObject(problem);
    const stream = codec.decodeStream([`${TEXT}\n${wrong}\n`]);
    expect(await rejectionOf(collect(stream))).toMatchObject({ ...problem, record: 2 });
    assertSame([TEXT].map(codec.decode), [order]);
  });

  test('nothing is written that could not be read', async () => {
    const wrong = { ...order, placed: 'today' } as never;
    const problem = { code: 'validation', path: ['placed'] };
    expect(errorOf(() => codec.encode(wrong))).toMatchObject(problem);
    expect(errorOf(() => codec.serialize(wrong))).toMatchObject(problem);
    expect(await rejectionOf(collect(codec.encodeStream([order, wrong])))).toMatchObject({ ...problem, record: 2 });
  });

  test('the shape lists its paths', () => {
    const paths = { id: 'int', placed: 'time.Time', hold: 'time.Duration', tags: 'js.Set', 'tags[*]': 'string' };
    expect(shape.toJSON()).toEqual(paths);
  });
});

test('a written tag still wins, so documents from before the shape open', () => {
  assertSame(codecOf(Order).decode(createCodec().encode(order)), order);
});

test('a schema given to decode takes the place of the shape’s', () => {
  expect(codecOf(Order).decode('{"id":7}', Order.pick({ id: true }))).toEqual({ id: 7n });
});

test('stopping a stream releases its source, as does a record that is refused', async () => {
  for (const text of [TEXT, '{}']) {
    let isCancelled = false;
    const source = new ReadableStream({
      start: (controller) => controller.enqueue(`${text}\n`),
      cancel() {
        isCancelled = true;
      },
    });
    const stream = codecOf(Order).decodeStream(source);
    await stream.next().then(
      () => stream.return(),
      () => {},
    );
    expect(isCancelled).toBe(true);
  }
});

describe('what a schema can say', () => {
  const AT = '"2031-04-05T10:00:00Z"';

  test.each<[string, object, unknown, string]>([
    ['a bigint of any size', z.array(z.bigint()), [1n, -(2n ** 70n)], '[1,-1180591620717411303424]'],
    ['a uint64', z.uint64(), 2n ** 64n - 1n, '18446744073709551615'],
    ['minus zero', z.object({ a: z.number() }), { a: -0 }, '{"a":-0}'],
    ['a tuple', z.tuple([z.date(), z.string()], z.bigint()), [placed, '1', 1n, 2n], `[${AT},"1",1,2]`],
    ['a record of an enum', z.record(z.enum(['a']), z.date()), { a: placed }, `{"a":${AT}}`],
    ['a catch-all', z.object({ a: z.string() }).catchall(z.bigint()), { a: '1', b: 1n }, '{"a":"1","b":1}'],
    ['a Map of text', z.map(z.string(), z.date()), new Map([['a', placed]]), `{"a":${AT}}`],
    ['a Map of other keys', z.map(z.bigint(), z.date()), new Map([[1n, placed]]), `[[1,${AT}]]`],
    [
      'an intersection',
      z.object({ a: z.date() }).and(z.object({ b: z.bigint() })),
      { a: placed, b: 1n },
      `{"a":${AT},"b":1}`,
    ],
    ['wrappers', z.date().readonly().nullable().optional().nonoptional().describe('When'), placed, AT],
    ['a refinement', z.date().refine(() => true), placed, AT],
    ['text that looks like more', z.object({ a: z.iso.datetime() }), { a: JSON.parse(AT) }, `{"a":${AT}}`],
    ['a pipe of valibot', v.pipe(v.pipe(v.date(), v.description('When')), v.minValue(new Date(0))), placed, AT],
    [
      'a variant',
      v.variant('is', [v.object({ is: v.literal('a'), at: v.date() })]),
      { is: 'a', at: placed },
      `{"is":"a","at":${AT}}`,
    ],
    ['a Time', z.instanceof(Time), Time.from('2031-04-05T10:00:00+01:00'), '"2031-04-05T10:00:00+01:00"'],
    ['a clone of Decimal', z.instanceof(Decimal.clone()), new Decimal('1.5'), '"1.5"'],
  ])('%s needs no tag', (_, schema, value, text) => expectText(schema, value, text));

  test.each<[string, object]>([
    ['branches that disagree', z.union([z.date(), z.string()])],
    ['any value', z.any()],
    ['a custom check', z.custom((value) => value instanceof Date)],
    ['preprocess', z.preprocess((value) => value, z.date())],
    ['a class with no adapter of its own', z.instanceof(Object)],
  ])('under %s, a value keeps its tag', (_, at) => {
    expectText(
      z.object({ at: at as z.ZodType, id: z.bigint() }),
      { at: placed, id: 1n },
      `{"at|time.Time":${AT},"id":1}`,
    );
  });

  test('a lazy schema of valibot that looks at its input is not followed', () => {
    expectText(
      v.object({ at: v.lazy((input) => (input ? v.date() : v.null())) }),
      { at: placed },
      `{"at|time.Time":${AT}}`,
    );
  });

  test('the branches of a union are compared path by path', () => {
    const Event = z.discriminatedUnion('is', [
      z.object({ is: z.literal('a'), at: z.date(), by: z.bigint(), wait: z.instanceof(Duration) }),
      z.object({ is: z.literal('b'), at: z.date(), by: z.string() }),
    ]);
    const a = { is: 'a', at: placed, by: 1n, wait: Duration.seconds(1) };
    expectText(Event, a, `{"is":"a","at":${AT},"by|int":"1","wait":"1s"}`);
    // To the second branch, `wait` is an unknown key, which may hold anything.
    assertSame(codecOf(Event).decode(`{"is":"b","at":${AT},"by":"1","wait":"long"}`), { is: 'b', at: placed, by: '1' });
  });

  test('recursion is followed to any depth, also where each level is a new schema', () => {
    const Chain = z.object({
      id: z.bigint(),
      get next() {
        return Chain.optional();
      },
    });
    const fresh = (): z.ZodType => z.object({ id: z.bigint(), next: z.lazy(() => fresh()).optional() });
    const value = Array.from({ length: 100 }).reduce((next) => ({ id: 1n, next }), { id: 1n });
    const text = `${'{"id":1,"next":'.repeat(100)}{"id":1}${'}'.repeat(100)}`;
    for (const schema of [Chain, fresh()]) expectText(schema, value, text);
    expect(errorOf(() => JSON.stringify(shapeFrom(Chain))).message).toMatch(/recursive.*use toJsonSchema/);
  });

  test('a class is looked up among the adapters of each codec', () => {
    const shape = shapeFrom(z.object({ price: z.instanceof(Money) }));
    const value = { price: new Money(5n) };
    const byTest = defineAdapter({
      tag: 'other.Money',
      test: (each) => each instanceof Money,
      toText: ({ cents }) => `#${cents}`,
      fromText: (text) => new Money(BigInt(text.slice(1))),
    });
    expect(createCodec({ shape, adapters }).encode(value)).toBe('{"price":"5c"}');
    expect(createCodec({ shape, adapters: [byTest] }).encode(value)).toBe('{"price":"#5"}');
    expect(errorOf(() => createCodec({ shape }).encode(value))).toMatchObject({ code: 'unsupported-value' });
    expect(shape.toJSON()).toEqual({ price: 'shop.Money' });
    const day = codecOf(z.instanceof(Temporal.PlainDate), { adapters: temporalAdapters(Temporal) }).decode(
      '"2031-04-05"',
    );
    expect(day).toBeInstanceOf(Temporal.PlainDate);
  });

  test('a bigint stays one where integers are numbers', () => {
    expectText(z.object({ id: z.bigint(), n: z.number() }), { id: 1n, n: 2 }, '{"id":1,"n":2}', { integers: 'number' });
  });

  test('an optional key that holds undefined is left out, and any other keeps it', () => {
    const codec = codecOf(v.object({ a: v.optional(v.date()), b: v.undefinedable(v.date()) }));
    expect(codec.encode({ a: undefined, b: undefined })).toBe('{"b|js.Undefined":""}');
    expect(codecOf(z.object({ a: z.date().optional() })).encode({ a: undefined })).toBe('{}');
  });
});

describe('input and output', () => {
  test('a default fills in what a document lacks', () => {
    const codec = codecOf(z.object({ wait: z.instanceof(Duration).default(Duration.seconds(1)) }));
    expect(codec.encode({})).toBe('{}');
    assertSame(['{}', '{"wait":"2s"}'].map(codec.decode), [
      { wait: Duration.seconds(1) },
      { wait: Duration.seconds(2) },
    ]);
  });

  test('a transform gets the input side, and its output cannot be written', () => {
    const codec = codecOf(z.object({ wait: z.instanceof(Duration).transform((wait) => wait.toSeconds()) }));
    expect(codec.decode(codec.encode({ wait: Duration.minutes(1) }))).toEqual({ wait: 60 });
    expect(errorOf(() => codec.encode({ wait: 60 }))).toMatchObject({ code: 'validation', path: ['wait'] });
  });

  test('a codec of zod works backwards', () => {
    const seconds = z.codec(z.int(), z.date(), { decode: (n) => new Date(n * 1000), encode: (date) => +date / 1000 });
    expectText(z.object({ at: seconds }), { at: new Date(5000) }, '{"at":5}');
  });

  test('coercion and catch see what the type cannot read', () => {
    const schema = z.object({
      at: z.coerce.date(),
      n: z.coerce.number(),
      wait: z.instanceof(Duration).catch(Duration.seconds(1)),
    });
    const expected = { at: new Date(5), n: 2, wait: Duration.seconds(1) };
    assertSame(codecOf(schema).decode('{"at":5,"n":"2","wait":"soon"}'), expected);
    expectText(schema, expected, '{"at":"1970-01-01T00:00:00.005Z","n":2,"wait":"1s"}');
  });

  test('a pin is written if what comes back passes', () => {
    expect(codecOf(z.object({ port: z.number() })).encode({ port: typed('uint16', 80) })).toBe('{"port|uint16":"80"}');
  });

  test('a number is text only where the format leaves that open', () => {
    const schema = z.object({ version: z.string(), on: z.boolean() });
    expect(codecOf(schema, { format: 'yaml' }).decode('version: 1.10\non: yes')).toEqual({ version: '1.10', on: true });
    const error = errorOf(() => codecOf(schema).decode('{"version":1.10,"on":"yes"}'));
    expect(error).toMatchObject({ code: 'validation', path: ['version'], cause: { length: 2 } });
  });

  test('an asynchronous schema works in streams, and decode says so', async () => {
    const codec = codecOf(z.object({ id: z.bigint().refine(async (id) => id > 0n) }));
    expect(await collect(codec.decodeStream([codec.encode({ id: 1n })]))).toEqual([{ id: 1n }]);
    expect(await rejectionOf(collect(codec.decodeStream(['{"id":0}'])))).toMatchObject({ path: ['id'], record: 1 });
    expect(errorOf(() => codec.decode('{"id":1}')).message).toMatch(/asynchronous.*decodeStream/);
  });
});

describe.each([
  ['a row', Order],
  ['the list', z.array(Order)],
])('in a table, the schema of %s', (_, schema) => {
  const codec = codecOf(schema, { format: csv() });
  const text = 'id,placed,hold,tags\n7,2031-04-05T10:00:00Z,1m30s,"[""gift""]"\n';

  test('serves documents and streams', async () => {
    expect(codec.encode([order]).replaceAll('\r', '')).toBe(text);
    assertSame(codec.decode(text), [order]);
    assertSame(await collect(codec.decodeStream(codec.encodeStream([order, order]))), [order, order]);
  });

  test('names the row that it refuses', () => {
    expect(errorOf(() => codec.decode(`${text}8,,1s,[]\n`))).toMatchObject({ code: 'validation', path: [1, 'placed'] });
  });
});

test.each([
  [undefined, /Expected a schema, not undefined/],
  [zod3.string(), /does not show its structure/],
  [{ id: z.bigint() }, /z\.object/],
  [{ type: z.string() }, /z\.object/],
  [{ 'users[*].id': 'int' }, /defineShape/],
  [{ openapi: '3.1.0', paths: {} }, /\$ref: '#\/components\/schemas\/Pet'/],
])('what is no schema is refused (%#)', (given, message) => {
  const error = errorOf(() => shapeFrom(given as never));
  expect([error.code, error.message]).toEqual(['invalid-option', expect.stringMatching(message)]);
});

const isShort = (wait: Duration) => wait < Duration.hours(1);
test.each<[string, any]>([
  [
    'zod',
    z
      .instanceof(Duration)
      .refine(isShort)
      .describe('A wait')
      .superRefine(() => {}),
  ],
  ['zod mini', mini.instanceof(Duration).check(mini.refine(isShort))],
  ['valibot', v.pipe(v.instance(Duration), v.check(isShort))],
])('a class keeps its type under further checks, in %s', (_, schema) => {
  const codec = createCodec({ shape: shapeFrom(schema) });
  expect([codec.decode('"90s"'), codec.encode(Duration.seconds(90))]).toEqual([Duration.seconds(90), '"1m30s"']);
  expect(errorOf(() => codec.decode('"2h"')).code).toBe('validation');
});
