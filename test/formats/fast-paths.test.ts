import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { FORMATS } from '../../src/entries/common/named-formats.ts';
import {
  CodecError,
  type CodecOptions,
  createCodec,
  defineAdapter,
  type Format,
  typed,
} from '../../src/entries/index.ts';
import { key, options, seeded, value } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { FIXTURES, Holder, holder, Money, money } from '../support/fixtures.ts';
import { BINARY, damage, toHex } from './bytes-support.ts';

type Options = Omit<CodecOptions, 'format'>;

function outcome(run: () => unknown): unknown {
  try {
    return { result: run() };
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return { ...error, message: error.message };
  }
}

const int64 = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n),
  // Around the places where a digit or a word carries.
  fc
    .tuple(fc.constantFrom(2n, 10n, -2n, -10n), fc.bigInt(0n, 64n), fc.bigInt(-2n, 2n))
    .map(([base, power, step]) => base ** power + step),
  fc.tuple(fc.bigInt(-(10n ** 10n), 10n ** 10n), fc.bigInt(-600n, 600n)).map(([top, step]) => top * 10n ** 9n + step),
);
const date = fc
  .tuple(fc.integer({ min: -6.3e13, max: 2.6e14 }), fc.constantFrom(1, 10, 100, 1000, 86_400_000))
  .map(([time, unit]) => new Date(time - (time % unit)));
const refused = fc.constantFrom<unknown>(
  '\ud83d',
  { '\ud83d': 1 },
  Symbol(),
  new WeakMap(),
  new Array(1),
  Object.assign([1], { 2: 1 }),
  Object.assign([1n], { 2: 1n }),
  Object.assign(new Date(0), { extra: 1 }),
  Object.assign(new Set(), { extra: 1 }),
  Object.assign(new Map([['a', 1n]]), { extra: 1 }),
  Object.create(Date.prototype),
  Object.create(Array.prototype),
);
const name = fc.oneof({ weight: 9, arbitrary: fc.constantFrom('a', 'b', 'id', 'größe', '7', 'k'.repeat(40)) }, key);

/** Mostly what the fast path does itself, with all else mixed in. */
const common = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.string({ unit: 'binary' }), fc.maxSafeInteger(), fc.double(), fc.boolean(), int64, date),
    { weight: 3, arbitrary: fc.array(fc.tuple(name, tie('value')), { maxLength: 4 }).map(Object.fromEntries) },
    fc.array(tie('value'), { maxLength: 3 }),
    fc.oneof(
      fc.array(int64),
      fc.array(
        fc.oneof({ weight: 6, arbitrary: fc.integer() }, fc.constantFrom<unknown>(0.5, -0, typed('int', 2), 'x')),
      ),
      fc.array(fc.tuple(name, fc.nat()), { maxLength: 3 }).map((pairs) => new Map(pairs)),
      fc.array(date),
      fc.array(fc.tuple(name, int64), { maxLength: 3 }).map((pairs) => new Map(pairs)),
      fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
      tie('value').map((content) => new Holder(content)),
      fc.constantFrom<unknown>(new Money(1n, 'EUR'), typed('any', 1n), typed('uint8', 1), undefined, null),
      value,
    ),
  ),
})).value;

const dateAsData = defineAdapter({ tag: 'my.Date', class: Date, toData: Number, fromData: (time) => new Date(time) });
const otherTime = defineAdapter({ tag: 'time.Time', class: Date, toText: () => 'now', fromText: () => new Date(1) });
/** An adapter whose test takes some plain values. It writes their kind, since only the bytes are compared. */
const claiming = (test: (value: any) => boolean) =>
  defineAdapter({ tag: 'my.Claimed', test, toText: (value) => typeof value, fromText: (text) => text });
const claims = fc
  .constantFrom<(value: any) => boolean>(
    () => false,
    (value) => typeof value === 'string' && value.length % 2 === 0,
    (value) => typeof value === 'number' && value > 0,
    (value) => typeof value === 'bigint' && value > 0n,
    (value) => value === null || value === true,
    (value) => value instanceof Date || value instanceof Map,
    (value) => Array.isArray(value) && value.length === 1,
    (value) => value?.a !== undefined,
  )
  .map(claiming);
const settings: fc.Arbitrary<Options> = fc.oneof(
  { weight: 3, arbitrary: fc.constant({ adapters: [money, holder] }) },
  options.map((given) => ({ ...given, adapters: [money, holder] })),
  { weight: 2, arbitrary: fc.constant<Options>({ adapters: [money, holder], integers: 'number' }) },
  {
    weight: 3,
    arbitrary: fc.record({
      adapters: claims.map((adapter) => [money, holder, adapter]),
      integers: fc.constantFrom<Options['integers']>('bigint', 'number'),
    }),
  },
  fc.nat(4).map((depth) => ({ adapters: [money, holder], limits: { maxDepth: depth + 1 } })),
  fc.constantFrom<Options>(
    { defaults: false },
    { defaults: false, integers: 'number' },
    { unknownTags: 'error', limits: { maxDigits: 5 } },
    { limits: { maxBytes: 40 } },
    { unsafeIntegers: 'bigint' },
    { adapters: [dateAsData] },
    { adapters: [otherTime], fallback: (_, path) => path.join() },
  ),
);

describe.each(['json', ...BINARY] as const)('writing %s', (format) => {
  const plainFormat = { ...FORMATS[format], bind: undefined } as Format;
  const spell = (wire: string | Uint8Array) => (typeof wire === 'string' ? wire : toHex(wire));

  test('the fast and the plain path give the same document, or the same error', () => {
    const input = fc.oneof({ weight: 5, arbitrary: common }, fc.record({ a: common, b: fc.array(refused) }), refused);
    fc.assert(
      fc.property(fc.array(input, { maxLength: 4 }), settings, (values, given) => {
        const [fast, plain] = [createCodec({ ...given, format }), createCodec({ ...given, format: plainFormat })];
        for (const item of [...values, values]) {
          expect(outcome(() => spell(fast.encode(item)))).toEqual(outcome(() => spell(plain.encode(item))));
        }
      }),
      seeded(1000),
    );
  });

  test('they agree on a large document, whose texts start and end with spaces', () => {
    const row = (index: number) => (index % 3 ? ' '.repeat(index % 50) : { id: BigInt(index), at: [' a ', index] });
    const rows = Array.from({ length: 9000 }, (_, index) => row(index));
    const original = { rows, byName: Object.fromEntries(rows.map((item, index) => [` k${index}`, item])) };
    const wire = createCodec({ format }).encode(original);
    expect(spell(wire) === spell(createCodec({ format: plainFormat }).encode(original))).toBe(true);
  });

  test.each<Options>([{}, { integers: 'number' }, { adapters: [claiming((value) => value === 'mine')] }])(
    'common values never take the plain path under %j',
    (given) => {
      const write = vi.fn();
      const codec = createCodec({ ...given, format: { ...FORMATS[format], write, viaDoubles: undefined } as Format });
      const wire = codec.encode({ id: 5n, n: 1, list: [[1, 2], ['mine']], at: new Date(5), tags: new Set([1]) });
      expect([wire.length > 0, write.mock.calls]).toEqual([true, []]);
    },
  );
});

describe.each(BINARY)('%s', (format) => {
  const plainFormat = { ...FORMATS[format], bind: undefined } as Format<Uint8Array>;
  const both = (given?: Options) =>
    [createCodec({ ...given, format }), createCodec({ ...given, format: plainFormat })] as const;

  test('they read the same values, or give the same error, also from damaged documents', () => {
    fc.assert(
      fc.property(common, fc.array(damage, { minLength: 6 }), settings, (original, edits, given) => {
        const [fast, plain] = both(given);
        const bytes = createCodec({ format, separator: given.separator, adapters: [money, holder] }).encode(original);
        for (const data of [bytes, bytes, ...edits.map((edit) => edit(bytes))]) {
          const [left, right] = [outcome(() => fast.decode(data)), outcome(() => plain.decode(data))];
          assertSame(left, right);
        }
      }),
      seeded(300),
    );
  });

  test('they agree on the fixtures', () => {
    for (const fixture of FIXTURES) {
      const [fast, plain] = both(fixture.options);
      expect(toHex(fast.encode(fixture.value))).toBe(toHex(plain.encode(fixture.value)));
    }
  });

  test('they agree on every int and Date', () => {
    const [fast, plain] = both();
    fc.assert(
      fc.property(int64, date, (id, at) => {
        const bytes = fast.encode({ id, at });
        expect(toHex(bytes)).toBe(toHex(plain.encode({ id, at })));
        assertSame(fast.decode(bytes), { id, at });
      }),
      seeded(1000),
    );
  });

  test('they agree on texts that are nearly an int or a Date', () => {
    const pairs = [both(), both({ integers: 'number' })];
    const raw = createCodec({ format, separator: '#' });
    const texts = ['-0', '007', '999999999', '9223372036854775807', '-9223372036854775808', '2024-02-29T23:59:59.12Z'];
    fc.assert(
      fc.property(
        fc.constantFrom(...texts),
        fc.nat(23),
        fc.constantFrom('', ...'0123689/:-+.Zz '),
        (text, at, char) => {
          const bytes = raw.encode({
            [/T/.test(text) ? 'a|time.Time' : 'a|int']: text.slice(0, at) + char + text.slice(at + 1),
          });
          for (const [fast, plain] of pairs)
            assertSame(
              outcome(() => fast.decode(bytes)),
              outcome(() => plain.decode(bytes)),
            );
        },
      ),
      seeded(1500),
    );
  });

  test('common values never take the plain path', () => {
    const [write, read] = [vi.fn(), vi.fn()];
    const codec = createCodec({ format: { ...FORMATS[format], write, read } as Format, adapters: [money] });
    const row = { id: 5n, at: new Date(5), tags: new Set(['é']), by: new Map([['a', 1n]]), cost: new Money(1n, 'EUR') };
    const original = { rows: [row, { ...row, id: [1n], more: [0.5, -1, null, 1n, undefined, Uint8Array.of(1)] }] };
    assertSame(codec.decode(codec.encode(original)), original);
    expect([write.mock.calls, read.mock.calls]).toEqual([[], []]);
  });

  test('more keys than the cache holds', () => {
    const [fast, plain] = both();
    const wide = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`k${index}`, index % 2 ? 1n : 1]));
    for (const original of [wide, { k1: 1, ['k'.repeat(200)]: 1n }, wide]) {
      expect(toHex(fast.encode(original))).toBe(toHex(plain.encode(original)));
      assertSame(fast.decode(fast.encode(original)), original);
    }
    for (const twin of ['k0|int', 'k2998|int', 'k2999']) {
      const bytes = createCodec({ format, separator: '#' }).encode({
        ...(plain.serialize(wide) as object),
        [twin]: '1',
      });
      expect(errorOf(() => fast.decode(bytes)).code).toBe('duplicate-key');
    }
  });

  test('an adapter may call the codec, and an error deep inside is not retried at every level', () => {
    const fromData = vi.fn((bytes: Uint8Array) => new Holder(codec.decode(bytes)));
    const nested = defineAdapter({ tag: 'my.Nest', class: Holder, toData: (it) => codec.encode(it.content), fromData });
    const codec = createCodec({ format, adapters: [nested] });
    let original: unknown = 'end';
    for (let level = 0; level < 12; level++) original = { before: level, inner: new Holder(original), after: 1n };
    const bytes = codec.encode(original);
    assertSame(codec.decode(bytes), original);

    bytes[Buffer.from(bytes).indexOf('end')] = 0xff;
    fromData.mockClear();
    expect(errorOf(() => codec.decode(bytes)).code).toBe('invalid-payload');
    expect(fromData).toHaveBeenCalledTimes(24);
  });
});
