import { expect, test } from 'vitest';
import { checkCompatibility, deriveSchema } from '../../../src/entries/avro.ts';
import { Decimal, Duration } from '../../../src/entries/index.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, fileOf, logical, record, recordsOf, withSchema } from './support.ts';

const readAs = (schema: any, readerSchema: any, value: unknown) =>
  codecOf({ schema, readerSchema }).decode<any>(withSchema(schema).encode(value));
const symbols = (list: string, more = {}) => ({ type: 'enum', name: 'E', symbols: [...list], ...more });
const decimal = (scale: number) => logical('bytes', 'decimal', { precision: 6, scale });
const everything = record('All', {
  a: arrayOf(['null', 'boolean', 'int', 'float', 'double', 'bytes', 'string', symbols('AB')]),
  b: { type: 'map', values: { type: 'fixed', name: 'F', size: 1 } },
});

// biome-ignore format: one pair to a line
test.each<[string, any, any, unknown, unknown]>([
  ['int to long', 'int', 'long', 1, 1n],
  ['int to float', 'int', 'float', 2 ** 24 + 1, 2 ** 24],
  ['long to double', 'long', 'double', -3n, -3],
  ['float to double', 'float', 'double', 0.5, 0.5],
  ['string to bytes', 'string', 'bytes', 'a', Uint8Array.of(97)],
  ['bytes to string', 'bytes', 'string', Uint8Array.of(97), 'a'],
  ['items', arrayOf('int'), arrayOf('long'), [1], [1n]],
  ['into the closest branch', 'int', ['long', 'int'], 1, 1],
  ['into a promoted branch', 'int', ['null', 'long'], 1, 1n],
  ['out of a union', ['int', 'long'], 'long', 1, 1n],
  ['branches in another order', ['null', 'string'], ['string', 'null'], 'a', 'a'],
  ['symbols in another order', symbols('AB'), symbols('BA'), 'A', 'A'],
  ["to an enum's default", symbols('AB'), symbols('AC', { default: 'C' }), 'B', 'C'],
  ['a new logical type', 'long', logical('long', 'timestamp-millis'), 5n, new Date(5)],
  ['another namespace', record('a.R', { x: 'int' }), record('b.R', { x: 'int' }), { x: 1 }, { x: 1 }],
  ['aliases', record('Old', { x: 'int' }), record('New', { y: field('int', { aliases: ['x'] }) }, { aliases: ['Old'] }), { x: 1 }, { y: 1 }],
  ['a dropped field', record('R', { x: everything, y: 'int' }), record('R', { y: 'int' }), { x: { a: [null, true, 1, 0.5, 0.1, Uint8Array.of(1), 'x', 'B'], b: { k: Uint8Array.of(1) } }, y: 7 }, { y: 7 }],
  ['defaults', record('R', {}), record('R', { a: field(['null', 'long'], { default: 5 }), b: field(decimal(2), { default: '\u0004Ò' }), c: field(record('S', { d: field('string', { default: 'x' }) }), { default: {} }) }), {}, { a: 5n, b: new Decimal('12.34'), c: { d: 'x' } }],
  ['recursion', record('L', { n: ['null', 'L'] }), record('L', { v: field('int', { default: 0 }), n: ['null', 'L'] }), { n: { n: null } }, { v: 0, n: { v: 0, n: null } }],
])('resolves %s', (_, writer, reader, value, expected) => {
  assertSame(readAs(writer, reader, value), expected);
  expect(checkCompatibility({ reader, writer })).toEqual({ compatible: true, reasons: [] });
});

// biome-ignore format: one pair to a line
test.each<[string, any, any, unknown, string]>([
  ['long to int', 'long', 'int', 1n, 'long cannot be read as int'],
  ['another name', record('A', {}), record('B', {}), {}, 'record A cannot be read as record B'],
  ['another size', { type: 'fixed', name: 'F', size: 1 }, { type: 'fixed', name: 'F', size: 2 }, Uint8Array.of(1), '1 bytes'],
  ['a new field without a default', record('A', {}), record('A', { x: 'int' }), {}, 'has no default'],
  ['a dropped branch', ['null', 'int'], 'int', null, 'null cannot be read as int'],
  ['a dropped symbol', symbols('AB'), symbols('A'), 'B', 'lacks "B"'],
  ['another scale', decimal(2), decimal(3), new Decimal(1), 'decimal(6, 2) cannot be read as decimal(6, 3)'],
  ['another unit', logical('long', 'timestamp-millis'), logical('long', 'timestamp-micros'), new Date(1), 'timestamp-micros'],
  ['a lost tag', deriveSchema(Duration.seconds(1)), 'long', Duration.seconds(1), 'time.Duration'],
])('refuses %s', (_, writer, reader, value, text) => {
  const message = expect.stringContaining(text);
  expect(errorOf(() => readAs(writer, reader, value))).toMatchObject({ code: 'incompatible-schema', message });
  expect(checkCompatibility({ reader, writer })).toEqual({ compatible: false, reasons: [message] });
});

test('a conflict in a branch waits for a value that takes it', () => {
  expect(readAs(['null', 'int'], 'int', 4)).toBe(4);
});

test('the check lists every reason with its path', () => {
  const writer = record('Order', { lines: arrayOf(record('Line', { count: 'long' })) });
  const reader = record('Order', { lines: arrayOf(record('Line', { count: 'int' })), paid: 'boolean' });
  expect(checkCompatibility({ reader, writer }).reasons).toEqual([
    "At lines[*].count, the writer's long cannot be read as int",
    "At paid, the writer lacks this field, and the reader's has no default",
  ]);
});

test("values have the reader's order, and share no default", () => {
  const writer = arrayOf(record('R', { b: 'int', a: 'int' }));
  const reader = arrayOf(record('R', { a: 'int', list: field(arrayOf('int'), { default: [] }), b: 'int' }));
  const [first, second] = readAs(writer, reader, Array(2).fill({ a: 1, b: 2 }));
  expect(JSON.stringify(first)).toBe('{"a":1,"list":[],"b":2}');
  expect(first.list).not.toBe(second.list);
});

test('derived schemas evolve with absent keys absent, and keys matched past their names', async () => {
  const old = [
    { id: 1, 'max-age': 5n, note: 'a' },
    { id: 2, 'max-age': 6n },
  ];
  const samples = [...old, { id: 3, 'max-age': 7n, max_age: 'new', note: null }];
  assertSame(await recordsOf(await fileOf(old), { samples }), old);
});

test("aliases rename the writer's fields first, unless it has had the renaming", async () => {
  const schema = record('R', { name: 'string' });
  const readerSchema = record('R', {
    name: field('string', { default: 'new' }),
    oldName: field('string', { aliases: ['name'] }),
  });
  const datum = withSchema(schema).encode({ name: 'old' });
  assertSame(codecOf({ schema, readerSchema }).decode(datum), { name: 'new', oldName: 'old' });
  const swapped = record('R', { a: field('int', { aliases: ['b'] }), b: field('int', { aliases: ['a'] }) });
  assertSame(
    codecOf({ schema: record('R', { a: 'int', b: 'int' }), readerSchema: swapped }).decode(Uint8Array.of(2, 4)),
    { a: 2, b: 1 },
  );
  assertSame(await recordsOf(await fileOf([{ a: 1, b: 2 }], { schema: swapped }), { schema: swapped }), [
    { a: 1, b: 2 },
  ]);
});

test('in a union, an alias comes before a simple name', () => {
  const made = record('v2.Made', { id: 'int' }, { aliases: ['v1.Created'] });
  const readerSchema = [record('other.Created', { id: 'int' }), made];
  const codec = codecOf({
    schema: [record('v1.Created', { id: 'int' }), record('v1.Other', {})],
    readerSchema,
    pinBranches: true,
  });
  expect(codec.decode<any>(Uint8Array.of(0, 2)).tag).toBe('v2.Made');
});

test('a long is rounded to a float once', () => {
  const datum = withSchema('long').encode(2n ** 60n + 2n ** 36n + 1n);
  expect(codecOf({ schema: 'long', readerSchema: 'float' }).decode(datum)).toBe(2 ** 60 + 2 ** 37);
});
