import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as mongo from 'bson';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bson, bsonAdapters } from '../../src/entries/bson.ts';
import * as core from '../../src/entries/core.ts';
import { createCodec, Decimal, Duration, defineShape, type Format, Time, typed } from '../../src/entries/index.ts';
import { fromExactText, fromPlainText, toExactText, toPlainText } from '../../src/formats/bson/decimal128.ts';
import { bsonFormat } from '../../src/formats/bson/index.ts';
import { tmc } from '../cli/support.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { fromHex, toHex } from './bytes-support.ts';

const codec = createCodec({ format: bson() });
const exact = createCodec({ format: bson(), exact: true });
const withoutClasses = createCodec({ format: bsonFormat as Format<Uint8Array>, exact: true });
const FROM_PYMONGO = readFileSync('test/golden/bson/v1-from-pymongo.bson');
const ID = '507f1f77bcf86cd799439011';

/** A document around the hexadecimal of its elements. */
function documentOf(elements: string): Uint8Array {
  const bytes = Buffer.from(fromHex(`00000000 ${elements} 00`));
  bytes.writeInt32LE(bytes.length);
  return bytes;
}

test.each<[string, unknown, unknown]>([
  ['an int32', -(2 ** 31), new mongo.Int32(-(2 ** 31))],
  ['a number past int32', 2 ** 31, new mongo.Double(2 ** 31)],
  ['-0', -0, new mongo.Double(-0)],
  ['an infinity', Infinity, new mongo.Double(Infinity)],
  ['a bigint', -(2n ** 63n), mongo.Long.MIN_VALUE],
  ['a Date', new Date(-1), new Date(-1)],
  ['a Decimal', new Decimal('19.99'), new mongo.Decimal128('19.99')],
  ['a large Decimal', new Decimal('1e40'), new mongo.Decimal128('1.000000000000000000000000000000000E+40')],
  ['bytes', Uint8Array.of(1), new mongo.Binary(Uint8Array.of(1))],
  ['a list of bigints', [1n], [mongo.Long.ONE]],
])('%s is written as the package writes it, and comes back under exact too', (_, value, theirs) => {
  expect(toHex(codec.encode({ value }))).toBe(toHex(mongo.serialize({ value: theirs })));
  for (const { encode, decode } of [codec, exact]) assertSame(decode(encode({ value })), { value });
  assertSame(codec.decode(codec.encode({ value: theirs })), { value });
});

test.each<[string, unknown]>([
  ['*big.Int', 2n ** 63n],
  ['time.Time', Time.from('2020-01-01T00:00:00+01:00')],
  ['time.Time', new Date(NaN)],
  ['decimal.Decimal', new Decimal('1'.repeat(35))],
  ['decimal.Decimal', new Decimal('1e-6177')],
  ['js.RegExp', /a/g],
  ['bson.Long', mongo.Long.MAX_UNSIGNED_VALUE],
])('what BSON would change keeps the tag %s', (tag, value) => {
  expect(Object.keys(mongo.deserialize(codec.encode({ value })))).toEqual([`value|${tag}`]);
  assertSame(codec.decode(codec.encode({ value })), { value });
});

const INSTANCES = {
  id: new mongo.ObjectId(ID),
  ids: [new mongo.ObjectId(ID)],
  uuid: new mongo.UUID('00112233-4455-6677-8899-aabbccddeeff'),
  old: new mongo.Binary(Uint8Array.of(1), 2),
  short: new mongo.Binary(Uint8Array.of(1), 4),
  ts: new mongo.Timestamp({ t: 2 ** 32 - 1, i: 7 }),
  regex: new mongo.BSONRegExp('a/b', 'im'),
  code: new mongo.Code('f()'),
  symbol: new mongo.BSONSymbol('s'),
  min: new mongo.MinKey(),
  max: new mongo.MaxKey(),
};
const canonical = (value: unknown) => mongo.EJSON.stringify(value, { relaxed: false });

describe("the package's classes", () => {
  test('are written as it writes them, and come back as instances', () => {
    expect(toHex(codec.encode(INSTANCES))).toBe(toHex(mongo.serialize(INSTANCES)));
    const back = codec.decode<Record<string, object>>(codec.encode(INSTANCES));
    expect(canonical(back)).toBe(canonical(INSTANCES));
    for (const [key, value] of Object.entries(INSTANCES)) expect(back[key]?.constructor).toBe(value.constructor);
  });

  test('pass through another format with bsonAdapters', () => {
    const json = createCodec({ adapters: bsonAdapters() });
    const value = {
      ...INSTANCES,
      wrappers: [mongo.Long.ONE, new mongo.Int32(1), new mongo.Double(1), new mongo.Decimal128('1.50')],
    };
    expect(json.encode({ _id: INSTANCES.id })).toBe(`{"_id|bson.ObjectId":"${ID}"}`);
    expect(canonical(json.decode(json.encode(value)))).toBe(canonical(value));
  });

  test('are also written from what a codec without them has read', () => {
    const relayed = createCodec().decode(createCodec({ adapters: bsonAdapters() }).encode(INSTANCES));
    expect(toHex(codec.encode(relayed))).toBe(toHex(mongo.serialize(INSTANCES)));
  });

  test("may be the driver's copy", () => {
    const other = createRequire(import.meta.url)('bson');
    expect(other.ObjectId).not.toBe(mongo.ObjectId);
    const value = { id: new other.ObjectId(ID), long: other.Long.ONE };
    const own = createCodec({ format: bson(), adapters: bsonAdapters(other) });
    expect([codec, own].map(({ encode }) => toHex(encode(value)))).toEqual(
      Array(2).fill(toHex(other.serialize(value))),
    );
    expect(own.decode<typeof value>(own.encode(value)).id).toBeInstanceOf(other.ObjectId);
    expect(errorOf(() => bsonAdapters({} as never)).code).toBe('invalid-option');
  });

  test('refuse what would be lost, and a bad payload', () => {
    expect(errorOf(() => codec.encode({ f: new mongo.Code('x', { x: 1 }) }))).toMatchObject({ path: ['f'] });
    expect(errorOf(() => codec.decode(mongo.serialize({ 'a|bson.ObjectId': 'xyz' })))).toMatchObject({
      code: 'invalid-payload',
      path: ['a'],
    });
  });
});

describe('under exact', () => {
  const RARE = documentOf(
    `06 'u'00 0e 's'00 02000000 6100 0c 'p'00 02000000 6300 ${ID} 09 'far'00 ffffffffffffff7f` +
      `13 'nan'00 12000000000000000000000000 00007e 13 'zero'00 0000000000000000000000000000 f2af 02 '__proto__'00 01000000 00`,
  );

  test.each([
    ["PyMongo's document", FROM_PYMONGO],
    ['one of rare types', RARE],
  ])('%s goes back byte for byte, also by way of JSON and YAML', (_, bytes) => {
    const asNumbers = createCodec({ format: bson(), exact: true, integers: 'number' });
    for (const { encode, decode } of [exact, withoutClasses]) expect(toHex(encode(decode(bytes)))).toBe(toHex(bytes));
    expect(toHex(asNumbers.encode(asNumbers.decode(bytes)))).toBe(toHex(bytes));
    for (const format of ['json', 'yaml'] as const) {
      const text = createCodec({ format, exact: true });
      expect(toHex(withoutClasses.encode(text.decode(text.encode(withoutClasses.decode(bytes)))))).toBe(toHex(bytes));
    }
  });

  test('int32, int64 and double stay apart', () => {
    expect(exact.decode(FROM_PYMONGO)).toMatchObject({ int32: 1, int64: 1n, double: typed('float64', 1) });
    expect(codec.decode(FROM_PYMONGO)).toMatchObject({ int32: 1, int64: 1n, double: 1, scaled: new Decimal(1.5) });
  });

  test("a pin chooses BSON's type, and comes back only where it is needed", () => {
    const pins = { a: typed('int32', 1), b: typed('int64', 1), c: typed('float64', 1), d: typed('float64', [0.5]) };
    const theirs = mongo.serialize({ a: 1, b: 1n, c: new mongo.Double(1), d: [0.5] });
    for (const { encode } of [codec, exact]) expect(toHex(encode(pins))).toBe(toHex(theirs));
    assertSame(exact.decode(theirs), { a: 1, b: 1n, c: typed('float64', 1), d: [0.5] });
  });
});

test('a root that is no map, and a key with U+0000, come back', () => {
  for (const value of [null, [1n], 'a', typed('bson.Root', 1), { 'a\0%00': 1, 'a|bson.Key': 2, '|=bson.Root': 3 }]) {
    assertSame(codec.decode(codec.encode(value)), value);
  }
  expect(mongo.deserialize(codec.encode([1]))).toEqual({ '|=bson.Root': [1] });
});

test("a shape's types take BSON's own", () => {
  const shape = defineShape({ id: 'int', size: 'int64', ratio: 'float64', at: 'time.Time', wait: 'time.Duration' });
  const value = { id: 1n, size: 2n, ratio: 3, at: new Date(0), wait: Duration.seconds(1) };
  const theirs = mongo.serialize({ ...value, ratio: new mongo.Double(3), wait: '1s' });
  const shaped = createCodec({ format: bson(), shape });
  expect(toHex(shaped.encode(value))).toBe(toHex(theirs));
  assertSame(shaped.decode(theirs), value);
});

test('/core relays a decimal as an unknown tag', () => {
  const slim = core.createCodec({ format: bson() });
  const bytes = codec.encode({ a: new Decimal('0.25') });
  assertSame(slim.decode(bytes), { a: typed('decimal.Decimal', '0.25') });
  expect(slim.encode(slim.decode(bytes))).toEqual(bytes);
});

test('decimal128 is spelt as the package and decimal.js spell it', () => {
  const bits = fc
    .tuple(
      fc.bigInt(0n, 1n),
      fc.oneof(fc.bigInt(0n, 12287n), fc.bigInt(6130n, 6220n)),
      fc.bigInt(0n, 10n ** 34n - 1n),
      fc.nat(33),
    )
    .map(([sign, exponent, digits, cut]) => (sign << 127n) | (exponent << 113n) | (digits / 10n ** BigInt(cut)));
  fc.assert(
    fc.property(bits, (number) => {
      const theirs = new mongo.Decimal128(fromHex(number.toString(16).padStart(32, '0')).reverse()).toString();
      expect([toExactText(number), fromExactText(theirs)]).toEqual([theirs, number]);
      const [plain, decimal] = [toPlainText(number), new Decimal(theirs)];
      expect(plain).toBe(decimal.isZero() && decimal.isNegative() ? '-0' : decimal.toFixed());
      expect(toPlainText(fromPlainText(plain)!)).toBe(plain);
    }),
    seeded(500),
  );
});

test.each<[string, Uint8Array, string, unknown[], number]>([
  ['no bytes', fromHex(''), 'truncated', [], 0],
  ['a length below 5', fromHex('04000000'), 'syntax', [], 0],
  ['a length past the input', fromHex('ffffff7f 00'), 'truncated', [], 0],
  ['a second document', fromHex('0500000000 0500000000'), 'syntax', [], 5],
  ['an early end', documentOf('00'), 'syntax', [], 4],
  ['an unknown type', documentOf("14 'a'00"), 'syntax', ['a'], 4],
  ['a key twice', documentOf("0a 'a'00 0a 'a'00"), 'duplicate-key', ['a'], 7],
  ['a key that is no UTF-8', documentOf('0a ff00'), 'encoding', [], 5],
  ['a string that is no UTF-8', documentOf("02 'a'00 02000000 ff00"), 'encoding', ['a'], 11],
  ['a string with no zero', documentOf("02 'a'00 01000000 61"), 'syntax', ['a'], 7],
  ['a boolean of 2', documentOf("04 'a'00 09000000 08 '0'00 02 00"), 'syntax', ['a', 0], 14],
  ['a value past its document', documentOf("03 'a'00 0a000000 10 'b'00 01000000 00"), 'syntax', ['a'], 16],
  ['a negative binary length', documentOf("05 'a'00 ffffffff 00"), 'syntax', ['a'], 12],
  ['a bad payload', documentOf("0a 'a'00 02 'b|int'00 02000000 7800"), 'invalid-payload', ['b'], 14],
])('%s is refused with its place', (_, bytes, code, path, offset) => {
  expect(errorOf(() => codec.decode(bytes))).toMatchObject({ code, path, offset });
});

test('a conversion to BSON itself keeps the order of keys such as 404', async () => {
  const stdin = Buffer.from(documentOf('0a 6100 0a 34303400'));
  expect((await tmc(['convert', '--from', 'bson', '--to', 'bson'], { stdin })).bytes).toEqual(stdin);
});

describe('code with a scope', () => {
  /** The element `a`, with empty code and a scope of these elements. */
  function withScope(elements: string): string {
    const scope = documentOf(elements);
    const size = Buffer.alloc(4);
    size.writeInt32LE(9 + scope.length);
    return `0f 6100 ${toHex(size)} 01000000 00 ${toHex(scope)}`;
  }

  test.each([
    ['a string of the wrong length', '02 7800 05000000 7900'],
    ['a string that is no UTF-8', '02 7800 02000000 ff00'],
    ['a key that is no UTF-8', '0a ff00'],
    ['an unknown type', '42 7800'],
    ['a boolean of 2', '08 7800 02'],
    ['a number that runs over the end', '10 7800 0100'],
    ['an early end', '00 0a 7800'],
    ['a document of the wrong length', '03 7800 06000000 00'],
    ['bytes of a negative length', '05 7800 ffffffff 00'],
    ['corrupt code with a scope', withScope('42 7800')],
  ])('is refused with %s in the scope, and is never written so', (_, elements) => {
    const data = documentOf(withScope(elements));
    expect(errorOf(() => codec.decode(data))).toMatchObject({ path: ['a'], offset: expect.any(Number) });
    const value = { a: typed('bson.CodeWithScope', Buffer.from(data.subarray(11, -1)).toString('base64')) };
    assertSame(codec.decode(codec.encode(value)), value);
  });

  test('goes back as it came with every type in the scope', () => {
    const data = documentOf(
      withScope(`${toHex(FROM_PYMONGO.subarray(4, FROM_PYMONGO.readInt32LE() - 1))} ${withScope('0a 7800')}`),
    );
    expect(toHex(codec.encode(codec.decode(data)))).toBe(toHex(data));
  });
});

test.each(['bson', 'msgpack', 'cbor', 'avro'])('a large double of %s stays one through text', async (from) => {
  const value = { a: 1234567892123200000, b: [-1e20, 2 ** 60, 2 ** 53 + 2], c: 1234567892123200000n };
  const format = from === 'bson' ? bson() : (from as 'cbor');
  const stdin = createCodec({ format }).encode(value);
  for (const text of ['jsonl', 'yaml', 'toml', 'xml', 'csv']) {
    const there = await tmc(['convert', '-', '-', '--from', from, '--to', text], { stdin });
    const back = await tmc(['convert', '-', '-', '--from', text, '--to', 'bson'], { stdin: there.bytes });
    expect([text, there.stderr, back.stderr, toHex(back.bytes)]).toEqual([text, '', '', toHex(codec.encode(value))]);
  }
});
