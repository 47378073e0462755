import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCodec, Duration, Rat, Time } from '../../src/entries/index.ts';
import { FROM_GO, NATIVE_FROM_GO } from '../formats/bytes-support.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { GO_ENV, hasGo } from '../support/outside.ts';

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
