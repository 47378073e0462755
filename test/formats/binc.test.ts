import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { binc } from '../../src/entries/binc.ts';
import { createCodec, Time, typed } from '../../src/entries/index.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../support/assert.ts';
import { fromHex, toHex } from './bytes-support.ts';

const codec = createCodec({ format: binc() });
const symbols = createCodec({ format: binc({ symbols: true }) });
const FROM_GO = readFileSync('test/golden/binc/v1-stream-from-go.binc');

test.each<[unknown, string]>([
  [[null, false, true, NaN, Infinity, -Infinity, 0, -1], '6c 00 01 02 03 04 05 07 08'],
  [[1, 16, 17, -2, 256, 2 ** 53 - 1], '6a 90 9f 1011 2002 110100 161fffffffffffff'],
  [[0.5, 0.1, -0], '67 3b023fe0 333fb999999999999a 3b0180'],
  [['', 'é'.repeat(6)], `66 44 400c ${'c3a9'.repeat(6)}`],
  [{ a: Uint8Array.of(1) }, "75 45'a' 5501"],
  [[new Date(0), new Date(128_001), Time.from('1970-01-01T00:00:00-00:01')], '67 8100 86c600800f4240 84a03c3fff'],
  [new Map([[1, 2]]), '75 90 91'],
  [typed('binc.Ext[255]', Uint8Array.of(9)), 'f5 ff 09'],
  [{ a: 1n }, "75 49'a|int' 45'1'"],
])('%o has its bytes', (value, hex) => {
  expect(toHex(codec.encode(value))).toBe(toHex(fromHex(hex)));
  assertSame(codec.decode(fromHex(hex)), value);
});

test('a stream from Go reads, though only its first record defines the symbols', async () => {
  const record = (Name: string) => ({
    Name,
    Sizes: [0, -1, 16, 17, -256, 70_000, 2 ** 40, -(2n ** 63n)],
    Largest: 2n ** 64n - 1n,
    Floats: [0, 1, 0.1, -Infinity],
    Narrow: 0.5,
    At: Time.from('2024-02-29T12:00:00.123456789-03:30'),
    Before: new Date(-129_000),
    Raw: Uint8Array.of(1, 2),
    ByNumber: new Map([[7, 'seven']]),
    Ext: typed('binc.Ext[200]', Uint8Array.of(9)),
  });
  for (const chunks of [[FROM_GO], [...FROM_GO].map((byte) => Uint8Array.of(byte))]) {
    assertSame(await collect(codec.decodeStream(chunks)), [record('größe'), record('second')]);
  }
  expect((await rejectionOf(collect(codec.decodeStream([FROM_GO.subarray(0xb2)])))).code).toBe('invalid-reference');
});

test("under exact, Go's record goes back byte for byte", () => {
  const exact = createCodec({ format: binc({ symbols: true }), exact: true });
  const first = FROM_GO.subarray(0, 0xb2);
  expect(toHex(exact.encode(exact.decode(first)))).toBe(toHex(first));
  const pins = [typed('float64', 1), typed('float32', 0.5), typed('float32', 0.1), typed('float32', NaN), 1];
  assertSame(exact.decode(exact.encode(pins)), pins);
});

test('symbols take wide ids past 255, and give way to strings when there are no more', () => {
  expect(toHex(symbols.encode([{ id: 1 }, { id: 2, a: 3 }]))).toBe(
    toHex(fromHex("66 75b40102'id'90 76b00191 45'a'92")),
  );
  const map = Object.fromEntries(Array.from({ length: 66_000 }, (_, index) => [`key${index}`, 0]));
  expect(Object.keys(codec.decode<object[]>(symbols.encode([map, map]))[1]!)).toEqual(Object.keys(map));
});

test("a stream's symbols cannot outgrow maxBytes", async () => {
  const records = Array.from({ length: 9 }, (_, id) => fromHex(`b4 0${id} 14 ${'61'.repeat(20)}`));
  const tight = createCodec({ format: binc(), limits: { maxBytes: 100 } });
  expect(await rejectionOf(collect(tight.decodeStream(records)))).toMatchObject({ limit: 'maxBytes', record: 6 });
});

test.each<[string, string, string, unknown[], number]>([
  ['no bytes', '', 'truncated', [], 0],
  ['a second value', '00 00', 'syntax', [], 1],
  ['an unknown descriptor', '65 d0', 'syntax', [0], 1],
  ['an unknown special', '09', 'syntax', [], 0],
  ['a decimal', 'c0', 'unsupported-value', [], 0],
  ['a long integer', '28 09', 'unsupported-value', [], 0],
  ['a length past the input', '63 ffffffffffffffff', 'truncated', [], 0],
  ['a symbol that is not defined', "75 45'a' b001", 'invalid-reference', ['a'], 3],
  ['a key twice', "76 b40101'a' 00 b001 00", 'duplicate-key', ['a'], 6],
  ['a number twice as a key', '76 90 00 90 00', 'duplicate-key', [], 0],
  ['text that is no UTF-8', '45 ff', 'encoding', [], 1],
  ['a float with too many bytes', '39 05', 'syntax', [], 0],
  ['a timestamp of the wrong length', '82 00 00', 'syntax', [], 0],
  ['a time beyond Date', '89 9c 7fffffffffffffff', 'invalid-payload', [], 0],
  ['a bad payload', "66 00 75 49'b|int' 45'x'", 'invalid-payload', [1, 'b'], 9],
])('%s is refused with its place', (_, hex, code, path, offset) => {
  expect(errorOf(() => codec.decode(fromHex(hex)))).toMatchObject({ code, path, offset });
});
