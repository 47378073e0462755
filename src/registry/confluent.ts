import { describe } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { isObject } from '../core/realm.ts';
import { checkOptions, isBoolean } from '../core/rules.ts';
import type { Schema } from '../formats/avro/schema/types.ts';
import { checkSubject, checkVersion, isInt31, isReferenceList, toReferences, toSchemaText } from './arguments.ts';
import { Cache, isCacheSize } from './cache.ts';
import type { ManagedRegistry, RegisteredSchema, SchemaReference, SchemaVersion } from './registry.ts';
import { createTransport, type TransportOptions } from './transport.ts';

/** The options of `confluentRegistry`. */
export interface ConfluentOptions extends TransportOptions {
  /** Whether the registry normalises a schema before it compares it with those that it has. Default: `false`. */
  readonly normalize?: boolean | undefined;
  /** Entries in each cache: of schemas by id, of versions, and of ids by schema. Default: 1,000. */
  readonly cacheSize?: number | undefined;
}

const isMilliseconds = (value: number): boolean => typeof value === 'number' && value >= 0 && value < 2 ** 31;
const CHECKS = {
  // The transport checks these three itself, without quoting them.
  url: () => true,
  auth: () => true,
  headers: () => true,
  timeout: (value: number) => isMilliseconds(value) && value > 0,
  retries: isInt31,
  retryDelay: isMilliseconds,
  fetch: (value: unknown) => typeof value === 'function',
  normalize: isBoolean,
  cacheSize: isCacheSize,
};

/** A client for Confluent Schema Registry's REST API. It never reads or writes a setting of the registry. */
export function confluentRegistry(options: ConfluentOptions): ManagedRegistry {
  if (!isObject(options) || options instanceof URL) fail('invalid-option', 'confluentRegistry needs { url }');
  const { cacheSize, normalize } = checkOptions(options, CHECKS);
  const call = createTransport(options);
  const byId = new Cache<number, RegisteredSchema>(cacheSize);
  const versions = new Cache<string, SchemaVersion>(cacheSize);
  const ids = new Cache<string, number>(cacheSize);

  function idFrom(path: string, body: string): Promise<number> {
    return ids.get(`${path} ${body}`, () => call('POST', normalize ? `${path}?normalize=true` : path, readId, body));
  }

  /** A request that failed may have deleted all the same. */
  function remove<T>(path: string, read: (json: unknown) => T | undefined): Promise<T> {
    return call('DELETE', path, read).finally(() => {
      versions.clear();
      ids.clear();
    });
  }

  return {
    register: async (subject, schema, references) => idFrom(`${pathOf(subject)}/versions`, bodyOf(schema, references)),
    lookUp: async (subject, schema, references) => idFrom(pathOf(subject), bodyOf(schema, references)),
    async getById(id) {
      if (!isInt31(id)) fail('invalid-value', `A schema id cannot be ${describe(id)}`);
      return byId.get(id, () => call('GET', `/schemas/ids/${id}`, (json) => readSchema({ ...Object(json), id })));
    },
    async getVersion(subject, version = 'latest', { deleted } = {}) {
      const path = `${pathOf(subject)}/versions/${checkVersion(version)}${deleted ? '?deleted=true' : ''}`;
      const load = (): Promise<SchemaVersion> => call('GET', path, (json) => readVersion(json, subject));
      return version === 'latest' ? load() : versions.get(path, load);
    },
    listSubjects: () => call('GET', '/subjects', listOf(isText)),
    listVersions: async (subject) => call('GET', `${pathOf(subject)}/versions`, listOf(isInt31)),
    deleteSubject: async (subject) => remove(pathOf(subject), listOf(isInt31)),
    deleteVersion: async (subject, version) =>
      remove(`${pathOf(subject)}/versions/${checkVersion(version)}`, (json) => (isInt31(json) ? json : undefined)),
    async testCompatibility(subject, schema, references) {
      const path = `/compatibility${pathOf(subject)}/versions?verbose=true${normalize ? '&normalize=true' : ''}`;
      return call('POST', path, readVerdict, bodyOf(schema, references));
    },
  };
}

function pathOf(subject: string): string {
  return `/subjects/${encodeURIComponent(checkSubject(subject))}`;
}

function bodyOf(schema: Schema, given?: readonly SchemaReference[]): string {
  const references = toReferences(given);
  return JSON.stringify({ schema: toSchemaText(schema), references: references.length ? references : undefined });
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function listOf<T>(isItem: (item: unknown) => item is T): (json: unknown) => T[] | undefined {
  return (json) => (Array.isArray(json) && json.every(isItem) ? json : undefined);
}

function readId(json: unknown): number | undefined {
  const { id } = Object(json) as Record<string, unknown>;
  return isInt31(id) ? id : undefined;
}

/** The result is frozen, since it is cached. */
function readSchema(json: unknown): RegisteredSchema | undefined {
  const { id, schema, schemaType, references } = Object(json) as Record<string, unknown>;
  const list = references ?? [];
  if (!isInt31(id) || !isText(schema) || !isReferenceList(list)) return undefined;
  if ((schemaType ?? 'AVRO') !== 'AVRO') {
    fail('unsupported-format', `The schema with id ${id} is of the type ${describe(schemaType)}, not Avro`);
  }
  return Object.freeze({ id, schema, references: toReferences(list) });
}

function readVersion(json: unknown, subject: string): SchemaVersion | undefined {
  const { version } = Object(json) as Record<string, unknown>;
  const schema = readSchema(json);
  return schema && isInt31(version) ? Object.freeze({ ...schema, subject, version }) : undefined;
}

function readVerdict(json: unknown): { compatible: boolean; reasons: string[] } | undefined {
  const { is_compatible: compatible, messages } = Object(json) as Record<string, unknown>;
  return typeof compatible === 'boolean' ? { compatible, reasons: listOf(isText)(messages) ?? [] } : undefined;
}
