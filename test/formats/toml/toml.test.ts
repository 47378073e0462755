import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { createCodec, Decimal, Duration, Time, temporalAdapters, typed } from '../../../src/entries/index.ts';
import { toml } from '../../../src/entries/toml.ts';
import { assertSame, errorOf } from '../../support/assert.ts';

const codec = createCodec({ format: toml() });

// biome-ignore format: one case to a line
test.each<[unknown, string]>([
  [{ db: { pool: { size: 4 } }, name: 'x', jobs: [{ id: 1 }, {}] }, 'name = "x"\n\n[db.pool]\nsize = 4\n\n[[jobs]]\nid = 1\n\n[[jobs]]\n'],
  [{ at: Time.from('2020-02-29T01:02:03.123456789-03:30'), wait: Duration.seconds(5) }, 'at = 2020-02-29T01:02:03.123456789-03:30\n"wait|time.Duration" = "5s"\n'],
  [{ far: new Date(8.64e15) }, '"far|time.Time" = "+275760-09-13T00:00:00Z"\n'],
  [{ a: [-0, 2 ** 60, 1.5] }, 'a = [-0.0, 1.152921504606847e+18, 1.5]\n'],
  [{ a: null, b: [null] }, 'a = { "|=toml.Null" = true }\nb = [{ "|=toml.Null" = true }]\n'],
  [[1, 'a'], '"|=toml.Root" = [1, "a"]\n'],
  [typed('toml.Root', 1), '"|=toml.Root" = { "|=toml.Root" = 1 }\n'],
  [{ text: 'one\n"two"\r\n' }, 'text = """\none\n\\"two\\"\\r\n"""\n'],
  [{ day: typed('temporal.PlainDate', '2020-02-29') }, 'day = 2020-02-29\n'],
  [{}, '\n'],
])('%o has its exact text', (value, text) => {
  expect(codec.encode(value)).toBe(text);
  assertSame(codec.decode(text), value);
});

test('integers and tagged numbers are read from their digits', () => {
  assertSame(
    codec.decode(
      'a = 1152921504606847000\nb = -9_223_372_036_854_775_808\n"c|decimal.Decimal" = 1_000.000000000000000001',
    ),
    {
      a: 1152921504606847000n,
      b: -(2n ** 63n),
      c: new Decimal('1000.000000000000000001'),
    },
  );
  const exact = createCodec({ format: toml(), exact: true });
  const text = 'a = 9223372036854775807\nb = [nan, -inf]\n';
  expect(exact.encode(exact.decode(text))).toBe(text);
});

test('local dates and times are Temporal values, given the adapters', () => {
  const temporal = createCodec({ format: toml(), adapters: temporalAdapters(Temporal) });
  const text = 'a = 2020-02-29\nb = 07:32:00.000000001\nc = 2020-02-29T07:32:00\n';
  const value = temporal.decode<any>(text);
  expect([value.a.day, value.b.nanosecond, value.c.hour]).toEqual([29, 1, 7]);
  expect(temporal.encode(value)).toBe(text);
});

test('a bare date under time.Time is midnight UTC, as in other formats', () => {
  assertSame(codec.decode('"a|time.Time" = 2020-01-02'), { a: new Date('2020-01-02') });
});

// biome-ignore format: one case to a line
test.each<[string, string, number, RegExp]>([
  ['a = 1\nwait = 30s', 'syntax', 2, /put text in quotes/],
  ['dir = "C:\\Users"', 'syntax', 1, /double the backslash/],
  ['a =\u00a01', 'syntax', 1, /no-break space/],
  ['a = "x\nb = 1', 'syntax', 1, /closing quote/],
  ['a = [1,\n2', 'truncated', 2, /comma or \]/],
  ['[a]\n[b]\n[a]', 'duplicate-key', 3, /"a" is defined/],
  ['a = 1\n"a|int" = 2', 'duplicate-key', 2, /Two keys/],
  ['[a]\n\n"b|time.Duration" = "soon"', 'invalid-payload', 3, /a\.b/],
  ['a = 2020-01-01T00:00:00.0000000001Z', 'invalid-payload', 1, /nanosecond/],
  ['a = 1e999', 'invalid-payload', 1, /too large/],
  [`a = 0x${'f'.repeat(20_000)}`, 'limit', 1, /maxDigits/],
  [`[${'a.'.repeat(600)}a]`, 'limit', 1, /maxDepth/],
])('bad input %# names its cause', (text, code, line, message) => {
  expect(errorOf(() => codec.decode(text))).toMatchObject({ code, line, message: expect.stringMatching(message) });
});

test('what TOML cannot hold is refused with its path', () => {
  expect(errorOf(() => codec.encode({ a: [{ 'b|int': '\ud800' }] })).path).toEqual(['a', 0, 'b|int']);
  expect(errorOf(() => codec.encode({ a: [typed('toml.Null', true)] })).path).toEqual(['a', 0]);
});

test('the keys of a typed map carry no tags, also in a box', () => {
  const read = (text: string) => createCodec({ format: toml() }).decode(text);
  const [big, day] = [2n ** 70n, new Date('2024-02-29')];
  assertSame(read(`l = [{ "|=*big.Int" = { "a|acme.X" = ${big} } }]`), { l: [new Map([['a|acme.X', big]])] });
  assertSame(read('l = [{ "|=time.Time" = { a = 2024-02-29 } }]'), { l: [new Map([['a', day]])] });
});
