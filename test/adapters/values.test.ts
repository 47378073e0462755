import assert from 'node:assert';
import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { Temporal } from 'temporal-polyfill';
import { describe, expect, test } from 'vitest';
import { parseInt64 } from '../../adapters/fast/int64.ts';
import { formatMilliseconds, parseUtcMilliseconds } from '../../adapters/fast/time.ts';
import { formatInstant, parseInstant } from '../../adapters/rfc3339.ts';
import {
  Complex,
  createCodec,
  Decimal,
  Duration,
  Rat,
  Time,
  temporalAdapters,
  typed,
} from '../../src/entries/index.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';

const codec = createCodec();
const read = (tag: string, text: string) => codec.deserialize({ [`|=${tag}`]: text });

describe.each<[() => any, any, string, string]>([
  [() => Duration.seconds(90), Duration.seconds(91), '1m30s', 'Duration(1m30s)'],
  [() => new Rat(2n, -4n), new Rat(1n, 2n), '-1/2', 'Rat(-1/2)'],
  [() => new Complex(1, -0), new Complex(1, 0), '(1-0i)', 'Complex(1-0i)'],
  [
    () => new Time(0, 1, 60),
    new Time(0, 2, 60),
    '1970-01-01T01:00:00.000000001+01:00',
    'Time(1970-01-01T01:00:00.000000001+01:00)',
  ],
])('value class %#', (make, other, text, printed) => {
  test('prints', () => {
    expect([String(make()), JSON.stringify(make()), inspect(make())]).toEqual([text, `"${text}"`, printed]);
  });

  test('is told from another, by equals and by deep equality', () => {
    expect([make(), other, text, null].map((value) => make().equals(value))).toEqual([true, false, false, false]);
    expect(make()).toEqual(make());
    expect(make()).not.toEqual(other);
    assert.notDeepStrictEqual(make(), other);
  });

  test('is frozen', () => expect(Object.isFrozen(make())).toBe(true));
});

test('Typed prints and compares', () => {
  const pin = typed('uint16', [1, 2]);
  expect([String(pin), JSON.stringify([pin, typed('int64', 1n)])]).toEqual(['uint16(1,2)', '[[1,2],"1"]']);
  expect(
    [typed('uint16', [1, 2]), typed('uint16', [1]), typed('uint8', [1, 2])].map((other) => pin.equals(other)),
  ).toEqual([true, false, false]);
  expect(typed('x.Y', { a: 1, b: 2 }).equals(typed('x.Y', { b: 2, a: 1 }))).toBe(true);
  expect(typed('time.Time', new Date(1)).equals(typed('time.Time', new Date(2)))).toBe(false);
});

test.each<[string, string, unknown]>([
  ['time.Duration', '90us', new Duration(90_000n)],
  ['time.Duration', '1μs', new Duration(1000n)],
  ['time.Duration', ' 1h 30 m ', Duration.minutes(90)],
  ['time.Duration', '-.5h', Duration.minutes(-30)],
  ['time.Duration', 'PT1H30M', Duration.minutes(90)],
  ['time.Duration', '-P1DT0,5S', Duration.seconds(-86_400.5)],
  ['time.Time', '2020-02-29', new Date('2020-02-29T00:00:00Z')],
  ['time.Time', '2020-02-29 10:00:00z', new Date('2020-02-29T10:00:00Z')],
  ['time.Time', '2020-02-29t10:00:00.5000000000-00:00', new Date('2020-02-29T10:00:00.5Z')],
  ['time.Time', '0001-01-01T00:00:00Z', new Date('0001-01-01T00:00:00Z')],
  ['time.Time', '1969-12-31T23:59:59.999999999Z', new Time(-1, 999_999)],
  ['int', '+1_000', 1000n],
  ['uint64', '18446744073709551615', 2n ** 64n - 1n],
  ['*big.Rat', '-2.5e-1', new Rat(-1n, 4n)],
  ['*big.Rat', '2 / 4', new Rat(1n, 2n)],
  ['complex128', '1e-3-2e+3i', new Complex(0.001, -2000)],
  ['complex128', '2i', new Complex(0, 2)],
  ['[]uint8', '-_8', Uint8Array.of(251, 255)],
])('%s reads %j', (tag, text, expected) => assertSame(read(tag, text), expected));

test('Duration builds, adds and compares', () => {
  const { hours, minutes, seconds, milliseconds, microseconds, nanoseconds } = Duration;
  const sum = [hours(1), minutes(2n), seconds(3.1), milliseconds(4), microseconds(5), nanoseconds(6)].reduce((a, b) =>
    a.add(b),
  );
  expect([String(sum), sum.toMilliseconds(), String(sum.subtract(hours(2)))]).toEqual([
    '1h2m3.104005006s',
    3_723_104.005006,
    '-57m56.895994994s',
  ]);
  expect([hours(1), sum, hours(2)].map((other) => sum.compare(other))).toEqual([1, 0, -1]);
  for (const make of [() => hours(3e6), () => seconds(NaN), () => new Duration(5 as any)])
    expect(errorOf(make).code).toBe('invalid-value');
});

test('a Duration is no number, but two compare exactly', () => {
  const loose = (value: unknown) => value as number;
  const wait = loose(Duration.seconds(10));
  expect(() => +wait).toThrow(TypeError);
  expect([wait > 0, wait > 1e10, Number(wait), `${wait}`]).toEqual([true, false, 1e10, '10s']);
  const sizes = [-(2n ** 63n), -10n, -9n, 0n, 9n, 10n, 2n ** 63n - 2n, 2n ** 63n - 1n];
  for (const a of sizes) {
    for (const b of sizes) {
      const [left, right] = [loose(new Duration(a)), loose(new Duration(b))];
      expect([left < right, left >= right]).toEqual([a < b, a >= b]);
    }
  }
});

test('compare tells apart the Times and Rats that < does not', () => {
  const [early, late] = [new Time(-1, 1), new Time(-1, 2, 60)];
  expect([early < late, early.compare(late), late.compare(early)]).toEqual([false, -1, 1]);
  const others = [new Date(-1), new Time(-1, 1, 120), new Date(0)];
  expect(others.map((other) => early.compare(other))).toEqual([1, 0, -1]);
  for (const other of [5, '1970-01-01T00:00:00Z', null, new Date(NaN)])
    expect(errorOf(() => early.compare(other as Date)).message).toMatch(/Expected a Time or a valid Date/);
  const [third, nearly] = [new Rat(1n, 3n), Rat.parse('0.3333333333333333333')];
  expect([third > nearly, third.compare(nearly)]).toEqual([false, 1]);
});

test('a Time is a Date that cannot be changed', () => {
  const time = Time.from('1970-01-01T01:01:40.25000075+01:00');
  expect(time).toBeInstanceOf(Date);
  expect([time.getTime(), time.nanoseconds, time.offsetMinutes]).toEqual([100_250, 250_000_750, 60]);
  expect(errorOf(() => time.setUTCHours(1)).message).toMatch(/immutable/);
  expect(new Date()).not.toBeInstanceOf(Time);
});

test("the calendar's arithmetic agrees with Date", () => {
  fc.assert(
    fc.property(
      fc.oneof(
        fc.date({ noInvalidDate: true }),
        fc.date({ min: new Date(-7e13), max: new Date(3e14), noInvalidDate: true }),
      ),
      (date) => {
        const text = formatInstant(date.getTime());
        expect(text).toBe(date.toISOString().replace(/\.?0*Z$/, 'Z'));
        expect(parseInstant(text)).toEqual([date.getTime(), 0, 0]);
        if (/^\d/.test(text)) expect(parseUtcMilliseconds(text)).toBe(date.getTime());
      },
    ),
    seeded(3000),
  );
});

test('the fast path for integers agrees with BigInt', () => {
  const near = fc.tuple(fc.nat(66), fc.bigInt(-2n, 2n)).map(([bits, step]) => 2n ** BigInt(bits) + step);
  fc.assert(
    fc.property(fc.oneof(near, fc.bigInt(0n, 2n ** 64n)), fc.constantFrom(1n, -1n), (size, sign) => {
      expect(parseInt64(String(size * sign))).toBe(size < 2n ** 63n ? size * sign : undefined);
    }),
    seeded(3000),
  );
});

test('a day exists just when Date says so', () => {
  const two = (value: number) => String(value).padStart(2, '0');
  for (const year of [1900, 2000, 2023, 2024]) {
    for (let index = 0; index < 15 * 100; index++) {
      const [month, day] = [Math.floor(index / 100), index % 100];
      const date = new Date(Date.UTC(year, month - 1, day));
      const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
      expect(parseUtcMilliseconds(`${year}-${two(month)}-${two(day)}T00:00:00Z`)).toBe(exists ? +date : NaN);
    }
  }
});

describe('Decimal', () => {
  test('is recognised from a clone and from a second copy of decimal.js', () => {
    const Second = createRequire(import.meta.url)('decimal.js');
    expect(Second).not.toBe(Decimal);
    for (const Type of [Second, Decimal.clone({ toExpPos: 0 })])
      expect(codec.encode(new Type('19.99'))).toBe('{"|=decimal.Decimal":"19.99"}');
  });

  test('ignores the global settings', () => {
    const text = '{"|=decimal.Decimal":["0.000000123456","123456000"]}';
    Decimal.set({ precision: 2, toExpNeg: 0, toExpPos: 0, minE: -2, maxE: 2 });
    try {
      expect(codec.encode(codec.decode(text))).toBe(text);
    } finally {
      Decimal.set({ defaults: true });
    }
    expect(read('decimal.Decimal', '1.5')).toStrictEqual(new Decimal('1.5'));
  });
});

test.each(FORMAT_NAMES)('Temporal values come back from %s', (format) => {
  const own = createCodec({ format, adapters: temporalAdapters(Temporal) });
  const values: any[] = [
    Temporal.Instant.from('2020-01-01T00:00:00.000000001Z'),
    Temporal.ZonedDateTime.from('2020-10-25T02:30:00+01:00[Europe/Oslo]'),
    Temporal.PlainDate.from('2020-02-29[u-ca=gregory]'),
    Temporal.PlainTime.from('23:59:59.999999999'),
    Temporal.PlainDateTime.from('2020-02-29T01:02:03'),
    Temporal.PlainYearMonth.from('2020-02'),
    Temporal.PlainMonthDay.from('02-29'),
    Temporal.Duration.from('-P1Y2M3W4DT5H90M'),
    Temporal.Duration.from({ days: 1, milliseconds: 1500 }),
  ];
  const facts = (value: any) => [value.constructor, String(value), value.milliseconds];
  expect(own.decode<any[]>(own.encode(values)).map(facts)).toEqual(values.map(facts));
});

test('< and > compare values, and all else still gets their text', () => {
  const huge = 10n ** 400n;
  const ascending: any[][] = [
    [
      Duration.seconds(-100),
      Duration.seconds(30),
      Duration.minutes(2),
      new Duration(2n ** 62n),
      new Duration(2n ** 62n + 1n),
    ],
    [new Rat(-1n, 2n), new Rat(1n, 10n), new Rat(huge + 1n, huge * 3n), new Rat(1n, 2n), new Rat(9n), new Rat(10n)],
    [typed('uint8', 9), typed('uint8', 10)],
  ];
  for (const values of ascending) {
    for (const [index, a] of values.entries()) {
      expect(values.map((b) => [a < b, a >= b])).toEqual(values.map((_, other) => [index < other, index >= other]));
      // biome-ignore lint/style/useTemplate: the plus sign converts in its own way
      expect([a + '', `${a}`, String(a)]).toEqual(Array(3).fill(a.toString()));
    }
  }
  expect(new Rat(huge + 1n, huge).compare(new Rat(1n))).toBe(1);
});

test.each([
  ['8080.0', 8080],
  ['8.08e3', 8080],
  ['1e+03', 1000],
  ['"0.00"', 0],
])('an integer tag takes the whole number %s', (text, port) => {
  for (const format of ['json', 'yaml'] as const)
    expect(createCodec({ format }).decode(`{"port|uint16": ${text}}`)).toEqual({ port });
});

test.each(['8080.5', '8.0805e3', '1e-3', '1.00000000000000000001'])('an integer tag refuses %s', (text) => {
  expect(errorOf(() => createCodec().decode(`{"port|uint16": ${text}}`)).code).toBe('invalid-payload');
});

test('a Temporal value with no adapter names temporalAdapters', () => {
  expect(errorOf(() => createCodec().encode({ at: Temporal.PlainDate.from('2031-04-05') })).message).toMatch(
    /temporalAdapters/,
  );
});

test('the fast path writes a Date as the plain one does', () => {
  const time = fc.tuple(
    fc.oneof(fc.integer({ min: -8.64e15, max: 8.64e15 }), fc.integer({ min: -6.3e13, max: 2.6e14 })),
    fc.constantFrom(1, 10, 100, 1000),
  );
  fc.assert(
    fc.property(
      time,
      ([any, unit]) => void expect(formatMilliseconds(any - (any % unit))).toBe(formatInstant(any - (any % unit))),
    ),
    seeded(2000),
  );
});
