// Every entry point by `import` and by `require`, and what `typed-map-codec` has beyond `/core`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCodec, Decimal, Duration, shapeOf, temporalAdapters } from 'typed-map-codec';
import { collect, hex, order, require, same, trip } from './support.mjs';

const value = { id: 1n };
const core = 'Box CodecError Complex Duration Rat Time Typed createCodec defineAdapter defineShape query shapeOf typed';
const http = `decodeMessage encodeMessage fetchValue fromUrlParam negotiate publicView readBody readStream respond send
  toUrlParam`;
const carries = (format) => trip(require('typed-map-codec/core').createCodec({ format }), [value])[0];
const viaCodec = ({ createCodec }) => trip(createCodec(), value);
const viaUrl = ({ fromUrlParam, toUrlParam }) => fromUrlParam(toUrlParam(value));

// Each entry point has its exports, and a use of them that gives `value` back.
for (const [path, [names, use]] of Object.entries({
  '': [`${core} Decimal temporalAdapters`, viaCodec],
  '/core': [core, viaCodec],
  '/json': ['json', ({ json }) => carries(json())],
  '/yaml': ['yaml', ({ yaml }) => carries(yaml())],
  '/toml': ['toml', ({ toml }) => carries(toml())],
  '/csv': ['csv tsv', ({ csv }) => carries(csv())],
  '/xml': ['xml', ({ xml }) => carries(xml())],
  '/msgpack': ['createTokenReader msgpAdapters msgpack query', ({ msgpack }) => carries(msgpack())],
  '/cbor': ['cbor createTokenReader query', ({ cbor }) => carries(cbor())],
  '/bson': ['bson bsonAdapters', ({ bson }) => carries(bson())],
  '/protobuf': ['protobuf', ({ protobuf }) => carries(protobuf())],
  '/binc': ['binc', ({ binc }) => carries(binc())],
  '/avro': [
    `avro bzip2 canonicalForm checkCompatibility confluentAvro createComparator createSchemaBuilder createValidator
      deriveSchema encodeAppended fingerprint parseSchemas randomValues readHeader schemaName toTypeScript xz`,
    ({ avro }) => carries(avro()),
  ],
  '/node': [
    'appendRecords loadFile loadFileSync loadSchemas loadSchemasSync openConfig saveFile saveFileSync updateFile',
    async ({ openConfig }) => (await openConfig(new URL('absent.yaml', import.meta.url), { defaults: value })).value,
  ],
  '/http': [http, viaUrl],
  '/http/core': [http, viaUrl],
  '/registry': [
    'azureRegistry confluentRegistry createSerde memoryRegistry',
    async ({ createSerde }) => {
      const serde = createSerde({ schema: order });
      return serde.decode(await serde.encode('orders', value));
    },
  ],
  '/rpc': [
    'connect',
    ({ connect }) => {
      const { port1, port2 } = new MessageChannel();
      connect(port1, { handlers: { get: () => value } });
      const peer = connect(port2);
      return peer.call('get').finally(() => peer.close());
    },
  ],
  '/rpc/avro': [
    'avroClient avroServer',
    ({ avroClient, avroServer }) => {
      const protocol = 'protocol Shop { record Order { long id; } Order get(); }';
      const server = avroServer(protocol, { get: () => value });
      const fetch = (url, init) => server.respond(new Request(url, init));
      return avroClient(protocol, 'http://127.0.0.1/', { fetch }).call('get');
    },
  ],
})) {
  const entry = `typed-map-codec${path}`;
  test(`import and require of ${entry}`, async () => {
    const [esm, cjs] = [await import(entry), require(entry)];
    for (const name of names.split(/\s+/)) {
      assert.ok(esm[name], name);
      same([name, typeof cjs[name]], [name, typeof esm[name]]);
    }
    same([await use(esm), await use(cjs)], [value, value]);
  });
}

test('CommonJS entry points share their classes', () => {
  same(require('typed-map-codec').Duration.seconds(1), require('typed-map-codec/core').Duration.seconds(1));
  same(require('typed-map-codec/package.json').name, 'typed-map-codec');
});

for (const format of ['json', 'yaml', 'msgpack', 'cbor', 'avro']) {
  test(`the format ${format}, with and without a shape`, async () => {
    const rich = { id: 1n, at: new Date(5), wait: Duration.seconds(1), price: new Decimal('19.99'), set: new Set([1]) };
    for (const codec of [createCodec({ format }), createCodec({ format, shape: shapeOf(rich) })]) {
      same(trip(codec, rich), rich);
      same(await collect(codec.decodeStream(codec.encodeStream([rich, rich]))), [rich, rich]);
    }
  });
}

test("a shape takes the tags off, and gives a time the format's own type", () => {
  const shape = shapeOf({ at: new Date(), price: new Decimal(0), version: '', on: false });
  const yaml = createCodec({ format: 'yaml', shape });
  same(yaml.decode('price: 0.1\nversion: 1.10\non: yes\n'), { price: new Decimal('0.1'), version: '1.10', on: true });
  same(hex(createCodec({ format: 'msgpack', shape }).encode({ at: new Date(1000) })), '81a26174d6ff00000001');
});

test('temporalAdapters', () => {
  const fake = () =>
    class Fake {
      static from = (text) => Object.assign(new Fake(), { text });
      toString() {
        return this.text;
      }
    };
  const names = 'Instant ZonedDateTime Duration PlainDate PlainTime PlainDateTime PlainYearMonth PlainMonthDay';
  const Temporal = Object.fromEntries(names.split(' ').map((name) => [name, fake()]));
  const codec = createCodec({ adapters: temporalAdapters(Temporal) });
  const due = { due: Temporal.PlainDate.from('2031-04-05') };
  same([codec.serialize(due), trip(codec, due)], [{ 'due|temporal.PlainDate': '2031-04-05' }, due]);
});
