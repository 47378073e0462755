import { type Codec, createCodec, type Format, type Shape } from 'typed-map-codec';
import { avro } from 'typed-map-codec/avro';
import { binc } from 'typed-map-codec/binc';
import { bson, bsonAdapters } from 'typed-map-codec/bson';
import { cbor } from 'typed-map-codec/cbor';
import { csv, tsv } from 'typed-map-codec/csv';
import { json } from 'typed-map-codec/json';
import { msgpack } from 'typed-map-codec/msgpack';
import { protobuf } from 'typed-map-codec/protobuf';
import { toml } from 'typed-map-codec/toml';
import { xml } from 'typed-map-codec/xml';
import { yaml } from 'typed-map-codec/yaml';
import type { FormatId } from '../messages.ts';

/** Every format that runs in a browser. */
export const FORMATS: Record<FormatId, Format> = {
  json: json(),
  yaml: yaml(),
  toml: toml(),
  csv: csv(),
  tsv: tsv(),
  xml: xml(),
  msgpack: msgpack(),
  cbor: cbor(),
  bson: bson(),
  protobuf: protobuf(),
  binc: binc(),
  avro: avro(),
};

/** Their names. */
export const FORMAT_IDS = Object.keys(FORMATS) as FormatId[];

/** The largest document that is read. The library's budget for time and memory follows from it. */
export const MOST_READ = 4 * 2 ** 20;

/** The limits on what the visitor has entered. */
export const LIMITS = { maxBytes: MOST_READ, maxDepth: 256, maxDigits: 10_000 };

/** The largest that is written. A value can be far longer in XML than it was in Avro. */
export const MOST_WRITTEN = 32 * 2 ** 20;

/** `exact` keeps a `uint16` from becoming any number, and `references` keeps shared objects and cycles. */
export const OPTIONS = { adapters: bsonAdapters(), exact: true, references: true };

/** A codec for what the visitor has entered. */
export function reader(format: Format, shape?: Shape): Codec {
  return createCodec({ ...OPTIONS, format, shape, limits: { maxBytes: MOST_READ } });
}

/** A codec for what the page shows. */
export function writer(format: Format, shape?: Shape, indent?: number): Codec {
  // Under `exact`, a `uint16` keeps its tag even where the shape has it, so that it comes back as a pin.
  return createCodec({ ...OPTIONS, exact: !shape, format, shape, indent, limits: { maxBytes: MOST_WRITTEN } });
}

/** The format that a file's extension names. */
export function formatOfFile(name = ''): FormatId | undefined {
  return FORMAT_IDS.find((id) => {
    const { extensions, streams } = FORMATS[id];
    return [...extensions, ...(streams?.extensions ?? [])].some((extension) => name.toLowerCase().endsWith(extension));
  });
}

/** Makes the comments of JSON blank, and its trailing commas with them. Text with no comment is left to strict JSON. */
export function withoutComments(text: string): string {
  try {
    const blanked = FORMATS.json.syntax?.prepare?.(text, { limits: LIMITS }) ?? text;
    return blanked.split('/').length < text.split('/').length ? blanked : text;
  } catch {
    // Reading says what is wrong, and where.
    return text;
  }
}
