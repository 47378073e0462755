import { runInNewContext } from 'node:vm';
import { createTRPCClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client';
import { initTRPC, TRPCError } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as exported from '../../src/entries/adapters.ts';
import * as main from '../../src/entries/index.ts';
import { CodecError, createCodec } from '../../src/entries/mini.ts';
import { listen } from '../http/support.ts';
import * as any from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { Money, money } from '../support/fixtures.ts';
import { nested } from '../support/nested-maps.ts';
import { build, REFUSED, SPELLINGS, VALUES } from '../support/vectors.ts';

const { temporalAdapters: _, ...singles } = exported;
const { byteSizeAdapter, complexAdapter, decimalAdapter, durationAdapter, ratAdapter, timeAdapter } = singles;
const full = main.createCodec({ adapters: [money] });
const bare = createCodec();
const rich = createCodec({
  adapters: [byteSizeAdapter, complexAdapter, decimalAdapter, durationAdapter, ratAdapter, timeAdapter, money],
});

const EVERY = Object.values(singles).flat() as main.Adapter[];
const OWN = /^(?:int|\*big\.Int|float64|time\.Time|\[\]uint8|\*url\.URL|js\.(?!Ref).*)$/;

describe.each([
  ['no adapters', bare, (need: string) => OWN.test(need)],
  [
    'every adapter',
    createCodec({ adapters: EVERY }),
    (need: string) => need === 'fine times' || EVERY.some(({ tag }) => tag === need),
  ],
])('the vectors, with %s', (_, codec, has) => {
  const known = <T extends { needs: readonly string[] }>(vectors: T[]) =>
    vectors.filter(({ needs }) => needs.every(has));

  test.each(known(VALUES))('rule $rule: $name', ({ document, value }) => {
    assertSame(codec.decode(document), build(value));
    // There are no pins here, so a sized value is written with the tag of its own type.
    const isSized = JSON.stringify(value).includes('"sized"');
    expect(codec.encode(build(value))).toBe(isSized ? full.encode(build(value)) : document);
  });

  test.each(known(SPELLINGS))('rule $rule: $name', ({ document, spellings }) => {
    for (const spelling of spellings) assertSame(codec.decode(spelling), full.decode(document));
  });

  test.each(known(REFUSED))('rule $rule: $name is refused', ({ documents, path }) => {
    for (const document of documents) {
      const error = errorOf(() => codec.decode(document));
      if (path) expect(error.path, document).toEqual(path);
    }
  });

  test('every other document is refused, with advice', () => {
    for (const { document, needs } of VALUES) {
      if (!needs.every(has))
        expect(errorOf(() => codec.decode(document)).advice, document).toMatch(/dapter|references/);
    }
  });
});

test('it writes what the main entry writes, and each reads the other', () => {
  const keys = main.createCodec({ mapStyle: 'keys' });
  fc.assert(
    fc.property(fc.oneof(any.value, any.value, nested), (value) => {
      const text = full.encode(value);
      fc.pre(!text.includes('acme.Unknown'));
      expect(rich.encode(value)).toBe(text);
      assertSame(rich.serialize(value), full.serialize(value));
      assertSame(full.decode(rich.encode(value)), value);
      assertSame(rich.decode(text), value);
      assertSame(rich.decode(keys.encode(value)), value);
      assertSame(rich.deserialize(full.serialize(value)), value);
    }),
    any.seeded(1000),
  );
});

test('it reads any tree as the main entry does, or refuses it as that does', () => {
  const strict = main.createCodec({ unknownTags: 'error' });
  const codec = createCodec({ adapters: EVERY });
  const tag = fc.constantFrom(
    'int',
    'any',
    'float64',
    'js.Set',
    'js.Map',
    'js.Error',
    'js.map',
    'uint8',
    'x.Y',
    'js.Undefined',
  );
  const key = fc.oneof(
    fc.constantFrom('a', '1', 'message', 'name', 'fields', '__proto__'),
    fc.tuple(fc.constantFrom('a|', '1|', '|=', '|'), tag).map((parts) => parts.join('')),
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom<unknown>('1', '', 'a', 2, 1e21, null, true),
      fc.array(tie('tree'), { maxLength: 2 }),
      { weight: 2, arbitrary: fc.array(fc.tuple(key, tie('tree')), { maxLength: 2 }).map(Object.fromEntries) },
    ),
  }));
  fc.assert(
    fc.property(tree, (node) => {
      const [ours, theirs] = [codec, strict].map(({ decode }) => {
        try {
          return [decode(JSON.stringify(node))];
        } catch (error) {
          return error instanceof main.CodecError ? 'refused' : error;
        }
      });
      assertSame(ours, theirs);
    }),
    any.seeded(3000),
  );
});

test.each([
  ['time.Duration', '1s', 'durationAdapter'],
  ['decimal.Decimal', '1.5', 'decimalAdapter'],
  ['*big.Rat', '1/2', 'ratAdapter'],
  ['complex128', '(1+2i)', 'complexAdapter'],
  ['typedmap.ByteSize', '1KiB', 'byteSizeAdapter'],
  ['time.Time', '2020-01-01T00:00:00+01:00', 'timeAdapter'],
  ['time.Time', '2020-01-01T00:00:00.0001Z', 'timeAdapter'],
])('%s %s names %s, when it is read and when it is written', (tag, text, name) => {
  const document = JSON.stringify({ [`a|${tag}`]: text });
  for (const run of [() => bare.decode(document), () => bare.encode(full.decode(document))]) {
    expect(errorOf(run)).toMatchObject({ path: ['a'], advice: expect.stringContaining(`add ${name} from`) });
  }
});

test('each built-in tag that it lacks names the export that reads it', () => {
  for (const [name, adapter] of Object.entries(singles)) {
    const { tag } = adapter as main.Adapter;
    if (tag && !OWN.test(tag)) expect(errorOf(() => bare.decode(`{"a|${tag}":"1"}`)).advice).toContain(` ${name} `);
  }
  expect(errorOf(() => bare.decode('{"a|temporal.Instant":""}')).advice).toContain('temporalAdapters');
  expect(errorOf(() => bare.decode('[{"a|shop.Money":1}]')).message).toBe(
    'Unknown tag "shop.Money"; add an adapter for it (at [0].a)',
  );
});

const cycle: Record<string, unknown> = {};
cycle.self = cycle;

test.each([
  ['a function', () => {}, 'unsupported-value'],
  ['a symbol', Symbol(), 'unsupported-value'],
  ['an instance', new Money(1n, 'EUR'), 'unsupported-value'],
  ['a subclass', new (class extends Map {})(), 'unsupported-value'],
  ['a subclass of bytes', new (class extends Uint8Array {})(), 'unsupported-value'],
  ['a promise', Promise.resolve(), 'unsupported-value'],
  ['a hole', new Array(2 ** 30), 'unsupported-value'],
  ['a Date with a property', Object.assign(new Date(0), { zone: 1 }), 'invalid-value'],
  ['a Map with a property', Object.assign(new Map([['a', 1n]]), { b: 1 }), 'invalid-value'],
  ['a used pattern', Object.assign(/a/g, { lastIndex: 1 }), 'invalid-value'],
  ['a long bigint', 10n ** 10_000n, 'limit'],
  ['a cycle', cycle, 'cycle'],
])('%s is refused as by the main entry', (_, value, code) => {
  const [ours, theirs] = [bare, main.createCodec()].map(({ encode }) => errorOf(() => encode({ a: [value] })));
  expect([ours!.code, theirs!.code, ours!.path]).toEqual([code, code, theirs!.path]);
  expect(ours).toBeInstanceOf(CodecError);
});

test('depth and digits are bounded', () => {
  const deep = (levels: number) => '['.repeat(levels) + ']'.repeat(levels);
  expect(bare.encode(bare.decode(deep(256)))).toBe(deep(256));
  expect(bare.decode(`{"a|*big.Int":"-${'9'.repeat(10_000)}"}`)).toEqual({ a: 1n - 10n ** 10_000n });
  expect(errorOf(() => bare.encode(JSON.parse(deep(257)))).code).toBe('limit');
  for (const text of [
    deep(257),
    deep(100_000),
    `{"a|int":${deep(300)}}`,
    `${'{"|=js.Set":'.repeat(50_000)}[]${'}'.repeat(50_000)}`,
    `${'{"|=js.Set":'.repeat(300)}[]${'}'.repeat(300)}`,
    '9'.repeat(10_001),
    `{"a|*big.Int":"${'9'.repeat(10_001)}"}`,
    `{"a|*big.Int":"0x${'f'.repeat(9000)}"}`,
  ]) {
    expect(errorOf(() => bare.decode(text)).code).toBe('limit');
  }
});

test.each([
  '{"__proto__":{"bad":1},"constructor":{"prototype":{"bad":1}}}',
  '{"__proto__|js.Set":[1]}',
  '{"m|int":{"__proto__":"1"}}',
  '{"e|js.Error":{"name":"Error","message":"","fields":{"__proto__":{"bad":1}}}}',
])('%s changes no prototype', (text) => {
  assertSame(bare.decode(text), full.decode(text));
  expect(bare.encode(bare.decode(text))).toBe(text);
  expect('bad' in {}).toBe(false);
});

test('it takes Buffers, subclasses of errors, and the values of another frame', () => {
  const foreign = runInNewContext(
    '({ a: [new Date(0)], b: new Map([[1, new Set()]]), c: Uint8Array.of(1), d: new TypeError("x") })',
  );
  const value = [
    foreign,
    Buffer.from('abc').subarray(1),
    new (class Late extends RangeError {
      override name = 'Late';
    })('x'),
    Object.create(null),
  ];
  expect(bare.encode(value)).toBe(full.encode(value));
});

test('a later adapter wins, also over a built-in one, and its methods keep their this', () => {
  const epoch = {
    tag: 'shop.Epoch',
    class: Date,
    unit: 1000,
    toText(date: Date) {
      return `${+date / this.unit}`;
    },
    fromText(text: string) {
      return new Date(+text * this.unit);
    },
  };
  const codec = createCodec({ adapters: [epoch] });
  expect(codec.encode([new Date(2000)])).toBe('{"|=shop.Epoch":["2"]}');
  expect(codec.decode('{"a|shop.Epoch":2,"b|time.Time":"1970-01-01"}')).toEqual({ a: new Date(2000), b: new Date(0) });
});

test.each([
  { references: true },
  { adapters: [{ tag: 'a.B', class: Map }] },
  { adapters: [{ ...money, tag: 'a|b' }] },
  { adapters: [null] },
  { adapters: 1 },
  null,
])('the options %j are refused', (options) =>
  expect(errorOf(() => createCodec(options as never)).code).toBe('invalid-option'),
);

test('an error’s trace starts at the caller, and its message is printable', () => {
  const error = errorOf(() => bare.decode('{"\\u001b[2J|int":"x"}'));
  expect(error.stack?.split('\n')[1]).toContain('codec.test.ts');
  expect(error.message).toBe('Cannot read int: expected a whole number (at  [2J)');
});

test.each(Object.entries({ httpLink, httpBatchLink, httpBatchStreamLink }))(
  'it is tRPC’s transformer against a server on the main entry, over %s',
  async (_, link: any) => {
    const t = initTRPC.create({ transformer: full });
    const anyInput = t.procedure.input((value) => value);
    const router = t.router({
      look: anyInput.query(({ input }) => input),
      change: anyInput.mutation(({ input }) => input),
      refuse: t.procedure.query(() => Promise.reject(new TRPCError({ code: 'FORBIDDEN', message: 'Not yours' }))),
    });
    const { url, close } = await listen(createHTTPHandler({ router }));
    try {
      const client = createTRPCClient<typeof router>({ links: [link({ url, transformer: rich })] });
      const order = {
        id: 7n,
        at: new Date(0),
        tags: new Set(['a']),
        price: new main.Decimal('1.5'),
        fee: new Money(5n, 'EUR'),
      };
      const values = [order, new Map([['a', 1n]]), -0, null, undefined, { 'a|int': 'text' }];
      assertSame(await Promise.all(values.map((value) => client.look.query(value))), values);
      assertSame(await Promise.all(values.map((value) => client.change.mutate(value))), values);
      await expect(client.refuse.query()).rejects.toMatchObject({ message: 'Not yours', data: { code: 'FORBIDDEN' } });
    } finally {
      await close();
    }
  },
);
