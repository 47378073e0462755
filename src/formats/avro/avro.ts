import type { BuiltinFormat } from '../../builtin-format.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import type { Direct } from '../../core/format/codec-format.ts';
import type { Format } from '../../core/format/format.ts';
import { checkSize } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import { readRecords, writeRecords } from '../../core/streams/records.ts';
import { declarationOf } from '../../shapes/schema/read.ts';
import { jsonFormat } from '../json/index.ts';
import { bindFiles } from './container/bind.ts';
import { hasMagic } from './container/layout.ts';
import { looksDerived, suggestingOpen, suggestingOpenFlag } from './derive/advice.ts';
import { gather, ignoresShape, samplesIn } from './derive/derive.ts';
import { formatFrom } from './index.ts';
import { bindJson } from './json-encoding.ts';
import { type AvroOptions, checkAvroOptions } from './options.ts';
import { DatumSplitter } from './raw-stream.ts';
import { fullForm } from './schema/forms.ts';
import { type LoadedSchema, loadSchema } from './schema/load.ts';
import { applyLogicalTypes } from './schema/logical.ts';
import { findConflicts } from './schema/match.ts';
import { isZeroWidth, type Schema, type Type } from './schema/types.ts';
import { bindSingleObjects } from './single-object.ts';
import { DatumReader } from './values/read/read.ts';
import { isOpenSchema } from './values/rest.ts';
import { type Coercions, DatumWriter } from './values/write/write.ts';
import { type Fault, toError } from './wire/fault.ts';

/**
 * Makes a format for `createCodec`. With no options it is the same as `format: 'avro'`.
 * @example createCodec({ format: avro({ schema: { type: 'array', items: 'int' } }) }).encode([1, 2, 3]);
 */
export function avro(options: AvroOptions & { readonly encoding: 'json' }): Format<string>;
export function avro(options?: AvroOptions): Format<Uint8Array<ArrayBuffer>>;
export function avro(given: AvroOptions = {}): Format {
  return traced(avro, () => avroWith(given));
}

/** What the command, the file functions and the serde know beyond the options. */
export interface Usage {
  /** Lets logical types take text and numbers. Default: none. */
  readonly plainData?: Coercions['plainData'];
  /** Set where `schema` is not the user's, but derived under this profile or taken from a file. Default: the user's. */
  readonly origin?: 'default' | 'open' | 'warehouse' | 'file' | undefined;
  /** Whether advice names flags in place of options. Default: `false`. */
  readonly isCommand?: boolean | undefined;
}

/** `avro`, for other parts of the package. */
export function avroWith(given: AvroOptions, usage: Usage = {}): Format {
  const options = checkAvroOptions(given);
  const { schema, readerSchema, writerSchemas = [], encoding, profile, roundFloats } = options;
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

  const { plainData, origin = samples && (profile ?? 'default') } = usage;

  function writerOf({ type }: LoadedSchema, rules: Rules): DatumWriter {
    const undefinedFields = !origin || !!declarationOf(rules.shape);
    const advise = ({ reason, details }: Fault): Reason => {
      const isDefault = origin && origin !== 'file' ? origin === 'default' : looksDerived(type);
      if (!isDefault || isOpenSchema(type)) return reason;
      return usage.isCommand ? suggestingOpenFlag(reason, !!details.topic) : suggestingOpen(reason);
    };
    return new DatumWriter(type, rules, { maps: !samples, undefinedFields, roundFloats, plainData }, advise);
  }

  /** Reads data of a writer's type as `own`. A schema of the profile `open` takes any data as it is. */
  function readerFor(type: Type, own: LoadedSchema | undefined, rules: Rules): DatumReader {
    const target = wanted?.type ?? (own && !isOpenSchema(own.type) ? own.type : type);
    applyLogicalTypes(type, options);
    checkReadable(type, target);
    return new DatumReader(type, target, rules, options.pinBranches);
  }

  function bind(rules: Rules): Partial<Direct<string | Uint8Array>> {
    const derive = (shape: Rules['shape'], holdsSamples?: boolean): LoadedSchema => {
      const json = gather(samples ?? [], { ...rules, shape }, profile, holdsSamples).schema(options);
      return loadSchema(JSON.stringify(json), {}, rules.limits);
    };
    const isShapeless = !!samples && ignoresShape(rules.shape, samples, profile);
    const own = samples ? derive(isShapeless ? undefined : rules.shape) : written;
    const readerOf = (type: Type): DatumReader => readerFor(type, own, rules);
    if (!own) return bindFiles(rules, options, { readerOf });

    const writer = writerOf(own, rules);
    if (encoding === 'json') return bindJson(own.type, writer, readerOf(own.type), rules);
    // A file holds its schema, so there the shape always counts. One that was written without it is read without it.
    const shaped = isShapeless ? derive(rules.shape, true) : own;
    const predatesShape = (type: Type): boolean =>
      isShapeless && (fullForm(type) === fullForm(own.type) || findConflicts(type, shaped.type).length > 0);
    const files = bindFiles(rules, options, {
      writer: [shaped, isShapeless ? writerOf(shaped, rules) : writer],
      readerOf: (type) => readerFor(type, predatesShape(type) ? own : shaped, rules),
    });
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
