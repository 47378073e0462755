import { fail } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import type { Direct, Operations } from '../../core/format/codec-format.ts';
import type { Format } from '../../core/format/format.ts';
import { checkSize } from '../../core/limits/limits.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { checkOptions } from '../../core/options.ts';
import type { Rules } from '../../core/rules.ts';
import { writeRecords } from '../../core/streams/records.ts';
import { avro } from '../../formats/avro/avro.ts';
import { formatFrom } from '../../formats/avro/index.ts';
import { loadSchema, type SchemaOptions } from '../../formats/avro/schema/load.ts';
import type { Schema, Type } from '../../formats/avro/schema/types.ts';
import { VALUE_OPTIONS, type ValueOptions } from '../../formats/avro/toolkit/options.ts';
import { isInt31 } from '../arguments.ts';
import { confluentEnvelope, type DatumCodec, inMessages, openConfluent } from './envelope.ts';
import { splitMessages } from './offline-stream.ts';

/** The options of `confluentAvro`. It needs `schema`, `schemas` or both. */
export interface ConfluentAvroOptions extends SchemaOptions, ValueOptions {
  /** The schema of the messages that `schemas` has none for. With `id`, only of those with that id. Default: none. */
  readonly schema?: Schema | undefined;
  /** The id of `schema` in its registry, which writing needs. Default: any id. */
  readonly id?: number | undefined;
  /** Schemas by their ids or GUIDs. Default: none. */
  readonly schemas?: Readonly<Record<number | string, Schema>> | undefined;
  /** The schema to read as. Default: `schema`, or else each message's own. */
  readonly readerSchema?: Schema | undefined;
}

/** A writer's schema, and the codec of its datums. */
type Known = { readonly type: Type } & DatumCodec;

const ID = /^(0|[1-9]\d{0,9}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/i;
const isById = (value: unknown): boolean => isPlainObject(value) && Object.keys(value).every((key) => ID.test(key));

/**
 * Makes a format for messages in Confluent's wire format that needs no registry, from schemas that you hold.
 * @example createCodec({ format: confluentAvro({ schema: 'string', id: 7 }) }).encode('Ada');
 */
export function confluentAvro(options: ConfluentAvroOptions): Format<Uint8Array<ArrayBuffer>> {
  return traced(confluentAvro, () => confluentFormat(options));
}

function confluentFormat(options: ConfluentAvroOptions): Format<Uint8Array<ArrayBuffer>> {
  const forAvro = ['schema', 'readerSchema', 'types', 'strict', ...VALUE_OPTIONS].map((name) => [name, () => true]);
  const checks = { ...Object.fromEntries(forAvro), id: isInt31, schemas: isById };
  const { schema, id, schemas = {}, ...shared } = checkOptions(options, checks);
  const given = new Map<string | undefined, Schema>();
  for (const [key, json] of Object.entries(schemas)) given.set(key.toLowerCase(), json);
  if (schema !== undefined) given.set(id?.toString(), schema);
  else if (!given.size || id !== undefined) fail('invalid-option', 'confluentAvro needs the option schema');
  const readerSchema = shared.readerSchema ?? schema;
  const formats = [...given].map(([key, json]) => {
    const format = avro({ ...shared, schema: json, readerSchema }) as ReturnType<typeof formatFrom<Uint8Array>>;
    return [key, loadSchema(json, shared).type, format] as const;
  });

  function bind(rules: Rules): Direct<Uint8Array> {
    const known = new Map<string | undefined, Known>();
    for (const [key, type, format] of formats) {
      const codec = format.bind?.(rules, undefined as never) as Operations<Uint8Array>;
      known.set(key, { ...inMessages(codec, type.kind === 'bytes'), type });
    }

    function open(message: Uint8Array): { key: string; own: Known; datum: Uint8Array; offset: number } | undefined {
      const parts = openConfluent(message);
      if (!parts) return undefined;
      const key = String(parts.id ?? parts.guid);
      const own = known.get(key) ?? known.get(undefined);
      if (!own) return fail('not-found', `No schema was given for the id ${key}`, { offset: 1 });
      return { key, own, datum: parts.datum, offset: parts.offset ?? 0 };
    }

    function decode(message: Uint8Array): unknown {
      checkSize(message, rules.limits);
      const opened = open(message);
      return opened ? opened.own.decode(opened.datum, opened.offset) : null;
    }

    function encode(value: unknown): Uint8Array {
      if (id === undefined) return fail('invalid-option', 'To write, confluentAvro needs the options schema and id');
      return confluentEnvelope.wrap(id, (known.get(String(id)) as Known).encode(value));
    }

    return {
      encode,
      decode,
      encodeStream(values) {
        if (known.get(String(id))?.type.kind === 'bytes') refuseBytes();
        const streamed = { ...format, streams: { splitter: undefined as never } };
        return writeRecords(values, streamed, rules, encode) as AsyncGenerator<Uint8Array, void>;
      },
      decodeStream(chunks) {
        let assumed: string | undefined;
        const typeOf = (start: Uint8Array): [Type, number] => {
          const { key, own, offset } = open(start) as NonNullable<ReturnType<typeof open>>;
          if (own.type.kind === 'bytes') refuseBytes();
          if (known.has(key)) return [own.type, offset];
          // `schema` stands in for one unknown id only, since the wrong schema may read a message without an error.
          assumed ??= key;
          if (key === assumed) return [own.type, offset];
          const problem = `The messages have both the ids ${assumed} and ${key}`;
          return fail('not-found', [problem, 'give a schema for each'], { offset: 1 });
        };
        return splitMessages(chunks, rules.limits, typeOf, decode);
      },
    };
  }
  const format = { ...formatFrom(bind), name: 'confluent', mediaTypes: [], extensions: [] };
  return format as Format as Format<Uint8Array<ArrayBuffer>>;
}

function refuseBytes(): never {
  return fail('unsupported-format', 'A message of the schema "bytes" has no length, so a stream cannot hold it');
}
