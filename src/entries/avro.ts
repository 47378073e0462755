export { avro } from '../formats/avro/avro.ts';
export type { BlockCodec } from '../formats/avro/container/block-codec.ts';
export { type ContainerHeader, readHeader } from '../formats/avro/container/header.ts';
export {
  createSchemaBuilder,
  type DeriveSchemaOptions,
  deriveSchema,
  type SchemaBuilder,
} from '../formats/avro/derive/index.ts';
export type { AvroOptions } from '../formats/avro/options.ts';
export type { LogicalType, Schema, SchemaJson } from '../formats/avro/schema/types.ts';
export {
  type Compatibility,
  canonicalForm,
  checkCompatibility,
  fingerprint,
  schemaName,
} from '../formats/avro/tools.ts';
export * from './common/avro-tools.ts';
