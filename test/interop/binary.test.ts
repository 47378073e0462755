import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as reference from '@msgpack/msgpack';
import * as cborX from 'cbor-x';
import fc from 'fast-check';
import { Packr } from 'msgpackr';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCodec, Duration, Rat, Time } from '../../src/entries/index.ts';
import { FROM_GO, NATIVE_FROM_GO, toHex } from '../formats/bytes-support.ts';
import { seeded, text, value } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { GO_ENV, hasGo } from '../support/outside.ts';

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

const goPackages = ['github.com/bep/tmc', 'github.com/vmihailenco/msgpack/v5', 'github.com/ugorji/go/codec'];

describe.runIf(hasGo(...goPackages))('Go', () => {
  let folder: string;
  const go = (library: string, mode: string, input?: Uint8Array) =>
    execFileSync(join(folder, 'binary'), [library, mode], { input });

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'tmc-binary-'));
    execFileSync('go', ['build', '-o', join(folder, 'binary'), '.'], { cwd: 'test/interop/binary', env: GO_ENV });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  describe.each([
    ['vmihailenco', 'msgpack'],
    ['ugorji-msgpack', 'msgpack'],
    ['ugorji-cbor', 'cbor'],
  ] as const)('%s', (library, format) => {
    const codec = createCodec({ format });

    test("we read what tmc writes, and the library's own types", () => {
      assertSame(codec.decode(go(library, 'write')), FROM_GO);
      assertSame(codec.decode(go(library, 'native')), NATIVE_FROM_GO);
    });

    test('tmc reads what we write, with its types', () => {
      const lines = go(library, 'read', codec.encode({ ...FROM_GO, tenth: 0.1, zero: -0 })).toString();
      expect(lines.trim().split('\n').sort()).toEqual([
        '/built time.Time 2024-02-29T12:00:00.123456789+01:00',
        '/name string größe',
        '/nested/key []uint8 [0 255]',
        '/nested/timeout time.Duration 1m0s',
        '/quota map[string]int map[read:9223372036854775807]',
        '/ratio float64 0.75',
        '/retries []time.Duration [1s 1.5µs]',
        '/share *big.Rat 1/3',
        '/tenth float64 0.1',
        '/workers int 8',
        '/zero float64 -0',
      ]);
    });

    test('our other types survive a pass through the library', () => {
      const original = {
        mixed: [new Time(1, 2, 3), new Rat(1n, 2n), -(2 ** 40), 2 ** 60, undefined, NaN],
        sets: new Map([[1, new Set([Duration.seconds(1)])]]),
        'a|int': Uint8Array.of(1),
      };
      assertSame(codec.decode(go(library, 'relay', codec.encode(original))), original);
    });
  });

  test("ugorji's indefinite lengths are read, but not its chunks that cut a character", () => {
    const { decode } = createCodec({ format: 'cbor' });
    assertSame(decode(go('ugorji-cbor-indefinite', 'native')), NATIVE_FROM_GO);
    expect(errorOf(() => decode(go('ugorji-cbor-indefinite', 'write'))).code).toBe('encoding');
  });
});
