import { expect, test } from 'vitest';
import { createCodec, typed } from '../../../src/entries/index.ts';
import { randomFor } from '../../fuzz/mutate.ts';
import { Pairs } from '../../interop/avro/schema-pairs.ts';
import { seeded } from '../../support/arbitraries.ts';
import { assertSame, errorOf } from '../../support/assert.ts';
import { codecOf, hex, logical, record, toHex, withSchema } from './support.ts';

const exact = { exact: true };
const fixed = (name: string) => ({ type: 'fixed', name, size: 1 });
const enumOf = (name: string) => ({ type: 'enum', name, symbols: ['A'] });
const EVENTS = [record('shop.Created', { id: 'long' }), record('shop.Deleted', { id: 'long' })];

test.each<[string, unknown[], ...string[]]>([
  ['int and double', ['int', 'double'], '000a', '020000000000001440'],
  ['float and double', ['float', 'double'], '000000003f', '02000000000000e03f'],
  ['date and timestamp', [logical('int', 'date'), logical('long', 'timestamp-millis')], '0000', '0200'],
  ['enum and string', [enumOf('E'), 'string'], '0000', '020241'],
  ['two enums', [enumOf('E'), enumOf('F')], '0000', '0200'],
  ['map and record', [{ type: 'map', values: 'int' }, record('R', { a: 'int' })], '000202610200', '0202'],
  ['bytes and fixed', ['bytes', fixed('F')], '000207', '0207'],
  ['text and a local time', ['string', logical('long', 'local-timestamp-millis')], '0000', '0200'],
  ['two records', EVENTS, '0002', '0202'],
])('exact keeps the branch of %s, also by way of JSON', (_, schema, ...datums) => {
  const [codec, json] = [withSchema(schema, exact), createCodec(exact)];
  for (const datum of datums) {
    const value = codec.decode(hex(datum));
    expect(toHex(codec.encode(value))).toBe(datum);
    expect(toHex(codec.encode(json.decode(json.encode(value))))).toBe(datum);
  }
});

test('and so it does for random schemas', () => {
  const { seed, numRuns } = seeded(1000);
  const json = createCodec(exact);
  for (let index = 0; index < numRuns; index++) {
    const pairs = new Pairs(randomFor(seed, index));
    const schema = pairs.schema();
    const [codec, datum] = [withSchema(schema, { ...exact, references: index % 2 === 0 }), pairs.datum(schema)];
    const back = codec.encode(json.decode(json.encode(codec.decode(datum))));
    expect([schema, toHex(back)]).toEqual([schema, toHex(datum)]);
  }
});

test('only a value that would stray is pinned, and only under exact', () => {
  const schema = [enumOf('E'), 'string', ...EVENTS];
  const read = (datum: string) => withSchema(schema, exact).decode(hex(datum));
  assertSame(['0000', '020242', '020241', '0602'].map(read), [
    'A',
    'B',
    typed('avro.Branch[string]', 'A'),
    typed('avro.Branch[shop.Deleted]', { 'id|int': '1' }),
  ]);
  assertSame(withSchema(schema).decode(hex('0602')), { id: 1n });
  assertSame(codecOf({ schema, pinBranches: true }, exact).decode(hex('0602')), typed('shop.Deleted', { id: 1n }));
});

test('a pin of a branch that the union lacks is refused', () => {
  const error = errorOf(() => withSchema(['null', EVENTS[0]]).encode(typed('avro.Branch[shop.Deleted]', { id: 1 })));
  expect(error.message).toContain('found a value of avro.Branch[shop.Deleted]');
});

test.each<[unknown[], string]>([
  [['int', 'double'], '0000000000001440'],
  [[enumOf('E'), 'string'], '0241'],
  [[fixed('F'), 'bytes'], '0207'],
  [[logical('int', 'date'), logical('long', 'timestamp-millis')], '00'],
  [[record('R', { a: 'int' }), { type: 'map', values: 'int' }], '0202610200'],
  [EVENTS, '02'],
])('the second branch of %j takes its pin where it stands alone', (schema, datum) => {
  const value = withSchema(schema, exact).decode<any>(hex(`02${datum}`));
  expect(value.tag).toMatch(/^avro.Branch/);
  expect(toHex(withSchema(schema[1] as object).encode(value))).toBe(datum);
});
