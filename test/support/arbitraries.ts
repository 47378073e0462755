import fc from 'fast-check';
import { Complex, Decimal, Duration, Rat, Time, typed } from '../../src/entries/index.ts';

/** Parameters for `fc.assert`. The variable `SEED` picks the cases, and `RUNS` multiplies their number. */
export function seeded(numRuns: number) {
  return { seed: Number(process.env.SEED ?? 1), numRuns: Math.ceil(numRuns * Number(process.env.RUNS ?? 1)) };
}

/** The same, but never fewer cases than `numRuns`: for a test that counts the cases which reach a branch. */
export function seededAtLeast(numRuns: number) {
  const scaled = seeded(numRuns);
  return { ...scaled, numRuns: Math.max(numRuns, scaled.numRuns) };
}

const pieces = (...parts: string[]) =>
  fc.array(fc.constantFrom(...parts), { maxLength: 4 }).map((list) => list.join(''));

/** Keys drawn to collide with tags, boxes, escapes, pointers and prototypes. */
export const key = fc.oneof(
  pieces(
    '|',
    '|',
    '=',
    '|=',
    '::',
    ':',
    'a',
    'int',
    'any',
    'time.Time',
    'time.duration',
    'js.Ref',
    'x.Y',
    '[]uint8',
    ' ',
  ),
  fc.constantFrom('__proto__', 'constructor', 'toJSON', '', '0', '7', '10', '<<', '~0', 'a/b', 'no', 'name', 'id'),
  fc.string({ unit: 'binary', maxLength: 4 }),
);

/** Well-formed text, with much that YAML could misread. */
export const text = fc.oneof(
  key,
  fc.string(),
  fc.string({ unit: 'binary' }),
  pieces(
    '\n',
    '\n',
    ' ',
    '\t',
    'a',
    '#',
    ':',
    '-',
    '---',
    '...',
    '\r',
    '\u0085',
    '\u2028',
    '\ufeff',
    '\u00a0',
    '"',
    "'",
    '\\',
  ),
  pieces('0', '1', '9', '.', 'e', 'E', '_', ':', '-', '+', 'x', 'o', 'b', 'inf', 'y', '2031-04-05'),
);

const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const bytes = fc.uint8Array({ maxLength: 20 });

export const duration = fc
  .oneof(
    int64,
    fc.bigInt(-5000n, 5_000_000n),
    fc.integer().map((count) => BigInt(count) * 1_000_000n),
  )
  .map((nanoseconds) => new Duration(nanoseconds));
export const rat = fc.tuple(fc.bigInt(), fc.bigInt({ min: 1n })).map(([top, bottom]) => new Rat(top, bottom));
const time = fc
  .tuple(fc.date({ noInvalidDate: true }), fc.integer({ min: 0, max: 999_999 }), fc.integer({ min: -1439, max: 1439 }))
  .filter(([, nanoseconds, offset]) => nanoseconds !== 0 || offset !== 0)
  .map((parts) => new Time(...parts));

/** One arbitrary for each kind of value that takes a text tag. */
const tagged: fc.Arbitrary<unknown>[] = [
  int64,
  fc.bigInt(),
  fc.date(),
  fc.date({ min: new Date(0), max: new Date(4e12) }),
  time,
  duration,
  rat,
  fc.tuple(fc.bigInt(), fc.integer({ min: -60, max: 60 })).map(([digits, power]) => new Decimal(`${digits}e${power}`)),
  fc.tuple(fc.double(), fc.double()).map((parts) => new Complex(...parts)),
  fc.constantFrom(NaN, Infinity, -Infinity, -0, undefined),
  bytes,
  bytes.map((view) => view.slice().buffer),
  bytes.map((view) => new DataView(view.slice().buffer)),
  fc.float64Array({ maxLength: 3, noNaN: true }),
  fc.int16Array({ maxLength: 3 }),
  fc.webUrl().map((href) => new URL(href)),
  fc.tuple(text, text).map((pair) => new URLSearchParams([pair])),
  fc
    .tuple(fc.constantFrom('', 'a/b', '\\d+\n', '[/]'), fc.constantFrom('', 'gi', 'u'))
    .map((parts) => new RegExp(...parts)),
];

const plainScalar = fc.oneof(text, fc.double(), fc.integer(), fc.maxSafeInteger(), fc.boolean(), fc.constant(null));
const objectOf = <T>(item: fc.Arbitrary<T>) => fc.array(fc.tuple(key, item), { maxLength: 4 }).map(Object.fromEntries);
const listOf = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 4 });
const mapOf = <T>(keys: fc.Arbitrary<unknown>, item: fc.Arbitrary<T>) =>
  listOf(fc.tuple(keys, item)).map((pairs) => new Map(pairs));

/** Data that JSON holds as it is. */
export const plainValue: fc.Arbitrary<unknown> = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    plainScalar.filter((value) => typeof value !== 'number' || (Number.isFinite(value) && !Object.is(value, -0))),
    listOf(tie('value')),
    objectOf(tie('value')),
  ),
})).value;

/** Any value that comes back unchanged. No object occurs twice. */
export const value: fc.Arbitrary<unknown> = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(plainScalar, fc.oneof(...tagged)),
    fc.oneof(...tagged.map(listOf), ...tagged.map((item) => mapOf(key, item)), listOf(fc.integer())),
    { weight: 4, arbitrary: objectOf(tie('value')) },
    { weight: 2, arbitrary: listOf(tie('value')) },
    fc.oneof(
      listOf(tie('value')).map((items) => new Set(items)),
      mapOf(tie('value'), tie('value')),
      fc
        .tuple(text, tie('value'), tie('value'))
        .map(([message, cause, code]) => Object.assign(new TypeError(message, { cause }), { code })),
      plainValue.map((payload) => typed('acme.Unknown', payload)),
    ),
  ),
})).value;

const word = fc.constantFrom('a', 'b', 'c', 'db', 'port');
const setting = fc.oneof(
  fc.integer(),
  fc.record({ x: fc.nat(9) }, { noNullPrototype: true }),
  listOf(objectOf(fc.nat(9))),
);

/** Maps with text keys whose values mix scalars, maps and lists of maps, which some formats write in that order. */
export const nestedMaps = mapOf(word, fc.oneof(setting, mapOf(word, setting))) as fc.Arbitrary<Map<string, unknown>>;

/** Whole numbers past 2^53 whose digits JavaScript prints in full, so that they look like integers. */
export const largeFloat = fc
  .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.integer({ min: 12, max: 20 }))
  .map(([digits, power]) => Number(`${digits}e${power}`));

/** Options under which law 1 must hold. */
export const options = fc.record(
  {
    separator: fc.constantFrom('|', '::', '=', '|=', ' '),
    integers: fc.constantFrom('bigint', 'number'),
    exact: fc.boolean(),
    references: fc.boolean(),
    sortKeys: fc.boolean(),
    indent: fc.constantFrom(0, 1, 4),
  },
  { requiredKeys: [] },
);
