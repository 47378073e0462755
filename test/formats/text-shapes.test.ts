import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { csv } from '../../src/entries/csv.ts';
import { Decimal, Duration, defineShape, type Format, shapeOf, typed } from '../../src/entries/index.ts';
import { toml } from '../../src/entries/toml.ts';
import { xml } from '../../src/entries/xml.ts';
import { edited } from '../node/support.ts';
import * as any from '../support/arbitraries.ts';
import { assertSame, collect, errorOf } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';
import { checkEdits, edits } from '../support/edits.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { asDocument, codecOf, TEXT_FORMATS } from '../support/text-formats.ts';

// biome-ignore format: a word list
const TYPES = ['string', 'number', 'boolean', 'int', '*big.Int', 'uint8', 'float64', 'float32', 'time.Time', 'time.Duration', 'decimal.Decimal',
  '[]uint8', 'js.Set', 'js.Map', 'js.Error', 'js.Undefined', 'temporal.PlainDate'];
const PATHS = ['.', '*', '*.*', '*.*.*', '**', '**.*', '*.**', '[0]', '**[1]', 'value', '**.a', '**.message'];
const anyShape = fc.dictionary(fc.constantFrom(...PATHS), fc.constantFrom(...TYPES), {
  maxKeys: 4,
  noNullPrototype: true,
});
const day = () => typed('temporal.PlainDate', '2024-02-29');
const formats: [string, Format<string>][] = [
  ...Object.entries(TEXT_FORMATS),
  ['xml without types', xml({ types: false })],
];

test.each(formats)('law 1 holds in %s for every value under every shape', (_, format) => {
  const values = fc.oneof(
    { weight: 9, arbitrary: any.value },
    any.value.map((other) => ({ a: day(), other })),
  );
  fc.assert(
    fc.property(values, fc.option(anyShape), any.options, (given, types, options) => {
      const value = asDocument(format, given);
      const codec = codecOf(format, { ...options, shape: types ? defineShape(types) : shapeOf(value) });
      assertSame(codec.decode(codec.encode(value)), value);
    }),
    any.seeded(500),
  );
});

test.each<[string, any]>([
  ...formats,
  ...Object.entries(BINARY_FORMATS),
  ...FORMAT_NAMES.map((name): [string, string] => [name, name]),
])('a shaped Map keeps its order in %s', (_, format) => {
  fc.assert(
    fc.property(any.nestedMaps, any.options, (map, options) => {
      const value = asDocument(format, { m: map });
      const codec = codecOf(format, { ...options, shape: defineShape({ m: 'js.Map', 'm.*': 'js.Map' }) });
      assertSame(codec.decode(codec.encode(value)), value);
    }),
    any.seeded(100),
  );
});

test.each(['toml', 'xml'] as const)('any edits to %s under any shape give the wanted value', (name) =>
  fc.assert(
    fc.asyncProperty(any.value, anyShape, edits, async (value, types, list) => {
      const options = { shape: defineShape(types) };
      await checkEdits(name, codecOf(TEXT_FORMATS[name], options).encode(value), list, options);
    }),
    any.seeded(100),
  ),
);

test('a list that moves to a place of another type takes a tag', async () => {
  const shape = defineShape({ b: 'string' });
  const next = await edited('json', '{"":[{"|=time.Duration":"1s"}]}', (d) => ({ b: d[''] }), { shape });
  expect(next).toBe('{"b|time.Duration":["1s"]}');
});

describe('TOML', () => {
  const shape = defineShape({ wait: 'time.Duration', id: 'int', version: 'string', day: 'time.Time', tags: 'js.Set' });
  const codec = codecOf(toml(), { shape });
  const text = 'wait = "30s" # slow\nid = 7\nversion = 1.10\nday = 2024-02-29\ntags = ["a"]\n';

  test('is read and written with no tags', () => {
    const value = {
      wait: Duration.seconds(30),
      id: 7n,
      version: '1.10',
      day: new Date('2024-02-29'),
      tags: new Set('a'),
    };
    assertSame(codec.decode(text), value);
    expect(codec.encode(value)).toBe(
      'wait = "30s"\nid = 7\nversion = "1.10"\nday = 2024-02-29T00:00:00Z\ntags = ["a"]\n',
    );
    expect(errorOf(() => codec.decode('\nday = 2024-02-29T10:00:00'))).toMatchObject({ path: ['day'], line: 2 });
  });

  test('writes a Map inline as far as its order needs', () => {
    const map = new Map<string, unknown>([
      ['db', { host: 'x' }],
      ['port', 1],
      ['log', { on: true }],
    ]);
    expect(codecOf(toml(), { shape: defineShape({ '.': 'js.Map' }) }).encode(map)).toBe(
      'db = { host = "x" }\nport = 1\n\n[log]\non = true\n',
    );
  });

  test.each<[string, Record<string, string>, (list: unknown[]) => unknown]>([
    ['l = [1970-01-01T00:00:00Z]\n', { 'l[1]': 'string' }, (list) => list.unshift(1)],
    ['l = [1]\n', { 'l[1]': 'string' }, (list) => list.push(new Date(0))],
    ['l = [1, 1970-01-01]\n', { 'l[1]': 'string' }, (list) => list.shift()],
    ['[[l]]\nd = 1970-01-01T00:00:00Z\n', { 'l[1].d': 'string' }, (list) => list.unshift({})],
    ['[[l]]\n', { 'l[1].d': 'string' }, (list) => list.push({ d: new Date(0) })],
  ])('keeps the type of a date that comes to a place of another type, in %j', async (before, types, change) => {
    const options = { shape: defineShape(types) };
    const { decode } = codecOf(toml(), options);
    const wanted = decode<{ l: unknown[] }>(before);
    change(wanted.l);
    assertSame(decode(await edited('toml', before, (value) => void change(value.l), options)), wanted);
  });

  test('is edited with no tags', async () => {
    const change = (value: any) => ({
      ...value,
      wait: Duration.seconds(45),
      id: 8n,
      day: new Date('2024-03-01'),
      tags: new Set('ab'),
    });
    expect(await edited('toml', text, change, { shape })).toBe(
      text.replace('30s', '45s').replace('7', '8').replace('02-29', '03-01').replace('"a"', '"a", "b"'),
    );
  });
});

describe.each([
  ['a row', (row: object) => row],
  ['the list', (row: object) => [row]],
])('CSV, with the shape of %s,', (_, sample) => {
  const row = { id: 7n, zip: '007', price: 1.5, total: new Decimal('2.5'), paid: true, at: new Date(0), tags: ['a'] };
  const shape = shapeOf(sample(row));
  const codec = codecOf(csv(), { shape });
  const rows = [row, { id: 8n, zip: '', paid: null }];
  const text = 'id,zip,price,total,paid,at,tags\n7,007,1.5,2.5,true,1970-01-01T00:00:00Z,"[""a""]"\n8,,,,null,,\n';

  test('has only names in its header, whole and as a stream', async () => {
    expect(codec.encode(rows)).toBe(text);
    expect((await collect(codec.encodeStream(rows))).join('')).toBe(text);
    assertSame(codec.decode(text), rows);
    assertSame(await collect(codec.decodeStream(text)), rows);
  });

  test("reads and edits a spreadsheet's file", async () => {
    const saved = 'zip;price;total;paid\r\n007;1,5;1.234,50;TRUE\r\n008;;;FALSE\r\n';
    assertSame(codec.decode(saved), [
      { zip: '007', price: 1.5, total: new Decimal('1234.5'), paid: true },
      { zip: '008', paid: false },
    ]);
    const next = await edited('csv', saved, (list) => void Object.assign(list[1], { price: 0.25 }), { shape });
    expect(next).toBe(saved.replace('008;', '008;0,25'));
  });

  test('names the cell that does not fit', () => {
    expect(errorOf(() => codec.decode('zip,price\n1,2\n3,n/a\n'))).toMatchObject({
      path: [1, 'price'],
      line: 3,
      column: 3,
    });
  });
});

test('XML under a shape has no tags, and without types no attributes', () => {
  const value = { age: 36, tall: true, wait: Duration.seconds(5) };
  const [typedText, plainText] = [true, false].map((types) =>
    codecOf(xml({ types }), { shape: shapeOf(value) }).encode(value),
  );
  expect(typedText).toContain('<age type="int">36</age><tall type="bool">true</tall><wait type="string">5s</wait>');
  expect(plainText).toContain('<object><age>36</age><tall>true</tall><wait>5s</wait></object>');
});
