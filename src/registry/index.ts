export { type AzureClient, type AzureMessage, type AzureOptions, azureRegistry } from './azure.ts';
export { type ConfluentOptions, confluentRegistry } from './confluent.ts';
export { type CompatibilityLevel, type MemoryOptions, memoryRegistry } from './memory.ts';
export type {
  ManagedRegistry,
  RegisteredSchema,
  SchemaReference,
  SchemaRegistry,
  SchemaVersion,
} from './registry.ts';
export { createSerde, type Serde } from './serde.ts';
export type { SerdeOptions } from './serde-options.ts';
