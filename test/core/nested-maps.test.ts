import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { avro } from '../../src/entries/avro.ts';
import { cbor } from '../../src/entries/cbor.ts';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import {
  type CodecOptions,
  createCodec,
  Duration,
  defineAdapter,
  defineShape,
  type Format,
  shapeOf,
  typed,
} from '../../src/entries/index.ts';
import { createTokenReader, msgpack, query } from '../../src/entries/msgpack.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame, collect, errorOf } from '../support/assert.ts';
import { BINARY_FORMATS } from '../support/binary-formats.ts';
import { nested, pinned, styledOptions } from '../support/nested-maps.ts';
import { asDocument, TEXT_FORMATS } from '../support/text-formats.ts';

const ALL: [string, Format<any, any>][] = Object.entries({
  ...FORMATS,
  ...BINARY_FORMATS,
  ...TEXT_FORMATS,
  'native msgpack': msgpack({ native: true }),
  'native cbor': cbor({ native: true }),
});

const map = (object: object) => new Map(Object.entries(object));
const [s1, s2] = [Duration.seconds(1), Duration.seconds(2)];
const keys = createCodec({ mapStyle: 'keys' });

/** Values, and what the style `keys` writes for each under the key `m`. */
const WRITTEN: [unknown, string][] = [
  [map({ env: 'prod' }), '{"m|js.Map":{"env":"prod"}}'],
  [map({}), '{"m|js.Map":{}}'],
  [map({ a: s1 }), '{"m|time.Duration":{"a":"1s"}}'],
  [map({ a: s1, b: null, c: 2n }), '{"m|js.Map":{"a|time.Duration":"1s","b":null,"c|int":"2"}}'],
  [
    map({ web: map({ read: s1 }), db: map({ retries: [s1, s2] }) }),
    '{"m|time.Duration":{"web":{"read":"1s"},"db":{"retries":["1s","2s"]}}}',
  ],
  [map({ a: s1, b: [], c: map({}) }), '{"m|time.Duration":{"a":"1s","b":[],"c":{}}}'],
  [map({ a: [], b: map({}) }), '{"m|js.Map":{"a":[],"b|js.Map":{}}}'],
  [map({ a: { read: s1 } }), '{"m|js.Map":{"a":{"read|time.Duration":"1s"}}}'],
  [[map({ a: 1n }), [2n], 3n], '{"m|int":[{"a":"1"},["2"],"3"]}'],
  [map({ 'a|int': map({ '|=int': 1n }) }), '{"m|int":{"a|int":{"|=int":"1"}}}'],
  [map({ 'a|int': 1, 'b|int': 2n }), '{"m|js.Map":{"a|int|any":1,"b|int|int":"2"}}'],
  [map({ '|=int': 'x' }), '{"m|js.Map":{"|=int|any":"x"}}'],
  [new Map([['__proto__', { a: 1 }]]), '{"m|js.Map":{"__proto__":{"a":1}}}'],
  [map({ 1: 'x', 2: 2n }), '{"m|js.Map":{"1":"x","2|int":"2"}}'],
  [map({ 1: 1n, 2: 'x' }), '{"m|js.Map":{"1":{"|=int":"1"},"2":"x"}}'],
  [
    new Map([
      ['b', 1],
      ['1', 2],
    ]),
    '{"m|js.Map":[["b",1],["1",2]]}',
  ],
  [new Map([[1n, 2n]]), '{"m|js.Map":[{"|=int":["1","2"]}]}'],
];

describe.each(WRITTEN.map(([m, text]) => [text, { m }] as const))('%s', (text, value) => {
  test('is what the style keys writes, also with sortKeys', () => {
    expect(keys.encode(value)).toBe(text);
    expect(createCodec({ mapStyle: 'keys', sortKeys: true }).encode(value)).toBe(text);
  });

  test.each(ALL)('is read with no option in %s, and in its streams', async (_, format) => {
    const [writer, reader] = [createCodec({ format, mapStyle: 'keys' }), createCodec({ format })];
    assertSame(reader.decode(writer.encode(asDocument(format, value))), asDocument(format, value));
    if (format.streams) assertSame(await collect(reader.decodeStream(writer.encodeStream([value]))), [value]);
  });

  test.each(['yaml', 'msgpack', 'cbor'] as const)('is read in %s as another program writes it', (format) => {
    // With another separator, the keys reach the document as they are.
    const data = createCodec({ format, separator: '#' }).encode(JSON.parse(text));
    assertSame(createCodec({ format }).decode(data as never), value);
  });

  test('is read in the Avro type that holds any value', () => {
    const format = avro({ schema: { type: 'string', 'tmc.tag': 'any' }, encoding: 'raw' });
    const data = createCodec({ format: avro({ schema: 'string', encoding: 'raw' }) }).encode(text);
    assertSame(createCodec({ format }).decode(data), value);
  });

  test('goes back as it came under exact', () => {
    for (const mapStyle of [undefined, 'keys'] as const) {
      const codec = createCodec({ exact: true, mapStyle });
      expect(codec.encode(codec.decode(text))).toBe(text);
    }
    assertSame(createCodec({ exact: true, mapStyle: 'keys' }).decode(text), value);
  });
});

test('pairs stay the default, and win under exact when they are asked for', () => {
  const value = { a: map({ env: 'prod' }), b: map({ web: map({ read: s1 }) }), c: [[1n]] };
  const text =
    '{"a|js.Map":[["env","prod"]],"b|js.Map":[["web",{"|=time.Duration":{"read":"1s"}}]],"c":[{"|=int":["1"]}]}';
  expect(createCodec().encode(value)).toBe(text);
  const pairs = createCodec({ exact: true, mapStyle: 'pairs' });
  expect(pairs.encode(pairs.decode(keys.encode(value)))).toBe(text);
  expect(errorOf(() => createCodec({ mapStyle: 'key' as never })).code).toBe('invalid-option');
});

test('a pin reaches the leaves of nested lists, objects and Maps', () => {
  const value = { p: typed('uint16', { web: { http: 80, other: [81, null] } }) };
  expect(createCodec().encode(value)).toBe('{"p|uint16":{"web":{"http":"80","other":["81",null]}}}');
  expect(errorOf(() => keys.encode({ p: typed('uint8', { a: [[256]] }) })).path).toEqual(['p', 'a', 0, 0]);
  const cycle: unknown[] = [];
  cycle.push(cycle);
  expect(errorOf(() => keys.encode(typed('int', cycle))).code).toBe('limit');
});

test.each([
  ['t|time.Duration:\n  web:\n    read: [1s, 5]', 'invalid-payload', ['t', 'web', 'read', 1], 3],
  ['m|js.Map:\n  a: 1\n  a|int: 2', 'duplicate-key', ['m', 'a'], 3],
  ['m|js.Map:\n  a: 1\n  b|time.duration: 2s', 'misspelt-tag', ['m', 'b'], 3],
  ['m|js.Map: { "|=int": { a: 1 } }', 'invalid-payload', ['m'], 1],
  ['m|js.Map: text', 'invalid-payload', ['m'], 1],
  ['m|int: [[[[1]]]]', 'limit', ['m', 0, 0, 0], 1],
])('%j is refused', (text, code, path, line) => {
  const codec = createCodec({ format: 'yaml', limits: { maxDepth: 4 } });
  expect(errorOf(() => codec.decode(text))).toMatchObject({ code, path, line });
});

test('a user’s adapter for js.Map still gets its own data', () => {
  const own = defineAdapter({
    tag: 'js.Map',
    class: Map,
    toData: (given) => ({ all: [...given] }),
    fromData: ({ all }) => new Map(all),
  });
  const codec = createCodec({ adapters: [own], mapStyle: 'keys' });
  expect(codec.encode(map({ a: 1 }))).toBe('{"|=js.Map":{"all":[["a",1]]}}');
  assertSame(codec.decode(codec.encode(map({ a: 1 }))), map({ a: 1 }));
});

test('a merge in YAML takes the keys under a text tag as they are, at any depth', () => {
  const value = createCodec({ format: 'yaml' }).decode('m|int: [{ x: { <<: { a|int: 1 }, a: 2 } }]');
  assertSame(value, { m: [map({ x: map({ 'a|int': 1n, a: 2n }) })] });
});

test('a reference goes through a Map by its key, in either form', () => {
  const codec = createCodec({ mapStyle: 'keys', references: true });
  const shared = [1n];
  const value = { m: map({ a: map({ b: shared }) }), again: shared };
  expect(codec.encode(value)).toBe('{"m|int":{"a":{"b":["1"]}},"again|js.Ref":"/m/a/b"}');
  const pairs = '{"again|js.Ref":"/m/a/b","m|js.Map":[["a",{"|=int":{"b":["1"]}}]]}';
  assertSame(codec.decode(pairs), value, { identity: true });
});

test('TOML keeps the order of a Map that has a table before a line', () => {
  const value = { m: map({ web: map({ read: s1 }), idle: s2, db: map({ read: s2 }) }) };
  expect(createCodec({ format: TEXT_FORMATS.toml, mapStyle: 'keys' }).encode(value)).toBe(
    '["m|time.Duration"]\nweb = { read = "1s" }\nidle = "2s"\n\n["m|time.Duration".db]\nread = "2s"\n',
  );
});

test('a shape’s text type reaches the leaves too', () => {
  const shape = defineShape({ t: 'time.Duration', p: 'uint16' });
  const text = '{"t":{"web":{"read":"1s"},"db":[["2s"]]},"p":[{"http":80}]}';
  const value = { t: map({ web: map({ read: s1 }), db: [[s2]] }), p: [map({ http: 80 })] };
  assertSame(createCodec({ shape }).decode(text), value);
  expect(createCodec({ shape, mapStyle: 'keys' }).encode(value)).toBe(text);
  expect(errorOf(() => createCodec({ shape }).decode('{"t":{"a":{"b":["x"]}}}')).path).toEqual(['t', 'a', 'b', 0]);
});

test('a shape that types one integer key of a Map leaves the order alone', () => {
  const codec = createCodec({ shape: defineShape({ m: 'js.Map', 'm.1': 'int' }) });
  assertSame(codec.decode('{"m":{"1":5,"2":6}}'), { m: map({ 1: 5n, 2: 6 }) });
});

/** A value with some of its lists and Maps also put into its Maps, which shares them and makes cycles. */
const graph = fc
  .tuple(fc.clone(nested, 1), fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 3 }))
  .map(([[m], links]) => {
    const found = new Set<any>([m]);
    const opens = (item: unknown) => Array.isArray(item) || item instanceof Map;
    for (const item of found)
      if (opens(item)) for (const child of item.values()) if (child && typeof child === 'object') found.add(child);
    const all = [...found];
    for (const [from, to] of links) {
      if (all[from % all.length] instanceof Map) all[from % all.length].set(`k${to % 2}`, all[to % all.length]);
    }
    return { m, last: all.at(-1) };
  });

const anyShape = fc
  .dictionary(
    fc.constantFrom('m', 'm.*', 'm.a', 'm.1', 'm.*.*', 'm.*.b', 'm.**'),
    fc.constantFrom('js.Map', 'js.Map', 'time.Duration', 'time.Time', 'int', 'uint8', 'string'),
    { maxKeys: 3 },
  )
  .map(defineShape);

describe.each(ALL)('%s', (name, format) => {
  const roundTrip = (value: unknown, options: CodecOptions<any>) => {
    const codec = createCodec({ ...options, format });
    return codec.decode(codec.encode(asDocument(format, value)));
  };
  /** Checks that the style changes nothing about what comes back. */
  const check = (value: unknown, options: CodecOptions<any>) => {
    // The format's own types bring some values back changed, in either style.
    const wanted = name.startsWith('native')
      ? roundTrip(value, { ...options, mapStyle: 'pairs' })
      : asDocument(format, value);
    assertSame(roundTrip(value, options), wanted, { identity: !!options.references });
  };

  test('nested Maps come back, in either style and under any options', () => {
    fc.assert(fc.property(nested, styledOptions, check), seeded(200));
  });

  test('so do shared objects and cycles', () => {
    fc.assert(
      fc.property(graph, styledOptions, (value, options) => check(value, { ...options, references: true })),
      seeded(100),
    );
  });

  test('so do they under any shape', () => {
    fc.assert(
      fc.property(nested, anyShape, fc.boolean(), styledOptions, (m, shape, isOwn, options) =>
        check({ m }, { ...options, shape: isOwn ? shapeOf({ m }) : shape }),
      ),
      seeded(150),
    );
    fc.assert(
      fc.property(graph, anyShape, (value, shape) => check(value, { shape, mapStyle: 'keys', references: true })),
      seeded(50),
    );
  });

  test('pins come back as their values, also after a trip under exact', () => {
    fc.assert(
      fc.property(pinned, styledOptions, (m, { mapStyle }) => {
        const wanted = createCodec().decode(createCodec().encode(asDocument(format, { m })));
        assertSame(roundTrip({ m }, { mapStyle }), wanted);
        const exact = roundTrip({ m }, { mapStyle, exact: true });
        assertSame(createCodec().decode(createCodec().encode(exact)), wanted);
      }),
      seeded(50),
    );
  });
});

test.each(['json', 'msgpack', 'cbor'] as const)('the fast paths of %s agree with the plain ones', (format) => {
  const plainFormat = { ...FORMATS[format], bind: undefined } as Format;
  fc.assert(
    fc.property(nested, styledOptions, (m, options) => {
      const [fast, plain] = [createCodec({ ...options, format }), createCodec({ ...options, format: plainFormat })];
      const data = createCodec({ ...options, format, mapStyle: 'keys' }).encode({ m });
      const value = fast.decode(data);
      assertSame(value, plain.decode(data));
      expect(fast.encode(value)).toEqual(plain.encode(value));
    }),
    seeded(200),
  );
});

const STORED: Record<string, string> = JSON.parse(readFileSync('test/golden/json/v1-map-style-keys.json', 'utf8'));

test.each(Object.entries(STORED))('what the style keys first wrote in %s still opens', (name, document) => {
  const format = new Map(ALL).get(name)!;
  assertSame(createCodec({ format }).decode(Buffer.from(document, format.binary ? 'hex' : 'utf8')), [
    { labels: map({ env: 'prod', ttl: s1 }), timeouts: map({ web: map({ read: s1 }), db: [s2] }) },
  ]);
});

test('a query and a token reader go through both forms', () => {
  const value = { labels: map({ env: 'prod' }), t: map({ web: map({ read: s1 }) }) };
  const data = createCodec({ format: 'msgpack', mapStyle: 'keys' }).encode(value);
  assertSame([query(data, 'labels.env'), query(data, 't.*.read')], [['prod'], [s1]]);
  assertSame(createTokenReader(data).read(), value);
});
