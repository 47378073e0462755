import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bigintFromBytes, bigintToBytes } from '../../src/bytes/io/bigint.ts';
import { ByteReader } from '../../src/bytes/io/reader.ts';
import { ByteWriter } from '../../src/bytes/io/writer.ts';
import { DEFAULT_LIMITS } from '../../src/core/limits/limits.ts';
import { seeded } from '../support/arbitraries.ts';
import { errorOf } from '../support/assert.ts';

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
const readerOf = (digits: string) => new ByteReader(Buffer.from(digits, 'hex'));

function written(write: (writer: ByteWriter) => void): Uint8Array {
  const writer = new ByteWriter();
  write(writer);
  return writer.finish();
}

describe('numbers', () => {
  test.each([
    ['uint16', 'uint16', 0xfe01, 'fe01'],
    ['uint32', 'uint32', 0xfe010203, 'fe010203'],
    ['uint32', 'int32', -2, 'fffffffe'],
    ['uint64', 'uint64', 0xfe01020304050607n, 'fe01020304050607'],
    ['uint64', 'int64', -2n, 'fffffffffffffffe'],
    ['float32', 'float32', -1.5, 'bfc00000'],
    ['float64', 'float64', 1.1, '3ff199999999999a'],
  ] as const)('%s and %s, in both byte orders', (write, read, value, big) => {
    const little = hex(Buffer.from(big, 'hex').reverse());
    expect(hex(written((writer) => writer[write](value as never)))).toBe(big);
    expect(hex(written((writer) => writer[write](value as never, true)))).toBe(little);
    expect([readerOf(big)[read](), readerOf(little)[read](true)]).toEqual([value, value]);
    expect(errorOf(() => readerOf(big.slice(2))[read]())).toMatchObject({ code: 'truncated', offset: 0 });
  });

  test.each([
    [0n, '00'],
    [127n, '7f'],
    [128n, '0080'],
    [-1n, 'ff'],
    [-128n, '80'],
    [-129n, 'ff7f'],
    [1234n, '04d2'],
  ])("%s in two's complement", (value, digits) => {
    expect(hex(bigintToBytes(value, true))).toBe(digits);
    expect(bigintFromBytes(Buffer.from(digits, 'hex'), true)).toBe(value);
  });

  test('any bigint comes back', () => {
    fc.assert(
      fc.property(fc.bigInt(), (value) => {
        expect(bigintFromBytes(bigintToBytes(value, true), true)).toBe(value);
        expect(bigintFromBytes(bigintToBytes(value * value))).toBe(value * value);
      }),
      seeded(200),
    );
  });
});

describe('text', () => {
  const text = fc.oneof(fc.string({ maxLength: 90, size: 'max' }), fc.string({ unit: 'binary', size: 'medium' }));

  test('agrees with Buffer both ways', () => {
    fc.assert(
      fc.property(fc.constantFrom('', '\ufeff'), text, (mark, rest) => {
        const bytes = written((writer) => writer.utf8(mark + rest));
        expect(hex(bytes)).toBe(hex(Buffer.from(mark + rest)));
        expect(new ByteReader(bytes).utf8(bytes.length)).toBe(mark + rest);
      }),
      seeded(1000),
    );
  });

  test('refuses what TextDecoder refuses, at the first bad byte', () => {
    const edges = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xf0, 0xf4, 0xf5];
    fc.assert(
      fc.property(fc.constantFrom(0, 300), fc.array(fc.constantFrom(...edges), { maxLength: 5 }), (padding, tail) => {
        const bytes = Buffer.from([...Buffer.alloc(padding, 'a'), ...tail]);
        const [valid, rest] = bytes.toString().split('\ufffd');
        const read = () => new ByteReader(Buffer.concat([bytes, Buffer.of(0x80, 0x80)])).utf8(bytes.length);
        if (rest === undefined) expect(read()).toBe(valid);
        else expect(errorOf(read)).toMatchObject({ code: 'encoding', offset: Buffer.byteLength(valid!) });
      }),
      seeded(3000),
    );
  });

  test.each(['\ud83d', '\ude00', '\ud83dx', '\ude00\ud83d'])('refuses the half pair %j at any length', (half) => {
    for (const length of [0, 300, 300_000]) {
      expect(errorOf(() => new ByteWriter().utf8('a'.repeat(length) + half)).code).toBe('invalid-value');
    }
  });
});

describe('the writer', () => {
  test('grows, and opens gaps', () => {
    const long = 'é'.repeat(400_000);
    const bytes = written((writer) => {
      writer.uint8(1);
      writer.utf8(long);
      writer.insert(1, 1);
      writer.bytes[1] = 2;
    });
    expect(Buffer.from(bytes).toString()).toBe(`\x01\x02${long}`);
  });

  test('shares nothing with a later writer, or with one that runs meanwhile', () => {
    let inner!: Uint8Array;
    const outer = written((writer) => {
      writer.uint8(1);
      inner = written((second) => second.uint16(0x0203));
      writer.uint8(4);
    });
    written((writer) => writer.uint32(-1));
    expect([hex(outer), hex(inner), outer.buffer.byteLength]).toEqual(['0104', '0203', 2]);
  });

  test('stops growing past maxBytes', () => {
    const writer = new ByteWriter({ ...DEFAULT_LIMITS, maxBytes: 100 });
    expect(errorOf(() => writer.skip(2 ** 30)).code).toBe('limit');
  });
});

describe('the reader', () => {
  test('copies out of a Buffer', () => {
    const reader = readerOf('010203');
    const copy = reader.copy(2);
    reader.bytes.fill(0);
    expect(copy).toStrictEqual(Uint8Array.of(1, 2));
    expect(errorOf(() => reader.finish())).toMatchObject({ code: 'syntax', offset: 2 });
  });

  test.each([
    [4, 'truncated'],
    [2 ** 53, 'truncated'],
    [-1, 'syntax'],
    [NaN, 'syntax'],
  ])('refuses the length %s', (length, code) => {
    expect(errorOf(() => readerOf('010203').copy(length))).toMatchObject({ code, offset: 0 });
  });
});
