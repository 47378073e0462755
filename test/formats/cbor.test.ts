import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHalf, toHalf } from '../../src/bytes/io/float16.ts';
import { createCodec, Decimal, defineAdapter, Rat, Time, typed } from '../../src/entries/index.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { Holder } from '../support/fixtures.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { conformanceDir } from '../support/outside.ts';
import { fromHex, toHex } from './bytes-support.ts';

const codec = createCodec({ format: 'cbor' });
const folder = conformanceDir('cbor');

describe.runIf(folder)("the RFC's examples", () => {
  // RFC 8949 no longer allows `f818`.
  const all: any[] = folder ? JSON.parse(readFileSync(`${folder}/appendix_a.json`, 'utf8')) : [];
  const cases = all.filter(({ hex }) => hex !== 'f818');
  /** The values that the file gives in diagnostic notation, or that JSON.parse rounds. */
  const beyondJson: Record<string, unknown> = {
    '1bffffffffffffffff': 2n ** 64n - 1n,
    c249010000000000000000: 2n ** 64n,
    '3bffffffffffffffff': -(2n ** 64n),
    c349010000000000000000: -(2n ** 64n) - 1n,
    Infinity,
    NaN,
    '-Infinity': -Infinity,
    undefined,
    'simple(16)': typed('cbor.Simple[16]', null),
    'simple(255)': typed('cbor.Simple[255]', null),
    '0("2013-03-21T20:04:00Z")': new Date('2013-03-21T20:04:00Z'),
    '1(1363896240)': new Date(1_363_896_240_000),
    '1(1363896240.5)': new Date(1_363_896_240_500),
    "23(h'01020304')": typed('cbor.Tag[23]', fromHex('01020304')),
    "24(h'6449455446')": typed('cbor.Tag[24]', fromHex('6449455446')),
    '32("http://www.example.com")': typed('cbor.Tag[32]', 'http://www.example.com'),
    "h''": new Uint8Array(),
    "h'01020304'": fromHex('01020304'),
    '{1: 2, 3: 4}': new Map().set(1, 2).set(3, 4),
    "(_ h'0102', h'030405')": fromHex('0102030405'),
  };

  test('each is read', () => {
    expect(cases).toHaveLength(81);
    for (const { hex, decoded, diagnostic = hex } of cases) {
      assertSame(codec.decode(fromHex(hex)), diagnostic in beyondJson ? beyondJson[diagnostic] : decoded);
    }
  });

  test.each(FORMAT_NAMES)(
    'inside an unknown tag, each in preferred form comes back as it came through %s',
    (format) => {
      const other = createCodec({ format });
      for (const { hex } of cases.filter(({ roundtrip }) => roundtrip)) {
        const relayed = other.decode(other.encode(codec.decode(fromHex(`d904d2${hex}`))));
        expect(toHex(codec.encode(relayed))).toBe(`d904d2${hex}`);
      }
    },
  );

  test('outside one, so does each that is plain data or an integer', () => {
    const exact = createCodec({ format: 'cbor', exact: true });
    for (const { hex, decoded, roundtrip } of cases) {
      const isWholeFloat = /^f[9a]/.test(hex) && Number.isSafeInteger(decoded) && !Object.is(decoded, -0);
      if (!roundtrip || decoded === undefined || isWholeFloat) continue;
      expect(toHex(exact.encode(exact.decode(fromHex(hex))))).toBe(hex);
    }
  });
});

test('every half float comes back, and no number beside one is taken for it', () => {
  for (let bits = 0; bits < 0x10000; bits++) {
    const value = fromHalf(bits);
    const wanted = [Number.isNaN(value) ? 0x7e00 : bits, -1];
    const got = [toHalf(value), Number.isFinite(value) ? toHalf(value * (1 + 2 ** -12) || 2 ** -25) : -1];
    if (got[0] !== wanted[0] || got[1] !== wanted[1]) expect(got).toEqual(wanted);
  }
});

// biome-ignore format: one case to a line
test.each([
  ['tagged keys', { a: 5n, b: Uint8Array.of(1) }, "a2 65'a|int' 61'5' 61'b' 4101"],
  ['each float in its shortest width', [-0, 0.5, 65_504.5, 0.1], '84 f98000 f93800 fa477fe080 fb3fb999999999999a'],
  ['the ends of the safe integers', [2 ** 53 - 1, 1 - 2 ** 53], '82 1b001fffffffffffff 3b001ffffffffffffe'],
  ['a whole number beyond them', 2 ** 53, 'fa5a000000'],
  ['the largest tag', typed('cbor.Tag[18446744073709551615]', 1), 'dbffffffffffffffff 01'],
])('writes %s', (_, value, hex) => {
  expect(toHex(codec.encode(value))).toBe(toHex(fromHex(hex)));
  assertSame(codec.decode(fromHex(hex)), value);
});

describe('sortKeys', () => {
  const sorted = createCodec({ format: 'cbor', sortKeys: true });

  test('orders keys by their encoded bytes, tags included', () => {
    const entry = fc.tuple(
      fc.string({ unit: fc.constantFrom(...'a1é\uffff😀'), size: 'small' }),
      fc.constantFrom(0, 0n),
    );
    fc.assert(
      fc.property(fc.array(entry), (entries) => {
        const value = Object.fromEntries(entries);
        const pairs = Object.entries(value).map(([name, item]) => toHex(codec.encode({ [name]: item })).slice(2));
        expect(toHex(sorted.encode(value)).slice(2)).toBe(pairs.sort().join(''));
      }),
      seeded(300),
    );
  });

  test("keeps a Map's order, as pairs where a sorted map would lose it", () => {
    const value = { x: new Map().set('aa', 1n).set('b', 2n), y: new Map().set('b', 1n).set('aa', 2n) };
    assertSame(sorted.decode(sorted.encode(value)), value);
    expect(Buffer.from(sorted.encode(value)).toString()).toMatch(/y\|int.*x\|js\.Map/s);
  });
});

// biome-ignore format: one case to a line
test.each([
  ['the first integers that are not safe', '82 1b0020000000000000 3b001fffffffffffff', [2n ** 53n, -(2n ** 53n)]],
  ['heads that are longer than need be', '9b0000000000000001 7a00000001 61', ['a']],
  ['small, empty and padded bignums', '83 c24101 c340 c25f 420000 4102 ff', [1n, -1n, 2n]],
  ['a time with an offset', "c0 7823'2020-01-01T00:00:00.000000001+01:00'", Time.from('2020-01-01T00:00:00.000000001+01:00')],
  ['seconds whose float is a little off', 'c1 fb41d7d7840007df3b', new Date(1_600_000_000_123)],
  ['seconds before 1970', '83 c120 c1f9be00 c1fbbe112e0be826d695', [new Date(-1000), new Date(-1500), new Time(-1, 999_999)]],
  ['microseconds', 'c1 fb41d7d7840007e6b4', new Time(1_600_000_000_123, 456_000)],
  ['decimal fractions', '82 c48221196ab3 c48203c349010000000000000000', [new Decimal('273.15'), new Decimal('-18446744073709551617e3')]],
  ['a rational', 'd81e 82 21 06', new Rat(-1n, 3n)],
  ['a set', 'd90102 9f 01 c100 ff', new Set([1, new Date(0)])],
  ['the self-describe tag', "d9d9f7 a1 65'a|int' d9d9f7 61'1'", { a: 1n }],
  ['a typed map and a box of indefinite length', "bf 7f 62'a|' 63'int' ff bf 61'k' 61'1' ff 61'b' bf 65'|=int' 61'2' ff ff", { a: new Map([['k', 1n]]), b: 2n }],
  ['a mark at the start of a later chunk', '7f 6161 63efbbbf ff', 'a\ufeff'],
  ['undefined as a key', 'a1 f7 f6', new Map([[undefined, null]])],
])('reads %s', (_, hex, value) => {
  assertSame(codec.decode(fromHex(hex)), value);
});

// biome-ignore format: one case to a line
test.each([
  ...['1c', '3d', '5e', '1f', '3f', 'df', 'fc', 'ff', 'f818'].map((hex) => [`the head ${hex}`, `81${hex}`, 'syntax', [0], 1] as const),
  ['a break in place of a value', "bf 61'a' ff", 'syntax', ['a'], 3],
  ['a break after a tag', '9f c6 ff', 'syntax', [0], 2],
  ['no break', '9f 01', 'truncated', [], 2],
  ['a chunk of another type', '5f 6161 ff', 'syntax', [], 1],
  ['a chunk of indefinite length', '7f 7f ff ff', 'syntax', [], 1],
  ['a character across chunks', '7f 61c3 61a9 ff', 'encoding', [], 2],
  ['a length of 2^64 - 1', '81 9bffffffffffffffff', 'truncated', [0], 1],
  ['trailing bytes', '80 00', 'syntax', [], 1],
  ['a key twice', "bf 61'a' 00 7f61'a'ff 00 ff", 'duplicate-key', ['a'], 4],
  ['keys that are one number here', 'a2 01 00 f93c00 00', 'duplicate-key', [1], 3],
  ['a time that is a number', 'c0 01', 'invalid-payload', [], 0],
  ['a time that is none', "81 c0 64'soon'", 'invalid-payload', [0], 1],
  ['seconds that are text', "c1 61'1'", 'invalid-payload', [], 0],
  ['infinite seconds', 'c1 f97c00', 'invalid-payload', [], 0],
  ['a bignum that is a number', 'c2 01', 'invalid-payload', [], 0],
  ['a mantissa that is a fraction', 'c4 82 01 f93e00', 'invalid-payload', [], 0],
  ['a huge exponent', '82 00 c4 82 1a3b9ac9ff 01', 'limit', [1], 2],
  ['a denominator of zero', 'd81e 82 01 00', 'invalid-payload', [], 0],
  ['a set that is no list', 'd90102 01', 'invalid-payload', [], 0],
  ['a bad payload in a set', "d90102 82 00 a1 65'|=int' 61'x'", 'invalid-payload', [1], 12],
] as const)('refuses %s', (_, hex, code, path, offset) => {
  expect(errorOf(() => codec.decode(fromHex(hex)))).toMatchObject({ code, path, offset });
});

test('a bignum may have maxDigits digits, and no more', () => {
  const bignum = (value: bigint) => createCodec({ format: 'cbor' }).encode(typed('', value));
  const { decode, encode } = createCodec({ format: 'cbor', limits: { maxDigits: 50 } });
  expect(decode(bignum(10n ** 50n - 1n))).toBe(10n ** 50n - 1n);
  expect(errorOf(() => decode(bignum(10n ** 50n)))).toMatchObject({ code: 'limit', offset: 0 });
  expect(errorOf(() => encode(typed('', 10n ** 50n))).code).toBe('limit');
});

describe('tags', () => {
  const documents = [
    // A COSE message: maps with integer keys, in no sorted order.
    "d2 84 43a10126 a2 04 42'11' 01 26 41'x' 40",
    "a2 61'a' f0 61'b' 82 d820 61'u' f8ff",
    "c6 87 c7c100 d90102 80 c24101 f93c00 1b0020000000000000 3bffffffffffffffff a2 65'a|int' 01 61'a' f7",
    'c6 a2 4101 00 8101 a1 f6 f5',
  ].map(fromHex);

  test.each(FORMAT_NAMES)('unknown ones come back through %s', (format) => {
    const other = createCodec({ format });
    for (const document of documents) {
      expect(toHex(codec.encode(other.decode(other.encode(codec.decode(document)))))).toBe(toHex(document));
    }
  });

  test('and through a serialized tree', () => {
    for (const document of documents) {
      const text = JSON.stringify(codec.serialize(codec.decode(document)));
      expect(toHex(codec.encode(codec.deserialize(JSON.parse(text))))).toBe(toHex(document));
    }
  });

  test('a bare bigint in an unknown one is refused, since it would come back in a box', () => {
    const error = errorOf(() => codec.encode({ a: typed('cbor.Tag[6]', [2n ** 60n]) }));
    expect(error).toMatchObject({ code: 'invalid-value', path: ['a', 0] });
  });

  const mapping = (tag: string) =>
    createCodec({
      format: 'cbor',
      adapters: [defineAdapter({ tag, class: Holder, toData: (it) => it.content, fromData: (it) => new Holder(it) })],
    });

  test.each([
    ['cbor.Tag[1234]', [new Map([[1, 2]]), undefined, 2n ** 60n, NaN], 'd904d2 84 a10102 f7 1b1000000000000000 f97e00'],
    ['cbor.Tag[1234]', { at: new Date(0) }, "d904d2 a1 6c'at|time.Time' 74'1970-01-01T00:00:00Z'"],
    ['cbor.Tag[1]', 5, 'c1 05'],
    ['cbor.Simple[16]', null, 'f0'],
  ])('an adapter takes %s', (tag, content, hex) => {
    const document = fromHex(`a1 61'a' ${hex}`);
    expect(toHex(mapping(tag).encode({ a: new Holder(content) }))).toBe(toHex(document));
    assertSame(mapping(tag).decode(document), { a: new Holder(content) });
  });

  test("an adapter gets the tag's content with its types", () => {
    assertSame(mapping('cbor.Tag[6]').decode(fromHex('c6 82 c101 f93c00')), new Holder([new Date(1000), 1]));
  });

  test.each([
    typed('cbor.Tag[1]', 'not a time'),
    typed('cbor.Tag[18446744073709551616]', 1),
    typed('cbor.Simple[20]', null),
    typed('cbor.Simple[24]', null),
    typed('cbor.Simple[16]', 1),
    typed('cbor.Tag[6]', [
      { '|=js.Map': [['a', 1]] },
      { '|=int': '1' },
      { '|=float64': '1.0' },
      { '|=js.Undefined': 'x' },
    ]),
  ])("$tag keeps its tagged form where CBOR's own would come back changed", (value) => {
    assertSame(codec.decode(codec.encode({ value })), { value });
  });
});
