// The budget must never refuse ordinary data. Each document here is nearly as large as an HTTP body may be, and is full
// of one kind of value, which is the most that such values can cost.
import { describe, expect, test } from 'vitest';
import { avro, deriveSchema } from '../src/entries/avro.ts';
import { cbor } from '../src/entries/cbor.ts';
import * as library from '../src/entries/index.ts';
import { msgpack } from '../src/entries/msgpack.ts';
import { BINARY_FORMATS } from './support/binary-formats.ts';
import { FORMAT_NAMES } from './support/formats.ts';
import { ordinaryValues } from './support/ordinary-values.mjs';
import { TEXT_FORMATS } from './support/text-formats.ts';

const { createCodec, Decimal, Duration } = library;
type Format = library.Format | (typeof FORMAT_NAMES)[number];
type Make = (index: number) => unknown;

const MiB = 2 ** 20;
const json = createCodec();
const times = (count: number, make: Make) => Array.from({ length: count }, (_, index) => make(index));

const FORMATS: Record<string, Format> = {
  ...Object.fromEntries(FORMAT_NAMES.map((name) => [name, name])),
  'native msgpack': msgpack({ native: true }),
  'native cbor': cbor({ native: true }),
  ...TEXT_FORMATS,
  ...BINARY_FORMATS,
};

/** Writes a list of 95% to 100% of `maxBytes`, and reads it. */
function fillAndRead(format: Format, make: Make): void {
  const isTable = typeof format === 'object' && !!format.rows;
  const toDocument = (items: unknown[]) => (isTable ? items.map((item) => ({ item })) : { items });
  const roomy = createCodec({ format });
  const tight = createCodec({ format, limits: { maxBytes: MiB } });
  const sizeOf = (items: unknown[]) => Buffer.byteLength(roomy.encode(toDocument(items)));

  let count = Math.floor((MiB * 0.98 * 1000) / sizeOf(times(1000, (index) => make(index * 37))));
  let data = roomy.encode(toDocument(times(count, make)));
  for (let tries = 0; tries < 3 && Math.abs(Buffer.byteLength(data) / MiB - 0.975) > 0.025; tries++) {
    count = Math.floor((count * MiB * 0.98) / Buffer.byteLength(data));
    data = roomy.encode(toDocument(times(count, make)));
  }
  expect(Buffer.byteLength(data)).toBeGreaterThan(MiB * 0.95);

  const document = tight.decode(data);
  const items = isTable ? (document as { item: unknown }[]).map(({ item }) => item) : (document as { items: [] }).items;
  expect(items.length).toBe(count);
  const withoutPins = json.decode(json.encode(make(count - 1)));
  expect(json.encode(items.at(-1))).toBe(json.encode(withoutPins));
}

describe.each(Object.entries<Make>(ordinaryValues(library)))('1 MiB of %s opens', (_, make) => {
  test.each(Object.keys(FORMATS))('in %s', (name) => fillAndRead(FORMATS[name] as Format, make));

  test('in Avro for a warehouse', () => {
    const schema = deriveSchema([{ items: times(100, make) }], { profile: 'warehouse' });
    fillAndRead(avro({ schema }), make);
  });
});

const record = (name: string, fields: Record<string, unknown>) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

test.each<[string, unknown, Make]>([
  ['dates', { type: 'int', logicalType: 'date' }, (index) => new Date((19_000 + (index % 900)) * 86_400_000)],
  ['times of day', { type: 'int', logicalType: 'time-millis' }, (index) => Duration.seconds(30_000 + (index % 40_000))],
  ['timestamps', { type: 'long', logicalType: 'timestamp-micros' }, (index) => new Date(1.7e12 + index)],
  [
    'prices',
    { type: 'bytes', logicalType: 'decimal', precision: 9, scale: 2 },
    (index) => new Decimal(`${400 + (index % 5000)}.99`),
  ],
  ['points', record('Point', { x: 'int', y: 'int' }), (index) => ({ x: index % 100, y: index % 50 })],
  ['optional counts', ['null', 'int'], (index) => (index % 3 ? index % 50 : null)],
])("1 MiB of %s opens in another program's Avro schema", (_, items, make) => {
  fillAndRead(avro({ schema: record('List', { items: { type: 'array', items } }) as never }), make);
});
