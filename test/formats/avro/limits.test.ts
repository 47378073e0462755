import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { avro, deriveSchema } from '../../../src/entries/avro.ts';
import { createCodec, typed } from '../../../src/entries/index.ts';
import { deflate } from '../../../src/formats/avro/container/deflate.ts';
import { assertSame, errorOf, rejectionOf } from '../../support/assert.ts';
import {
  arrayOf,
  codecOf,
  field,
  fileOf,
  handMade,
  hex,
  join,
  logical,
  long,
  record,
  recordsOf,
  withSchema,
} from './support.ts';

const plain = createCodec({ format: 'avro' });
const nest = (levels: number, wrap: (inner: any, level: number) => unknown, leaf: unknown = null): any =>
  Array.from({ length: levels }).reduce((inner, _, level) => wrap(inner, level), leaf);
const tree = record('T', { children: arrayOf('T') });
/** Records of two of the last one. Its values take no bytes, and have 2^40 parts. */
const doubling = (attributes = {}) =>
  nest(
    40,
    (inner, level) => record(`R${level + 1}`, { a: field(inner, attributes), b: field(`R${level}`, attributes) }),
    record('R0', {}),
  );

// biome-ignore format: one datum to a line
test.each<[string, any, Uint8Array]>([
  ['nulls without end', arrayOf('null'), join(long(2 ** 40), [0])],
  ['nulls in many blocks', arrayOf('null'), join(...Array(50).fill(long(2 ** 19)), [0])],
  ['empty records without end', arrayOf(record('E', {})), join(long(2 ** 31), [0])],
  ['records that double', doubling(), hex('')],
  ['deep nesting', tree, new Uint8Array(10_000).fill(2)],
  ['a record that holds itself', record('R', { r: 'R' }), hex('')],
  ['a box that holds itself', record('R', { r: 'R' }, { 'tmc.box': true }), hex('')],
  ['a decimal of a million digits', logical('bytes', 'decimal', { precision: 1e7 }), join(long(5e5), new Uint8Array(5e5).fill(9))],
  ['a huge scale', logical('bytes', 'decimal', { precision: 1e9, scale: 1e9 }), hex('0201')],
  ['a huge exponent', logical('bytes', 'big-decimal'), join(long(7), hex('0201'), long(-999999999))],
])('refuses %s, also in a field that the reader drops', (name, schema, bytes) => {
  expect(errorOf(() => withSchema(schema).decode(bytes)).code).toBe('limit');
  if (/huge|digits/.test(name)) return;
  const dropping = codecOf({ schema: record('Outer', { x: schema }), readerSchema: record('Outer', {}) });
  expect(errorOf(() => dropping.decode(bytes)).code).toBe('limit');
});

const zeros = new Uint8Array(2 ** 21);
// biome-ignore format: one file to a line
test.each<[string, Uint8Array]>([
  ['a count of zero-width records', handMade('null', 'null', [2 ** 40, hex('')])],
  ['a declared size', join(handMade('int', 'null'), long(1), long(2 ** 40))],
  ['a declared header', join(hex('4f626a01'), long(1), long(2 ** 40))],
  ['a declared count of entries', join(hex('4f626a01'), long(2 ** 40))],
  ['a deflate bomb', handMade('int', 'deflate', [zeros.length, deflateRawSync(zeros)])],
  ['a snappy bomb', handMade('int', 'snappy', [1, hex('ffffffff0f 00000000')])],
  ['a declared Zstandard size', handMade('int', 'zstandard', [1, hex('28b52ffd a0 ffffff7f 010000')])],
  ['a Zstandard bomb', handMade('int', 'zstandard', [1, hex(`28b52ffd 0058 ${'02001000'.repeat(99)} 03001000`)])],
  ['a deep schema', handMade(nest(1500, arrayOf, 'int'), 'null')],
])('refuses a file with %s', async (_, file) => {
  expect((await rejectionOf(recordsOf(file, {}, { limits: { maxBytes: 2 ** 20 } }))).code).toBe('limit');
});

test('refuses defaults that double', () => {
  const schema = JSON.stringify(doubling({ default: {} })).replace(
    '"fields":[]',
    '"fields":[{"name":"x","type":"int","default":0}]',
  );
  expect(errorOf(() => avro({ schema })).code).toBe('limit');
});

test('refuses to write shared objects that double', () => {
  const bomb = nest(60, (inner) => ({ children: [inner, inner] }), { children: [] });
  for (const codec of [withSchema(tree), plain]) expect(errorOf(() => codec.encode(bomb)).code).toBe('limit');
});

test('shared objects in a large datum give the bytes of their copies, also after a branch that failed', () => {
  const row = (name: string, kind: string) => record(name, { lines: arrayOf(arrayOf('string')), kind });
  const codec = withSchema(arrayOf([row('A', 'int'), row('B', 'string')]));
  const line = ['x'.repeat(600)];
  const rows = Array.from({ length: 900 }, (_, index) => ({
    lines: [[`${index}`], line, line],
    kind: index % 3 ? 1 : 'b',
  }));
  const value = [...rows, ...rows];
  expect(Buffer.compare(codec.encode(value), codec.encode(JSON.parse(JSON.stringify(value))))).toBe(0);
});

test('measuring deflate agrees with zlib', () => {
  const texts = [
    '',
    'short',
    'ab'.repeat(9000),
    Array.from({ length: 9000 }, (_, index) => Math.sin(index % 700)).join(),
  ];
  for (const [text, level] of texts.flatMap((each) => [0, 1, 9].map((at) => [each, at] as const))) {
    const datum = withSchema('string').encode(text);
    const data = deflateRawSync(datum, { level });
    expect(Buffer.compare(deflate.decompress(data, datum.length), datum)).toBe(0);
    expect(errorOf(() => deflate.decompress(data, datum.length - 1)).code).toBe('limit');
  }
});

test('a list with very many tags has a small schema', () => {
  const value = Array.from({ length: 500 }, (_, index) => typed(`acme.T${index}`, 'x'));
  assertSame(plain.decode(plain.encode(value)), value);
  expect(JSON.stringify(deriveSchema([value])).length).toBeLessThan(1000);
});

test('never writes what it would refuse to read', () => {
  const nulls = Array(2 ** 20 + 99).fill(null);
  expect(errorOf(() => withSchema(arrayOf('null')).encode(nulls)).code).toBe('limit');
  expect(plain.decode(plain.encode(nulls))).toHaveLength(nulls.length);
});

test.each<[string, (inner: unknown) => unknown]>([
  ['lists', (inner) => [inner, 1]],
  ['records', (inner) => ({ inner })],
  ['boxed Sets', (inner) => new Set([inner, 1])],
])('keeps %s up to maxDepth', (_, wrap) => {
  const value = nest(256, wrap);
  assertSame(plain.decode(plain.encode(value)), value);
  expect(errorOf(() => plain.encode(wrap(value))).code).toBe('limit');
  expect(errorOf(() => codecOf({}, { limits: { maxDepth: 255 } }).decode(plain.encode(value))).code).toBe('limit');
});

test('in a stream, maxBytes is for each record', async () => {
  const options = { limits: { maxBytes: 1000 } };
  const texts = Array(500).fill('x'.repeat(900));
  expect(await recordsOf(await fileOf(texts), {}, options)).toEqual(texts);
  const long = ['x', 'x'.repeat(1001)];
  expect(await rejectionOf(recordsOf(await fileOf(long), {}, options))).toMatchObject({ code: 'limit', record: 2 });
  expect(await rejectionOf(fileOf(long, { schema: 'string' }, options))).toMatchObject({ code: 'limit', record: 2 });
});

test('no block passes what the same codec reads', async () => {
  const options = { limits: { maxBytes: 1e6 } };
  const texts = ['a'.repeat(5e5), 'b'.repeat(99e4), 'c'];
  expect(await recordsOf(await fileOf(texts, { schema: 'string', blockSize: 1e9 }, options), {}, options)).toEqual(
    texts,
  );
});
