import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { decodeUtf8 } from '../../src/bytes/io/utf8.ts';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import { CodecError, createCodec, defineAdapter, defineShape, type Format } from '../../src/entries/index.ts';
import { seeded } from '../support/arbitraries.ts';
import { errorOf } from '../support/assert.ts';

// What real documents have: many keys, long text, large numbers, and paths whose type varies.

function outcome(run: () => unknown): unknown {
  try {
    return { result: run() };
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return { code: error.code, path: error.path };
  }
}

/** An adapter with a test turns a shape's fast path for writing off. */
const NEVER = defineAdapter({ tag: 'no.Thing', test: () => false, toText: String, fromText: String });

const isSameWire = (a: string | Uint8Array, b: string | Uint8Array): boolean => Buffer.from(a).equals(Buffer.from(b));

describe('large numbers in JSON', () => {
  const exactFormat = { ...FORMATS.json, viaDoubles: undefined, shapes: undefined } as Format;
  const number = fc.constantFrom(
    ...['100000000000000000000', '100000000000000000001', '1e20', '1.0E+20', '-100000000000000000001', '1e999'],
    ...['9007199254740991', '9007199254740992', '9007199254740993', '9007199254740993.5', '0.12345678901234567', '7'],
    '9'.repeat(50),
  );
  const item = fc.oneof(
    number,
    number.map((text) => `"a:${text},"`),
    number.map((text) => `{"n":\n ${text} }`),
    number.map((text) => `{"i":${text}}`),
    fc.tuple(number, number).map(([a, b]) => `{"2":${a},"1":${b},"2":1}`),
  );
  const shapes = fc.constantFrom(undefined, defineShape({ '[*].n': 'number', '[*].i': '*big.Int' }));

  test('read as the exact parser reads them', () => {
    const options = fc.record({
      shape: shapes,
      exact: fc.boolean(),
      unsafeIntegers: fc.constantFrom(undefined, 'bigint' as const),
    });
    fc.assert(
      fc.property(fc.array(item, { maxLength: 4 }), options, (items, given) => {
        const read = (format: Format | 'json') => outcome(() => createCodec({ ...given, format }).decode(`[${items}]`));
        expect(read('json')).toEqual(read(exactFormat));
      }),
      seeded(1500),
    );
  });

  test.each([undefined, defineShape({ other: 'int' })])('need no second parse', (shape) => {
    const read = vi.fn();
    const codec = createCodec({ format: { ...FORMATS.json, read } as Format, shape });
    expect(codec.decode('{"ids":[505874924095815681,505874924095815700000]}')).toEqual({
      ids: [505874924095815681n, 505874924095815700000],
    });
    expect(read).not.toHaveBeenCalled();
  });
});

describe.each(['json', 'msgpack', 'cbor'] as const)('%s', (format) => {
  const plainFormat = { ...FORMATS[format], bind: undefined } as Format;

  test('keys that fill the cache, and then empty it, are written and read as any others', () => {
    const value = Object.fromEntries(
      Array.from({ length: 40_000 }, (_, index) => [`k${index}`, index % 9 ? { a: 1 } : 1n]),
    );
    const codec = createCodec({ format });
    const wire = codec.encode(value);
    expect(isSameWire(wire, createCodec({ format: plainFormat }).encode(value))).toBe(true);
    expect(isSameWire(codec.encode(codec.decode(wire)), wire)).toBe(true);
    const twice = createCodec({ format, separator: '#' }).encode({ late: { late: 1 }, 'late|int': '1' });
    expect(errorOf(() => codec.decode(twice)).code).toBe('duplicate-key');
  });

  test('tags far apart, with plain parts between them, give what the plain path gives', () => {
    const leaf = fc.constantFrom<unknown>(1n, -0, 1.5, null, 'a"', 'x'.repeat(600), new Date(0), new Set([1]), [], {});
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie('tree'), { maxLength: 4 }),
        fc.dictionary(fc.constantFrom('a', 'b', 'c', '1'), tie('tree'), { noNullPrototype: true }),
      ),
    }));
    const [fast, plain] = [createCodec({ format }), createCodec({ format: plainFormat })];
    fc.assert(
      fc.property(tree, (value) => isSameWire(fast.encode(value), plain.encode(value))),
      seeded(1000),
    );
  });

  test('under a shape, a tag at a path with no type stays on the fast path, which agrees with the plain one', () => {
    const shape = defineShape({ '[*].id': 'int', '[*].t': 'time.Time', '[*].m': 'js.Map' });
    const write = vi.fn();
    const read = vi.fn();
    const spied = createCodec({ format: { ...FORMATS[format], write, read } as Format, shape });
    const rows = [{ id: 1n, t: new Date(-5), at: new Date(5), n: 2n, z: 1 }];
    expect([spied.decode(spied.encode(rows)), write.mock.calls, read.mock.calls]).toEqual([rows, [], []]);

    const leaf = fc.constantFrom<unknown>(
      1n,
      2n ** 70n,
      2 ** 60,
      '1',
      null,
      new Date(5),
      new Date(-5),
      new Date(5e12),
      new Date(-8e15),
      new Date(NaN),
      [1n],
      new Map([['a', 1n]]),
    );
    const names = fc.constantFrom(
      'id',
      't',
      'a',
      'm',
      '1',
      'a|int',
      'a|time.Time',
      'id|int',
      '|=int',
      '|=any',
      'a|b',
      'toJSON',
      '',
    );
    const values = fc.array(fc.dictionary(names, leaf, { maxKeys: 3, noNullPrototype: true }), { maxLength: 2 });
    const fast = createCodec({ format, shape });
    const plain = createCodec({ format, shape, adapters: [NEVER] });
    const untagging = createCodec({ format, separator: '#' });
    fc.assert(
      fc.property(values, (value) => {
        const wire = fast.encode(value);
        expect(isSameWire(wire, plain.encode(value))).toBe(true);
        expect(JSON.stringify((fast.decode(wire) as object[]).map(Object.keys))).toBe(
          JSON.stringify(value.map(Object.keys)),
        );
        expect(fast.decode(wire)).toEqual(value);
      }),
      seeded(500),
    );
    for (const row of [
      { a: 1, 'a|int': '1' },
      { 'a|int': '1', 'a|time.Time': '1970-01-01T00:00:00Z' },
    ]) {
      expect(errorOf(() => fast.decode(untagging.encode([row]))).code).toBe('duplicate-key');
    }
  });
});

test('UTF-8 of any length is read as TextDecoder reads it', () => {
  const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const text = fc.tuple(fc.string({ unit: 'binary', minLength: 1 }), fc.constantFrom(1, 9, 40, 400));
  fc.assert(
    fc.property(text, fc.option(fc.tuple(fc.nat(), fc.nat(255))), ([unit, count], damage) => {
      const bytes = new TextEncoder().encode(unit.repeat(count));
      if (damage) bytes[damage[0] % bytes.length] = damage[1];
      let wanted: string | undefined;
      try {
        wanted = strict.decode(bytes);
      } catch {
        wanted = undefined;
      }
      return decodeUtf8(bytes, 0, bytes.length) === wanted;
    }),
    seeded(3000),
  );
});
