export { avro } from '../formats/avro/avro.ts';
export { type AppendOptions, encodeAppended } from '../formats/avro/container/append.ts';
export type { BlockCodec } from '../formats/avro/container/block-codec.ts';
export { bzip2 } from '../formats/avro/container/bzip2/index.ts';
export { type ContainerHeader, readHeader } from '../formats/avro/container/header.ts';
export { xz } from '../formats/avro/container/xz/index.ts';
export {
  createSchemaBuilder,
  type DeriveSchemaOptions,
  deriveSchema,
  type SchemaBuilder,
} from '../formats/avro/derive/index.ts';
export type { AvroOptions } from '../formats/avro/options.ts';
export type { LogicalType, Schema, SchemaJson } from '../formats/avro/schema/types.ts';
export { type ParseSchemasOptions, parseSchemas } from '../formats/avro/sources/index.ts';
export { type ComparatorOptions, createComparator } from '../formats/avro/toolkit/compare.ts';
export type { ToolOptions } from '../formats/avro/toolkit/options.ts';
export { type RandomOptions, randomValues } from '../formats/avro/toolkit/random.ts';
export { type TypeScriptOptions, toTypeScript } from '../formats/avro/toolkit/typescript.ts';
export { createValidator, type Misfit } from '../formats/avro/toolkit/validate.ts';
export {
  type Compatibility,
  canonicalForm,
  checkCompatibility,
  fingerprint,
  schemaName,
} from '../formats/avro/tools.ts';
export type { SchemaSet } from '../node/avro/capability.ts';
export { type ConfluentAvroOptions, confluentAvro } from '../registry/framing/offline.ts';
