import * as reference from '@msgpack/msgpack';
import * as cborX from 'cbor-x';
import fc from 'fast-check';
import { Packr } from 'msgpackr';
import { describe, expect, test } from 'vitest';
import { createCodec } from '../../src/entries/index.ts';
import { seeded, text, value } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { toHex } from './bytes-support.ts';

const packr = new Packr({ useRecords: false, int64AsType: 'number', variableMapSize: true });
const cbor = new cborX.Encoder({ useRecords: false, mapsAsObjects: true, int64AsNumber: true } as cborX.Options);

// The libraries change `-0` and the key `__proto__`, and two of them drop a leading U+FEFF from a long string.
const string = fc.oneof(text, fc.string({ unit: 'binary', size: 'large' })).filter((it) => !it.startsWith('\ufeff'));
const name = string.filter((it) => !/\||^__proto__$|^toJSON$|^constructor$/.test(it));
const plain = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(string, fc.boolean(), fc.constant(null), fc.integer(), fc.nat(300), fc.integer({ min: 0, max: 2 ** 52 })),
    fc.double({ noNaN: true, noDefaultInfinity: true }).filter((it) => it !== 0 && (it > 0 || it % 1 !== 0)),
    fc.array(tie('value'), { maxLength: 30, size: 'small' }),
    fc.array(fc.tuple(name, tie('value'))).map(Object.fromEntries),
  ),
})).value;

describe.each([
  ['msgpackr', 'msgpack', (it: unknown) => packr.pack(it), (bytes: Uint8Array) => packr.unpack(bytes)],
  ['@msgpack/msgpack', 'msgpack', reference.encode, reference.decode],
  ['cbor-x', 'cbor', (it: unknown) => cbor.encode(it), (bytes: Uint8Array) => cbor.decode(bytes)],
] as const)('%s', (_, format, encode, decode) => {
  const codec = createCodec({ format });

  test('plain data goes both ways', () => {
    fc.assert(
      fc.property(plain, (original) => {
        assertSame(decode(codec.encode(original)), original);
        assertSame(codec.decode(encode(original)), original);
      }),
      seeded(150),
    );
  });

  test.each([15, 16, 23, 24, 31, 32, 255, 256, 65_535, 65_536])('so do lengths of %i', (length) => {
    const list = Array.from({ length }, (_, index) => -index || 0);
    const original = ['a'.repeat(length), 'é'.repeat(length >> 1), list, { ...list }];
    expect(decode(codec.encode(original))).toEqual(original);
    expect(codec.decode(encode(original))).toEqual(original);
  });

  test('it sees the tagged keys, and bytes as bytes', () => {
    const { bytes, ...rest } = decode(codec.encode({ id: 5n, at: [new Date(0)], bytes: Uint8Array.of(1, 2) })) as any;
    expect([rest, toHex(bytes)]).toEqual([{ 'id|int': '5', 'at|time.Time': ['1970-01-01T00:00:00Z'] }, '0102']);
  });

  test('its dates and bytes are read', () => {
    fc.assert(
      fc.property(fc.date({ min: new Date(-9e12), max: new Date(9e13), noInvalidDate: true }), (at) => {
        const original = { at, bytes: Uint8Array.of(1, 2) };
        assertSame(codec.decode(encode(original)), original);
      }),
      seeded(300),
    );
  });
});

test("MessagePack's bytes are those of @msgpack/msgpack", () => {
  const codec = createCodec({ format: 'msgpack' });
  fc.assert(
    fc.property(fc.oneof(plain, fc.maxSafeInteger()), (original) => {
      expect(toHex(codec.encode(original))).toBe(toHex(reference.encode(original)));
    }),
    seeded(200),
  );
});

test('whatever we write is standard to the libraries', () => {
  fc.assert(
    fc.property(value, (original) => {
      expect(() => packr.unpack(createCodec({ format: 'msgpack' }).encode(original))).not.toThrow();
      expect(() => cbor.decode(createCodec({ format: 'cbor' }).encode(original))).not.toThrow();
    }),
    seeded(100),
  );
});

test("cbor-x's own types are read", () => {
  const original = { set: new Set([1]), map: new Map([['a', 1]]), big: -(2n ** 70n), none: undefined };
  assertSame(createCodec({ format: 'cbor' }).decode(cbor.encode(original)), original);
});
