// What is timed against what. A group's contestants take turns in one process.
import superjson from 'superjson';
import { createCodec, defineAdapter } from 'typed-map-codec';
import { avro } from 'typed-map-codec/avro';
import { binc } from 'typed-map-codec/binc';
import { bson } from 'typed-map-codec/bson';
import { csv } from 'typed-map-codec/csv';
import { protobuf } from 'typed-map-codec/protobuf';
import { toml } from 'typed-map-codec/toml';
import { xml } from 'typed-map-codec/xml';
import { avscPeer, schemas } from './avsc-peer.mjs';
import { bare, pair, peers, sharedRecords, withoutMaps } from './contestants.mjs';
import { workloads } from './workloads.mjs';

const PEERS = peers();
const JSON_PEERS = ['superjson', 'devalue', 'seroval'];

/** A library that works on what it has read from our document. */
const onOurDocument = (name, codec, value) => ({ ...bare[name], inputs: [bare[name].decode(codec.encode(value))] });

/** An adapter that finds its values by asking, as those for dayjs and Prisma's Decimal do. No workload has one. */
const asking = defineAdapter({
  tag: 'shop.Money',
  test: (value) => value?.isMoney === true,
  toText: (value) => value.text,
  fromText: (text) => ({ isMoney: true, text }),
});

const optionsOf = (label, formatFor) => ({
  contestants(value) {
    const format = formatFor(value);
    return {
      [label]: createCodec({ format }),
      [`${label} with integers: 'number'`]: createCodec({ format, integers: 'number' }),
      [`${label} with a test`]: createCodec({ format, adapters: [asking] }),
    };
  },
  rows: [`${label} with integers: 'number'`, `${label} with a test`].map((ours) => ({
    ours,
    peers: [label],
  })),
});

const againstLibrary = (label, format, library, pick = (value) => value) => ({
  contestants(value) {
    const codec = createCodec({ format });
    return { [label]: { ...codec, inputs: [pick(value)] }, [library]: onOurDocument(library, codec, pick(value)) };
  },
  rows: [{ ours: label, peers: [library] }],
});

/** The workload as each of many seeds makes it. */
const varied = (workload, count) => Array.from({ length: count }, (_, index) => workloads(index + 1, 0)[workload]);

/**
 * `contestants` gives each one's `encode` and `decode`, and where they are not the workload's value, the `inputs` that
 * it takes in turn. A row compares one of ours with the fastest of some peers.
 */
export const GROUPS = {
  json: {
    contestants: (value) => ({
      JSON: createCodec(),
      'JSON with references': createCodec({ references: true }),
      ...Object.fromEntries(JSON_PEERS.map((name) => [name, PEERS[name]])),
      'bare JSON': onOurDocument('bare JSON', createCodec(), value),
    }),
    rows: [
      {
        ours: 'JSON',
        peers: JSON_PEERS,
      },
      { ours: 'JSON with references', peers: JSON_PEERS },
      { ours: 'JSON', peers: ['bare JSON'] },
    ],
  },
  msgpack: {
    contestants: (value) => ({
      MessagePack: createCodec({ format: 'msgpack' }),
      msgpackr: { ...PEERS.msgpackr, expected: withoutMaps(value) },
      'msgpackr with shared records': sharedRecords(),
    }),
    rows: [
      { ours: 'MessagePack', peers: ['msgpackr'] },
      { ours: 'MessagePack', peers: ['msgpackr with shared records'] },
    ],
  },
  cbor: {
    contestants: () => ({ CBOR: createCodec({ format: 'cbor' }), 'cbor-x': PEERS['cbor-x'] }),
    rows: [{ ours: 'CBOR', peers: ['cbor-x'] }],
  },
  avro: {
    only: Object.keys(schemas),
    contestants: (_, workload) => ({
      Avro: createCodec({ format: avro({ schema: schemas[workload] }) }),
      avsc: avscPeer(workload),
    }),
    rows: [{ ours: 'Avro', peers: ['avsc'] }],
  },
  yaml: {
    contestants(value) {
      const codec = createCodec({ format: 'yaml' });
      return {
        YAML: codec,
        yaml: onOurDocument('yaml', codec, value),
        'js-yaml': onOurDocument('js-yaml', codec, value),
      };
    },
    rows: [
      { ours: 'YAML', peers: ['js-yaml'] },
      { ours: 'YAML', peers: ['yaml'] },
    ],
  },
  schemaless: {
    only: ['message', 'config'],
    contestants(_, workload) {
      // An application also uses other formats, which makes the code that they share slower.
      for (const codec of ['yaml', 'msgpack', 'cbor'].map((format) => createCodec({ format }))) {
        for (const value of Object.values(workloads(1, 20))) {
          for (let run = 0; run < 50; run++) codec.decode(codec.encode(value));
        }
      }
      const inputs = varied(workload, 200);
      // Far more structures than any cache holds.
      const novel = varied(workload, 1000).map((value, index) => ({ ...value, [`extra${index}`]: index }));
      return {
        'JSON, varied': { ...createCodec(), inputs },
        'Avro with no schema, varied': { ...createCodec({ format: 'avro' }), inputs },
        'Avro with no schema, every structure new': { ...createCodec({ format: 'avro' }), inputs: novel },
      };
    },
    rows: [
      { ours: 'Avro with no schema, varied', peers: ['JSON, varied'] },
      { ours: 'Avro with no schema, every structure new', peers: ['JSON, varied'] },
    ],
  },
  'json-options': optionsOf('JSON', () => 'json'),
  'msgpack-options': optionsOf('MessagePack', () => 'msgpack'),
  'yaml-options': optionsOf('YAML', () => 'yaml'),
  'avro-options': optionsOf('Avro', (value) => avro({ samples: [value] })),
  trpc: {
    contestants() {
      const through = (transformer) =>
        pair(
          (value) => JSON.stringify(transformer.serialize(value)),
          (text) => transformer.deserialize(JSON.parse(text)),
        );
      return { 'serialize and deserialize': through(createCodec()), "superjson's": through(superjson) };
    },
    rows: [{ ours: 'serialize and deserialize', peers: ["superjson's"] }],
  },
  toml: againstLibrary('TOML', toml(), 'smol-toml'),
  csv: {
    only: ['records', 'plain'],
    ...againstLibrary('CSV', csv(), 'csv-parse and csv-stringify', (value) => Object.values(value)[0]),
  },
  xml: againstLibrary('XML', xml(), 'fast-xml-parser'),
  bson: againstLibrary('BSON', bson(), 'bson'),
  protobuf: againstLibrary('Protocol Buffers', protobuf(), '@bufbuild/protobuf'),
  // No other JavaScript library reads Binc.
  binc: {
    contestants: () => ({
      Binc: createCodec({ format: binc() }),
      'our MessagePack': createCodec({ format: 'msgpack' }),
    }),
    rows: [{ ours: 'Binc', peers: ['our MessagePack'] }],
  },
};
