// The other libraries, each with an `encode` and a `decode`.
import { fromBinary, fromJson, toBinary, toJson } from '@bufbuild/protobuf';
import { StructSchema } from '@bufbuild/protobuf/wkt';
import * as bson from 'bson';
import * as cborX from 'cbor-x';
import { parse as parseCsv } from 'csv-parse/sync';
import { stringify as stringifyCsv } from 'csv-stringify/sync';
import * as devalue from 'devalue';
import { XMLBuilder, XMLParser } from 'fast-xml-parser';
import * as jsYaml from 'js-yaml';
import { Packr } from 'msgpackr';
import * as seroval from 'seroval';
import * as toml from 'smol-toml';
import superjson from 'superjson';
import * as yaml from 'yaml';

export const pair = (encode, decode) => ({ encode, decode });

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
export function withoutMaps(value) {
  if (Array.isArray(value)) return value.map(withoutMaps);
  if (value instanceof Map) return Object.fromEntries(value);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutMaps(item)]));
}

/** msgpackr with records, whose keys both sides keep and no message carries. */
export function sharedRecords() {
  const packr = new Packr({ moreTypes: true, structures: [] });
  return pair(
    (value) => packr.pack(value),
    (bytes) => packr.unpack(bytes),
  );
}

const xml = { ignoreAttributes: false, parseTagValue: false };
const [xmlParser, xmlBuilder] = [new XMLParser(xml), new XMLBuilder(xml)];

/** Libraries of one format that know nothing of our types. */
export const bare = {
  'bare JSON': pair(
    (data) => JSON.stringify(data),
    (text) => JSON.parse(text),
  ),
  yaml: pair(
    (data) => yaml.stringify(data),
    (text) => yaml.parse(text),
  ),
  'js-yaml': pair(
    (data) => jsYaml.dump(data),
    (text) => jsYaml.load(text),
  ),
  'smol-toml': pair(
    (data) => toml.stringify(data),
    (text) => toml.parse(text),
  ),
  'csv-parse and csv-stringify': pair(
    (rows) => stringifyCsv(rows, { header: true }),
    (text) => parseCsv(text, { columns: true }),
  ),
  'fast-xml-parser': pair(
    (data) => xmlBuilder.build(data),
    (text) => xmlParser.parse(text),
  ),
  bson: pair(
    (data) => bson.serialize(data),
    (bytes) => bson.deserialize(bytes, { useBigInt64: true }),
  ),
  '@bufbuild/protobuf': pair(
    (data) => toBinary(StructSchema, fromJson(StructSchema, data)),
    (bytes) => toJson(StructSchema, fromBinary(StructSchema, bytes)),
  ),
};
