// Each reader takes the JSON of one of Confluent's replies, and gives undefined for a wrong shape.
import { describe } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { isInt31, isReferenceList, toReferences } from '../arguments.ts';
import { type CompatibilityLevel, LEVELS } from '../compatibility.ts';
import { readRules } from '../data-rules.ts';
import type { CompatibilityResult, RegisteredSchema, SchemaVersion } from '../registry.ts';
import { contextOf } from '../subjects.ts';

type Json = Record<string, unknown>;

/** Whether a value is a string. */
export function isText(value: unknown): value is string {
  return typeof value === 'string';
}

/** Makes the reader of a list. */
export function listOf<T>(isItem: (item: unknown) => item is T): (json: unknown) => T[] | undefined {
  return (json) => (Array.isArray(json) && json.every(isItem) ? json : undefined);
}

/** Makes the reader of one member that is an id or a version's number. */
export function numberAt(member: 'id' | 'version'): (json: unknown) => number | undefined {
  return (json) => [(Object(json) as Json)[member]].find(isInt31);
}

/** Reads the schema that has this id or GUID. The result is frozen, since it is cached. */
export function readSchema<Id>(json: unknown, id: Id): RegisteredSchema<Id> | undefined {
  const { schema, schemaType, references, ruleSet, subject } = Object(json) as Json;
  const list = references ?? [];
  if (!isText(schema) || !isReferenceList(list)) return undefined;
  if ((schemaType ?? 'AVRO') !== 'AVRO') {
    fail('unsupported-format', `The schema with id ${id} is of the type ${describe(schemaType)}, not Avro`);
  }
  const rules = Object.freeze(readRules(ruleSet));
  return Object.freeze({
    id,
    schema,
    references: toReferences(list),
    ...(rules.length > 0 && { rules }),
    // Asked about a plain subject, the server also looks for it in every other context.
    ...(isText(subject) && contextOf(subject) !== '' && { subject }),
  });
}

/** Reads one version of a subject. */
export function readVersion(json: unknown, subject: string): SchemaVersion | undefined {
  const { id, version } = Object(json) as Json;
  if (!isInt31(id) || !isInt31(version)) return undefined;
  const schema = readSchema(json, id);
  return schema && Object.freeze({ subject, ...schema, version });
}

/** Reads a subject's level of compatibility. */
export function readLevel(json: unknown): CompatibilityLevel | undefined {
  return LEVELS.find((level) => level === (Object(json) as Json).compatibilityLevel);
}

/** Reads the outcome of a check of compatibility. */
export function readCompatibility(json: unknown): CompatibilityResult | undefined {
  const { is_compatible: compatible, messages } = Object(json) as Json;
  return typeof compatible === 'boolean' ? { compatible, reasons: listOf(isText)(messages) ?? [] } : undefined;
}
