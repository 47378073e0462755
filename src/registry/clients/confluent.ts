import { describe } from '../../core/errors/describe.ts';
import { type CodecError, fail } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import { isObject } from '../../core/model/objects.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import type { Schema } from '../../formats/avro/schema/types.ts';
import { isDelay, isFunction, isTimeout, traceAsyncMethods } from '../../remote-calls.ts';
import { checkSubject, checkVersion, isInt31, LATEST, toReferences, toSchemaText } from '../arguments.ts';
import { Cache, isCacheSize } from '../cache.ts';
import { pinLatest } from '../references.ts';
import type { IdOptions, ManagedRegistry, References, RegisteredSchema, SchemaVersion } from '../registry.ts';
import { qualify } from '../subjects.ts';
import { APICURIO_VERSIONS, listAll, listVersions, unlessMissing } from './lists.ts';
import { isText, listOf, numberAt, readCompatibility, readLevel, readSchema, readVersion } from './replies.ts';
import { testCompatibility } from './test-compatibility.ts';
import { createTransport, lacksRoute, type TransportOptions } from './transport.ts';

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
  retryDelay: isDelay,
  fetch: isFunction,
  normalize: isBoolean,
  cacheSize: isCacheSize,
};

/**
 * A client for Confluent Schema Registry's REST API. It never changes a setting of the registry.
 * @example const serde = createSerde({ registry: confluentRegistry({ url: 'https://registry.example' }) });
 */
export function confluentRegistry(options: ConfluentOptions): ManagedRegistry {
  if (!isObject(options) || options instanceof URL)
    traced(confluentRegistry, () => fail('invalid-option', 'confluentRegistry needs { url }'));
  const { cacheSize, normalize } = traced(confluentRegistry, () => checkOptions(options, CHECKS));
  const call = traced(confluentRegistry, () => createTransport(options));
  const byId = new Cache<string, RegisteredSchema>(cacheSize);
  const versions = new Cache<string, SchemaVersion>(cacheSize);
  const ids = new Cache<string, number>(cacheSize);

  /** Replaces version -1, which Apicurio does not know. If there is no latest version, the server reports that itself. */
  async function pinned(subject: string, given?: References): Promise<References> {
    const references = toReferences(given);
    return (await pinLatest(registry, references, subject).catch(unlessMissing)) ?? references;
  }

  async function idFrom(subject: string, route: string, schema: Schema, given?: References): Promise<number> {
    const path = pathOf(subject) + route;
    const text = toSchemaText(schema);
    const references = await pinned(subject, given);
    const body = bodyOf(text, references);
    const load = (): Promise<number> =>
      call('POST', normalize ? `${path}?normalize=true` : path, numberAt('id'), { body });
    return references.some(({ version }) => version === LATEST) ? load() : ids.get(`${path} ${body}`, load);
  }

  /** Sends a DELETE. It clears the caches even if the request fails, since the server may have deleted all the same. */
  function remove<T>(path: string, read: (json: unknown) => T | undefined, deleted: T | undefined): Promise<T> {
    return call('DELETE', path, read, { deleted }).finally(() => {
      versions.clear();
      ids.clear();
    });
  }

  const registry: ManagedRegistry = {
    hasRules: true,
    register: (subject, schema, references) => idFrom(subject, '/versions', schema, references),
    lookUp: (subject, schema, references) => idFrom(subject, '', schema, references),
    async getById(id, where) {
      if (!isInt31(id)) fail('invalid-value', `A schema id cannot be ${describe(id)}`);
      const { subject, isNew }: IdOptions = Object(where);
      const path = `/schemas/ids/${id}${subject === undefined ? '' : `?subject=${escaped(subject)}`}`;
      return byId.get(path, () => call('GET', path, (json) => readSchema(json, id), { isNew }));
    },
    getInlined(id, { subject }) {
      const path = `/schemas/ids/${id}?format=resolved${subject === undefined ? '' : `&subject=${escaped(subject)}`}`;
      return call('GET', path, (json) => readSchema(json, id)?.schema);
    },
    getByGuid(guid, { subject }) {
      // The reply does not say in which context its references are, so without a subject the server must follow them.
      const read = (json: unknown) => readSchema(subject ? json : { ...Object(json), references: [] }, guid);
      return call('GET', `/schemas/guids/${guid}${subject ? '' : '?format=resolved'}`, read).catch((error) => {
        if (!lacksRoute(error)) throw error;
        const details = { status: error.status, cause: error };
        return fail('not-found', `The registry knows no GUIDs, such as ${guid}`, details);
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
      // The versions are listed first, in case the DELETE's reply is lost. An account may be allowed to delete but not list.
      const known = await listVersions(call, pathOf(subject)).catch((error: CodecError) =>
        error.status === 403 ? undefined : unlessMissing(error),
      );
      const numbers = await remove(pathOf(subject), listOf(isInt31), known);
      if (!known) return numbers;
      if ((known.at(-1) as number) > APICURIO_VERSIONS) {
        const left = new Set(await listVersions(call, pathOf(subject)).catch(unlessMissing));
        for (const number of known) if (left.has(number)) await registry.deleteVersion(subject, number);
      }
      // Apicurio's reply names the versions that were deleted before, too, and none past its maximum.
      return known;
    },
    async deleteVersion(subject, version) {
      const path = `${pathOf(subject)}/versions/`;
      // By the time of a retry, `latest` could mean the version before.
      const number = version === 'latest' ? await call('GET', path + version, numberAt('version')) : version;
      return remove(path + checkVersion(number), (json) => (isInt31(json) ? json : undefined), number);
    },
    async testCompatibility(subject, given, list) {
      const path = `/compatibility${pathOf(subject)}/versions`;
      const query = `?verbose=true${normalize ? '&normalize=true' : ''}`;
      const schema = toSchemaText(given);
      const references = await pinned(subject, list);
      return testCompatibility({
        registry,
        subject,
        schema,
        references,
        ask: (version) => call('POST', path + version + query, readCompatibility, { body: bodyOf(schema, references) }),
        readLevel: () => call('GET', `/config/${escaped(subject)}?defaultToGlobal=true`, readLevel),
      });
    },
  };
  return traceAsyncMethods(registry);
}

function escaped(subject: string): string {
  return encodeURIComponent(checkSubject(subject));
}

function pathOf(subject: string): string {
  return `/subjects/${escaped(subject)}`;
}

/** Without `schemaType` Apicurio guesses, and would store a JSON schema or Protobuf's text as such. */
function bodyOf(schema: string, references: References): string {
  return JSON.stringify({ schema, schemaType: 'AVRO', references: references.length ? references : undefined });
}
