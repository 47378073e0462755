import { describe, expect, test } from 'vitest';
import { avro } from '../../../src/entries/avro.ts';
import { createCodec, Decimal } from '../../../src/entries/index.ts';
import { assertSame, collect, errorOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, hex, logical, record, toHex } from './support.ts';

describe('the JSON encoding', () => {
  const jsonOf = (schema: any, options = {}) => createCodec({ ...options, format: avro({ schema, encoding: 'json' }) });

  // biome-ignore format: one datum to a line
  test.each<[any, unknown, string]>([
    [arrayOf(['null', 'string', record('a.B', { c: 'int' })]), [null, 'x', { c: 1 }], '[null,{"string":"x"},{"a.B":{"c":1}}]'],
    [['null', logical('long', 'timestamp-millis')], new Date(5), '{"long":5}'],
    [arrayOf('long'), [1800000000123456789n, 1152921504606847000n], '[1800000000123456789,1152921504606847000]'],
    [arrayOf('double'), [NaN, -Infinity, -0, 2 ** 60], '["NaN","-Infinity",-0.0,1152921504606847000]'],
    ['float', Math.fround(0.1), '0.1'],
    ['bytes', Uint8Array.of(0, 255), '"\\u0000ÿ"'],
    [logical('bytes', 'decimal', { precision: 4, scale: 2 }), new Decimal('12.34'), '"\\u0004Ò"'],
    [{ type: 'map', values: 'boolean' }, { ['__proto__']: true }, '{"__proto__":true}'],
  ])('writes and reads %j', (schema, value, text) => {
    expect(jsonOf(schema).encode(value)).toBe(text);
    assertSame(jsonOf(schema).decode(text), value);
  });

  test('fills in defaults, and names what does not fit', () => {
    const codec = jsonOf(record('A', { a: field('int', { default: 1 }), b: arrayOf(['null', 'int']) }));
    expect(codec.decode('{"b":[]}')).toEqual({ a: 1, b: [] });
    expect(errorOf(() => codec.decode('{"b":[5]}'))).toMatchObject({ code: 'schema-mismatch', path: ['b', 0] });
    expect(errorOf(() => codec.decode('{"b":[],"c":1}')).path).toEqual(['c']);
    expect(errorOf(() => codec.decode('{\n"b":}'))).toMatchObject({ code: 'syntax', line: 2 });
  });

  test('indents, and streams as JSON Lines', async () => {
    const codec = jsonOf(arrayOf('int'), { indent: 1 });
    expect(codec.encode([1])).toBe('[\n 1\n]');
    const lines = await collect(codec.encodeStream([[1], []]));
    expect(lines).toEqual(['[1]\n', '[]\n']);
    expect(await collect(codec.decodeStream(lines))).toEqual([[1], []]);
  });
});

describe('single objects', () => {
  const encoding = 'single-object';

  test('start with the marker and the fingerprint', () => {
    const codec = codecOf({ schema: 'int', encoding });
    expect(toHex(codec.encode(1))).toBe('c3018f5c393f1ad5757202');
    expect(errorOf(() => codec.decode(hex('02'))).code).toBe('syntax');
    expect(errorOf(() => codec.decode(hex('c301 8f'))).code).toBe('truncated');
  });

  test('are read by the schema that their fingerprint names', () => {
    const [old, schema] = [record('A', { a: 'int' }), record('A', { a: 'long', b: field('string', { default: '' }) })];
    const message = codecOf({ schema: old, encoding }).encode({ a: 1 });
    expect(codecOf({ schema, encoding, writerSchemas: [old] }).decode(message)).toEqual({ a: 1n, b: '' });
    expect(errorOf(() => codecOf({ schema, encoding }).decode(message)).message).toContain('writerSchemas');
  });

  test('refuse two schemas that a fingerprint would confuse', () => {
    const [schema, other] = [logical('long', 'timestamp-millis'), logical('long', 'timestamp-micros')];
    expect(errorOf(() => codecOf({ schema, encoding, writerSchemas: [other] })).message).toContain(
      'only in logical types',
    );
    expect(
      codecOf({ schema, encoding, writerSchemas: [{ ...schema, doc: 'the same' }] }).encode(new Date(0)),
    ).toHaveLength(11);
  });
});
