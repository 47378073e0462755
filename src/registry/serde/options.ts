import { allAdapters } from '../../../adapters/all.ts';
import type { Codec } from '../../core/codec.ts';
import { fail } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import { type CodecSettings, checkOptions, isBoolean, OPTION_CHECKS } from '../../core/options.ts';
import { isCodec, joinCodec } from '../../core/preset.ts';
import { createRules } from '../../core/rules.ts';
import { isSchema, type StandardSchema } from '../../core/standard-schema.ts';
import type { Usage } from '../../formats/avro/avro.ts';
import { ignoresShape } from '../../formats/avro/derive/derive.ts';
import { type DeriveSchemaOptions, deriveSchema } from '../../formats/avro/derive/index.ts';
import { LOGICAL_CHECKS } from '../../formats/avro/schema/logical.ts';
import type { Schema } from '../../formats/avro/schema/types.ts';
import type { ValueOptions } from '../../formats/avro/toolkit/options.ts';
import { declarationOf } from '../../shapes/schema/read.ts';
import { checkSubject, isReferenceList, toReferences, toSchemaText } from '../arguments.ts';
import { isCacheSize } from '../cache.ts';
import type { References, SchemaRegistry } from '../registry.ts';

/** The options of `createSerde`, with those of `createCodec` and `deriveSchema` beside them. */
export interface SerdeOptions<Id = number, Message = Uint8Array<ArrayBuffer>>
  extends DeriveSchemaOptions,
    ValueOptions {
  /** A ready codec, whose adapters and other options to start from. Its format is not used. Default: none. */
  readonly codec?: Codec | undefined;
  /** Default: a new `memoryRegistry()`. */
  readonly registry?: SchemaRegistry<Id, Message> | undefined;
  /** The Avro schema to write with. Default: that of `samples` and `shape`, or else each subject's latest version. */
  readonly schema?: Schema | undefined;
  /** The values to derive the schema from: a list of samples, or one that is no list. Default: none. */
  readonly samples?: unknown;
  /** Where the named types that `schema` and `readerSchema` use are registered. Default: none. */
  readonly schemaReferences?: References | undefined;
  /** The schema that every message is read as. Default: each message's own. */
  readonly readerSchema?: Schema | undefined;
  /** Whether `encode` may add the schema to a subject. Default: `false`, unless `registry` is left out. */
  readonly autoRegister?: boolean | undefined;
  /** The names of a registered schema's rules that may go unrun. Any other is refused. Default: none. */
  readonly ignoreRules?: readonly string[] | undefined;
  /** How many schema ids, and how many subjects, are kept ready. Default: 1,000. */
  readonly cacheSize?: number | undefined;
}

/** Options that have been checked, with the schemas as text and the codec's own set apart. */
export interface SerdeSettings {
  readonly schema: string | undefined;
  /** The profile under which `schema` was derived, if it was. */
  readonly derivedUnder: Usage['origin'];
  readonly readerSchema: string | undefined;
  readonly references: References;
  readonly autoRegister: boolean;
  readonly ignoreRules: readonly string[];
  readonly cacheSize: number | undefined;
  readonly codec: CodecSettings & ValueOptions;
}

const { format: _, ...CODEC_CHECKS } = OPTION_CHECKS;
const CHECKED_LATER = ['registry', 'schema', 'samples', 'profile', 'name', 'namespace', 'maps', 'readerSchema'];
const CHECKS = {
  codec: isCodec,
  ...Object.fromEntries(CHECKED_LATER.map((name) => [name, () => true])),
  schemaReferences: isReferenceList,
  autoRegister: isBoolean,
  ignoreRules: (value: unknown) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
  cacheSize: isCacheSize,
  pinBranches: isBoolean,
  roundFloats: isBoolean,
  ...LOGICAL_CHECKS,
  ...CODEC_CHECKS,
};

/** Checks the options, and derives the schema if there are samples. */
export function toSerdeSettings<Id, Message>(options: SerdeOptions<Id, Message>): SerdeSettings {
  // The value is not quoted, since it could be a URL with a password.
  if (!isObject(options)) fail('invalid-option', 'Options must be an object');
  const checked = checkOptions(options, CHECKS);
  const { registry, schema, samples, schemaReferences, readerSchema, autoRegister, cacheSize, ...rest } = checked;
  const { profile, name, namespace, maps, pinBranches, roundFloats, logicalTypes, baseTypes, ...others } = rest;
  const { ignoreRules = [], codec: ready, ...beside } = others;
  const codec = joinCodec(ready, beside, { formats: {}, builtins: allAdapters }).settings;
  // This refuses a bad adapter now. Otherwise a consumer would learn of it only with its first message.
  createRules(codec, allAdapters);
  // The value is not quoted, since it could be a URL with a password.
  if (registry !== undefined && typeof registry?.getById !== 'function') {
    fail('invalid-option', 'The option registry must be a registry, such as confluentRegistry({ url })');
  }
  // With a shape alone, a serde that registers nothing writes with each subject's latest version.
  const wantsOwn = (autoRegister ?? !registry) || (profile ?? name ?? namespace) !== undefined;
  const derives = samples !== undefined || (schema === undefined && wantsOwn && !!declarationOf(codec.shape));
  if (derives && schema !== undefined) fail('invalid-option', 'Give schema or samples, not both');
  if (!derives && (name ?? namespace ?? maps)) fail('invalid-option', 'name, namespace and maps need samples');
  if (!derives && profile !== undefined) fail('invalid-option', 'profile needs samples');
  if (derives && (baseTypes || logicalTypes?.length)) {
    const problem = 'baseTypes and logicalTypes are for a schema that is given or registered';
    fail('invalid-option', [problem, 'leave samples out']);
  }

  // A null is a tombstone, which no schema has to describe.
  const values = samples === undefined ? [] : [samples].flat().filter((sample) => sample !== null);
  const shape = ignoresShape(codec.shape, values, profile) ? undefined : codec.shape;
  const writer = derives ? deriveSchema(values, { ...codec, shape, profile, name, namespace, maps }) : schema;
  return {
    schema: writer === undefined ? undefined : toSchemaText(writer),
    derivedUnder: derives ? (profile ?? 'default') : undefined,
    readerSchema: readerSchema === undefined ? undefined : toSchemaText(readerSchema),
    references: toReferences(schemaReferences),
    autoRegister: autoRegister ?? !registry,
    ignoreRules: [...ignoreRules],
    cacheSize,
    codec: { ...codec, pinBranches, roundFloats, logicalTypes, baseTypes },
  };
}

/** What is known of a message beside its bytes. `T` is what `schema` gives. */
export interface DecodeOptions<T = unknown> {
  /** The subject that it was written under, or its context alone, as in `:.prod:`. Default: the default context. */
  readonly subject?: string | undefined;
  /** Its Kafka headers by name, where Confluent's serialisers can put the schema's id. Default: none. */
  readonly headers?: Readonly<Record<string, unknown>> | undefined;
  /** Whether it is the key of its Kafka record, which has a header of its own. Default: `false`. */
  readonly key?: boolean | undefined;
  /** A Standard Schema that validates the value and gives it its type. Default: none. */
  readonly schema?: StandardSchema<T> | undefined;
}

const DECODE_CHECKS = {
  subject: (value: string) => !!checkSubject(value),
  // In a list or a Map, the header would go unseen. The value is not quoted, since headers may hold secrets.
  headers: (value: unknown) =>
    (isObject(value) && !(Symbol.iterator in value)) ||
    fail('invalid-option', 'The option headers must be an object that has each header under its name'),
  key: isBoolean,
  schema: isSchema,
};

/** Checks the second argument of `decode`, which may be a Standard Schema alone. */
export function toDecodeOptions(given: unknown): DecodeOptions {
  // `messages.map(serde.decode)` passes an index.
  if (given === undefined || typeof given === 'number') return {};
  if (!isObject(given) || '~standard' in given) return { schema: given as StandardSchema };
  if (Object.keys(given).some((name) => !Object.hasOwn(DECODE_CHECKS, name))) {
    const problem = `decode takes a Standard Schema, or ${Object.keys(DECODE_CHECKS).join(', ')}`;
    fail('invalid-option', [problem, 'give readerSchema and the rest to createSerde']);
  }
  return checkOptions(given, DECODE_CHECKS);
}
