import { expect, test } from 'vitest';
import type { LogicalType } from '../../../src/entries/avro.ts';
import { typed } from '../../../src/entries/index.ts';
import { createSerde } from '../../../src/entries/registry.ts';
import { assertSame, errorOf, rejectionOf } from '../../support/assert.ts';
import { arrayOf, codecOf, field, fileOf, logical, record, recordsOf, withSchema } from './support.ts';

class Length {
  constructor(
    readonly count: number,
    readonly unit: unknown,
  ) {}
}
const length: LogicalType<Length, number> = {
  name: 'length',
  test: (value) => value instanceof Length,
  toBase(value, { unit }) {
    if (value.unit !== unit) throw new Error(`the unit must be ${unit}`);
    return value.count;
  },
  fromBase: (count, { unit }) => (count < 0 ? BigInt('no') : new Length(count, unit)) as Length,
};
class Span {
  constructor(
    readonly size: Length,
    readonly since: Date,
  ) {}
}
const span: LogicalType<Span, Span> = {
  name: 'span',
  test: (value) => value instanceof Span,
  toBase: (value) => ({ ...value }),
  fromBase: ({ size, since }) => new Span(size, since),
};
const logicalTypes = [length, span];
const METRES = logical('int', 'length', { unit: 'm' });
const MILLIS = logical('long', 'timestamp-millis');
const metres = (count: number) => new Length(count, 'm');

const schema = record('Row', {
  one: METRES,
  some: arrayOf(['null', 'double', METRES, record('Span', { size: METRES, since: MILLIS }, { logicalType: 'span' })]),
  byName: { type: 'map', values: 'Span' },
});
const spanOf = (count: number) => new Span(metres(count), new Date(count));
const row = () => ({ one: metres(1), some: [null, 2, metres(3), spanOf(4)], byName: { a: spanOf(5) } });

test.each([{}, { references: true }, { fallback: String }, { exact: true }])(
  'own logical types come back under %o',
  (options) => {
    const codec = codecOf({ schema, logicalTypes }, options);
    const bytes = codec.encode(row());
    assertSame(codec.decode(bytes), row());
    const base = (size: number) => ({ size, since: new Date(size) });
    assertSame(withSchema(schema).decode(bytes), { one: 1, some: [null, 2, 3, base(4)], byName: { a: base(5) } });
    const alone = codecOf({ schema: METRES, logicalTypes }, options);
    assertSame(alone.decode(alone.encode(metres(1))), metres(1));
  },
);

test('they apply to files, defaults, the JSON encoding and a serde', async () => {
  const file = await fileOf([row()], { schema, logicalTypes });
  assertSame(await recordsOf(file, { logicalTypes }), [row()]);
  const readerSchema = record('Row', { added: field(METRES, { default: 9 }) });
  assertSame(await recordsOf(file, { readerSchema, logicalTypes }), [{ added: metres(9) }]);
  const json = codecOf({ schema, logicalTypes, encoding: 'json' });
  assertSame(json.decode(json.encode(row())), row());
  const serde = createSerde({ schema, logicalTypes });
  assertSame(await serde.decode(await serde.encode('rows', row())), row());
});

test('one can replace a built-in type, and leaves the same values elsewhere alone', () => {
  const text: LogicalType<string, bigint> = {
    name: 'timestamp-millis',
    test: (value) => typeof value === 'string',
    toBase: (value) => BigInt(Date.parse(value)),
    fromBase: (time) => new Date(Number(time)).toISOString(),
  };
  const codec = codecOf(
    { schema: record('R', { at: MILLIS, note: ['null', 'string'], name: 'string' }), logicalTypes: [text] },
    { references: true },
  );
  const value = { at: '2020-01-02T03:04:05.000Z', note: 'a', name: 'b' };
  assertSame(codec.decode(codec.encode(value)), value);
});

test('exact keeps the branch of a record that holds one', () => {
  const codec = codecOf(
    { schema: ['A', 'B'].map((name) => record(name, { size: METRES })), logicalTypes },
    { exact: true },
  );
  const value = typed('B', { size: metres(1) });
  assertSame(codec.decode(codec.encode(value)), value);
});

test('their errors have a place', () => {
  const codec = codecOf({ schema, logicalTypes });
  const fault = (run: () => unknown) => (({ code, path, reason }) => [code, path, reason])(errorOf(run));
  expect(fault(() => codec.encode({ ...row(), one: 1 }))).toEqual([
    'schema-mismatch',
    ['one'],
    'Expected length, found 1',
  ]);
  expect(fault(() => codec.encode({ ...row(), some: [new Length(1, 'ft')] }))).toEqual([
    'invalid-value',
    ['some', 0],
    expect.stringContaining('must be m'),
  ]);
  expect(fault(() => codec.decode(codec.encode({ ...row(), one: metres(-1) }))).slice(0, 2)).toEqual([
    'invalid-payload',
    ['one'],
  ]);
  expect(errorOf(() => codecOf({ logicalTypes: [{ name: 'x' } as LogicalType] })).code).toBe('invalid-option');
  expect(errorOf(() => codecOf({ logicalTypes, samples: [1] })).code).toBe('invalid-option');
});

test.each([
  [MILLIS, 2n ** 63n - 1n],
  [logical('int', 'time-millis'), 86_400_000],
  [logical('string', 'uuid'), ''],
  [logical('bytes', 'decimal', { precision: 1 }), Uint8Array.of(99)],
])('baseTypes reads what breaks %o, and the error names it', async (type, a) => {
  const file = await fileOf([{ a }], { schema: record('R', { a: ['null', type] }), baseTypes: true });
  expect((await rejectionOf(recordsOf(file))).message).toContain('baseTypes: true');
  assertSame(await recordsOf(file, { baseTypes: true }), [{ a }]);
});

test('a change of unit is a conflict under baseTypes too', () => {
  const readerSchema = logical('long', 'timestamp-micros');
  expect(errorOf(() => codecOf({ schema: MILLIS, readerSchema, baseTypes: true })).code).toBe('incompatible-schema');
});
