import { describe } from '../core/describe.ts';
import { type CodecError, fail } from '../core/error.ts';
import { isObject } from '../core/realm.ts';
import { checkOptions, isBoolean } from '../core/rules.ts';
import type { Schema } from '../formats/avro/schema/types.ts';
import { checkSubject, checkVersion, isInt31, LATEST, toReferences, toSchemaText } from './arguments.ts';
import { Cache, isCacheSize } from './cache.ts';
import { qualify } from './contexts.ts';
import { isMilliseconds, isTimeout } from './deadline.ts';
import { listAll, listVersions, unlessMissing } from './lists.ts';
import type { IdOptions, ManagedRegistry, RegisteredSchema, SchemaReference, SchemaVersion } from './registry.ts';
import { isText, listOf, numberAt, readSchema, readVerdict, readVersion } from './replies.ts';
import { createTransport, type TransportOptions } from './transport.ts';

/** The options of `confluentRegistry`. */
export interface ConfluentOptions extends TransportOptions {
  /** Whether the registry normalises a schema before it compares it with those that it has. Default: `false`. */
  readonly normalize?: boolean | undefined;
  /** Entries in each cache: of schemas by id, of versions, and of ids by schema. Default: 1,000. */
  readonly cacheSize?: number | undefined;
}

const CHECKS = {
  // The transport checks these three itself, without quoting them.
  url: () => true,
  auth: () => true,
  headers: () => true,
  timeout: isTimeout,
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
  const byId = new Cache<string, RegisteredSchema>(cacheSize);
  const versions = new Cache<string, SchemaVersion>(cacheSize);
  const ids = new Cache<string, number>(cacheSize);

  function idFrom(path: string, schema: Schema, references?: readonly SchemaReference[]): Promise<number> {
    const body = bodyOf(schema, references);
    const load = (): Promise<number> =>
      call('POST', normalize ? `${path}?normalize=true` : path, numberAt('id'), { body });
    return references?.some(({ version }) => version === LATEST) ? load() : ids.get(`${path} ${body}`, load);
  }

  /** A request that failed may have deleted all the same. */
  function remove<T>(path: string, read: (json: unknown) => T | undefined, deleted: T | undefined): Promise<T> {
    return call('DELETE', path, read, { deleted }).finally(() => {
      versions.clear();
      ids.clear();
    });
  }

  return {
    hasRules: true,
    register: async (subject, schema, references) => idFrom(`${pathOf(subject)}/versions`, schema, references),
    lookUp: async (subject, schema, references) => idFrom(pathOf(subject), schema, references),
    async getById(id, where) {
      if (!isInt31(id)) fail('invalid-value', `A schema id cannot be ${describe(id)}`);
      const { subject, isNew }: IdOptions = Object(where);
      const path = `/schemas/ids/${id}${subject === undefined ? '' : `?subject=${escaped(subject)}`}`;
      return byId.get(path, () => call('GET', path, (json) => readSchema(json, id), { isNew }));
    },
    getByGuid(guid, { subject }) {
      // The reply does not say in which context its references are, so without a subject the server must follow them.
      const read = (json: unknown) => readSchema(subject ? json : { ...Object(json), references: [] }, guid);
      return call('GET', `/schemas/guids/${guid}${subject ? '' : '?format=resolved'}`, read).catch((error) => {
        if (!lacksRoute(error)) throw error;
        return fail('not-found', `The registry knows no GUIDs, such as ${guid}`, {
          status: error.status,
          cause: error,
        });
      });
    },
    async getVersion(given, version = 'latest', { deleted, referrer } = {}) {
      const subject = qualify(checkSubject(given), referrer);
      const path = `${pathOf(subject)}/versions/${checkVersion(version)}${deleted ? '?deleted=true' : ''}`;
      const load = (): Promise<SchemaVersion> => call('GET', path, (json) => readVersion(json, subject));
      return version === 'latest' ? load() : versions.get(path, load);
    },
    listSubjects: () => listAll(call, '/subjects', isText),
    listVersions: async (subject) => listVersions(call, pathOf(subject)),
    async deleteSubject(subject) {
      // Only a lost reply needs the list, so an account that may delete but not read goes without.
      const known = await listVersions(call, pathOf(subject)).catch((error: CodecError) =>
        error.status === 403 ? undefined : unlessMissing(error),
      );
      return remove(pathOf(subject), listOf(isInt31), known);
    },
    async deleteVersion(subject, version) {
      const path = `${pathOf(subject)}/versions/`;
      // By the time of a retry, `latest` could mean the version before.
      const number = version === 'latest' ? await call('GET', path + version, numberAt('version')) : version;
      return remove(path + checkVersion(number), (json) => (isInt31(json) ? json : undefined), number);
    },
    async testCompatibility(subject, schema, references) {
      const path = `/compatibility${pathOf(subject)}/versions`;
      const query = `?verbose=true${normalize ? '&normalize=true' : ''}`;
      const extras = { body: bodyOf(schema, references) };
      return call('POST', path + query, readVerdict, extras).catch(async (error) => {
        if (!lacksRoute(error)) throw error;
        // Karapace needs a version, but checks against all where the level is transitive. A new subject has none.
        const verdict = await call('POST', `${path}/latest${query}`, readVerdict, extras).catch(unlessMissing);
        return verdict ?? { compatible: true, reasons: [] };
      });
    },
  };
}

function lacksRoute({ code, status }: CodecError): boolean {
  return code === 'registry' && (status === 404 || status === 405);
}

function escaped(subject: string): string {
  return encodeURIComponent(checkSubject(subject));
}

function pathOf(subject: string): string {
  return `/subjects/${escaped(subject)}`;
}

function bodyOf(schema: Schema, given?: readonly SchemaReference[]): string {
  const references = toReferences(given);
  return JSON.stringify({ schema: toSchemaText(schema), references: references.length ? references : undefined });
}
