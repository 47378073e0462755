// `typed-map-codec/avro`
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { createCodec, typed } from 'typed-map-codec';
import {
  avro,
  canonicalForm,
  checkCompatibility,
  createSchemaBuilder,
  deriveSchema,
  fingerprint,
  readHeader,
  schemaName,
} from 'typed-map-codec/avro';
import { createCodec as createCoreCodec } from 'typed-map-codec/core';
import { collect, exported, fails, hex, Money, money, record, same, unhex } from './support.mjs';

const codec = (options) => createCodec({ format: avro(options) });
const trip = (options, value) => codec(options).decode(codec(options).encode(value));
const file = async (options, values) => Buffer.concat(await collect(codec(options).encodeStream(values)));
const schema = record('Order', { id: 'long' });
const wider = { ...schema, fields: [...schema.fields, { name: 'note', type: 'string', default: 'none' }] };
const outer = record('Outer', { order: 'Order' });
const illegal = record('Odd', { 'max-age': 'int' });

test('require', async () => {
  const names =
    'avro canonicalForm checkCompatibility createSchemaBuilder deriveSchema fingerprint readHeader schemaName';
  const cjs = await exported('typed-map-codec/avro', names);
  same(hex(createCodec({ format: cjs.avro({ schema }) }).encode({ id: 1n })), '02');
});

test('avro gives a Format', () => {
  same(
    [avro().name, avro().mediaTypes[0], avro().extensions[0], avro().binary],
    ['avro', 'application/avro', '.avro', true],
  );
  same(createCoreCodec({ format: avro({ schema }) }).decode(unhex('02')), { id: 1n });
  same(trip(undefined, { id: 1n }), { id: 1n });
});

test('schemas and values', async () => {
  const samples = [{ id: 5n }];
  for (const options of [
    { schema },
    { schema: JSON.stringify(schema) },
    { samples },
    { samples: samples[0] },
    { samples: samples.values() },
  ]) {
    same(hex(codec(options).encode({ id: 27n })), '36');
  }
  same(trip({ schema, readerSchema: wider }, { id: 1 }), { id: 1n, note: 'none' });
  same(trip({ schema: outer, types: [schema] }, { order: { id: 1 } }), { order: { id: 1n } });
  same(trip({ schema: illegal, strict: false }, { 'max-age': 1 }), { 'max-age': 1 });
  await fails(() => codec({ schema: illegal, strict: true }), 'invalid-schema');
  const [union, pinned] = [[schema, record('Refund', { id: 'long' })], typed('Refund', { id: 1n })];
  same(trip({ schema: union, pinBranches: true }, pinned), pinned);
  same(trip({ schema: union }, pinned), { id: 1n });
  same(trip({ schema: 'float', roundFloats: true }, 0.1), Math.fround(0.1));
  await fails(() => trip({ schema: 'float' }, 0.1), 'schema-mismatch');
  await fails(() => trip({ schema }, { id: 'x' }), 'schema-mismatch', { path: ['id'] });
  await fails(() => trip({ schema, readerSchema: 'string' }, { id: 1n }), 'incompatible-schema');
});

test('encodings', async () => {
  const write = (encoding) => codec({ schema, encoding }).encode({ id: 1n });
  same(hex(write('binary')), '02');
  same(write('json'), '{"id":1}');
  same(hex(write('single-object')), `c301${hex(fingerprint(schema))}02`);
  same(createCodec({ format: 'avro' }).decode(write('container')), { id: 1n });
  for (const encoding of ['binary', 'json', 'single-object', 'container'])
    same(codec({ schema, encoding }).decode(write(encoding)), { id: 1n });
  same((await collect(codec({ schema, encoding: 'json' }).encodeStream([{ id: 1n }]))).join(''), '{"id":1}\n');
  const newer = codec({ schema: wider, encoding: 'single-object', writerSchemas: [schema] });
  same(newer.decode(write('single-object')), { id: 1n, note: 'none' });
});

test('containers', async () => {
  const values = [{ id: 1n }, { id: 2n }, { id: 3n }];
  const flip = (bytes) => bytes.map((byte) => ~byte);
  const decompress = (bytes, maxBytes) => (bytes.length <= maxBytes ? flip(bytes) : assert.fail());
  const codecs = [{ name: 'flip', compress: flip, decompress }];
  const metadata = { text: 'till 4', bytes: Uint8Array.of(0xff) };
  for (const name of ['null', 'deflate', 'snappy', 'flip']) {
    const header = await readHeader(Readable.from([await file({ schema, codec: name, codecs, metadata }, values)]));
    same([header.schema, header.codec, { ...header.metadata }], [schema, name, metadata]);
    same(await collect(codec({ codecs: [{ name: 'flip', decompress }] }).decodeStream(header.chunks)), values);
  }
  const read = (bytes) => collect(codec().decodeStream([bytes]));
  await fails(async () => read(await file({ codec: 'flip', codecs }, values)), 'unsupported-format');
  const damaged = await file({ codec: 'snappy' }, values);
  damaged[damaged.length - 17] ^= 1;
  await fails(() => read(damaged), 'checksum');

  // The header and each block end with the same 16 bytes.
  const blocks = (bytes) => hex(bytes).split(hex(bytes.subarray(-16))).length - 2;
  same([blocks(await file({ schema }, values)), blocks(await file({ schema, blockSize: 1 }, values))], [1, 3]);
  const mixed = [{ id: 1n }, { id: 'x' }];
  same(await read(await file({ sampleSize: 2 }, mixed)), mixed);
  await fails(() => file({ sampleSize: 1 }, mixed), 'schema-mismatch', { record: 2 });

  const source = Readable.from([await file({}, values), new Uint8Array()]);
  await (await readHeader(source)).close();
  assert.ok(source.destroyed);
  const large = await file({ metadata: { text: 'x'.repeat(200_000) } }, values);
  same((await readHeader(large)).codec, 'null');
  await fails(() => readHeader(large, { limits: { maxBytes: 1000 } }), 'limit');
});

function build(samples, options) {
  const builder = createSchemaBuilder(options);
  for (const sample of samples) builder.add(sample);
  return builder.schema();
}

for (const derive of [deriveSchema, build]) {
  test(`deriving by ${derive.name}`, async () => {
    same(derive([{ id: 1n }]), record('Root', { id: 'long' }));
    const optional = { name: 'a', type: ['null', 'string'], default: null, 'tmc.optional': true };
    same(derive([{ a: 'x' }, {}]).fields, [optional]);
    same(schemaName(derive([{ id: 1n }], { name: 'Order', namespace: 'shop' })), 'shop.Order');
    const typeOf = (a, options) => derive([{ a }], options).fields[0].type;
    for (const path of ['a', ['a']]) same(typeOf({ k: 1 }, { maps: [path] }), { type: 'map', values: 'double' });
    same(typeOf(new Money(1n), { adapters: [money] }), { type: 'string', 'tmc.tag': 'shop.Money' });
    same(typeOf(new Money(1n), { fallback: () => true }), 'boolean');
    same(typeOf(1, { integers: 'number' }), ['long', 'double']);
    await fails(() => typeOf(new Set([1]), { defaults: false }), 'unsupported-value');
    await fails(() => typeOf(typed('far.Away', 'x'), { unknownTags: 'error' }), 'unknown-tag');
    await fails(() => typeOf([[[1]]], { limits: { maxDepth: 2 } }), 'limit');
    const loop = {};
    loop.self = loop;
    assert.match(JSON.stringify(typeOf(loop, { references: true })), /"js\.Ref"/);
    same(typeOf(1n, { separator: '::', exact: true, sortKeys: true, indent: 2 }), 'long');
  });
}

test('avro derives with name, namespace and maps', async () => {
  const { schema } = await readHeader(codec({ name: 'Game', namespace: 'club', maps: ['a'] }).encode({ a: { k: 1 } }));
  same([schemaName(schema), schema.fields[0].type.type], ['club.Game', 'map']);
});

test('schema tools', async () => {
  const form = '{"name":"Order","type":"record","fields":[{"name":"id","type":"long"}]}';
  const time = { type: 'long', logicalType: 'timestamp-millis' };
  same([canonicalForm(schema), canonicalForm(time)], [form, '"long"']);
  const full = canonicalForm(time, { full: true });
  same(JSON.parse(full), time);
  const hash = (name, text) => createHash(name).update(text).digest('hex');
  for (const options of [undefined, { algorithm: 'crc-64' }])
    same(hex(fingerprint('int', options)), '8f5c393f1ad57572');
  same(hex(fingerprint(schema, { algorithm: 'md5' })), hash('md5', form));
  same(hex(fingerprint(time, { algorithm: 'sha-256', full: true })), hash('sha256', full));
  same([schemaName(schema), schemaName('int')], ['Order', undefined]);
  const good = checkCompatibility({ reader: wider, writer: schema });
  const bad = checkCompatibility({ reader: 'int', writer: 'string' });
  same([good.compatible, good.reasons, bad.compatible, typeof bad.reasons[0]], [true, [], false, 'string']);

  const withItself = (reader, options) => checkCompatibility({ reader, writer: reader, ...options }).compatible;
  for (const tool of [canonicalForm, fingerprint, schemaName, withItself]) {
    same(tool(outer, { types: [schema] }), tool(record('Outer', { order: schema })));
    assert.ok(tool(illegal, { strict: false }));
    for (const wrong of [outer, illegal]) await fails(() => tool(wrong), 'invalid-schema');
  }
});
