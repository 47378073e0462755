import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as cbor from '../../src/entries/cbor.ts';
import {
  CodecError,
  Complex,
  createCodec,
  Decimal,
  defineAdapter,
  defineShape,
  query,
  shapeFrom,
  Time,
  typed,
} from '../../src/entries/index.ts';
import * as msgpack from '../../src/entries/msgpack.ts';
import { options, seeded, seededAtLeast, value } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { damage, fromHex, toHex } from './bytes-support.ts';

/** Values and paths from the same few names, so that paths often find something. */
const name = fc.constantFrom('a', 'b', 'ab', 'a.b', '0', '1', '-1', 'é', 'a|int', '|=int', '|=any');
const leaf = fc.constantFrom<unknown>(
  0,
  1,
  -1,
  1.5,
  '1',
  'a',
  '',
  true,
  null,
  1n,
  10n,
  -1n,
  NaN,
  typed('uint8', 2),
  new Date(0),
);
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    leaf,
    { weight: 4, arbitrary: fc.array(fc.tuple(name, tie('tree')), { maxLength: 6 }).map(Object.fromEntries) },
    { weight: 3, arbitrary: fc.array(tie('tree'), { maxLength: 4 }) },
    fc.array(fc.tuple(fc.oneof(name, leaf), tie('tree')), { maxLength: 3 }).map((pairs) => new Map(pairs)),
  ),
}));
// biome-ignore format: a word list
const step = fc.constantFrom('.a', '.b', '.ab', '.é', '.0', '.-1', '[0]', '[1]', '[-1]', '[+]', '.*', '.*', '[*]', '["a.b"]', '["a|int"]', '["|=int"]',
  '[a=1]', '[b=a]', '[a=10]', '[a=2]', '[ab=true]', '[a.b=1]', '[0=1]', '[*=1]', '[b=NaN]');
const path = fc.array(step, { maxLength: 3 }).map((steps) => steps.join('') || '.');

// biome-ignore format: two word lists
const shape = fc
  .dictionary(fc.constantFrom('.', '*', 'a', '*.a', '*.*', '**.a', '**.b', '[1]', '*.0', '**'), fc.constantFrom('int', 'string', 'number', 'time.Time', 'js.Set', 'js.Map'), { maxKeys: 2, noNullPrototype: true })
  .map(defineShape);

function outcome(run: () => unknown): unknown {
  try {
    return run();
  } catch (error) {
    if (error instanceof CodecError) return error.message;
    throw error;
  }
}

describe.each([
  ['msgpack', msgpack],
  ['cbor', cbor],
] as const)('%s', (format, { createTokenReader, query: queryBytes }) => {
  const codec = createCodec({ format });

  test('query on bytes finds what it finds in the value', () => {
    let found = 0;
    fc.assert(
      fc.property(
        tree,
        fc.array(path, { minLength: 20, maxLength: 20 }),
        options,
        fc.option(shape, { freq: 2, nil: undefined }),
        (original, paths, given, shape) => {
          const own = createCodec({ ...given, shape, format });
          const bytes = own.encode(original);
          for (const text of paths) {
            const expected = outcome(() => query(own.decode(bytes), text));
            assertSame(
              outcome(() => queryBytes(bytes, text, own)),
              expected,
            );
            found += Number(text !== '.' && (expected as unknown[]).length > 0);
          }
        },
      ),
      seededAtLeast(500),
    );
    expect(found).toBeGreaterThan(500);
  });

  test('so it does in a damaged document that still decodes, and in any other it gives a CodecError or a list', () => {
    fc.assert(
      fc.property(tree, damage, path, (original, harm, text) => {
        const bytes = harm(codec.encode(original));
        const result = outcome(() => queryBytes(bytes, text, codec));
        const whole = outcome(() => [codec.decode(bytes)]);
        if (Array.isArray(whole))
          assertSame(
            result,
            outcome(() => query(whole[0], text)),
          );
        else if (!Array.isArray(result)) expect(result).toBe(whole);
      }),
      seeded(3000),
    );
  });

  test('it decodes nothing else, but checks the structure to the end', () => {
    const reads: string[] = [];
    const spy = defineAdapter({
      tag: 'x.Spy',
      test: () => false,
      toText: String,
      fromText: (text) => reads.push(text) && text,
    });
    const own = createCodec({ format, adapters: [spy] });
    const bytes = codec.encode({
      list: [1n, 2n, 3n].map((id) => ({ id, x: typed('x.Spy', `${id}`) })),
      y: typed('x.Spy', 'y'),
    });
    expect(['list[-1].x', 'list[id=2].x'].map((text) => queryBytes(bytes, text, own))).toEqual([['3'], ['2']]);
    expect(reads).toEqual(['3', '2']);
    expect(errorOf(() => queryBytes(bytes.subarray(0, -1), 'list[0]')).code).toBe('truncated');
    expect(errorOf(() => queryBytes(Uint8Array.of(...bytes, 0), 'y'))).toMatchObject({
      code: 'syntax',
      offset: bytes.length,
    });
  });

  test('the codec is that of /core by default, and must be of this format', () => {
    const bytes = codec.encode({ a: new Decimal(1) });
    assertSame(
      [queryBytes(bytes, 'a'), queryBytes(bytes, 'a', codec)],
      [[typed('decimal.Decimal', '1')], [new Decimal(1)]],
    );
    for (const wrong of [createCodec(), createCodec({ format: format === 'cbor' ? 'msgpack' : 'cbor' }), {} as never]) {
      expect(errorOf(() => createTokenReader(bytes, wrong)).code).toBe('invalid-option');
    }
    expect(errorOf(() => queryBytes(bytes, 'a', createCodec({ format, limits: { maxBytes: 3 } }))).limit).toBe(
      'maxBytes',
    );
  });

  test('skip and read go from one document to the next, and next visits every token', () => {
    fc.assert(
      fc.property(value, value, (first, second) => {
        const [head, tail] = [first, second].map(codec.encode) as [Uint8Array, Uint8Array];
        const bytes = Buffer.concat([head, tail]);
        const reader = createTokenReader(bytes, codec);
        expect(reader.skip()).toEqual({ start: 0, end: head.length });
        assertSame(reader.read(), second);
        expect([reader.offset, reader.peek(), reader.next()]).toEqual([bytes.length, undefined, undefined]);
        const walker = createTokenReader(bytes);
        for (let lacking = 2; lacking; lacking--) {
          const { kind, length = 0 } = walker.next()!;
          lacking += kind === 'list' ? length : kind === 'map' ? length * 2 : 0;
        }
        expect(walker.offset).toBe(bytes.length);
      }),
      seeded(200),
    );
  });

  test("an error has the input's offset, and leaves the reader where it was", () => {
    const reader = createTokenReader(
      codec.encode([0, { a: typed('x.Y', 1) }]),
      createCodec({ format, unknownTags: 'error' }),
    );
    expect([reader.next(), reader.read()]).toEqual([{ kind: 'list', offset: 0, length: 2 }, 0]);
    expect(errorOf(reader.read)).toMatchObject({ code: 'unknown-tag', path: ['a'], offset: 9 });
    expect([reader.skip(), errorOf(reader.skip).code]).toEqual([{ start: 2, end: 10 }, 'truncated']);
  });

  test('a bundle that does not use them has none of this code', () => {
    const bundle = (names: string) => {
      const stdin = { contents: `export { ${names} } from 'typed-map-codec/${format}'`, resolveDir: '.' };
      return buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles[0]!.text;
    };
    const marks = /Skipper|Excerpt|Wanted|readToken|setups|NAMES|complex64 would round/;
    expect(bundle(format)).not.toMatch(marks);
    expect(bundle('query')).toMatch(marks);
  });
});

test('the tokens of MessagePack', () => {
  const reader = msgpack.createTokenReader(fromHex("81 a1'a' 96 c0 c3 d0ff ca00000000 c401ff d4fe00 c1"));
  expect(Array.from({ length: 9 }, reader.next)).toEqual([
    { kind: 'map', offset: 0, length: 1 },
    { kind: 'string', offset: 1, length: 1 },
    { kind: 'list', offset: 3, length: 6 },
    { kind: 'null', offset: 4 },
    { kind: 'boolean', offset: 5 },
    { kind: 'integer', offset: 6 },
    { kind: 'float', offset: 8 },
    { kind: 'bytes', offset: 13, length: 1 },
    { kind: 'extension', offset: 16, length: 1, number: -2 },
  ]);
  expect(errorOf(reader.peek)).toMatchObject({ code: 'syntax', offset: 19 });
});

test("CBOR's tags and indefinite lengths", () => {
  const bytes = fromHex("d9d9f7 bf 7f61'a'ff 9f f7 c100 a1 01 02 ff 61'b' 5fff ff");
  const reader = cbor.createTokenReader(bytes);
  const tokens = Array.from({ length: 5 }, reader.next).map((token) => [token?.kind, token?.length ?? token?.number]);
  expect(tokens).toEqual([
    ['tag', 55799],
    ['map', Infinity],
    ['string', Infinity],
    ['list', Infinity],
    ['simple', 23],
  ]);
  expect([reader.read(), reader.skip(), errorOf(reader.skip).code, reader.next()?.kind]).toEqual([
    new Date(0),
    { start: 12, end: 15 },
    'syntax',
    'break',
  ]);
  expect(['a[1]', 'a[-1].1', 'b'].flatMap((text) => cbor.query(bytes, text))).toEqual([
    new Date(0),
    2,
    new Uint8Array(),
  ]);
  expect(errorOf(cbor.createTokenReader(fromHex('9f'.repeat(9999))).skip).limit).toBe('maxDepth');
});

describe('msgpAdapters', () => {
  const codec = createCodec({ format: 'msgpack', adapters: msgpack.msgpAdapters() });

  test.each<[unknown, string]>([
    [new Date(-1), 'c70c05 ffffffffffffffff 3b8b87c0'],
    [new Time(0, 1), 'c70c05 0000000000000000 00000001'],
    [new Complex(1, -0), 'd804 3ff0000000000000 8000000000000000'],
  ])('%o is an extension', (item, hex) => {
    expect(toHex(codec.encode(item))).toBe(toHex(fromHex(hex)));
    assertSame(codec.decode(fromHex(hex)), item);
  });

  test('a complex64 goes back as one, and is never rounded', () => {
    const bytes = fromHex('d703 3f800000 40000000');
    expect([codec.decode(bytes), codec.encode(codec.decode(bytes))]).toEqual([new Complex(1, 2), bytes]);
    expect(errorOf(() => codec.encode([typed('msgpack.Ext[3]', new Complex(0.1))])).path).toEqual([0]);
  });

  test('any value comes back with them', () => {
    fc.assert(
      fc.property(value, (original) => assertSame(codec.decode(codec.encode(original)), original)),
      seeded(300),
    );
  });

  test.each([
    'd40500',
    'c70c05 0000000000000000 3b9aca00',
    'c70c05 7fffffffffffffff 00000000',
    'd704 0000000000000000',
  ])('%s is refused', (hex) => expect(errorOf(() => codec.decode(fromHex(hex))).code).toBe('invalid-payload'));
});

test('under a schema, a query validates the whole document, and a token reader gives parts of it', () => {
  const codec = createCodec({ format: 'msgpack', shape: shapeFrom(z.object({ id: z.bigint(), name: z.string() })) });
  const data = codec.encode({ id: 7n, name: 'Ann' });
  expect(msgpack.query(data, 'id', codec)).toEqual([7n]);
  const lacksName = createCodec({ format: 'msgpack' }).encode({ id: 7 });
  expect(errorOf(() => msgpack.query(lacksName, 'id', codec)).path).toEqual(['name']);
  const reader = msgpack.createTokenReader(data, codec);
  reader.next();
  expect(reader.read()).toBe('id');
});
