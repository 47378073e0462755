import avsc from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { avro, checkCompatibility, fingerprint } from '../../../src/entries/avro.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { seeded } from '../../support/arbitraries.ts';
import { assertSame } from '../../support/assert.ts';
import { codecOf, record, withSchema } from './support.ts';

/** A schema whose named types are all called `?`, and its values. */
type Pair = [schema: any, values: fc.Arbitrary<unknown>];

const text = fc.string({ unit: 'binary', maxLength: 30 });
const bytes = (size?: number) => fc.uint8Array({ minLength: size, maxLength: size });
/** Types of one group do not share a union: avsc would wrap their values, or promote where Java does not. */
const group = ([schema]: Pair) =>
  ({ int: 'n', long: 'n', float: 'n', double: 'n', enum: 'string', fixed: 'string', bytes: 'string', record: 'map' })[
    (schema.type ?? schema) as string
  ] ??
  schema.type ??
  schema;

const pair = fc.letrec<{ any: Pair; single: Pair }>((tie) => ({
  any: fc.oneof(
    tie('single'),
    fc
      .uniqueArray(tie('single'), { minLength: 1, maxLength: 4, selector: group })
      .map((all): Pair => [all.map(([schema]) => schema), fc.oneof(...all.map(([, values]) => values))]),
  ),
  single: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom<Pair>(
      ['null', fc.constant(null)],
      ['boolean', fc.boolean()],
      ['int', fc.integer()],
      // avsc's own long is exact only this far.
      ['long', fc.integer({ min: -(2 ** 52) + 1, max: 2 ** 52 - 1 })],
      ['float', fc.float()],
      ['double', fc.double()],
      ['string', text],
      ['bytes', bytes()],
      [{ type: 'fixed', name: '?', size: 3 }, bytes(3)],
      [{ type: 'enum', name: '?', symbols: ['A', 'B', 'C'] }, fc.constantFrom('A', 'B', 'C')],
    ),
    tie('any').map(([items, values]): Pair => [{ type: 'array', items }, fc.array(values, { maxLength: 3 })]),
    tie('any').map(
      ([schema, values]): Pair => [
        { type: 'map', values: schema },
        fc.dictionary(fc.constantFrom('', 'a', 'key', '港口'), values, { maxKeys: 3, noNullPrototype: true }),
      ],
    ),
    fc.array(tie('any'), { maxLength: 4 }).map((fields): Pair => {
      const each = (part: 0 | 1) => Object.fromEntries(fields.map((field, index) => [`f${index}`, field[part]]));
      return [record('?', each(0)), fc.record(each(1), { noNullPrototype: true })];
    }),
  ),
})).any;

const datum = pair.chain(([unnamed, values]) => {
  let count = 0;
  const schema = JSON.parse(JSON.stringify(unnamed).replaceAll('"?"', () => `"n${count % 2}.T${count++}"`));
  return values.map((value) => ({ schema, value }));
});

/** The same value with avsc's Buffers and classes made plain. */
function plain(value: any): unknown {
  if (Buffer.isBuffer(value)) return new Uint8Array(value);
  if (typeof value !== 'object' || value === null) return value;
  return Array.isArray(value)
    ? value.map(plain)
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
}

test('random schemas give the same bytes, values, JSON and fingerprints as in avsc', () => {
  fc.assert(
    fc.property(datum, ({ schema, value }) => {
      const theirs = avsc.Type.forSchema(schema);
      const ours = withSchema(schema, { integers: 'number' });
      const written = Buffer.from(ours.encode(value));
      const read = theirs.fromBuffer(written);
      assertSame(plain(read), value);
      assertSame(ours.decode(theirs.toBuffer(read)), value);
      expect(Buffer.from(fingerprint(schema, { algorithm: 'md5' }))).toEqual(theirs.fingerprint('md5'));

      const json = createCodec({ format: avro({ schema, encoding: 'json' }), integers: 'number' });
      assertSame(json.decode(json.encode(value)), value);
      // avsc's JSON has no way to write these.
      if (!/NaN|Infinity|-0\.0/.test(json.encode(value))) assertSame(json.decode(theirs.toString(read)), value);
    }),
    seeded(400),
  );
});

test('random changes to a schema resolve as in avsc', () => {
  const widen = (schema: any): any => {
    if (Array.isArray(schema)) return schema.map(widen).reverse();
    if (schema.type === 'enum') return { ...schema, symbols: ['D', 'C', 'B', 'A'] };
    if (schema.items) return { ...schema, items: widen(schema.items) };
    if (schema.values) return { ...schema, values: widen(schema.values) };
    if (!schema.fields) return { int: 'long', long: 'double', float: 'double' }[schema as string] ?? schema;
    const kept = schema.fields.slice(1).map((field: any) => ({ ...field, type: widen(field.type) }));
    return { ...schema, fields: [{ name: 'added', type: 'string', default: 'x' }, ...kept.reverse()] };
  };
  fc.assert(
    fc.property(datum, ({ schema, value }) => {
      const readerSchema = widen(schema);
      const written = Buffer.from(withSchema(schema).encode(value));
      const theirs = avsc.Type.forSchema(readerSchema);
      const expected = theirs.fromBuffer(written, theirs.createResolver(avsc.Type.forSchema(schema)));
      assertSame(codecOf({ schema, readerSchema }, { integers: 'number' }).decode(written), plain(expected));
      expect(checkCompatibility({ reader: readerSchema, writer: schema }).reasons).toEqual([]);
    }),
    seeded(300),
  );
});
