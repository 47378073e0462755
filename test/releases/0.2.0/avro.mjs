// `typed-map-codec/avro`
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { createCodec, typed } from 'typed-map-codec';
import {
  avro,
  bzip2,
  canonicalForm,
  checkCompatibility,
  confluentAvro,
  createComparator,
  createSchemaBuilder,
  createValidator,
  deriveSchema,
  encodeAppended,
  fingerprint,
  parseSchemas,
  randomValues,
  readHeader,
  schemaName,
  toTypeScript,
  xz,
} from 'typed-map-codec/avro';
import {
  blocksOf,
  checkAvroValueOptions,
  checkValueOptions,
  coins,
  collect,
  compressedOrders,
  container,
  dimes,
  fails,
  flip,
  has,
  hex,
  illegal,
  Money,
  money,
  notedOrder,
  order,
  record,
  same,
  timestamp,
  trip,
  unhex,
} from './support.mjs';

const using = (options) => createCodec({ format: avro(options) });
const read = (bytes, options) => collect(using(options).decodeStream([bytes]));
const values = [{ id: 1n }, { id: 2n }];
const outer = record('Outer', { order: 'Order' });
const union = [order, record('Refund', { id: 'long' })];
const moneyText = { type: 'string', 'tmc.tag': 'shop.Money' };

test('avro: schemas and values', async () => {
  await checkAvroValueOptions((schema, value, options) => trip(using({ schema, ...options }), value));
  same(hex(using({ schema: dimes, logicalTypes: [coins] }).encode(new Money(50n))), '0a');
  same(hex(using({ samples: values }).encode({ id: 27n })), '36');
  same(trip(using({ schema: order, readerSchema: notedOrder }), { id: 1n }), { id: 1n, note: 'none' });
  same(trip(using({ schema: outer, types: [order] }), { order: { id: 1 } }), { order: { id: 1n } });
  same(trip(using({ schema: illegal, strict: false }), { 'max-age': 1 }), { 'max-age': 1 });

  same(trip(using({ schema: union, pinBranches: false }), typed('Refund', { id: 1n })), { id: 1n });
  const exact = createCodec({ format: avro({ schema: union }), exact: true });
  has(exact.decode(unhex('0202')), { tag: 'avro.Branch[Refund]' });
  same(hex(exact.encode(exact.decode(unhex('0202')))), '0202');
});

test('avro: encodings', async () => {
  const write = (encoding) => using({ schema: order, encoding }).encode({ id: 1n });
  same([hex(write('binary')), hex(write('raw')), write('json')], ['02', '02', '{"id":1}']);
  same(await read(write('container')), [{ id: 1n }]);
  const newer = using({ schema: notedOrder, encoding: 'single-object', writerSchemas: [order] });
  same(newer.decode(write('single-object')), { id: 1n, note: 'none' });
  same(hex(await container({ schema: order, encoding: 'raw' }, values)), '0204');
  same(await read(unhex('0204'), { schema: order, encoding: 'raw' }), values);
});

test('containers', async () => {
  const options = { schema: order, codec: 'flip', codecs: [flip], metadata: { by: 'me' }, blockSize: 1 };
  const bytes = await container(options, values);
  const header = await readHeader(Readable.from([bytes]));
  same([header.schema, header.codec, header.metadata.by, blocksOf(bytes)], [order, 'flip', 'me', 2]);
  same(await collect(using({ codecs: [flip] }).decodeStream(header.chunks)), values);
  const source = Readable.from([bytes, new Uint8Array()]);
  await (await readHeader(source)).close();
  assert.ok(source.destroyed);
  const large = await container({ metadata: { text: 'x'.repeat(200_000) } }, values);
  await fails(() => readHeader(large, { limits: { maxBytes: 1000 } }), 'limit');

  // A stream writes its header once it has seen `sampleSize` records.
  for (const sampleSize of [1, 3]) {
    let seen = 0;
    function* endless() {
      for (;;) yield { id: BigInt(++seen) };
    }
    const chunks = using({ sampleSize, blockSize: 1 }).encodeStream(endless());
    await chunks.next();
    await chunks.return();
    same(seen, sampleSize);
  }
});

for (const [name, codec] of Object.entries({ bzip2, xz })) {
  test(name, async () => {
    same(codec.name, name);
    same(await read(await compressedOrders(name), { codecs: [codec] }), values);
  });
}

for (const [name, derive] of Object.entries({
  deriveSchema,
  createSchemaBuilder(samples, options) {
    const builder = createSchemaBuilder(options);
    for (const sample of samples) builder.add(sample);
    return builder.schema();
  },
  avro: async (samples, options) => (await readHeader(await container(options, samples))).schema,
})) {
  test(`deriving by ${name}`, async () => {
    const named = await derive([{ a: { k: 'x' } }], { name: 'Game', namespace: 'club', maps: ['a'] });
    same([schemaName(named), named.fields[0].type], ['club.Game', { type: 'map', values: 'string' }]);
    const table = await derive([{ name: 'a', price: 1.5 }], { profile: 'warehouse' });
    has(table.fields[0], { name: 'name', type: ['null', 'string'], default: null });
    has(table.fields[1], { name: 'price', type: ['null', 'double'], default: null });
    same(trip(using({ schema: table }), { name: 'b' }), { name: 'b', price: null });
  });
}

test("deriveSchema takes the codec's options", () =>
  checkValueOptions((value, options) => {
    const format = avro({ schema: deriveSchema([value], options) });
    return trip(createCodec({ format, ...options }), value);
  }));

test('the tools for one schema', () => {
  const full = canonicalForm(timestamp, { full: true });
  same([canonicalForm(timestamp), JSON.parse(full)], ['"long"', timestamp]);
  same(hex(fingerprint('int', { algorithm: 'crc-64' })), '8f5c393f1ad57572');
  for (const algorithm of ['md5', 'sha-256'])
    same(hex(fingerprint(timestamp, { algorithm, full: true })), createHash(algorithm).update(full).digest('hex'));
  has(checkCompatibility({ reader: notedOrder, writer: order }), { compatible: true, reasons: [] });
  const refused = checkCompatibility({ reader: 'int', writer: 'string' });
  same([refused.compatible, typeof refused.reasons[0]], [false, 'string']);
});

test('every tool takes types and strict', async () => {
  const first = (schema, options) => randomValues(schema, options).next().value;
  for (const tool of [
    canonicalForm,
    fingerprint,
    schemaName,
    toTypeScript,
    first,
    (reader, options) => checkCompatibility({ reader, writer: reader, ...options }).compatible,
    (schema, options) => createValidator(schema, options)(first(schema, options)).length === 0,
    (schema, options) => createComparator(schema, { ...options, encoded: true })(unhex('02'), unhex('04')) < 0,
    (schema, options) => createCodec({ format: confluentAvro({ schema, ...options }) }).decode(unhex('000000000102')),
  ]) {
    assert.ok(tool(outer, { types: [order] }));
    assert.ok(tool(illegal, { strict: false }));
    for (const wrong of [outer, illegal]) await fails(() => tool(wrong), 'invalid-schema');
  }
});

test('parseSchemas', async () => {
  const state = '{"type":"enum","name":"shop.State","symbols":["NEW","PAID"]}';
  const set = parseSchemas({
    'order.avdl': 'namespace shop; record Order { long id; State state = "NEW"; }',
    'state.avsc': state,
  });
  same([...set.names].sort(), ['shop.Order', 'shop.State']);
  same([schemaName(set.schema()), schemaName(set.schema('State'))], ['shop.Order', 'shop.State']);
  same(trip(using({ schema: 'shop.Order', types: set.types() }), { id: 1n }), { id: 1n, state: 'NEW' });

  const idl = 'protocol Shop { import schema "state.avsc"; shop.State get(long id); }';
  const protocol = parseSchemas(idl, { read: (path) => (path === 'state.avsc' ? state : undefined) }).protocol();
  same([protocol.protocol, protocol.messages.get.request], ['Shop', [{ name: 'id', type: 'long' }]]);
  same(parseSchemas(JSON.stringify(illegal), { strict: false }).names, ['Odd']);
  await fails(() => parseSchemas({ 'odd.avsc': JSON.stringify(illegal) }), 'invalid-schema', { file: 'odd.avsc' });
  await fails(() => parseSchemas(state, { limits: { maxBytes: 20 } }), 'limit');
});

test('toTypeScript', () => {
  assert.match(toTypeScript(order), /export interface Order \{\s+id: bigint;/);
  assert.match(toTypeScript(order, { name: 'Sale', integers: 'number' }), /interface Sale \{\s+id: number \| bigint;/);
  assert.match(toTypeScript(union, { pinBranches: true }), /Typed<Refund>/);
  const priced = record('Priced', { price: moneyText });
  assert.match(toTypeScript(priced, { overrides: { 'shop.Money': 'Cash' } }), /price: Cash;/);
});

test('createValidator', () => {
  const validate = createValidator(record('Line', { id: 'long', counts: { type: 'array', items: 'int' } }));
  same(validate({ id: 1n, counts: [1] }), []);
  same(
    validate({ id: 'x', counts: [1, 'two'] }).map(({ path, code, reason }) => [path, code, typeof reason]),
    [
      [['id'], 'schema-mismatch', 'string'],
      [['counts', 1], 'schema-mismatch', 'string'],
    ],
  );
  for (const [schema, value, options] of [
    ['float', 0.1, { roundFloats: true }],
    [{ type: 'string', logicalType: 'uuid' }, 'none', { baseTypes: true }],
    [dimes, new Money(50n), { logicalTypes: [coins] }],
    [moneyText, new Money(5n), { adapters: [money] }],
  ]) {
    same([createValidator(schema)(value).length, createValidator(schema, options)(value).length], [1, 0]);
  }
});

test('randomValues', () => {
  function take(schema, options) {
    const [a, b, c] = randomValues(schema, options);
    return [a, b, c];
  }
  same(take(order, { seed: 1 }), take(order, { seed: 1 }));
  assert.notDeepEqual(take(order, { seed: 1 }), take(order, { seed: 2 }));
  same(take(moneyText, { texts: { 'shop.Money': ['5c'] }, adapters: [money] })[0], new Money(5n));
  same([take(timestamp)[0] instanceof Date, typeof take(timestamp, { baseTypes: true })[0]], [true, 'bigint']);
  assert.match(take(union, { pinBranches: true })[0].tag, /^(Order|Refund)$/);
});

test('createComparator', () => {
  const falling = { ...order, fields: [{ name: 'id', type: 'long', order: 'descending' }] };
  same([...values].sort(createComparator(falling)), [{ id: 2n }, { id: 1n }]);
  // The bytes 03 and 02 stand for -2 and 1.
  same([unhex('02'), unhex('03')].sort(createComparator('long', { encoded: true })).map(hex), ['03', '02']);
  assert.ok(createComparator(dimes, { logicalTypes: [coins] })(new Money(100n), new Money(90n)) > 0);
});

test('encodeAppended', async () => {
  const append = async (file, ...rest) => Buffer.concat([file, ...(await collect(encodeAppended(file, ...rest)))]);
  const start = await container({ schema: order, codec: 'flip', codecs: [flip] }, [{ id: 0n }]);
  const longer = await append(start, values, { codecs: [flip], blockSize: 1 });
  same([await read(longer, { codecs: [flip] }), blocksOf(longer)], [[{ id: 0n }, ...values], 3]);
  await checkAvroValueOptions(async (schema, value, options) => {
    const bytes = await append(await container({ schema }, []), [value], options);
    return (await read(bytes, { schema, ...options }))[0];
  });
  const priced = await append(await container({ schema: moneyText }, []), [new Money(5n)], { adapters: [money] });
  same(await read(priced), [typed('shop.Money', '5c')]);
});

test('confluentAvro', async () => {
  const framing = (options) => createCodec({ format: confluentAvro(options) });
  const seventh = framing({ schema: order, id: 7 });
  same([hex(seventh.encode({ id: 1n })), seventh.decode(new Uint8Array())], ['000000000702', null]);
  await fails(() => seventh.decode(unhex('000000000802')), 'not-found');
  same(await collect(seventh.decodeStream([unhex('0000000007020a000000000704')])), values);
  const several = framing({ schemas: { 1: order, 2: notedOrder }, readerSchema: notedOrder });
  same(several.decode(unhex('000000000102')), { id: 1n, note: 'none' });
  same(several.decode(unhex('0000000002020261')), { id: 1n, note: 'a' });
  await checkAvroValueOptions((schema, value, options) => trip(framing({ schema, id: 1, ...options }), value));
});
