import avsc from 'avsc';
import { expect, test } from 'vitest';
import { canonicalForm, readHeader } from '../../../src/entries/avro.ts';
import { createSerde } from '../../../src/entries/registry.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { codecOf, field, fileOf, handMade, hex, record, recordsOf, withSchema } from './support.ts';

const COMMENTED =
  '/* licence "*/ {"type": "record", // the row\n"name": "R", "doc": "a // b /* c", "fields": [{"name": "a", "type": "int"}]} // end';

test('comments are taken, and never written into a file', async () => {
  const header = await readHeader(await fileOf([{ a: 1 }], { schema: COMMENTED }));
  expect(header.schema).toEqual({ ...record('R', { a: 'int' }), doc: 'a // b /* c' });
  expect(Buffer.from(await fileOf([], { schema: COMMENTED })).includes('licence')).toBe(false);
  const entries = withSchema({ type: 'map', values: 'string' }).encode({ 'avro.schema': COMMENTED });
  const file = Buffer.concat([hex('4f626a01'), entries, new Uint8Array(16), hex('020202'), new Uint8Array(16)]);
  assertSame(await recordsOf(file), [{ a: 1 }]);
  const serde = createSerde({ schema: COMMENTED });
  assertSame(await serde.decode(await serde.encode(serde.subject('t', { strategy: 'record' }), { a: 1 })), { a: 1 });
  expect(errorOf(() => withSchema('{"type": "int"} /* open')).code).toBe('invalid-schema');
  expect(errorOf(() => codecOf({ schema: 'int', encoding: 'json' }).decode(Buffer.from('1 // no'))).code).toBe(
    'syntax',
  );
});

test('a type may be used before its definition, and a file gets it in order', async () => {
  const item = record('Item', { next: ['null', 'shop.Order'] });
  const schema = record('shop.Order', { first: ['null', 'Item'], last: ['null', item] });
  const value = { first: { next: { first: null, last: null } }, last: { next: null } };
  const file = await fileOf([value], { schema });
  assertSame(await recordsOf(file), [value]);
  expect(avsc.Type.forSchema((await readHeader(file)).schema as any).isValid(value)).toBe(true);
  expect(errorOf(() => withSchema(['A', record('A', { a: 'nope' })])).path).toEqual([1, 'fields', 0, 'type']);
});

test('types may come in any order, and use each other', () => {
  const [a, b, c] = [
    record('x.A', { b: ['null', 'B'] }),
    record('x.B', { c: 'y.C', a: 'A' }),
    record('y.C', { n: 'int' }),
  ];
  const forms = [
    [a, b, c],
    [c, b, a],
    [b, c],
    [c, b],
  ].map((types) => canonicalForm(a, { types }));
  expect(new Set(forms)).toEqual(
    new Set([canonicalForm(record('x.A', { b: ['null', record('x.B', { c, a: 'A' })] }))]),
  );
  expect(errorOf(() => canonicalForm(a, { types: [b, c, { ...c, doc: 'other' }] })).reason).toContain('defined twice');
});

test.each<[string, object, unknown]>([
  ['a default in text', record('R', { a: field('double', { default: '0.5' }) }), { a: 0.5 }],
  [
    'the name ns.bytes',
    record('R', { a: record('ns.bytes', { b: 'bytes' }), c: 'ns.bytes' }),
    { a: { b: hex('') }, c: { b: hex('01') } },
  ],
  ['nameless records', avsc.Type.forValue({ a: { b: 1 }, c: [{ d: 'x' }] }).schema(), { a: { b: 1 }, c: [{ d: 'x' }] }],
])('without strict, and in a file, a schema may have %s', async (_, schema, value) => {
  expect(errorOf(() => withSchema(schema)).reason).toContain('strict: false');
  const datum = codecOf({ schema, strict: false }).encode(value);
  assertSame(await recordsOf(handMade(schema, 'null', [1, datum])), [value]);
  assertSame(await recordsOf(await fileOf([value], { schema, strict: false })), [value]);
});

test('a default in text is its number, and a nameless record reads as any', async () => {
  const readerSchema = record('R', { a: 'int', b: field('float', { default: '0.5' }) });
  const file = handMade({ type: 'record', fields: [{ name: 'a', type: 'int' }] }, 'null', [1, hex('02')]);
  assertSame(await recordsOf(file, { readerSchema, strict: false }), [{ a: 1, b: 0.5 }]);
});
