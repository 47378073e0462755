import { describe, expect, test } from 'vitest';
import { avro, checkCompatibility, deriveSchema, fingerprint } from '../../../src/entries/avro.ts';
import { type Codec, createCodec, Duration, typed } from '../../../src/entries/index.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, logical, record, toHex, withSchema } from './support.ts';

const again = (codec: Codec, value: unknown) => codec.decode(codec.encode(value));

describe('a Map for a map', () => {
  const dates = { type: 'map', values: ['null', logical('long', 'timestamp-millis')] };
  const entries = { b: new Date(5), a: null, ['__proto__']: new Date(7), 'c|int': new Date(9) };

  test.each([{}, { references: true }, { sortKeys: true }])('writes the bytes of the object under %o', (options) => {
    for (const schema of [dates, ['null', record('A', {}), dates]]) {
      const codec = withSchema(schema, options);
      expect(toHex(codec.encode(new Map(Object.entries(entries))))).toBe(toHex(codec.encode(entries)));
      assertSame(again(codec, new Map()), {});
      assertSame(again(codec, new Map([['a', new Date(1)]])), { a: new Date(1) });
    }
  });

  test('names the key of a value that does not fit', () => {
    expect(errorOf(() => withSchema(dates).encode(new Map([['a', 'soon']]))).path).toEqual(['a']);
  });

  test('is refused where the samples had an object, since it would not come back', () => {
    const codec = codecOf({ samples: { m: { a: 1 } }, maps: ['m'] });
    expect(errorOf(() => codec.encode({ m: new Map([['a', 1]]) }))).toMatchObject({ path: ['m'] });
  });
});

describe('roundFloats', () => {
  const rounding = (schema: any) => codecOf({ schema, roundFloats: true });

  test('writes the nearest float, and the refusal without it names the option', () => {
    const values = [0.1, null, typed('float32', 72.3), NaN, -Infinity];
    const nearest = [Math.fround(0.1), null, Math.fround(72.3), NaN, -Infinity];
    assertSame(again(rounding(arrayOf(['null', 'float'])), values), nearest);
    expect(errorOf(() => withSchema('float').encode(0.1)).message).toContain('roundFloats: true');
  });

  test('never makes a number infinite, or rounds beside a double', () => {
    expect(errorOf(() => rounding('float').encode(1e300)).message).toContain('beyond the range');
    expect(again(rounding(['float', 'double']), 0.1)).toBe(0.1);
  });

  test('is not for derived schemas', () => {
    expect(errorOf(() => avro({ samples: [1], roundFloats: true })).code).toBe('invalid-option');
  });
});

test('a nullable field without a default says to give null', () => {
  expect(errorOf(() => withSchema(record('A', { a: ['null', 'int'] })).encode({})).message).toContain('give null');
});

test('samples may come from an iterator, also for two codecs', () => {
  const samples = [{ a: 1 }, { b: 2n }];
  expect(deriveSchema(samples.values())).toEqual(deriveSchema(samples));
  const format = avro({ samples: samples.values() });
  for (const sample of samples) assertSame(again(createCodec({ format }), sample), sample);
});

test('the schema tools say how to call them', () => {
  expect(errorOf(() => fingerprint('int', { algorithm: 'sha1' as any })).message).toContain('crc-64, md5, sha-256');
  expect(errorOf(() => (checkCompatibility as any)('int', 'long')).message).toContain('{ reader, writer }');
});

describe("the JSON encoding keeps a Map's order", () => {
  const codec = createCodec({ format: avro({ samples: [[new Map([['a', new Map([['b', 1]])]])]], encoding: 'json' }) });
  const keysOf = (text: string) =>
    codec.decode<any[]>(text).map((map) => [...map].map(([key, inner]) => [key, ...inner.keys()]));

  test.each([
    [
      '[{"b":{"2":1,"1":1},"7":{}},{"1":{},"0":{}}]',
      [
        [['b', '2', '1'], ['7']],
        [['1'], ['0']],
      ],
    ],
    ['[{"b":{},"\\u0031" :{}}]', [[['b'], ['1']]]],
    ['[{"a":{"x":{"y":1}},"a":{"2":1,"1":1}}]', [[['a', '2', '1']]]],
  ])('%s', (text, keys) => expect(keysOf(text)).toEqual(keys));
});

test('a value with no adapter is worded by its place in the whole value', () => {
  const { message } = errorOf(() => withSchema(record('A', { job: 'int' })).encode({ job: new (class Job {})() }));
  expect(message).toMatch(/^Cannot write an instance of Job; .*\(at job\)$/);
});

test('a shared object says why it does not fit', () => {
  const at = new Date(0);
  const codec = withSchema(arrayOf(logical('long', 'timestamp-millis')), { references: true });
  expect(errorOf(() => codec.encode([at, at])).message).toContain('copy the object');
});

test('a local time that does not exist is a misfit, which another branch may take', () => {
  const local = logical('long', 'local-timestamp-millis');
  const text = '2023-02-30T00:00:00';
  expect(errorOf(() => withSchema(local).encode(text))).toMatchObject({ code: 'schema-mismatch' });
  expect(again(withSchema([local, 'string']), text)).toBe(text);
});

test('a schema that only strict refuses says so, and a misspelt option lists those of derivation', () => {
  const schemas = [record('A', { a: field('string', { default: null }) }), { type: arrayOf('int') }];
  for (const schema of schemas) {
    expect(errorOf(() => avro({ schema })).message).toContain('strict: false');
    expect(avro({ schema, strict: false }).name).toBe('avro');
  }
  expect(errorOf(() => deriveSchema({}, { mapPaths: [] } as any)).message).toContain('namespace, maps');
});

test('the JSON encoding never reads a long through a double', () => {
  const codec = createCodec({ format: avro({ schema: 'long', encoding: 'json' }) });
  expect(['9007199254740992', '-9007199254740993', '1e2'].map(codec.decode)).toEqual([
    2n ** 53n,
    -(2n ** 53n) - 1n,
    100n,
  ]);
  for (const text of ['9007199254740993.0', '9.007199254740993e15', '123456789012345678e1']) {
    expect(errorOf(() => codec.decode(text)).code).toBe('schema-mismatch');
  }
});

describe('a schema from more samples', () => {
  const values = [
    1n,
    0.5,
    'a',
    new Date(5),
    Duration.seconds(1),
    new URL('http://a/'),
    typed('uint8', 1),
    typed('int32', 1),
    null,
    undefined,
    [1],
    new Set([1]),
    { b: 1 },
    new Map([['b', 1]]),
    Uint8Array.of(1),
    Float32Array.of(1),
  ];
  const samples = [{}, ...values.map((a) => ({ a }))];
  const reader = deriveSchema(samples);

  test.each(samples.slice(1))('reads %o as it was written', (sample) => {
    for (const writer of [deriveSchema(sample), deriveSchema([sample, {}])]) {
      expect(checkCompatibility({ reader, writer }).reasons).toEqual([]);
      assertSame(again(codecOf({ schema: writer, readerSchema: reader }, { exact: true }), sample), sample);
    }
  });

  test('is compatible whichever branch stands for a missing key', () => {
    const [writer, narrow] = [deriveSchema([{}, { a: null }, { a: 1 }]), deriveSchema([{}, { a: 1 }])];
    expect(checkCompatibility({ reader: narrow, writer }).reasons).toEqual([]);
  });
});
