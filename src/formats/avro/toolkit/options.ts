import { allAdapters } from '../../../../adapters/all.ts';
import { type CodecSettings, checkOptions, OPTION_CHECKS } from '../../../core/options.ts';
import { createRules, type Rules } from '../../../core/rules.ts';
import { avroFormat } from '../index.ts';
import { type AvroOptions, checkAvroOptions } from '../options.ts';
import { loadSchema, type SchemaOptions } from '../schema/load.ts';
import { applyLogicalTypes } from '../schema/logical.ts';
import type { Schema, Type } from '../schema/types.ts';
import { DatumWriter } from '../values/write/write.ts';

/** The names of `ValueOptions`. */
export const VALUE_OPTIONS = ['pinBranches', 'roundFloats', 'logicalTypes', 'baseTypes'] as const;

/** The options of `avro` that say how values meet a schema. */
export type ValueOptions = Pick<AvroOptions, (typeof VALUE_OPTIONS)[number]>;

/** The options of `avro` and `createCodec` that say what a schema's values are. Default: as for those. */
export type ToolOptions = SchemaOptions & ValueOptions & CodecSettings;

/** Separates the named options from those of the codec, and refuses any other. */
export function splitOptions<Options extends CodecSettings, Name extends keyof Options & string>(
  options: Options,
  names: readonly Name[],
): [Pick<Options, Name>, CodecSettings] {
  const { format: _, ...checks } = OPTION_CHECKS;
  const own = Object.fromEntries(names.map((name) => [name, () => true]));
  const given = Object.entries(checkOptions(options, { ...own, ...checks }));
  const part = (isOwn: boolean): object => Object.fromEntries(given.filter(([name]) => name in own === isOwn));
  return [part(true) as Pick<Options, Name>, part(false)];
}

/** A schema with the rules of its values. */
export interface PreparedSchema {
  readonly type: Type;
  readonly rules: Rules;
  readonly options: AvroOptions;
  /** The writer that a codec would have for the schema, or for a type inside it. */
  writerOf(type: Type): DatumWriter;
}

/** Checks a tool's schema and options. */
export function prepare(schema: Schema, given: ToolOptions): PreparedSchema {
  const [own, settings] = splitOptions(given, ['types', 'strict', ...VALUE_OPTIONS]);
  const options = checkAvroOptions({ ...own, schema });
  const rules = createRules(settings, allAdapters, avroFormat);
  const writers = new Map<Type, DatumWriter>();
  return {
    type: applyLogicalTypes(loadSchema(schema, options).type, options),
    rules,
    options,
    writerOf(type) {
      const writer =
        writers.get(type) ??
        new DatumWriter(type, rules, { maps: true, undefinedFields: true, roundFloats: options.roundFloats });
      writers.set(type, writer);
      return writer;
    },
  };
}
