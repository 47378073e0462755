export { type AzureClient, type AzureMessage, type AzureOptions, azureRegistry } from '../registry/clients/azure.ts';
export { type ConfluentOptions, confluentRegistry } from '../registry/clients/confluent.ts';
export { type CompatibilityLevel, type MemoryOptions, memoryRegistry } from '../registry/clients/memory.ts';
export type {
  ManagedRegistry,
  RegisteredSchema,
  SchemaReference,
  SchemaRegistry,
  SchemaVersion,
} from '../registry/registry.ts';
export type { DecodeOptions } from '../registry/serde/decode-options.ts';
export type { SerdeOptions } from '../registry/serde/options.ts';
export { createSerde, type Serde } from '../registry/serde/serde.ts';
