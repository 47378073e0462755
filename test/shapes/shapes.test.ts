import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cbor } from '../../src/entries/cbor.ts';
import * as core from '../../src/entries/core.ts';
import {
  type Codec,
  createCodec,
  Decimal,
  Duration,
  defineAdapter,
  defineShape,
  type Format,
  shapeOf,
  Time,
  typed,
} from '../../src/entries/index.ts';
import * as any from '../support/arbitraries.ts';
import { assertSame, collect, errorOf } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';

const s = Duration.seconds;
const epoch = new Date(0);
const shape = shapeOf({ timeout: s(30), id: 0n, version: '', jobs: [{ due: epoch }] });

/** A user's format, which holds only JSON. */
const own: Format<string> = {
  name: 'own',
  mediaTypes: [],
  extensions: [],
  write: (tree) => JSON.stringify(tree),
  read: (text) => JSON.parse(text),
};

describe('reading', () => {
  const codec = createCodec({ format: 'yaml', shape });
  const read = (types: Record<string, string>, text: string, options = {}) =>
    createCodec({ format: 'yaml', shape: defineShape(types), ...options }).decode(text);

  test('gives untagged values their types', () => {
    assertSame(codec.decode('timeout: 90s\nid: 7\nversion: 1.10\njobs: [{due: 1970-01-01}]\nother: 5s'), {
      timeout: s(90),
      id: 7n,
      version: '1.10',
      jobs: [{ due: epoch }],
      other: '5s',
    });
  });

  test('a written tag wins, and null stays', () => {
    assertSame(codec.decode('timeout|any: soon\nid|uint8: 7\nversion: null\njobs: [{due: ~}]'), {
      timeout: 'soon',
      id: 7,
      version: null,
      jobs: [{ due: null }],
    });
  });

  test.each<[Record<string, string>, string, unknown]>([
    [{ '**.at': 'time.Time' }, 'at: 1970-01-01\na: [{b: {at: 1970-01-01}}]', { at: epoch, a: [{ b: { at: epoch } }] }],
    [
      { '**.n': 'int', 'a.n': 'string', '*.n': 'uint8' },
      'a: {n: 1}\nb: {n: 2}\nn: 3',
      { a: { n: '1' }, b: { n: 2 }, n: 3n },
    ],
    [{ 'a[*]': 'string', 'a[1]': 'int' }, 'a: [1, 2, true]', { a: ['1', 2n, 'true'] }],
    [{ 'labels.**': 'string' }, 'labels: {a: 1, b: [0x10]}', { labels: { a: '1', b: ['0x10'] } }],
    [{ 'editor.wait': 'time.Duration' }, 'editor.wait: 1s', { 'editor.wait': s(1) }],
    [{ a: 'time.Duration' }, 'a: [1s, null]', { a: [s(1), null] }],
    [{ a: 'time.Duration' }, 'a: {x: 1s}', { a: new Map([['x', s(1)]]) }],
    [{ a: 'js.Set', 'a[*]': 'int' }, 'a: [1, 2]', { a: new Set([1n, 2n]) }],
    [
      { a: 'js.Map', 'a.*.n': 'int' },
      'a: {x: {n: 1}, "y|int": 2}',
      {
        a: new Map<string, unknown>([
          ['x', { n: 1n }],
          ['y', 2n],
        ]),
      },
    ],
    [{ '*': 'boolean' }, 'a: yes\nb: Off\nc: true', { a: true, b: false, c: true }],
    [{ '.': 'decimal.Decimal' }, '0.10000000000000000001', new Decimal('0.10000000000000000001')],
    [{ a: 'shop.Money' }, 'a: 5 EUR', { a: typed('shop.Money', '5 EUR') }],
  ])('%j reads %j', (types, text, value) => {
    assertSame(read(types, text), value);
  });

  test.each<[Record<string, string>, string, unknown[], RegExp]>([
    [{ a: 'time.Duration' }, 'x: 1\na: 30', ['a'], /units/],
    [{ a: 'uint8' }, 'x: 1\na: 300', ['a'], /0 to 255/],
    [{ a: 'number' }, 'x: 1\na: "5"', ['a'], /Expected a number, found "5"/],
    [{ a: 'number' }, 'x: 1\na: 9007199254740993', ['a'], /round/],
    [{ a: 'boolean' }, 'x: 1\na: 1', ['a'], /true or false/],
    [{ a: 'string' }, 'x: 1\na: [1]', ['a'], /found a list/],
    [{ 'a[*]': 'int' }, 'a:\n- x', ['a', 0], /whole number/],
    [{ a: 'js.Map', 'a.*.n': 'int' }, 'a:\n  k: {n: x}', ['a', 'k', 'n'], /whole number/],
  ])('%j refuses %j, and says where', (types, text, path, message) => {
    const error = errorOf(() => read(types, text));
    expect(error).toMatchObject({ code: 'invalid-payload', path, line: 2 });
    expect(error.message).toMatch(message);
  });

  test('JSON keeps its digits', () => {
    const json = createCodec({ shape: defineShape({ id: 'int', price: 'decimal.Decimal', v: 'string' }) });
    assertSame(json.decode('{"id":1234567890123456800,"price":1234567890123456.78,"v":1.10}'), {
      id: 1234567890123456800n,
      price: new Decimal('1234567890123456.78'),
      v: '1.10',
    });
  });

  test('two keys with one name are refused', () => {
    expect(errorOf(() => read({ a: 'int' }, 'a: 1\na|int: 2')).code).toBe('duplicate-key');
  });
});

describe('writing', () => {
  test.each<[Record<string, string>, unknown, string]>([
    [{ a: 'time.Duration' }, s(5), '"a":"5s"'],
    [{ a: 'time.Duration' }, 'soon', '"a|any":"soon"'],
    [{ a: 'time.Duration' }, 5n, '"a|int":"5"'],
    [{ a: 'time.Duration' }, null, '"a":null'],
    [{ a: 'int' }, 2n ** 60n, '"a":1152921504606846976'],
    [{ a: 'int' }, 1152921504606847000n, '"a":1152921504606847000'],
    [{ a: 'int' }, 5, '"a|any":5'],
    [{ a: '*big.Int' }, 5n, '"a":5'],
    [{ a: 'uint16' }, 80, '"a":80'],
    [{ a: 'uint16' }, 70000, '"a|any":70000'],
    [{ a: 'string' }, 5, '"a|any":5'],
    [{ a: 'time.Time' }, Time.from('2020-01-01T00:00:00.000000001+01:00'), '"a":"2020-01-01T00:00:00.000000001+01:00"'],
    [{ a: 'js.Set', 'a[*]': 'int' }, new Set([1n]), '"a":[1]'],
    [{ a: 'js.Map', 'a.*': 'time.Duration' }, new Map([['k', s(1)]]), '"a":{"k":"1s"}'],
    [{ 'a[*]': 'int' }, [1n, 2], '"a":[1,{"|=any":2}]'],
  ])('%j writes %o', (types, a, text) => {
    const codec = createCodec({ shape: defineShape(types) });
    expect(codec.encode({ a })).toBe(`{${text}}`);
    assertSame(codec.decode(`{${text}}`), { a });
  });

  test("binary formats take their own times, and an adapter's data goes as it is", () => {
    class Point {
      constructor(readonly x: bigint) {}
    }
    const adapters = [
      defineAdapter({ tag: 'geo.Point', class: Point, toData: ({ x }) => ({ x }), fromData: ({ x }) => new Point(x) }),
    ];
    const value = { t: epoch, p: new Point(1n) };
    const shaped = shapeOf(value);
    expect(errorOf(() => JSON.stringify(shaped)).code).toBe('unsupported-value');
    const codec = createCodec({ format: 'msgpack', adapters, shape: shaped });
    expect(Buffer.from(codec.encode(value)).toString('hex')).toBe('82a174d6ff00000000a17081a17801');
    assertSame(codec.decode(codec.encode(value)), value);
    expect(shaped.toJSON()).toEqual({ t: 'time.Time', p: 'geo.Point', 'p.x': 'int' });
  });
});

describe('a shape is data', () => {
  test('samples merge, and where they disagree there is no type', () => {
    const merged = shapeOf(
      { a: 1n, b: 1, c: null, d: [s(1)], e: new Map([['k', true]]), 'x.y': typed('uint8', 1), g: 1 },
      { a: 2n ** 70n, b: 'x', c: epoch, f: typed('time.Duration', []), g: {} },
    );
    const types = {
      a: '*big.Int',
      'd[*]': 'time.Duration',
      e: 'js.Map',
      'e.*': 'boolean',
      '["x.y"]': 'uint8',
      c: 'time.Time',
      'f[*]': 'time.Duration',
    };
    expect(JSON.parse(JSON.stringify(merged))).toEqual(types);
    expect(defineShape(types).toJSON()).toEqual(types);
  });

  test.each([
    { a: 'Duration' },
    { a: 'time.Duraton' },
    { a: 'any' },
    { a: 5 },
    { 'a[': 'int' },
    { 'a[k=v]': 'int' },
    [],
  ])('%j is refused', (types) => {
    expect(errorOf(() => createCodec({ shape: defineShape(types as never) })).code).toBe('invalid-option');
  });

  test('a plain map is no shape', () => {
    expect(errorOf(() => createCodec({ shape: { a: 'int' } as never })).code).toBe('invalid-option');
  });
});

test('streams, trees and /core take a shape, and Avro needs none', async () => {
  const value = { timeout: s(5), id: 2n ** 60n };
  const codec = core.createCodec({ shape: core.shapeOf(value) });
  expect(await collect(codec.encodeStream([value]))).toEqual(['{"timeout":"5s","id":1152921504606846976}\n']);
  assertSame(await collect(codec.decodeStream('{"timeout":"5s"}\n')), [{ timeout: s(5) }]);
  expect(codec.serialize(value)).toEqual({ timeout: '5s', id: '1152921504606846976' });
  assertSame(codec.deserialize(codec.serialize(value)), value);
  assertSame(createCodec({ format: 'avro' }).decode(createCodec({ format: 'avro', shape }).encode(value)), value);
});

const TYPES =
  'string number boolean int *big.Int uint8 int64 float64 float32 time.Time time.Duration decimal.Decimal *big.Rat []uint8 js.Set js.Map js.Error js.Undefined *url.URL shop.Money'.split(
    ' ',
  );
const PATHS = ['.', '*', '*.*', '*.*.*', '**', '**.*', '*.**', '[0]', '**[1]', 'a', '**.a', '**.message'];
const anyShape = fc.dictionary(fc.constantFrom(...PATHS), fc.constantFrom(...TYPES), {
  maxKeys: 4,
  noNullPrototype: true,
});
const FORMATS = [
  'json',
  'yaml',
  'msgpack',
  'cbor',
  cbor({ native: true }),
  own,
  ...Object.values(BINARY_FORMATS),
] as const;

describe.each(
  FORMATS.map((format) => [typeof format === 'string' ? format : `${format.name} as an object`, format] as const),
)('in %s', (_, format) => {
  /** What the value reads as with no shape, unless it cannot be written. */
  function reference(value: unknown, options: object): [unknown] | undefined {
    const codec = createCodec({ ...options, format });
    try {
      return [codec.decode(codec.encode(value))];
    } catch {
      return undefined;
    }
  }

  test('law 1 holds for every value under every shape', () =>
    fc.assert(
      fc.property(
        any.value,
        fc.oneof(
          anyShape.map(defineShape),
          any.value.map((sample) => shapeOf(sample)),
        ),
        any.options,
        fc.boolean(),
        fc.boolean(),
        (given, shaped, settings, exact, shares) => {
          const options = { ...settings, exact };
          const value = shares ? [given, { a: given }] : given;
          const [wanted] = reference(value, options) ?? [];
          fc.pre(wanted !== undefined);
          const [plain, codec] = [undefined, shaped].map((each) =>
            createCodec({ ...options, format, shape: each }),
          ) as [Codec, Codec];
          assertSame(codec.decode(codec.encode(value)), wanted, { identity: !!options.references });
          assertSame(
            codec.deserialize(JSON.parse(JSON.stringify(codec.serialize(value)))),
            plain.deserialize(plain.serialize(value)),
          );
        },
      ),
      any.seeded(700),
    ));

  test('a value under its own shape comes back, and the fast path agrees with the plain one', () =>
    fc.assert(
      fc.property(any.value, (value) => {
        const [wanted] = reference(value, {}) ?? [];
        fc.pre(wanted !== undefined);
        const codec = createCodec({ format, shape: shapeOf(value) });
        const data = codec.encode(value);
        assertSame(codec.decode(data), wanted);
        // An adapter with a test turns the fast path for writing off.
        const adapters = [defineAdapter({ tag: 'no.Thing', test: () => false, toText: String, fromText: String })];
        expect(createCodec({ format, adapters, shape: shapeOf(value) }).encode(value)).toEqual(data);
      }),
      any.seeded(400),
    ));

  test('values that fit put no tag on the wire', () => {
    const leaf = fc.constantFrom<fc.Arbitrary<unknown>>(
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      any.duration,
      any.rat,
      fc.uint8Array(),
      fc.boolean(),
      fc.integer(),
      fc.stringMatching(/^\w*$/),
    );
    const { kind } = fc.letrec<{ kind: fc.Arbitrary<unknown> }>((tie) => ({
      kind: fc.oneof(
        { maxDepth: 3 },
        leaf,
        tie('kind').map((item) => fc.array(item, { maxLength: 3 })),
        tie('kind').map((item) => fc.array(item, { maxLength: 3 }).map((items) => new Set(items))),
        tie('kind').map((item) =>
          fc.array(item, { maxLength: 3 }).map((items) => new Map(items.map((each, index) => [`k${index}`, each]))),
        ),
        fc.tuple(tie('kind'), tie('kind')).map(([a, b]) => fc.record({ a, b })),
      ),
    }));
    fc.assert(
      fc.property(
        kind.chain((each) => each),
        fc.boolean(),
        (value, references) => {
          const data = createCodec({ format, references, shape: shapeOf(value) }).encode(value);
          expect(Buffer.from(data).toString('latin1')).not.toMatch(/\|=?(?:int|any|js\.|time\.|\*big|\[\]u)/);
        },
      ),
      any.seeded(300),
    );
  });
});

test('a shape that names the type bigint is told of int', () => {
  expect(errorOf(() => createCodec({ shape: defineShape({ id: 'bigint' }) })).message).toMatch(/did you mean int\?/);
});
