// `typed-map-codec/msgpack`, `/cbor`, `/bson`, `/protobuf` and `/binc`
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { create, createFileRegistry, fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema, StructSchema } from '@bufbuild/protobuf/wkt';
import * as mongo from 'bson';
import { Complex, createCodec, Decimal, Duration, typed } from 'typed-map-codec';
import { binc } from 'typed-map-codec/binc';
import { bson, bsonAdapters } from 'typed-map-codec/bson';
import * as cborEntry from 'typed-map-codec/cbor';
import * as msgpackEntry from 'typed-map-codec/msgpack';
import { protobuf } from 'typed-map-codec/protobuf';
import { collect, fails, has, hex, Money, money, require, same, trip, unhex } from './support.mjs';

const { cbor } = cborEntry;
const { msgpAdapters, msgpack } = msgpackEntry;
const using = (format, options) => createCodec({ format, ...options });
function both(codec, value, bytes) {
  same(hex(codec.encode(value)), bytes);
  same(codec.decode(unhex(bytes)), value);
}

for (const [make, extension] of [
  [msgpack, '.msgpack'],
  [cbor, '.cbor'],
  [bson, '.bson'],
  [protobuf, '.binpb'],
  [binc, '.binc'],
]) {
  test(`${extension}: names, values and streams`, async () => {
    same(
      [make().binary, make().extensions[0], make().mediaTypes[0].startsWith('application/')],
      [true, extension, true],
    );
    const codec = using(make({}));
    const value = { id: 1n, at: new Date(5), wait: Duration.seconds(1), price: new Decimal('1.5'), set: new Set([1]) };
    same([trip(codec, value), trip(codec, [1n])], [value, [1n]]);
    same(await collect(codec.decodeStream(codec.encodeStream([value, value]))), [value, value]);
  });
}

test('msgpack', async () => {
  both(using(msgpack({ native: true })), new Date(1000), 'd6ff00000001');
  same(using(msgpack({ native: false })).encode(new Date(1000)), using('msgpack').encode(new Date(1000)));
  same(using(msgpack({ rawStrings: true })).decode(unhex('92a1ffa161')), [Uint8Array.of(0xff), 'a']);
  await fails(() => using(msgpack()).decode(unhex('a1ff')), 'encoding');
});

test('msgpAdapters', () => {
  const codec = using(msgpack(), { adapters: msgpAdapters() });
  both(codec, new Date(1000), 'c70c05000000000000000100000000');
  both(codec, new Complex(1, 2), 'd8043ff00000000000004000000000000000');
  same(codec.decode(unhex('d7033f80000040000000')).toString(), '(1+2i)');
});

test('cbor', () => {
  both(using(cbor({ native: true })), [new Set([1]), undefined, new Decimal('1.5')], '83d901028101f7c482200f');
  same(using(cbor({ native: false })).encode(new Set([1])), using('cbor').encode(new Set([1])));
});

for (const [format, { createTokenReader, query }] of Object.entries({ msgpack: msgpackEntry, cbor: cborEntry })) {
  const codec = using(format, { adapters: [money] });

  test(`${format}: query`, () => {
    const bytes = codec.encode({ orders: [{ id: 1n }, { id: 2n, price: new Money(5n) }] });
    same(query(bytes.buffer, 'orders[*].id'), [1n, 2n]);
    same(query(bytes, 'orders[id=2].price', codec), [new Money(5n)]);
    same(query(bytes, 'orders[1].price'), [typed('shop.Money', '5c')]);
  });

  test(`${format}: createTokenReader`, () => {
    const bytes = codec.encode([['ab'], { price: new Money(5n) }]);
    const reader = createTokenReader(bytes, codec);
    has(reader.next(), { kind: 'list', offset: 0, length: 2 });
    has(reader.skip(), { start: 1, end: 5 });
    has(reader.peek(), { kind: 'map', offset: 5, length: 1 });
    same([reader.offset, reader.read(), reader.offset], [5, { price: new Money(5n) }, bytes.length]);
    same([reader.peek(), reader.next()], [undefined, undefined]);

    const scalars = createTokenReader(codec.encode([null, true, 1, 1.5, 'a', Uint8Array.of(1)]).buffer);
    for (const kind of ['list', 'null', 'boolean', 'integer', 'float', 'string', 'bytes'])
      has(scalars.next(), { kind });
  });
}

test('the tokens that only one format has', () => {
  has(msgpackEntry.createTokenReader(unhex('d40501')).next(), { kind: 'extension', number: 5, length: 1 });
  const reader = cborEntry.createTokenReader(unhex('d904d29ff0ff'));
  has(reader.next(), { kind: 'tag', number: 1234 });
  has(reader.next(), { kind: 'list', length: Infinity });
  has(reader.next(), { kind: 'simple', number: 16 });
  has(reader.next(), { kind: 'break', offset: 5 });
});

const id = '507f1f77bcf86cd799439011';

test('bson', () => {
  const document = { _id: new mongo.ObjectId(id), small: 1, large: 2n, at: new Date(5) };
  both(using(bson()), document, hex(mongo.serialize(document)));
  const required = using(require('typed-map-codec/bson').bson()).decode(mongo.serialize(document));
  assert.ok(required._id instanceof require('bson').ObjectId);
});

test('bsonAdapters', () => {
  const uuid = '00112233-4455-6677-8899-aabbccddeeff';
  const codec = createCodec({ adapters: bsonAdapters() });
  for (const [value, tag, text] of [
    [new mongo.ObjectId(id), 'ObjectId', id],
    [new mongo.UUID(uuid), 'UUID', uuid],
    [new mongo.Binary(Uint8Array.of(1), 0x80), 'Binary', '80:AQ=='],
    [new mongo.Timestamp({ t: 1, i: 7 }), 'Timestamp', '1:7'],
    [new mongo.BSONRegExp('a', 'i'), 'RegExp', '/a/i'],
    [new mongo.Code('f()'), 'Code', 'f()'],
    [new mongo.BSONSymbol('s'), 'Symbol', 's'],
    [new mongo.MinKey(), 'MinKey', ''],
    [new mongo.MaxKey(), 'MaxKey', ''],
    [mongo.Decimal128.fromString('1.50'), 'Decimal128', '1.50'],
  ]) {
    same(codec.serialize({ a: value }), { [`a|bson.${tag}`]: text });
    const back = trip(codec, { a: value });
    same([back.a instanceof value.constructor, hex(mongo.serialize(back))], [true, hex(mongo.serialize({ a: value }))]);
  }
  const numbers = { a: new mongo.Int32(1), b: mongo.Long.fromString('2'), c: new mongo.Double(3) };
  same(trip(using(bson()), numbers), { a: 1, b: 2n, c: 3 });
  same(trip(codec, numbers), numbers);

  class OtherId extends mongo.ObjectId {}
  const other = createCodec({ adapters: bsonAdapters({ ...mongo, ObjectId: OtherId }) });
  assert.ok(other.deserialize({ 'a|bson.ObjectId': id }).a instanceof OtherId);
});

test('protobuf', async () => {
  const struct = fromBinary(StructSchema, using(protobuf()).encode({ id: 1n }));
  has(struct.fields['id|int'].kind, { case: 'stringValue', value: '1' });

  // This is `message Order { int64 order_id = 1; float weight = 2; }`.
  const field = [
    { name: 'order_id', number: 1, type: 3, label: 1 },
    { name: 'weight', number: 2, type: 2, label: 1 },
  ];
  const file = [{ name: 'order.proto', syntax: 'proto3', messageType: [{ name: 'Order', field }] }];
  const schema = createFileRegistry(create(FileDescriptorSetSchema, { file })).getMessage('Order');
  const codec = using(protobuf({ schema }));
  both(codec, { orderId: 7n, weight: 0 }, '0807');
  same(hex(codec.encode(create(schema, { orderId: 7n }))), '0807');
  same(using(protobuf({ schema, messages: true })).decode(unhex('0807')), fromBinary(schema, unhex('0807')));
  same(trip(using(protobuf({ schema, roundFloats: true })), { weight: 0.1 }).weight, Math.fround(0.1));
  await fails(() => codec.encode({ weight: 0.1 }), 'schema-mismatch', { path: ['weight'] });
});

test('binc', () => {
  const rows = [{ position: 1 }, { position: 2 }];
  for (const [symbols, times] of [
    [false, 2],
    [true, 1],
  ]) {
    const bytes = using(binc({ symbols })).encode(rows);
    same(Buffer.from(bytes).toString('latin1').split('position').length - 1, times);
    same(using(binc()).decode(bytes), rows);
  }
});
