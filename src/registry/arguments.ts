import { describe } from '../core/errors/describe.ts';
import { fail, wrap } from '../core/errors/error.ts';
import { isObject } from '../core/model/objects.ts';
import { printExactly } from '../formats/avro/schema/text.ts';
import type { Schema } from '../formats/avro/schema/types.ts';
import type { References, SchemaReference } from './registry.ts';

/** Whether a value can be a Confluent id or version, which are signed 32-bit integers from 0 or 1. */
export function isInt31(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 31;
}

/** Makes the check of an option that takes one of a few words. Its refusal lists them. */
export function oneOf(name: string, words: readonly string[]): (value: string) => true {
  return (value) =>
    words.includes(value) ||
    fail('invalid-option', [`The option ${name} cannot be ${describe(value)}`, `use ${words.join(', ')}`]);
}

/** Refuses what cannot name a subject. No escape keeps `.` or `..` as a segment of a URL's path. */
export function checkSubject(subject: string): string {
  if (typeof subject !== 'string' || /^\.{0,2}$|[\p{Cc}\p{Cs}]/u.test(subject)) {
    fail('invalid-value', `A subject cannot be ${describe(subject)}`);
  }
  return subject;
}

/** Refuses what is neither a version's number nor `'latest'`. */
export function checkVersion(version: number | 'latest'): number | 'latest' {
  if (version === 'latest' || (isInt31(version) && version > 0)) return version;
  return fail('invalid-value', `A version is a number from 1, or 'latest', not ${describe(version)}`);
}

/** The version by which a reference means the latest. */
export const LATEST = -1;

/** Whether a value is a list of references. */
export function isReferenceList(value: unknown): value is SchemaReference[] {
  const isReference = (item: Partial<SchemaReference> | null): boolean =>
    typeof item?.name === 'string' &&
    typeof item.subject === 'string' &&
    (item.version === LATEST || (isInt31(item.version) && item.version > 0));
  return Array.isArray(value) && value.every(isReference);
}

/** Checks references, and copies them. */
export function toReferences(references: References = []): References {
  if (!isReferenceList(references)) fail('invalid-value', 'References must be a list of { name, subject, version }');
  return Object.freeze(references.map(({ name, subject, version }) => Object.freeze({ name, subject, version })));
}

/** A schema's JSON text. Text stays as it is, since some registries compare it letter by letter. */
export function toSchemaText(schema: Schema): string {
  if (typeof schema === 'string') return /^\s*["[{/]/.test(schema) ? schema : JSON.stringify(schema);
  if (!isObject(schema)) fail('invalid-schema', `A schema cannot be ${describe(schema)}`);
  try {
    return printExactly(schema);
  } catch (cause) {
    throw wrap(cause, 'invalid-schema', 'The schema is not JSON');
  }
}
