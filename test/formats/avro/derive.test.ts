import { inspect } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createSchemaBuilder, deriveSchema } from '../../../src/entries/avro.ts';
import { CodecError, createCodec, Decimal, Duration, Rat, Time, typed } from '../../../src/entries/index.ts';
import { options, seeded, seededAtLeast, value } from '../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { FIXTURES, Holder, holder, Money, money } from '../../support/fixtures.ts';
import { arrayOf, codecOf, field, logical, record, withSchema } from './support.ts';

const on = (type: string, tag: string, more = {}) => ({ type, ...more, 'tmc.tag': tag });
const typeOf = (samples: unknown[], given = {}) =>
  (
    deriveSchema(
      samples.map((a) => ({ a })),
      given,
    ) as any
  ).fields[0].type;
const keysOf = (count: number, from = 0) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${from + index}`, index]));

function comesBack(samples: unknown[], values = samples, given = {}) {
  const codec = codecOf({ samples }, given);
  for (const each of values) assertSame(codec.decode(codec.encode(each)), each);
}

// biome-ignore format: one type to a line
test.each<[unknown[], unknown]>([
  [[1], 'double'],
  [[1n], 'long'],
  [['x', null], ['null', 'string']],
  [[Uint8Array.of(1)], 'bytes'],
  [[new Date(0)], logical('long', 'timestamp-millis')],
  [[new Date(0), new Time(0, 1000)], logical('long', 'timestamp-micros')],
  [[new Time(0, 1)], logical('long', 'timestamp-nanos')],
  [[new Time(0, 0, 60)], on('string', 'time.Time')],
  [[Duration.seconds(1)], on('long', 'time.Duration')],
  [[new Decimal('19.9')], logical('bytes', 'decimal', { precision: 38, scale: 9 })],
  [[new Decimal('1e-30')], on('string', 'decimal.Decimal')],
  [[new Rat(1n, 2n)], on('string', '*big.Rat')],
  [[typed('int32', 1)], 'int'],
  [[typed('uint16', 1)], on('int', 'uint16')],
  [[typed('float32', 0.1)], on('float', 'float32')],
  [[typed('float32', Math.fround(0.1))], 'float'],
  [[Float32Array.of(1)], on('bytes', 'js.Float32Array')],
  [[[1n], []], arrayOf('long')],
  [[typed('int', [])], { ...arrayOf('long'), 'tmc.pin': 'int' }],
  [[new Map([['a', 1n]])], on('map', 'js.Map', { values: 'long' })],
  [[new Map([[1, 'a']])], on('array', 'js.Map', { items: record('AEntry', { key: 'double', value: 'string' }) })],
  [[new Set(['a'])], on('array', 'js.Set', { items: 'string' })],
  [[{ b: true }], record('A', { b: 'boolean' })],
  [[1n, new Date(0)], ['long', record('ATime', { time: logical('long', 'timestamp-millis') }, { 'tmc.box': true })]],
])('%o has its type', (samples, expected) => {
  expect(typeOf(samples)).toEqual(expected);
});

test('names records after their paths, and keys that are no names after themselves', () => {
  const sample = { 'max-age': 5n, max_age: 1, größe: true, box: { lid: { w: 2 } }, lines: [{ sku: 'a' }] };
  expect(deriveSchema(sample)).toEqual(
    record('Root', {
      max_age_2: field('long', { 'tmc.key': 'max-age' }),
      max_age: 'double',
      groudfe: field('boolean', { 'tmc.key': 'größe' }),
      box: record('Box', { lid: record('BoxLid', { w: 'double' }) }),
      lines: arrayOf(record('LinesItem', { sku: 'string' })),
    }),
  );
  comesBack([sample]);
  expect(deriveSchema({ a: 1 }, { name: 'Order', namespace: 'shop' })).toMatchObject({
    name: 'Order',
    namespace: 'shop',
  });
});

test('a missing field is optional, and absent, null and undefined stay distinct', () => {
  expect(deriveSchema([{ a: 1 }, {}])).toEqual(
    record('Root', { a: field(['null', 'double'], { default: null, 'tmc.optional': true }) }),
  );
  const all = [{}, { a: null }, { a: undefined }, { a: 1 }];
  for (const left of all) {
    const samples = all.filter((sample) => sample !== left);
    comesBack(samples);
    expect(errorOf(() => codecOf({ samples }).encode(left)).path).toEqual(['a']);
  }
  comesBack(all);
});

test('a whole number in a sample leaves room for a fraction', () => {
  for (const integers of ['bigint', 'number']) comesBack([{ kg: 1 }], [{ kg: 72.3 }, { kg: 2 }], { integers });
});

test('what is empty in the samples takes anything later', () => {
  fc.assert(
    fc.property(value, options, (item, given) => {
      const later = { list: [item], set: new Set([item]), map: new Map([['k', item]]), object: { k: item } };
      if (given.references) return;
      comesBack([{ list: [], set: new Set(), map: new Map(), object: {} }], [later], given);
    }),
    seeded(100),
  );
  const shared = { at: new Date(0) };
  const codec = codecOf({ samples: { list: [] } }, { references: true });
  assertSame(codec.decode(codec.encode({ list: [shared, shared] })), { list: [shared, shared] }, { identity: true });
});

// biome-ignore format: one misfit to a line
test.each<[unknown, unknown, (string | number)[]]>([
  [{ a: { b: 1 } }, { a: { b: 1, c: 2 } }, ['a', 'c']],
  [{ a: [1n] }, { a: [1n, 2n ** 63n] }, ['a', 1]],
  [{ a: new Date(0) }, { a: new Time(0, 1) }, ['a']],
  [{ a: new Map([['k', 1n]]) }, { a: new Map([['k', 'x']]) }, ['a', 'k']],
  [{ a: new Map([['k', 1n]]) }, { a: new Map([[1, 1n]]) }, ['a']],
  [{ a: typed('uint8', 1) }, { a: 256 }, ['a']],
  [{ a: typed('float32', 1) }, { a: 0.123456789012 }, ['a']],
  [{ a: new Decimal(1) }, { a: new Decimal('1e-10') }, ['a']],
])('after %o, %o is an error with its path', (samples, later, path) => {
  expect(errorOf(() => codecOf({ samples }).encode(later)).path).toEqual(path);
});

describe('maps', () => {
  const doubles = { type: 'map', values: 'double' };

  test('come from very many or varying keys', () => {
    expect(typeOf([keysOf(100)])).toEqual(doubles);
    expect(typeOf([{ ...keysOf(300), name: 'x' }])).toEqual({ type: 'map', values: ['double', 'string'] });
    expect(typeOf([keysOf(3), keysOf(3, 3), keysOf(3, 6)])).toEqual(doubles);
    expect(typeOf([keysOf(40), keysOf(30)]).type).toBe('record');
    expect(typeOf([{ x: 1 }, { y: 1 }, { z: 1 }]).type).toBe('record');
  });

  test.each([['a.*.b'], ['a[].b'], ['a.b'], [['a', 0, 'b']]])('come from the path %j', (path) => {
    expect(typeOf([[{ b: { c: 1 } }]], { maps: [path] }).items.fields[0].type).toEqual(doubles);
  });

  test('may be the root, and must be somewhere', () => {
    expect(deriveSchema({ a: 1 }, { maps: [''] })).toEqual(doubles);
    expect(errorOf(() => deriveSchema({ a: {} }, { maps: ['b'] })).message).toContain('names b');
  });
});

test('the order of the samples does not show, and each of them fits', () => {
  const wide = fc
    .tuple(fc.nat(200), fc.nat(200), value)
    .map(([count, from, last]) => ({ ...keysOf(count, from), last }));
  fc.assert(
    fc.property(
      fc.array(fc.oneof(value, value, value, wide), { minLength: 2, maxLength: 5 }),
      options,
      (samples, given) => {
        const schema = deriveSchema(samples, given);
        expect(JSON.stringify(deriveSchema([...samples].reverse(), given))).toBe(JSON.stringify(schema));
        const codec = withSchema(schema, given);
        for (const sample of samples) assertSame(codec.decode(codec.encode(sample)), sample);
      },
    ),
    seeded(100),
  );
});

test('any later value comes back or is refused, an integer of either type aside', () => {
  const leaves = [
    null,
    undefined,
    true,
    0,
    -0,
    1.5,
    2n,
    2n ** 64n,
    '',
    'a',
    new Date(0),
    new Time(0, 1),
    Duration.hours(1),
  ];
  const others = [
    new Decimal(1),
    Uint8Array.of(1),
    Int8Array.of(1),
    typed('uint8', 1),
    typed('float32', 0.1),
    typed('a.B', []),
  ];
  const { small } = fc.letrec((tie) => ({
    small: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...leaves, ...others),
      fc.dictionary(fc.constantFrom('a', 'tag'), tie('small'), { maxKeys: 2, noNullPrototype: true }),
      fc
        .array(tie('small'), { maxLength: 2 })
        .chain((list) =>
          fc.constantFrom(list, new Set(list), new Map(list.map((item) => ['a', item])), new Map(list.entries())),
        ),
    ),
  }));
  const json = createCodec();
  const anyNumber = {
    tag: 'any.Number',
    test: (item: unknown) => /number|bigint/.test(typeof item),
    toText: (item: unknown) => inspect(item).replace(/n$/, ''),
    fromText: Number,
  };
  const { encode } = createCodec({ sortKeys: true, adapters: [anyNumber] });
  let accepted = 0;
  fc.assert(
    fc.property(
      fc.array(small, { minLength: 1, maxLength: 5 }),
      fc.array(small, { minLength: 10, maxLength: 10 }),
      (samples, later) => {
        const codec = codecOf({ samples });
        for (const item of later) {
          let bytes: Uint8Array;
          try {
            bytes = codec.encode(item);
          } catch (error) {
            expect(error).toBeInstanceOf(CodecError);
            continue;
          }
          accepted++;
          expect(encode(codec.decode(bytes))).toBe(encode(json.decode(json.encode(item))));
        }
      },
    ),
    seededAtLeast(200),
  );
  expect(accepted).toBeGreaterThan(100);
});

test.each(FIXTURES)('a bare datum keeps $name', ({ value: sample, back, options: given }) => {
  const codec = codecOf({ samples: [sample] }, given);
  assertSame(codec.decode(codec.encode(sample)), back ?? sample, { identity: given?.references });
});

test('the builder gives what deriveSchema does', () => {
  const samples = [{ price: new Money(1n, 'EUR') }, { other: 1 }];
  const builder = createSchemaBuilder({ adapters: [money] });
  for (const sample of samples) builder.add(sample);
  expect(builder.schema()).toEqual(deriveSchema(samples, { adapters: [money] }));
  expect(errorOf(() => deriveSchema([{}, ...samples]))).toMatchObject({ record: 2, path: ['price'] });
});

describe('tags that one side does not know', () => {
  const adapters = [money, holder];
  const original = { a: new Money(1n, 'EUR'), b: new Holder({ n: typed('int8', 1), days: new Set([new Date(0)]) }) };
  const plain = { ...original, b: new Holder({ n: 1, days: new Set([new Date(0)]) }) };
  const schema = deriveSchema(original, { adapters });

  test('read as they do from JSON, and can be relayed', () => {
    const bytes = withSchema(schema, { adapters }).encode(original);
    const relayed = withSchema(schema).decode(bytes);
    assertSame(relayed, createCodec().decode(createCodec({ adapters }).encode(original)));
    expect(withSchema(schema).encode(relayed)).toEqual(bytes);
    assertSame(codecOf({}, { adapters }).decode(codecOf({}).encode(relayed)), plain);
  });

  test("are refused under unknownTags: 'error'", () => {
    const bytes = codecOf({}, { adapters }).encode(original);
    expect(errorOf(() => codecOf({}, { unknownTags: 'error' }).decode(bytes))).toMatchObject({
      code: 'unknown-tag',
      path: ['a'],
    });
  });

  test('keep the digits of their numbers', () => {
    const text = '{"a|acme.Thing":[4.50,123456789012345678901234567890]}';
    const [json, file] = [createCodec(), codecOf({})];
    expect(json.encode(file.decode(file.encode(json.decode(text))))).toBe(text);
  });
});

test('under exact, a document from JSON goes through Avro and back unchanged', () => {
  const text =
    '{"a|int":[],"b":[{"|=int":[]},{"|=uint8":[]},[]],"c|uint8":["1",null],"d|int8":{"k":"1"},"e|float64":["1","NaN"],' +
    '"f|*big.Int":["1","10000000000000000000000"],"g|uint64":"18446744073709551615","h|float32":"0.123456789012",' +
    '"i|*big.Rat":null,"j":[null,{"|=int":null}]}';
  const [json, file] = [createCodec({ exact: true }), codecOf({}, { exact: true })];
  expect(json.encode(file.decode(file.encode(json.decode(text))))).toBe(text);
});

test('a reference is refused without the option', () => {
  const shared = {};
  const bytes = codecOf({}, { references: true }).encode([shared, shared]);
  expect(errorOf(() => codecOf({}).decode(bytes))).toMatchObject({ code: 'invalid-reference', path: [1] });
});
