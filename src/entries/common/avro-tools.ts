// What `typed-map-codec/avro` exports beside the format and the tools for one schema.

export { type AppendOptions, encodeAppended } from '../../formats/avro/container/append.ts';
export { bzip2 } from '../../formats/avro/container/bzip2/index.ts';
export { xz } from '../../formats/avro/container/xz/index.ts';
export { type ParseSchemasOptions, parseSchemas } from '../../formats/avro/sources/index.ts';
export { type ComparatorOptions, createComparator } from '../../formats/avro/toolkit/compare.ts';
export type { ToolOptions } from '../../formats/avro/toolkit/options.ts';
export { type RandomOptions, randomValues } from '../../formats/avro/toolkit/random.ts';
export { type TypeScriptOptions, toTypeScript } from '../../formats/avro/toolkit/typescript.ts';
export { createValidator, type Misfit } from '../../formats/avro/toolkit/validate.ts';
export type { SchemaSet } from '../../node/avro/capability.ts';
export { type ConfluentAvroOptions, confluentAvro } from '../../registry/framing/offline.ts';
