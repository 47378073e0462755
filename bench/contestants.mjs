// Who is timed, how each is set up, and the ratios that we aim for.
import * as cborX from 'cbor-x';
import * as devalue from 'devalue';
import * as jsYaml from 'js-yaml';
import { Packr } from 'msgpackr';
import * as seroval from 'seroval';
import superjson from 'superjson';
import { createCodec } from 'typed-map-codec';
import { avro } from 'typed-map-codec/avro';
import * as yaml from 'yaml';
import { avscPeer, schemas } from './avsc-peer.mjs';

const pair = (encode, decode) => ({ encode, decode });

/** The libraries that keep types, as their docs set them up for it. */
export function peers(binaryOptions) {
  const packr = new Packr({ moreTypes: true, useRecords: false, ...binaryOptions });
  // Without records, cbor-x reads objects as Maps unless it is told not to; it then tags real Maps.
  const cbor = new cborX.Encoder({ useRecords: false, mapsAsObjects: true, ...binaryOptions });
  return {
    superjson: pair(
      (value) => superjson.stringify(value),
      (text) => superjson.parse(text),
    ),
    devalue: pair(
      (value) => devalue.stringify(value),
      (text) => devalue.parse(text),
    ),
    // Its other mode writes JavaScript for `eval`, and the engine would cache the one text that is timed.
    seroval: pair(
      (value) => JSON.stringify(seroval.toJSON(value)),
      (text) => seroval.fromJSON(JSON.parse(text)),
    ),
    msgpackr: pair(
      (value) => packr.pack(value),
      (bytes) => packr.unpack(bytes),
    ),
    'cbor-x': pair(
      (value) => cbor.encode(value),
      (bytes) => cbor.decode(bytes),
    ),
  };
}

/** Without records, msgpackr gives a Map back as a plain object. It is timed all the same. */
function withoutMaps(value) {
  if (Array.isArray(value)) return value.map(withoutMaps);
  if (value instanceof Map) return Object.fromEntries(value);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutMaps(item)]));
}

/** Groups of contestants for one workload. Each has `encode`, `decode` and the `input` that it is given. */
export function groups(workload, value, wanted) {
  const tree = createCodec().serialize(value);
  const all = peers();
  const ours = (options) => ({ ...createCodec(options), input: value });
  const theirs = (...names) => Object.fromEntries(names.map((name) => [name, { ...all[name], input: value }]));
  const result = {
    json: () => ({
      JSON: ours({}),
      'JSON with references': ours({ references: true }),
      ...theirs(...JSON_PEERS),
      floor: {
        ...pair(
          (data) => JSON.stringify(data),
          (text) => JSON.parse(text),
        ),
        input: tree,
      },
    }),
    msgpack: () => ({
      MessagePack: ours({ format: 'msgpack' }),
      msgpackr: { ...all.msgpackr, input: value, expected: withoutMaps(value) },
    }),
    cbor: () => ({ CBOR: ours({ format: 'cbor' }), ...theirs('cbor-x') }),
    avro: () =>
      workload in schemas
        ? { Avro: ours({ format: avro({ schema: schemas[workload] }) }), avsc: { ...avscPeer(workload), input: value } }
        : {},
    yaml: () => ({
      YAML: ours({ format: 'yaml' }),
      yaml: {
        ...pair(
          (data) => yaml.stringify(data),
          (text) => yaml.parse(text),
        ),
        input: tree,
      },
      'js-yaml': {
        ...pair(
          (data) => jsYaml.dump(data),
          (text) => jsYaml.load(text),
        ),
        input: tree,
      },
    }),
  };
  return Object.keys(result)
    .filter(wanted)
    .map((name) => result[name]());
}

const JSON_PEERS = ['superjson', 'devalue', 'seroval'];

/** Each row compares one of ours with the fastest of some peers. `most` is the largest share of its time allowed. */
export const TARGETS = [
  { ours: 'JSON', peers: JSON_PEERS, most: { message: 1 / 1.7, config: 1 / 1.7, records: 1 / 2.3, plain: 1 / 1.2 } },
  { ours: 'JSON with references', peers: JSON_PEERS, most: 1 },
  { ours: 'MessagePack', peers: ['msgpackr'], most: 1.25 },
  { ours: 'CBOR', peers: ['cbor-x'], most: 1.25 },
  { ours: 'Avro', peers: ['avsc'], most: 1.25 },
  { ours: 'YAML', peers: ['yaml'], most: 1.1 },
  { ours: 'YAML', peers: ['js-yaml'] },
  { ours: 'JSON', peers: ['floor'] },
];
