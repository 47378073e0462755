import { allAdapters } from '../../../adapters/all.ts';
import type { Codec } from '../../core/codec.ts';
import { fail } from '../../core/errors/error.ts';
import { isObject } from '../../core/model/objects.ts';
import { checkOptions, isBoolean, OPTION_CHECKS } from '../../core/options.ts';
import { isCodec, joinCodec } from '../../core/preset.ts';
import { createRules } from '../../core/rules.ts';
import { type DeriveSchemaOptions, deriveSchema } from '../../formats/avro/derive/index.ts';
import { LOGICAL_CHECKS } from '../../formats/avro/schema/logical.ts';
import type { Schema } from '../../formats/avro/schema/types.ts';
import { isReferenceList, toReferences, toSchemaText } from '../arguments.ts';
import { isCacheSize } from '../cache.ts';
import type { SchemaReference, SchemaRegistry } from '../registry.ts';
import type { DatumSettings, ValueOptions } from './datum.ts';

/** The options of `createSerde`, with those of `createCodec` and `deriveSchema` beside them. */
export interface SerdeOptions<Id = number, Message = Uint8Array<ArrayBuffer>>
  extends DeriveSchemaOptions,
    ValueOptions {
  /** A ready codec, whose adapters and other options to start from. Its format is not used. Default: none. */
  readonly codec?: Codec | undefined;
  /** Default: a new `memoryRegistry()`. */
  readonly registry?: SchemaRegistry<Id, Message> | undefined;
  /** The Avro schema to write with. Default: that of `samples`, or else each subject's latest version. */
  readonly schema?: Schema | undefined;
  /** The values to derive the schema from: a list of samples, or one that is no list. Default: none. */
  readonly samples?: unknown;
  /** Where the named types that `schema` and `readerSchema` use are registered. Default: none. */
  readonly schemaReferences?: readonly SchemaReference[] | undefined;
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
  readonly readerSchema: string | undefined;
  readonly references: readonly SchemaReference[];
  readonly autoRegister: boolean;
  readonly ignoreRules: readonly string[];
  readonly cacheSize: number | undefined;
  readonly codec: DatumSettings;
}

const { format: _, ...CODEC_CHECKS } = OPTION_CHECKS;
const isCheckedLater = (): boolean => true;
const CHECKS = {
  codec: isCodec,
  registry: isCheckedLater,
  schema: isCheckedLater,
  samples: isCheckedLater,
  profile: isCheckedLater,
  name: isCheckedLater,
  namespace: isCheckedLater,
  maps: isCheckedLater,
  readerSchema: isCheckedLater,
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
  // It is not quoted, since it could be a URL with a password.
  if (!isObject(options)) fail('invalid-option', 'Options must be an object');
  const { registry, schema, samples, schemaReferences, readerSchema, autoRegister, cacheSize, ...rest } = checkOptions(
    options,
    CHECKS,
  );
  const { profile, name, namespace, maps, pinBranches, roundFloats, logicalTypes, baseTypes, ...others } = rest;
  const { ignoreRules = [], codec: ready, ...beside } = others;
  const codec = joinCodec(ready, beside, { formats: {}, builtins: allAdapters }).settings;
  // A consumer makes its first codec only with its first message, which is late to hear of a bad adapter.
  createRules(codec, allAdapters);
  // The value is not quoted, since it could be a URL with a password.
  if (registry !== undefined && typeof registry?.getById !== 'function') {
    fail('invalid-option', 'The option registry must be a registry, such as confluentRegistry({ url })');
  }
  const derives = samples !== undefined;
  if (derives && schema !== undefined) fail('invalid-option', 'Give schema or samples, not both');
  if (!derives && (name ?? namespace ?? maps)) fail('invalid-option', 'name, namespace and maps need samples');
  if (!derives && profile !== undefined) fail('invalid-option', 'profile needs samples');
  if (derives && (baseTypes || logicalTypes?.length)) {
    fail('invalid-option', [
      'baseTypes and logicalTypes are for a schema that is given or registered',
      'leave samples out',
    ]);
  }

  // A null is a tombstone, which no schema has to describe.
  const values = [samples].flat().filter((sample) => sample !== null);
  const writer = derives ? deriveSchema(values, { ...codec, profile, name, namespace, maps }) : schema;
  return {
    schema: writer === undefined ? undefined : toSchemaText(writer),
    readerSchema: readerSchema === undefined ? undefined : toSchemaText(readerSchema),
    references: toReferences(schemaReferences),
    autoRegister: autoRegister ?? !registry,
    ignoreRules: [...ignoreRules],
    cacheSize,
    codec: { ...codec, pinBranches, roundFloats, logicalTypes, baseTypes },
  };
}
