import { CodecError, fail, relocate } from '../../core/errors/error.ts';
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
import { Output } from '../../formats/avro/wire/output.ts';
import { isInt31 } from '../arguments.ts';
import { confluentEnvelope, openConfluent } from './envelope.ts';
import { cutMessages } from './offline-stream.ts';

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

/** A writer's schema, and how to read and write its bare datums. */
type Known = { readonly type: Type } & Operations<Uint8Array>;

const ID = /^(0|[1-9]\d{0,9}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/i;
const anything = (): boolean => true;

/** Makes a format for messages in Confluent's wire format that needs no registry, from schemas that you hold. */
export function confluentAvro(options: ConfluentAvroOptions): Format<Uint8Array<ArrayBuffer>> {
  const passed = ['schema', 'readerSchema', 'types', 'strict', ...VALUE_OPTIONS].map((name) => [name, anything]);
  const {
    schema,
    id,
    schemas = {},
    ...shared
  } = checkOptions(options, {
    ...Object.fromEntries(passed),
    id: isInt31,
    schemas: (value) => isPlainObject(value) && Object.keys(value).every((key) => ID.test(key)),
  });
  const given = new Map<string | undefined, Schema>(
    Object.entries(schemas).map(([key, json]) => [key.toLowerCase(), json]),
  );
  if (schema !== undefined) given.set(id?.toString(), schema);
  else if (!given.size || id !== undefined) fail('invalid-option', 'confluentAvro needs the option schema');
  const readerSchema = shared.readerSchema ?? schema;
  const formats = [...given].map(([key, json]) => {
    const format = avro({ ...shared, schema: json, readerSchema }) as ReturnType<typeof formatFrom<Uint8Array>>;
    return [key, loadSchema(json, shared).type, format] as const;
  });

  function bind(rules: Rules): Direct<Uint8Array> {
    const known = new Map(
      formats.map(([key, type, format]) => [key, { ...format.bind?.(rules, undefined as never), type } as Known]),
    );

    function open(message: Uint8Array): { key: string; own: Known; datum: Uint8Array; offset: number } | undefined {
      const parts = openConfluent(message, {});
      if (!parts) return undefined;
      const key = String(parts.id ?? parts.guid);
      const own = known.get(key) ?? known.get(undefined);
      if (!own) return fail('not-found', `No schema was given for the id ${key}`, { offset: 1 });
      return { key, own, datum: parts.datum, offset: parts.offset ?? 0 };
    }

    function decode(message: Uint8Array): unknown {
      checkSize(message, rules.limits);
      const opened = open(message);
      if (!opened) return null;
      const { own, datum, offset } = opened;
      let bytes = datum;
      // Confluent's serialisers leave out the length where the whole schema is `bytes`.
      if (own.type.kind === 'bytes') {
        const output = new Output(rules.limits);
        output.blob(datum);
        bytes = output.finish();
      }
      try {
        return own.decode(bytes);
      } catch (error) {
        if (!(error instanceof CodecError) || error.offset === undefined) throw error;
        throw relocate(error, { offset: offset + Math.max(0, error.offset + datum.length - bytes.length) });
      }
    }

    function encode(value: unknown): Uint8Array {
      if (id === undefined) return fail('invalid-option', 'To write, confluentAvro needs the options schema and id');
      const own = known.get(String(id)) as Known;
      const datum = own.encode(value) as Uint8Array<ArrayBuffer>;
      const start = own.type.kind === 'bytes' ? datum.findIndex((byte) => byte < 0x80) + 1 : 0;
      return confluentEnvelope.wrap(id, datum.subarray(start));
    }

    return {
      encode,
      decode,
      encodeStream(values) {
        if (known.get(String(id))?.type.kind === 'bytes') refuseBytes();
        return writeRecords(
          values,
          { ...format, streams: { splitter: undefined as never } },
          rules,
          encode,
        ) as AsyncGenerator<Uint8Array, void>;
      },
      decodeStream(chunks) {
        let assumed: string | undefined;
        const typeOf = (start: Uint8Array): [Type, number] => {
          const { key, own, offset } = open(start) as NonNullable<ReturnType<typeof open>>;
          if (own.type.kind === 'bytes') refuseBytes();
          // One schema cannot be that of two ids, and the wrong one may read a message without complaint.
          if (!known.has(key)) assumed ??= key;
          if (!known.has(key) && key !== assumed)
            fail('not-found', [`The messages have both the ids ${assumed} and ${key}`, 'give a schema for each'], {
              offset: 1,
            });
          return [own.type, offset];
        };
        return cutMessages(chunks, rules.limits, typeOf, decode);
      },
    };
  }
  const format = { ...formatFrom(bind), name: 'confluent', mediaTypes: [], extensions: [] };
  return format as Format as Format<Uint8Array<ArrayBuffer>>;
}

function refuseBytes(): never {
  return fail('unsupported-format', 'A message of the schema "bytes" has no length, so a stream cannot hold it');
}
