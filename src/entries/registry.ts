export { type AzureClient, type AzureMessage, type AzureOptions, azureRegistry } from '../registry/azure.ts';
export { type ConfluentOptions, confluentRegistry } from '../registry/confluent.ts';
export type { DecodeOptions } from '../registry/decode-options.ts';
export { type CompatibilityLevel, type MemoryOptions, memoryRegistry } from '../registry/memory.ts';
export type {
  ManagedRegistry,
  RegisteredSchema,
  SchemaReference,
  SchemaRegistry,
  SchemaVersion,
} from '../registry/registry.ts';
export { createSerde, type Serde } from '../registry/serde.ts';
export type { SerdeOptions } from '../registry/serde-options.ts';
