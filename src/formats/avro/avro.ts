import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import type { Direct } from '../../core/format/codec-format.ts';
import type { Format } from '../../core/format/format.ts';
import { checkSize } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import { readRecords, writeRecords } from '../../core/streams/records.ts';
import { jsonFormat } from '../json/index.ts';
import { bindFiles } from './container/bind.ts';
import { hasMagic } from './container/layout.ts';
import { gather, samplesIn } from './derive/derive.ts';
import { formatFrom } from './index.ts';
import { bindJson } from './json-encoding.ts';
import { type AvroOptions, checkAvroOptions } from './options.ts';
import { DatumSplitter } from './raw-stream.ts';
import { type LoadedSchema, loadSchema } from './schema/load.ts';
import { applyLogicalTypes } from './schema/logical.ts';
import { findConflicts } from './schema/match.ts';
import { isZeroWidth, type Schema, type Type } from './schema/types.ts';
import { bindSingleObjects } from './single-object.ts';
import { DatumReader } from './values/read/read.ts';
import { type Coercions, DatumWriter } from './values/write/write.ts';
import { toError } from './wire/fault.ts';

/**
 * Makes a format for `createCodec`. With no options it is the same as `format: 'avro'`.
 * @example createCodec({ format: avro({ schema: { type: 'array', items: 'int' } }) }).encode([1, 2, 3]);
 */
export function avro(options: AvroOptions & { readonly encoding: 'json' }): Format<string>;
export function avro(options?: AvroOptions): Format<Uint8Array<ArrayBuffer>>;
export function avro(given: AvroOptions = {}): Format {
  return traced(avro, () => avroWith(given));
}

/** `avro` for the command, whose `plainData` lets logical types take text and numbers. */
export function avroWith(given: AvroOptions, plainData?: Coercions['plainData']): Format {
  const options = checkAvroOptions(given);
  const { schema, readerSchema, writerSchemas = [], encoding } = options;
  const load = (json: Schema): LoadedSchema => {
    const loaded = loadSchema(json, options);
    applyLogicalTypes(loaded.type, options);
    return loaded;
  };
  const written = schema === undefined ? undefined : load(schema);
  const wanted = readerSchema === undefined ? undefined : load(readerSchema);
  // An iterator can be read only once, and several codecs may share this format.
  const samples = 'samples' in options ? [...samplesIn(options.samples)] : undefined;
  const others = writerSchemas.map((json) => load(json).type);

  function bind(rules: Rules): Partial<Direct<string | Uint8Array>> {
    const derived = samples && gather(samples, rules, options.profile).schema(options);
    const own = derived ? loadSchema(JSON.stringify(derived), {}, rules.limits) : written;
    const target = (wanted ?? own)?.type;
    const readerOf = (type: Type): DatumReader => {
      applyLogicalTypes(type, options);
      checkReadable(type, target ?? type);
      return new DatumReader(type, target ?? type, rules, options.pinBranches);
    };
    if (!own) return bindFiles(rules, options, { readerOf });

    const writer = new DatumWriter(own.type, rules, { maps: !derived, roundFloats: options.roundFloats, plainData });
    if (encoding === 'json') return bindJson(own.type, writer, readerOf(own.type), rules);
    const files = bindFiles(rules, options, { writer: [own, writer], readerOf });
    if (encoding === 'container') return files;
    if (encoding === 'single-object')
      return { ...files, ...bindSingleObjects([own.type, ...others], writer, readerOf) };
    const reader = readerOf(own.type);
    const encode = (value: unknown): Uint8Array => writer.toBytes(value);
    const decode = (data: string | Uint8Array): unknown => readDatum(reader, data as Uint8Array);
    if (encoding !== 'raw') return { ...files, encode, decode };

    if (isZeroWidth(own.type))
      fail('invalid-option', 'The values of this schema take no bytes, so a raw stream would lose them');
    const streamed = { ...format, streams: { splitter: () => new DatumSplitter(own.type, rules.limits) } };
    return {
      encode,
      decode,
      encodeStream: (values) => writeRecords(values, streamed, rules, encode),
      decodeStream: (chunks) =>
        readRecords(chunks, streamed, rules, (data) => {
          checkSize(data, rules.limits);
          return decode(data);
        }),
    };
  }

  const format: BuiltinFormat = formatFrom(bind as (rules: Rules) => Direct<string | Uint8Array>);
  if (encoding === undefined) {
    // No Avro tool opens a file that is a bare datum.
    const container = (): Format => avro({ ...options, ...(samples && { samples }), encoding: 'container' });
    return { ...format, files: { inOwnFile: container } } as BuiltinFormat as Format;
  }
  if (encoding !== 'json') return format as Format;
  const text = { mediaTypes: ['application/avro+json', 'avro/json'], extensions: ['.json'], binary: false };
  return { ...format, ...text, streams: jsonFormat.streams } as BuiltinFormat as Format;
}

function readDatum(reader: DatumReader, data: Uint8Array): unknown {
  try {
    return reader.readAll(data);
  } catch (cause) {
    if (!hasMagic(data)) throw cause;
    const reason: Reason = ['This is a container file, not a bare datum', "use decodeStream, or encoding: 'container'"];
    return fail('syntax', reason, { offset: 0, cause, topic: 'container' });
  }
}

/** Refuses two schemas under which no value could be read. Other conflicts fail only for a value that has them. */
function checkReadable(writer: Type, reader: Type): void {
  try {
    const reasons = writer === reader ? [] : findConflicts(writer, reader).filter(({ certain }) => certain);
    const shown = reasons.slice(0, 3).map(({ reason }) => reason);
    if (shown.length) fail('incompatible-schema', `The reader's schema cannot read the writer's. ${shown.join('. ')}`);
  } catch (error) {
    throw toError(error);
  }
}
