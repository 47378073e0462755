import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import JSON5 from 'json5';
import { describe, expect, test } from 'vitest';
import { cbor } from '../../src/entries/cbor.ts';
import { createCodec, Decimal, Duration, type Format, Rat, Time, typed } from '../../src/entries/index.ts';
import { json } from '../../src/entries/json.ts';
import { msgpack } from '../../src/entries/msgpack.ts';
import { updateFile } from '../../src/entries/node.ts';
import { yaml } from '../../src/entries/yaml.ts';
import { json5Format } from '../../src/formats/json5/index.ts';
import { edited, scratch } from '../node/support.ts';
import * as any from '../support/arbitraries.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { asDocument, TEXT_FORMATS } from '../support/text-formats.ts';

const file = scratch();
const hex = (data: Uint8Array) => Buffer.from(data).toString('hex');

describe('native', () => {
  const [pack, concise] = [msgpack, cbor].map((make) => createCodec({ format: make({ native: true }) }));

  // The CBOR is from RFC 8949, appendix A and section 3.4.4, where it has the value.
  test.each<[unknown, string | undefined, string | undefined]>([
    [new Date(1000), 'd6ff00000001', 'c074313937302d30312d30315430303a30303a30315a'],
    [Time.from('1970-01-01T00:00:01.000000001Z'), 'd7ff0000000400000001', undefined],
    [new Date(-1000), 'c70cff00000000ffffffffffffffff', undefined],
    [
      new Map([
        [1, 2],
        [3, 4],
      ]),
      '8201020304',
      'a201020304',
    ],
    [2n ** 64n - 1n, 'cfffffffffffffffff', '1bffffffffffffffff'],
    [2n ** 64n, undefined, 'c249010000000000000000'],
    [typed('float64', 1), 'cb3ff0000000000000', 'f93c00'],
    [typed('float32', 1.5), 'ca3fc00000', 'f93e00'],
    [-Infinity, 'cbfff0000000000000', 'f9fc00'],
    [new Decimal('273.15'), undefined, 'c48221196ab3'],
    [new Rat(1n, 3n), undefined, 'd81e820103'],
    [new Set([1]), undefined, 'd901028101'],
    [undefined, undefined, 'f7'],
    [{ at: [new Date(0)] }, '81a2617491d6ff00000000', undefined],
  ])('%o', (value, inMsgpack, inCbor) => {
    if (inMsgpack) expect(hex(pack!.encode(value))).toBe(inMsgpack);
    if (inCbor) expect(hex(concise!.encode(value))).toBe(inCbor);
  });

  test.each([5n, Duration.seconds(1), new Date(NaN), Time.from('2020-01-01T00:00:00+01:00'), new Map([['a', 1]])])(
    '%o keeps its tag in MessagePack',
    (value) => expect(pack!.encode({ value })).toEqual(createCodec({ format: 'msgpack' }).encode({ value })),
  );
});

test.each<[string, Format, Format | 'yaml' | 'json' | 'msgpack' | 'cbor']>([
  ['native MessagePack', msgpack({ native: true }), 'msgpack'],
  ['native CBOR', cbor({ native: true }), 'cbor'],
  ['YAML 1.1', yaml({ version: '1.1' }), 'yaml'],
  ['JSON5', json5Format as Format, 'json'],
])('%s gives back what its tagged form does', (_, format, tagged) => {
  fc.assert(
    fc.property(any.value, any.options, fc.boolean(), (value, given, exact) => {
      const options = { ...given, exact };
      const [codec, reference] = [createCodec({ ...options, format }), createCodec({ ...options, format: tagged })];
      let wanted: unknown;
      try {
        wanted = reference.decode(reference.encode(value));
      } catch {
        return void errorOf(() => codec.encode(value));
      }
      assertSame(codec.decode(codec.encode(value)), wanted);
    }),
    any.seeded(600),
  );
});

test.each<[string, any]>([
  ['YAML 1.1', yaml({ version: '1.1' })],
  ['native MessagePack', msgpack({ native: true })],
  ['native CBOR', cbor({ native: true })],
  ['JSON5', json5Format],
  ...Object.entries({ ...TEXT_FORMATS, ...BINARY_FORMATS }),
  ...FORMAT_NAMES.map((name): [string, string] => [name, name]),
])('a large whole number stays a number in %s', (_, format) => {
  fc.assert(
    fc.property(any.largeFloat, any.options, (x, options) => {
      const codec = createCodec({ ...options, format });
      const value = asDocument(format, { x, list: [x], set: new Set([x]) });
      assertSame(codec.decode(codec.encode(value as never)), value);
    }),
    any.seeded(60),
  );
});

test('YAML 1.1 writes a large number with an exponent, and still reads large digits as a bigint', async () => {
  const format = yaml({ version: '1.1' });
  const codec = createCodec({ format });
  expect(codec.encode({ x: 1e20 })).toBe('x: 1.0e+20\n');
  assertSame(await collect(codec.decodeStream(codec.encodeStream([2 ** 53]))), [2 ** 53]);
  assertSame(codec.decode('x: 100000000000000000000'), { x: 10n ** 20n });
  expect(createCodec({ format: 'yaml' }).encode({ x: 1e20 })).toBe('x: 100000000000000000000\n');
});

test('an edit under YAML 1.1 writes a large number with an exponent', async () => {
  const change = (value: any) => ({ ...value, a: 1e20, b: [2 ** 53] });
  const wanted = 'a: 1.0e+20\nb:\n  - 9.007199254740992e+15\n';
  expect(await edited('yaml', '%YAML 1.1\n---\na: 1\n', change)).toBe(`%YAML 1.1\n---\n${wanted}`);
  const path = file('a.yaml', 'a: 1\n');
  await updateFile(path, change, { format: yaml({ version: '1.1' }) });
  expect(readFileSync(path, 'utf8')).toBe(wanted);
});

test('YAML 1.1 reads as PyYAML and yaml.v2 do', () => {
  const codec = createCodec({ format: yaml({ version: '1.1' }) });
  const wanted = { a: true, b: false, c: 420, d: 1000, e: 90, f: 'y', g: '08', h: 'yes', i: new Date('2024-01-02') };
  const lines = ['a: yes', 'b: Off', 'c: 0644', 'd: 1_000', 'e: 1:30', 'f: y', 'g: 08', 'h: "yes"', 'i: 2024-01-02'];
  expect(codec.decode(lines.join('\n'))).toEqual(wanted);
  expect(codec.decode(`# comment\n${lines.join('\n')}`)).toEqual(wanted);
  expect(codec.decode('%YAML 1.2\n---\nyes')).toBe('yes');
  expect(errorOf(() => yaml({ version: 1.1 as never })).code).toBe('invalid-option');
});

test('rawStrings reads what Fluentd sends', () => {
  const data = Buffer.from('92a161db0000000f92d700650000000000000181a16d01', 'hex');
  expect(errorOf(() => createCodec({ format: 'msgpack' }).decode(data)).message).toContain('rawStrings');
  const codec = createCodec({ format: msgpack({ rawStrings: true }) });
  const [tag, entries] = codec.decode<[string, Uint8Array]>(data);
  expect([tag, codec.decode<unknown[]>(entries)[1]]).toEqual(['a', { m: 1 }]);
});

describe('a JSON list by item', () => {
  const codec = createCodec({ format: json({ split: true }) });

  test('is one list both ways, wherever the chunks are cut', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.jsonValue()), fc.integer({ min: 1, max: 9 }), async (values, size) => {
        const text = (await collect(codec.encodeStream(values))).join('');
        const wanted = createCodec().decode(text);
        assertSame(
          wanted,
          values.map((value) => codec.decode(codec.encode(value))),
        );
        const data = Buffer.from(text);
        const chunks = Array.from({ length: Math.ceil(data.length / size) }, (_, at) =>
          data.subarray(at * size, (at + 1) * size),
        );
        assertSame(await collect(codec.decodeStream(chunks)), wanted);
      }),
      any.seeded(200),
    ));

  test.each(['', '{"a":1}', '[1', '[1,]', '[,1]', '[1,,2]', '[1}', '[1] 2', '[1][2]', '[1 2]', '[1]]', '[[1]'])(
    'refuses %j',
    async (text) => {
      expect(['syntax', 'truncated']).toContain((await rejectionOf(collect(codec.decodeStream([text])))).code);
    },
  );

  test('says where an item is wrong', async () => {
    const error = await rejectionOf(collect(codec.decodeStream(['[1,\n 2, 3, {"a|int":"x"}]'])));
    expect(error).toMatchObject({ record: 4, line: 2, column: 17, path: ['a'] });
  });
});

describe('JSON5', () => {
  const codec = createCodec({ format: json5Format as Format });
  const tokens = [
    ...'{}[],:,:',
    ' ',
    '\n',
    '\u2028',
    '// c\n',
    '/* c */',
    'a',
    '$b',
    'é',
    '\\u0063',
    '1',
    '+1',
    '-.5',
    '5.',
    '01',
    '1e-3',
    '0xF',
    '-0x1',
    'NaN',
    '-Infinity',
    'null',
    'true',
    "'a'",
    '"\\x41\\v\\0"',
    "'\\\n'",
    '"\\1"',
    "'\"'",
    '/',
    '{a:',
    '[1,',
  ];

  test('agrees with the json5 package', () =>
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom(...tokens), { maxLength: 6 }),
        fc.constantFrom('[%]', '{%}', '{k:%}', '%'),
        (parts, frame) => {
          const text = frame.replace('%', () => parts.join(''));
          let wanted: unknown;
          try {
            wanted = JSON5.parse(text);
          } catch {
            return void errorOf(() => codec.decode(text));
          }
          assertSame(codec.decode(text), wanted);
        },
      ),
      any.seeded(8000),
    ));

  test('keeps large integers, and refuses a repeated key', () => {
    expect(codec.decode('[9007199254740993, 0x20000000000001]')).toEqual([9007199254740993n, 9007199254740993n]);
    expect(errorOf(() => codec.decode('{a: 1,\n "a": 2}'))).toMatchObject({
      code: 'duplicate-key',
      line: 2,
      column: 2,
    });
  });
});
