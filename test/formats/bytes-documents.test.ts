import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CodecError, createCodec, typed } from '../../src/entries/index.ts';
import { seeded, value } from '../support/arbitraries.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../support/assert.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { BINARY, damage, FROM_GO, fromHex, NATIVE_FROM_GO, toHex } from './bytes-support.ts';

/** Each format's bytes for a list of one, a list of 2^32 - 1, and items that only other programs write. */
const BYTES = {
  msgpack: {
    nest: '91',
    huge: ['ddffffffff', 'dfffffffff', 'dbffffffff', 'c6ffffffff', 'c9ffffffff'],
    reserved: 'c1',
    foreign: [
      'd6ff00000001',
      'c70cff00000001ffffffffffffffff',
      'c70005',
      'd40501',
      '82 01 ca3f000000 c40101 de0000',
      'd3ffffffffffffff80',
    ],
  },
  cbor: {
    nest: '81',
    huge: ['9affffffff', 'bbffffffffffffffff', '7affffffff', '5b0000000100000000'],
    reserved: 'ff',
    foreign: [
      '9f 01 9fff bf 7f 6161 60 ff 5f 4101 ff ff ff',
      'd9d9f7 c1 f93e00',
      'f8ff',
      'c4 82 21 c24101',
      'd81e 82 01 03',
      'd90102 81 f7',
      'd2 83 a2 01 f93c00 4101 c100 3bffffffffffffffff f0',
    ],
  },
};

describe.each(BINARY)('%s', (format) => {
  const codec = createCodec({ format });
  const { nest, huge, reserved, foreign } = BYTES[format];
  const document = fc.oneof(value.map(codec.encode), fc.constantFrom(...foreign.map(fromHex)));

  describe('documents', () => {
    test('one that is cut anywhere is truncated', () => {
      fc.assert(
        fc.property(document, fc.nat(), (bytes, place) => {
          const cut = place % bytes.length;
          const { code, offset } = errorOf(() => codec.decode(bytes.subarray(0, cut)));
          expect([code, offset! <= cut]).toEqual(['truncated', true]);
        }),
        seeded(300),
      );
    });

    test('a damaged one is refused with an offset, or encodes again to an equal value', () => {
      fc.assert(
        fc.property(document, fc.array(damage, { minLength: 5 }), fc.boolean(), (bytes, edits, exact) => {
          const { encode, decode } = createCodec({ format, exact });
          for (const edit of edits) {
            let read: unknown;
            try {
              read = decode(edit(bytes));
            } catch (error) {
              expect(error).toBeInstanceOf(CodecError);
              expect((error as CodecError).offset).toBeGreaterThanOrEqual(0);
              continue;
            }
            assertSame(decode(encode(read)), read);
          }
        }),
        seeded(300),
      );
    });

    test('a large one, whose outline is checked first, gives the same values and errors', () => {
      const around = (padding: number, bytes: Uint8Array) =>
        Buffer.concat([codec.encode({ pad: new Uint8Array(padding), rest: 0 }).subarray(0, -1), bytes]);
      fc.assert(
        fc.property(document, fc.nat(), (bytes, place) => {
          assertSame(codec.decode<any>(around(2 ** 20, bytes)).rest, codec.decode(bytes));
          const cut = bytes.subarray(0, place % bytes.length);
          const [small, large] = [2 ** 16, 2 ** 20].map((padding) => errorOf(() => codec.decode(around(padding, cut))));
          expect([large!.code, large!.path[0]]).toEqual([small!.code, 'rest']);
          expect(large!.path.slice(0, small!.path.length)).toEqual(small!.path);
        }),
        seeded(100),
      );
    });

    test('a value shares no memory with its input, which may be any view', () => {
      const original = { id: 1n, text: 'é', bytes: Uint8Array.of(1, 2), number: 0.1 };
      const padded = Buffer.concat([Buffer.alloc(3), codec.encode(original), Buffer.alloc(3)]);
      const read = codec.decode(padded.subarray(3, -3));
      padded.fill(0);
      assertSame(read, original);
    });

    test.each([
      [{ a: [1, 'x\ud83d'] }, ['a', 1]],
      [{ a: new Set([`${'x'.repeat(300)}\ude00`]) }, ['a', 0]],
      [[new Map([['b|int\ud83d', 1n]])], [0, 'b|int\ud83d']],
      [{ a: typed('acme.Thing', { 'b|int': '\ud83d' }) }, ['a', 'b|int']],
    ])('half a surrogate pair is refused by path', (original, path) => {
      expect(errorOf(() => codec.encode(original))).toMatchObject({ code: 'invalid-value', path });
    });
  });

  describe('streams', () => {
    const pieces = (bytes: Uint8Array, size: number) =>
      Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      );

    /** A source that fails the test if it is asked for more than these chunks. */
    function* only(...chunks: Uint8Array[]) {
      yield* chunks;
      throw new Error('read too far');
    }

    test('records are found wherever the chunks are cut', async () => {
      await fc.assert(
        fc.asyncProperty(fc.array(document), fc.constantFrom(1, 2, 3, 7, 1000), async (records, size) => {
          const read = await collect(codec.decodeStream(pieces(Buffer.concat(records), size)));
          assertSame(read, records.map(codec.decode));
        }),
        seeded(100),
      );
    });

    test('a record comes as soon as its last byte has', async () => {
      for (const bytes of [...foreign.map(fromHex), ...['', 'a', [], {}, 300].map(codec.encode)]) {
        assertSame((await codec.decodeStream(only(...pieces(bytes, 1))).next()).value, codec.decode(bytes));
      }
    });

    test.each([
      ...huge.map((hex) => [`01 ${nest} ${hex}`, 'limit', 2] as const),
      [`01 ${nest.repeat(600)}`, 'limit', 515],
      [`01 ${nest} ${reserved}`, 'syntax', 2],
    ] as const)('bad input %# is refused without waiting for more', async (hex, code, offset) => {
      for (const size of [1, 1000]) {
        const error = await rejectionOf(collect(codec.decodeStream(only(...pieces(fromHex(hex), size)))));
        expect(error).toMatchObject({ code, offset, record: 2 });
      }
    });

    test('a stream that ends inside a record is truncated', async () => {
      const error = await rejectionOf(collect(codec.decodeStream([fromHex(`01 01 ${nest} ${nest} `)])));
      expect(error).toMatchObject({ code: 'truncated', record: 3, offset: 3 });
    });

    test('maxBytes is for each record', async () => {
      const small = createCodec({ format, limits: { maxBytes: 10 } });
      const record = codec.encode('123456789');
      expect(await collect(small.decodeStream(pieces(Buffer.concat([record, record, record]), 4)))).toHaveLength(3);
      expect((await rejectionOf(collect(small.decodeStream([codec.encode('1234567890')])))).code).toBe('limit');
    });
  });

  test('input past a limit, or with a fault at its end, is refused under a small heap', () => {
    const script = `
      import { createCodec } from './dist/index.js';
      const codec = createCodec({ format: '${format}' });
      const repeat = (hex, size) => Buffer.alloc(size, hex, 'hex');
      const lists = Buffer.concat([repeat('${huge[0]!.slice(0, 2)}00500000', 5), repeat('${nest}00', 0xa00001)]);
      let shared = ['x'];
      for (let level = 0; level < 60; level++) shared = [shared, shared];
      for (const run of [
        () => codec.decode(repeat('${nest}', 5e7)),
        () => codec.decode(repeat('${huge[0]!.slice(0, 2)}01000000', 5e7)),
        () => codec.decode(${format === 'cbor' ? "Buffer.concat([repeat('c25a00989680', 6), repeat('ff', 1e7)])" : "repeat('81', 5e7)"}),
        () => codec.decode(repeat('${format === 'cbor' ? 'c6' : '8100'}', 5e7)),
        () => codec.encode(shared),
        () => codec.decode(lists.subarray(0, -2)),
        () => codec.decode(lists),
      ]) try { run(); } catch (error) { console.log(error.code); }`;
    const { stdout } = spawnSync(process.execPath, ['--max-old-space-size=64', '--input-type=module', '-e', script]);
    expect(String(stdout)).toBe(`${'limit\n'.repeat(5)}truncated\nsyntax\n`);
  });

  // The files under golden/ are what format version 1 wrote. Add to them, never regenerate them.
  describe('version 1', () => {
    const golden = (name: string) => readFileSync(`test/golden/${format}/v1-${name}`);

    test('the fixtures open, and are still written so', () => {
      for (const [name, hex] of Object.entries<string>(JSON.parse(String(golden('fixtures.json'))))) {
        const { value, back, options } = FIXTURES.find((fixture) => fixture.name === name)!;
        const { encode, decode } = createCodec({ ...options, format });
        assertSame(decode(fromHex(hex)), back ?? value, { identity: options?.references });
        expect(toHex(encode(value))).toBe(hex);
      }
    });

    test("Go's documents open", () => {
      assertSame(codec.decode(golden(`from-go.${format}`)), FROM_GO);
      assertSame(codec.decode(golden(`native-from-go.${format}`)), NATIVE_FROM_GO);
    });

    test('what was relayed as JSON goes back as it came', () => {
      for (const [hex, json] of Object.entries<string>(JSON.parse(String(golden('relayed.json'))))) {
        expect(toHex(codec.encode(createCodec().decode(json)))).toBe(hex);
      }
    });
  });
});
