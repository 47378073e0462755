import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { avro, canonicalForm, fingerprint, schemaName } from '../../../src/entries/avro.ts';
import { errorOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, logical, record, toHex, withSchema } from './support.ts';

const suit = { type: 'enum', name: 'Suit', symbols: ['HEARTS', 'SPADES'] };

// biome-ignore format: one schema to a line
test.each<[string, any, string]>([
  ['an unknown type', 'integer', 'not defined'],
  ['a number', 5, 'cannot be 5'],
  ['broken JSON', '{"type":', 'line 1'],
  ['no type', {}, 'must be a name'],
  ['a record without a name', { type: 'record', fields: [] }, 'needs a name'],
  ['a record without fields', { type: 'record', name: 'A' }, 'list of fields'],
  ['a field without a type', { type: 'record', name: 'A', fields: [{ name: 'a' }] }, 'fields[0].type'],
  ['a field twice', { type: 'record', name: 'A', fields: [{ name: 'a', type: 'int' }, { name: 'a', type: 'int' }] }, 'twice'],
  ['an illegal name', record('1st', {}), 'no legal name'],
  ['an illegal field name', record('A', { 'a-b': 'int' }), 'no legal field name'],
  ['an illegal namespace', record('A', {}, { namespace: 'a..b' }), 'no legal namespace'],
  ['a reserved name', record('a.int', {}), 'reserved'],
  ['a name twice', record('A', { a: suit, b: suit }), 'defined twice'],
  ['a union in a union', ['null', ['int']], 'cannot hold a union'],
  ['two longs in a union', ['long', logical('long', 'timestamp-millis')], 'twice'],
  ['an array without items', { type: 'array' }, 'at items'],
  ['a symbol twice', { ...suit, symbols: ['A', 'A'] }, 'twice'],
  ['an illegal symbol', { ...suit, symbols: ['a b'] }, 'no legal symbol'],
  ["an enum's stray default", { ...suit, default: 'CLUBS' }, 'one of its symbols'],
  ['a negative size', { type: 'fixed', name: 'F', size: -1 }, 'size -1'],
  ['a wrong order', record('A', { a: field('int', { order: 'up' }) }), 'ascending'],
  ['aliases that are no list', record('A', {}, { aliases: 'B' }), 'list of text'],
  ['a default of another type', record('A', { a: field('int', { default: 'x' }) }), 'default of "a"'],
  ['a default out of range', record('A', { a: field('int', { default: 2 ** 31 }) }), 'default of "a"'],
  ['a default of no branch', record('A', { a: field(['null', 'int'], { default: true }) }), 'null or int'],
  ['a default that needs itself', record('A', { a: field('A', { default: {} }) }), 'needs itself'],
])('refuses %s', (_, schema, text) => {
  const error = errorOf(() => avro({ schema }));
  expect(error.code).toBe('invalid-schema');
  expect(error.message).toContain(text);
});

test('resolves names through namespaces', () => {
  const schema = record(
    'Outer',
    { a: suit, b: 'Suit', c: record('x.Inner', { d: 'n.Suit', e: record('Bare', {}, { namespace: '' }) }), f: 'Bare' },
    { namespace: 'n' },
  );
  const fields = JSON.parse(canonicalForm(schema)).fields;
  expect([schemaName(schema), fields[1].type, fields[2].type.name, fields[3].type]).toEqual([
    'n.Outer',
    'n.Suit',
    'x.Inner',
    'Bare',
  ]);
  expect(canonicalForm(canonicalForm(schema, { full: true }))).toBe(canonicalForm(schema));
  expect(schemaName('int')).toBeUndefined();
});

test('takes a hyphen in a namespace, and with strict: false any name or default', () => {
  expect(withSchema(record('A', { a: 'int' }, { namespace: 'shop.front-end' })).encode({ a: 1 })).toEqual(
    Uint8Array.of(2),
  );
  const schema = record('my record', { 'a-b': field('string', { default: null }) });
  expect(codecOf({ schema, strict: false }).decode(Uint8Array.of(0))).toEqual({ 'a-b': '' });
});

test('takes named types from other schemas, and inlines them in the full form', () => {
  const options = { types: [suit, record('Card', { suit: 'Suit' })] };
  const hand = [{ suit: 'SPADES' }];
  expect(toHex(codecOf({ schema: arrayOf('Card'), ...options }).encode(hand))).toBe('020200');
  expect(withSchema(canonicalForm(arrayOf('Card'), { ...options, full: true })).decode(Uint8Array.of(2, 2, 0))).toEqual(
    hand,
  );
});

test('keeps the digits of a long default in schema text', () => {
  const text = '{"type":"record","name":"A","fields":[{"name":"a","type":"long","default":1800000000123456789},';
  const codec = withSchema(`${text}{"name":"b","type":"long","default":1152921504606847000}]}`);
  expect(codec.decode(codec.encode({}))).toEqual({ a: 1800000000123456789n, b: 1152921504606847000n });
});

test('a later change to the schema object has no effect', () => {
  const schema = record('A', { a: field(arrayOf('int'), { default: [1] }) });
  const codec = withSchema(schema);
  schema.fields[0].default.push(2);
  expect(toHex(codec.encode({}))).toBe('020200');
});

describe('fingerprints', () => {
  test('hash the canonical form', () => {
    expect(toHex(fingerprint('int'))).toBe('8f5c393f1ad57572');
    const schema = record('A', { a: suit }, { doc: 'dropped' });
    for (const algorithm of ['md5', 'sha-256'] as const) {
      const expected = createHash(algorithm.replace('-', '')).update(canonicalForm(schema)).digest('hex');
      expect(toHex(fingerprint(schema, { algorithm }))).toBe(expected);
    }
  });

  test('tell logical types apart only with full, which ignores the order of attributes', () => {
    const [millis, micros] = [logical('long', 'timestamp-millis'), logical('long', 'timestamp-micros')];
    expect(fingerprint(millis)).toEqual(fingerprint(micros));
    expect(fingerprint(millis, { full: true })).not.toEqual(fingerprint(micros, { full: true }));
    expect(canonicalForm({ b: 1, type: 'int', a: { y: 1, x: 2 } }, { full: true })).toBe(
      '{"type":"int","a":{"x":2,"y":1},"b":1}',
    );
  });
});

test.each<[any, string]>([
  [{ shema: 'int' }, 'Unknown option'],
  [{ schema: 'int', samples: [1] }, 'not both'],
  [{ encoding: 'json' }, 'needs a schema'],
  [{ schema: 'int', maps: ['a'] }, 'derived schema'],
  [{ schema: 'int', writerSchemas: [] }, 'single-object'],
  [{ metadata: { 'avro.codec': 'x' } }, 'avro.'],
  [{ name: 'a-b' }, 'name'],
  [{ sampleSize: 0 }, 'sampleSize'],
  [{ samples: [] }, 'at least one sample'],
])('refuses the options %j', (options, text) => {
  expect(errorOf(() => codecOf(options))).toMatchObject({
    code: 'invalid-option',
    message: expect.stringContaining(text),
  });
});

test.each<any>([
  { type: 'long', 'tmc.tag': 'x.Y\ud800' },
  { type: 'enum', name: 'E', symbols: ['\ud800'] },
  { type: 'record', name: 'R', fields: [{ name: 'a', type: 'null', 'tmc.key': '\ud800' }] },
])('refuses half a surrogate pair that would reach a value: %j', (schema) => {
  expect(errorOf(() => avro({ schema, strict: false })).code).toBe('invalid-schema');
});
