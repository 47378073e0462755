import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createCodec, Duration, defineAdapter, Time, typed } from '../../src/entries/index.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { conformanceDir } from '../support/outside.ts';
import { fromHex, toHex } from './bytes-support.ts';

const codec = createCodec({ format: 'msgpack' });
const folder = conformanceDir('msgpack');

describe.runIf(folder)('msgpack-test-suite', () => {
  const suite = folder ? JSON.parse(readFileSync(`${folder}/msgpack-test-suite.json`, 'utf8')) : {};
  const cases = Object.values(suite).flat() as any[];

  function expected({ msgpack: _, ...given }: any): unknown {
    if (given.bignum) return Number.isSafeInteger(Number(given.bignum)) ? Number(given.bignum) : BigInt(given.bignum);
    if ('binary' in given) return fromHex(given.binary);
    if (given.ext) return typed(`msgpack.Ext[${given.ext[0]}]`, fromHex(given.ext[1]));
    if (!given.timestamp) return Object.values(given)[0];
    const [seconds, nanoseconds] = given.timestamp;
    const time = seconds * 1000 + Math.floor(nanoseconds / 1e6);
    return nanoseconds % 1e6 ? new Time(time, nanoseconds % 1e6) : new Date(time);
  }

  test('every encoding is read', () => {
    const encodings = cases.flatMap((given) => given.msgpack.map((hex: string) => [hex, expected(given)]));
    expect(encodings).toHaveLength(233);
    for (const [hex, value] of encodings) assertSame(codec.decode(fromHex(hex)), value);
  });

  test('every value is written in its shortest listed encoding, floats aside', () => {
    const exact = createCodec({ format: 'msgpack', exact: true });
    // A time is written as tagged text, which keeps an offset.
    for (const { msgpack } of cases.filter((given) => !given.timestamp)) {
      const listed: string[] = msgpack
        .map((hex: string) => toHex(fromHex(hex)))
        .filter((hex: string) => !/^ca/.test(hex));
      const written = toHex(exact.encode(exact.decode(fromHex(msgpack[0]))));
      expect(listed).toContain(written);
      expect(written.length).toBe(Math.min(...listed.map((hex) => hex.length)));
    }
  });
});

// biome-ignore format: one case to a line
test.each([
  ['tagged keys', { a: 5n, b: Uint8Array.of(1) }, "82 a5'a|int' a1'5' a1'b' c40101"],
  ['a list of bytes', [Uint8Array.of(1), new Uint8Array()], '92 c40101 c400'],
  ['-0 and a half', [-0, 0.5], '92 cb8000000000000000 cb3fe0000000000000'],
  ['the ends of the safe integers', [2 ** 53 - 1, 1 - 2 ** 53], '92 cf001fffffffffffff d3ffe0000000000001'],
  ['a whole number beyond them', 2 ** 53, 'cb4340000000000000'],
  ['text whose bytes need a longer head than its length', 'é'.repeat(16), `d920'${'é'.repeat(16)}'`],
])('writes %s', (_, value, hex) => {
  expect(toHex(codec.encode(value))).toBe(toHex(fromHex(hex)));
  assertSame(codec.decode(fromHex(hex)), value);
});

// biome-ignore format: one case to a line
test.each([
  ['64-bit integers', '93 cf0000000000000001 cf0020000000000000 d3ffe0000000000000', [1, 2n ** 53n, -(2n ** 53n)]],
  ['a timestamp with nanoseconds', 'd7ff 3b9ad5b8 00000064', new Time(100_250, 750)],
  ['a timestamp under its tag', "81 ab'a|time.Time' 91 d6ff00000001", { a: [new Date(1000)] }],
  ['bytes and numbers under text tags', "82 af'a|time.Duration' c402'1s' a5'b|int' cf7fffffffffffffff", { a: Duration.seconds(1), b: 2n ** 63n - 1n }],
  ['keys of any type, in order', "84 a1'7' 01 a5'a|int' 02 07 03 91c0 04", new Map<unknown, number>([['7', 1], ['a|int', 2], [7, 3], [[null], 4]])],
])('reads %s', (_, hex, value) => {
  assertSame(codec.decode(fromHex(hex)), value);
});

// biome-ignore format: one case to a line
test.each([
  ['the byte that is never used', '92 00 c1', 'syntax', [1], 2],
  ['a timestamp of 2 bytes', "81 a1'a' d5ff0000", 'invalid-payload', ['a'], 3],
  ['a whole second of nanoseconds', 'd7ff ee6b2800 00000000', 'invalid-payload', [], 0],
  ['a time beyond Date', 'c70cff 00000000 7fffffffffffffff', 'invalid-payload', [], 0],
  ['an extension beyond the input', '91 c9ffffffff 05', 'truncated', [0], 1],
  ['bytes beyond the input', 'c6ffffffff', 'truncated', [], 0],
  ['a list beyond the input', 'ddffffffff 00', 'truncated', [], 0],
  ['a map beyond the input', '82 01 02 03', 'truncated', [], 0],
  ['trailing bytes', '01 02', 'syntax', [], 1],
  ['an encoded surrogate', "81 a8'a|js.Set' 91 a461eda080", 'encoding', ['a', 0], 13],
  ['a key that is not UTF-8', '81 a1ff 00', 'encoding', [], 2],
  ['a key twice, in two widths', "82 a1'a' 00 d901'a' 00", 'duplicate-key', ['a'], 4],
  ['a name twice', "82 a1'a' 00 a5'a|int' a1'1'", 'duplicate-key', ['a'], 10],
  ['a number key twice', '82 01 00 cc01 00', 'duplicate-key', [1], 3],
  ['a bytes key twice', '83 c40101 00 c40102 00 c5000101 00', 'duplicate-key', [2], 9],
  ['a list key twice', '82 9101 00 9101 00', 'duplicate-key', [1], 4],
  ['a bad payload', "82 a1'a' 00 a5'b|int' 92 a1'1' a1'x'", 'invalid-payload', ['b', 1], 13],
  ['a bad payload in a Map', "82 01 00 02 81 a5'|=int' a1'x'", 'invalid-payload', [1, 1], 11],
])('refuses %s', (_, hex, code, path, offset) => {
  expect(errorOf(() => codec.decode(fromHex(hex)))).toMatchObject({ code, path, offset });
});

describe('extensions', () => {
  const document = fromHex("82 a1'a' d405 01 a1'b' 92 c700 80 c703 7f 010203");

  test.each(FORMAT_NAMES)('an unknown one comes back through %s', (format) => {
    const other = createCodec({ format });
    expect(toHex(codec.encode(other.decode(other.encode(codec.decode(document)))))).toBe(toHex(document));
  });

  test('an unknown one can be refused', () => {
    const strict = createCodec({ format: 'msgpack', unknownTags: 'error' });
    expect(errorOf(() => strict.decode(document))).toMatchObject({ code: 'unknown-tag', path: ['a'], offset: 3 });
  });

  test.each([5, -1])('an adapter takes the number %i', (type) => {
    class Flag {
      constructor(readonly bits: number) {}
    }
    const flag = defineAdapter({
      tag: `msgpack.Ext[${type}]`,
      class: Flag,
      toData: ({ bits }) => Uint8Array.of(bits),
      fromData: ([bits]) => new Flag(bits!),
    });
    const mapped = createCodec({ format: 'msgpack', adapters: [flag] });
    const bytes = mapped.encode({ a: new Flag(9), b: [new Flag(1)] });
    expect([...bytes]).toEqual([...fromHex("82 a1'a' d4"), type & 255, 9, ...fromHex("a1'b' 91 d4"), type & 255, 1]);
    assertSame(mapped.decode(bytes), { a: new Flag(9), b: [new Flag(1)] });
  });

  test.each([
    typed('msgpack.Ext[-1]', new Uint8Array(4)),
    typed('msgpack.Ext[128]', Uint8Array.of(1)),
    typed('msgpack.Ext[05]', Uint8Array.of(1)),
    typed('msgpack.Ext[5]', 'text'),
  ])('$tag, which would come back changed as an extension, is written as a tag', (value) => {
    assertSame(codec.decode(codec.encode({ value })), { value });
  });
});
