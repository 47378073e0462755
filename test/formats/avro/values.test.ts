import vm from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Codec, Decimal, Duration, defineAdapter, Time, typed } from '../../../src/entries/index.ts';
import { seeded } from '../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, hex, logical, record, toHex, withSchema } from './support.ts';

const fixed = (size: number, more = {}) => ({ type: 'fixed', name: 'F', size, ...more });
const money = logical('bytes', 'decimal', { precision: 6, scale: 2 });
const millis = logical('long', 'timestamp-millis');
const UUID = '00112233-4455-6677-8899-aabbccddeeff';
const list = record('List', { value: 'int', next: ['null', 'List'] });

// biome-ignore format: one datum to a line
test.each<[string, any, unknown, string]>([
  ["the specification's record", record('test', { a: 'long', b: 'string' }), { a: 27n, b: 'foo' }, '36 06666f6f'],
  ['null', 'null', null, ''],
  ['boolean', 'boolean', true, '01'],
  ['the ends of int', arrayOf('int'), [-64, 64, 2 ** 31 - 1, -(2 ** 31)], '08 7f 8001 feffffff0f ffffffff0f 00'],
  ['the ends of long', arrayOf('long'), [2n ** 63n - 1n, -(2n ** 63n)], '04 feffffffffffffffff01 ffffffffffffffffff01 00'],
  ['float', 'float', 1.5, '0000c03f'],
  ['double', arrayOf('double'), [-0, Infinity], '04 0000000000000080 000000000000f07f 00'],
  ['bytes', 'bytes', Uint8Array.of(1, 2), '04 0102'],
  ['a string with a mark', 'string', '\ufeff港', '0c efbbbf e6b8af'],
  ['fixed', fixed(2), Uint8Array.of(1, 2), '0102'],
  ['enum', { type: 'enum', name: 'E', symbols: ['A', 'B'] }, 'B', '02'],
  ['a map with the key __proto__', { type: 'map', values: 'int' }, { ['__proto__']: 1 }, '02 125f5f70726f746f5f5f 02 00'],
  ['a field named __proto__', record('A', { ['__proto__']: record('B', {}) }), { ['__proto__']: {} }, ''],
  ['recursion', list, { value: 1, next: { value: 2, next: null } }, '02 02 04 00'],
  ['decimal', money, new Decimal('12.34'), '04 04d2'],
  ['a negative decimal in a fixed', fixed(3, { logicalType: 'decimal', precision: 6, scale: 1 }), new Decimal(-1), 'fffff6'],
  ['big-decimal', logical('bytes', 'big-decimal'), new Decimal('12.34'), '08 04 04d2 04'],
  ['date', logical('int', 'date'), new Date('1969-12-31'), '01'],
  ['time-millis', logical('int', 'time-millis'), Duration.milliseconds(3), '06'],
  ['time-micros', logical('long', 'time-micros'), Duration.microseconds(3), '06'],
  ['timestamp-millis', millis, new Date(-2), '03'],
  ['timestamp-micros as a Date', logical('long', 'timestamp-micros'), new Date(1), 'd00f'],
  ['timestamp-micros before 1970', logical('long', 'timestamp-micros'), Time.from('1969-12-31T23:59:59.999999Z'), '01'],
  ['timestamp-nanos', logical('long', 'timestamp-nanos'), new Time(0, 5), '0a'],
  ['local-timestamp-millis', logical('long', 'local-timestamp-millis'), '1970-01-01T00:00:00.001', '02'],
  ['local-timestamp-micros', logical('long', 'local-timestamp-micros'), '1970-01-01T00:00:00', '00'],
  ['local-timestamp-nanos', logical('long', 'local-timestamp-nanos'), '1970-01-01T00:00:00.000000002', '04'],
  ['uuid in a string', logical('string', 'uuid'), UUID, `48${Buffer.from(UUID).toString('hex')}`],
  ['uuid in a fixed', fixed(16, { logicalType: 'uuid' }), UUID, UUID.replaceAll('-', '')],
  ['duration', fixed(12, { logicalType: 'duration' }), { months: 1, days: 2, milliseconds: 2 ** 32 - 1 }, '01000000 02000000 ffffffff'],
  ['an unknown logical type', logical('int', 'colour'), 1, '02'],
  ['a logical type on the wrong base', logical('string', 'date'), '', '00'],
  ['a decimal whose scale passes its precision', logical('bytes', 'decimal', { precision: 1, scale: 2 }), Uint8Array.of(1), '0201'],
  ['a decimal too large for its fixed', fixed(1, { logicalType: 'decimal', precision: 3 }), Uint8Array.of(1), '01'],
])('writes and reads %s', (_, schema, value, bytes) => {
  const codec = withSchema(schema);
  expect(toHex(codec.encode(value))).toBe(toHex(hex(bytes)));
  assertSame(codec.decode(hex(bytes)), value);
});

// biome-ignore format: one misfit to a line
test.each<[any, unknown, string]>([
  ['int', 2 ** 31, '32 bits'],
  ['int', 1.5, 'whole number of 32 bits'],
  ['int', -0, '-0'],
  ['long', 2n ** 63n, '64 bits'],
  ['long', 2 ** 53, 'safe integer'],
  ['float', 0.1, 'Math.fround'],
  ['double', 1n, 'Expected double'],
  ['string', 5, 'Expected string, found 5'],
  ['null', undefined, 'Expected null'],
  [['null', 'string'], undefined, 'null or string'],
  [fixed(2), Uint8Array.of(1), '2 bytes'],
  [{ type: 'enum', name: 'E', symbols: ['A'] }, 'B', 'Expected one of "A"'],
  [{ type: 'map', values: 'int' }, new Map([[1, 1]]), 'only text keys, not 1'],
  ['float', 1e300, 'beyond the range'],
  [['null', 'string'], undefined, 'leave the key out'],
  [['null', 'string'], { string: 'a' }, "union's value bare"],
  [['null', money], 12.34, 'give a Decimal'],
  [millis, 1000, 'give a Date'],
  [logical('long', 'local-timestamp-millis'), new Date(0), 'give text such as'],
  ['bytes', 'ab', 'give a Uint8Array'],
  [arrayOf('int'), new Set(), 'Expected array'],
  [record('Empty', {}), [], 'Expected record'],
  [record('Empty', {}), 5, 'Expected record'],
  [money, new Decimal('1.005'), '2 places'],
  [money, new Decimal('10000'), 'decimal(6, 2)'],
  [money, new Decimal('NaN'), 'NaN'],
  [money, 1.5, 'Expected decimal'],
  [millis, new Time(0, 1), 'finer'],
  [millis, new Time(0, 0, 60), 'offset'],
  [millis, new Date(NaN), 'invalid date'],
  [millis, 5, 'Expected timestamp-millis'],
  [logical('long', 'timestamp-nanos'), new Date('2300-01-01'), 'range'],
  [logical('int', 'date'), new Date(1), 'midnight'],
  [logical('int', 'time-millis'), Duration.hours(24), 'time of day'],
  [logical('long', 'local-timestamp-millis'), '2000-01-01T00:00:00Z', 'without an offset'],
  [logical('string', 'uuid'), 'abc', 'uuid'],
  [fixed(12, { logicalType: 'duration' }), { months: 1 }, 'months, days, milliseconds'],
])('%j refuses %o', (type, value, text) => {
  const error = errorOf(() => withSchema(record('A', { items: arrayOf(type) })).encode({ items: [value] }));
  expect(error).toMatchObject({ code: 'schema-mismatch', path: ['items', 0], message: expect.stringContaining(text) });
});

// biome-ignore format: one datum to a line
test.each<[string, any, string, string]>([
  ['a cut long', 'long', '80', 'truncated'],
  ['a long of 65 bits', 'long', 'ffffffffffffffffff02', 'syntax'],
  ['an int of 33 bits', 'int', '8080808010', 'syntax'],
  ['a boolean of 2', 'boolean', '02', 'syntax'],
  ['a negative length', 'string', '01', 'syntax'],
  ['a huge length', 'bytes', 'feffffffffffffff7f', 'truncated'],
  ['a huge count', arrayOf('int'), 'feffffff0f', 'truncated'],
  ['invalid UTF-8', 'string', '02ff', 'encoding'],
  ['a branch that is not there', ['null', 'int'], '04', 'syntax'],
  ['a symbol that is not there', { type: 'enum', name: 'E', symbols: ['A'] }, '01', 'syntax'],
  ['a key twice', { type: 'map', values: 'null' }, '04 0261 0261 00', 'duplicate-key'],
  ['bytes after the datum', 'int', '0202', 'syntax'],
  ['a timestamp beyond Date', millis, 'feffffffffffffff7f', 'invalid-payload'],
  ['a time beyond the day', logical('int', 'time-millis'), '01', 'invalid-payload'],
  ['a decimal beyond its precision', money, '06 7fffff', 'invalid-payload'],
])('refuses to read %s', (_, schema, bytes, code) => {
  expect(errorOf(() => withSchema(schema).decode(hex(bytes)))).toMatchObject({ code, offset: expect.any(Number) });
});

test('longs are exact, and either type of integer is written', () => {
  const [big, small] = [withSchema('long'), withSchema('long', { integers: 'number' })];
  for (const value of [1800000000123456789n, -5000000000000001n]) expect(big.decode(big.encode(value))).toBe(value);
  expect(small.decode(big.encode(1800000000123456789n))).toBe(1800000000123456789n);
  fc.assert(
    fc.property(fc.maxSafeInteger(), (value) => {
      expect(big.encode(value)).toEqual(big.encode(BigInt(value)));
      expect(small.decode(small.encode(value))).toBe(value);
    }),
    seeded(300),
  );
});

test('the fast path of timestamp-millis agrees with the way through text', () => {
  const [fast, plain] = [withSchema(millis), withSchema({ ...millis, 'tmc.tag': 'time.Time' })];
  fc.assert(
    fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(fast.encode(date)).toEqual(fast.encode(new Time(date)));
      assertSame(fast.decode(fast.encode(date)), plain.decode(fast.encode(date)));
    }),
    seeded(200),
  );
});

test('reads blocks with a negative count and a size', () => {
  expect(withSchema(arrayOf('int')).decode(hex('03 04 0204 02 06 00'))).toEqual([1, 2, 3]);
});

test('strings of every length of prefix come back', () => {
  const codec = withSchema(arrayOf('string'));
  const texts = [21, 22, 63, 64, 2730, 2731, 8191, 8192].flatMap((length) => ['a'.repeat(length), '港'.repeat(length)]);
  expect(codec.decode(codec.encode(texts))).toEqual(texts);
  expect(errorOf(() => codec.encode(['', '\ud83d'])).path).toEqual([1]);
});

describe('records', () => {
  const line = record('Line', { sku: 'string', count: field('int', { default: 1 }) });
  const codec = withSchema(record('Order', { lines: arrayOf(line) }));

  test('take their keys in any order, and a default for a missing one', () => {
    const back = codec.decode(codec.encode({ lines: [{ count: 2, sku: 'a' }, { sku: 'b' }] }));
    expect(JSON.stringify(back)).toBe('{"lines":[{"sku":"a","count":2},{"sku":"b","count":1}]}');
  });

  test('name the missing field, the extra key and the hole', () => {
    expect(errorOf(() => codec.encode({ lines: [{ sku: 'a' }, {}] })).message).toContain('lines[1].sku');
    expect(errorOf(() => codec.encode({ lines: [{ sku: 'a', count: 1, x: 1 }] })).path).toEqual(['lines', 0, 'x']);
    expect(errorOf(() => codec.encode({ lines: new Array(1) })).code).toBe('unsupported-value');
  });

  test('name the place of a bad byte', () => {
    expect(errorOf(() => codec.decode(hex('04 0261 02 02ff')))).toMatchObject({ path: ['lines', 1, 'sku'], offset: 5 });
  });

  test('take values of another realm, and a Buffer', () => {
    const other = withSchema(record('A', { at: millis, items: arrayOf('bytes') }));
    const value = vm.runInNewContext('({ at: new Date(5), items: [Uint8Array.of(1), buffer] })', {
      buffer: Buffer.of(2),
    });
    assertSame(other.decode(other.encode(value)), { at: new Date(5), items: [Uint8Array.of(1), Uint8Array.of(2)] });
  });

  test('refuse an instance of a class, and a cycle', () => {
    expect(errorOf(() => codec.encode({ lines: [new (class Job {})()] }))).toMatchObject({
      code: 'unsupported-value',
      path: ['lines', 0],
    });
    const ring: any = { value: 1 };
    ring.next = ring;
    expect(errorOf(() => withSchema(list).encode(ring))).toMatchObject({ code: 'cycle', path: ['next'] });
  });
});

describe('unions', () => {
  const [circle, square] = [record('Circle', { radius: 'double' }), record('Square', { side: 'double' })];
  const symbols = { type: 'enum', name: 'E', symbols: ['A'] };

  // biome-ignore format: one choice to a line
  test.each<[any[], unknown, number]>([
    [[square, circle], { radius: 2 }, 1],
    [['null', 'boolean'], true, 1],
    [['int', 'double'], 1, 0],
    [['int', 'double'], 1.5, 1],
    [['float', 'double'], 0.1, 1],
    [['long', 'double'], 1, 1],
    [['int', 'long'], 1n, 1],
    [['string', symbols], 'A', 1],
    [[symbols, 'string'], 'B', 1],
    [['bytes', fixed(1)], Uint8Array.of(1), 1],
    [['null', 'string', millis], new Date(0), 2],
    [[logical('int', 'date'), millis], new Date(1), 1],
    [['null', money], new Decimal(1), 1],
    [[{ type: 'map', values: 'double' }, circle], { radius: 2 }, 1],
    [[circle, { type: 'map', values: 'double' }], { side: 2 }, 1],
    [[record('A', { v: 'int' }), record('B', { v: 'string' })], { v: 'x' }, 1],
    [[record('A', { v: 'int', w: field('int', { default: 0 }) }), record('B', { v: 'int' })], { v: 1 }, 1],
  ])('%j takes %o bare', (schema, value, index) => {
    const codec = withSchema(schema);
    expect(codec.encode(value)[0]).toBe(index * 2);
    assertSame(codec.decode(codec.encode(value)), value);
  });

  test("a misfit gets the nearest record's error", () => {
    const error = errorOf(() => withSchema([square, circle]).encode({ radius: 'big' }));
    expect(error).toMatchObject({ path: ['radius'], reason: 'Expected double, found "big"' });
  });

  test('real ambiguity is an error, which a pin settles', () => {
    const schema = arrayOf([record('shop.Created', { at: millis }), record('shop.Deleted', { at: millis })]);
    expect(errorOf(() => withSchema(schema).encode([{ at: new Date(0) }])).message).toContain(
      "typed('shop.Created', value)",
    );
    for (const options of [{}, { references: true }]) {
      const events = [typed('shop.Deleted', { at: new Date(0) })];
      const bytes = withSchema(schema, options).encode(events);
      expect(toHex(bytes)).toBe('02020000');
      assertSame(codecOf({ schema, pinBranches: true }, options).decode(bytes), events);
    }
  });

  test('trying records inside records takes no exponential time', () => {
    const [a, b] = [{ next: ['null', 'A', 'B'] }, { kind: 'string' }];
    const codec = withSchema(record('A', { next: ['null', 'A', record('B', { ...a, ...b })], kind: 'int' }));
    const chain = Array.from({ length: 100 }).reduce((next) => ({ next, kind: 'b' }), null);
    assertSame(codec.decode(codec.encode({ next: chain, kind: 1 })), { next: chain, kind: 1 });
  });
});

describe("the codec's options", () => {
  test('exact pins an int and a float', () => {
    const codec = withSchema(record('A', { a: 'int', b: 'float', c: 'long' }), { exact: true });
    const value = { a: typed('int32', 1), b: typed('float32', 0.5), c: 1n };
    assertSame(codec.decode(codec.encode(value)), value);
  });

  test("a user's adapter for a built-in tag gets its logical types", () => {
    class Day {
      constructor(readonly text: string) {}
    }
    const day = defineAdapter({
      tag: 'time.Time',
      class: Day,
      toText: (d) => d.text,
      fromText: (text) => new Day(text),
    });
    const codec = withSchema(['null', millis], { adapters: [day] });
    expect(toHex(codec.encode(new Day('1970-01-01T00:00:00.001Z')))).toBe('0202');
    assertSame(codec.decode(hex('0202')), new Day('1970-01-01T00:00:00.001Z'));
  });

  test('an adapter may use the codec while it reads and writes', () => {
    const fromText = (text: string): unknown => new URL(`x:${codec.decode<any[]>(hex(text))[0]}`);
    const toText = (url: URL): string => toHex(codec.encode([Number(url.pathname)]));
    const adapters = [{ tag: 'shop.Inner', class: URL, toText, fromText }];
    const codec: Codec<Uint8Array> = withSchema(arrayOf(['int', { type: 'string', 'tmc.tag': 'shop.Inner' }]), {
      adapters,
    });
    for (const value of [[1], [1, new URL('x:2'), 3]]) assertSame(codec.decode(codec.encode(value)), value);
  });

  test('the fallback gets the whole path', () => {
    const codec = withSchema(record('A', { a: arrayOf('string') }), { fallback: (_, path) => path.join('/') });
    expect(codec.decode(codec.encode({ a: [Symbol()] }))).toEqual({ a: ['a/0'] });
  });

  test('sortKeys sorts a map', () => {
    const codec = withSchema({ type: 'map', values: 'int' }, { sortKeys: true });
    expect(codec.encode({ b: 1, a: 2 })).toEqual(codec.encode({ a: 2, b: 1 }));
  });
});
