export { type AzureClient, type AzureMessage, type AzureOptions, azureRegistry } from '../registry/clients/azure.ts';
export { type ConfluentOptions, confluentRegistry } from '../registry/clients/confluent.ts';
export { type MemoryOptions, memoryRegistry } from '../registry/clients/memory.ts';
export type { CompatibilityLevel } from '../registry/compatibility.ts';
export type {
  ManagedRegistry,
  RegisteredSchema,
  SchemaReference,
  SchemaRegistry,
  SchemaVersion,
} from '../registry/registry.ts';
export type { DecodeOptions, SerdeOptions } from '../registry/serde/options.ts';
export { createSerde, type SchemaSerde, type Serde } from '../registry/serde/serde.ts';
