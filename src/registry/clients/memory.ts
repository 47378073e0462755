import { clip, describe, quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
import { checkOptions } from '../../core/options.ts';
import type { Schema } from '../../formats/avro/schema/types.ts';
import { traceAsyncMethods } from '../../remote-calls.ts';
import { checkSubject, checkVersion, oneOf, toReferences, toSchemaText } from '../arguments.ts';
import { type CompatibilityLevel, incompatibilitiesWith, isTransitive, LEVELS, resultOf } from '../compatibility.ts';
import { fetchStandalone, pinLatest } from '../references.ts';
import type { ManagedRegistry, References, RegisteredSchema, SchemaReference, SchemaVersion } from '../registry.ts';

/** The options of `memoryRegistry`. */
export interface MemoryOptions {
  /** The rule for every subject. Default: `'BACKWARD'`. */
  readonly compatibility?: CompatibilityLevel | undefined;
}

interface Candidate extends Omit<RegisteredSchema, 'id'> {
  /** The standalone form. */
  readonly form: string;
  /** What two schemas must share to have one id. Logical types and attributes count, and white space does not. */
  readonly identity: string;
}

interface StoredVersion {
  readonly stored: SchemaVersion;
  readonly form: string;
  isDeleted: boolean;
}

const CHECKS = { compatibility: oneOf('compatibility', LEVELS) };

/**
 * A registry that lives in this process and ends with it. It refuses invalid and incompatible schemas.
 * @example await memoryRegistry({ compatibility: 'FULL' }).register('names-value', 'string'); // 1
 */
export function memoryRegistry(options: MemoryOptions = {}): ManagedRegistry {
  const { compatibility = 'BACKWARD' } = traced(memoryRegistry, () => checkOptions(options, CHECKS));
  const ids = new Map<string, number>();
  const schemas = new Map<number, RegisteredSchema>();
  const subjects = new Map<string, StoredVersion[]>();

  const history = (subject: string): StoredVersion[] => subjects.get(checkSubject(subject)) ?? [];
  const live = (subject: string): StoredVersion[] => history(subject).filter((entry) => !entry.isDeleted);
  const find = (subject: string, { identity }: Candidate): number | undefined =>
    live(subject).find(({ stored }) => stored.id === ids.get(identity))?.stored.id;

  function existing(subject: string, entries = live(subject)): StoredVersion[] {
    return entries.length ? entries : fail('not-found', `The registry has no subject ${quote(subject)}`);
  }

  function entryAt(subject: string, version: number | 'latest', deleted = false): StoredVersion {
    const entries = existing(subject, deleted ? history(subject) : live(subject));
    const entry =
      checkVersion(version) === 'latest' ? entries.at(-1) : entries.find(({ stored }) => stored.version === version);
    return entry ?? fail('not-found', `The subject ${quote(subject)} has no version ${version}`);
  }

  async function toCandidate(given: Schema, list?: References): Promise<Candidate> {
    const schema = toSchemaText(given);
    const references = await pinLatest(registry, toReferences(list));
    const form = await fetchStandalone(registry, { schema, references }, true);
    return { schema, references, form, identity: JSON.stringify(references) + form };
  }

  function incompatibilities(subject: string, candidate: Candidate): string[] {
    if (find(subject, candidate) !== undefined) return [];
    return live(subject)
      .slice(isTransitive(compatibility) ? 0 : -1)
      .flatMap(({ stored, form }) => incompatibilitiesWith(compatibility, candidate.form, form, stored.version));
  }

  function remove(subject: string, entries: StoredVersion[]): number[] {
    const versions = entries.map(({ stored }) => stored.version);
    const isUse = (reference: SchemaReference): boolean =>
      reference.subject === subject && versions.includes(reference.version);
    for (const entry of [...subjects.keys()].flatMap(live)) {
      const { references, subject: user, version } = entry.stored;
      if (!entries.includes(entry) && references?.some(isUse)) {
        fail('registry', [`Version ${version} of ${quote(user)} refers to ${quote(subject)}`, 'delete that first']);
      }
    }
    for (const entry of entries) entry.isDeleted = true;
    return versions;
  }

  const registry: ManagedRegistry = {
    async register(subject, given, list) {
      const candidate = await toCandidate(given, list);
      // Nothing below waits, so no other registration can come between the check and the write.
      const known = find(subject, candidate);
      if (known !== undefined) return known;
      const found = incompatibilities(subject, candidate);
      if (found.length) {
        const reason = `The schema is not ${compatibility} compatible in the subject ${quote(subject)}`;
        fail('incompatible-schema', `${reason}. ${clip(found.join('. '), 600)}`, { cause: found });
      }
      const { schema, references, form, identity } = candidate;
      const id = ids.get(identity) ?? ids.size + 1;
      ids.set(identity, id);
      const registered = schemas.get(id) ?? Object.freeze({ id, schema, references });
      schemas.set(id, registered);
      const stored = Object.freeze({ ...registered, subject, version: history(subject).length + 1 });
      subjects.set(subject, [...history(subject), { stored, form, isDeleted: false }]);
      return id;
    },
    lookUp: async (subject, schema, references) =>
      find(subject, await toCandidate(schema, references)) ??
      fail('not-found', `The subject ${quote(subject)} does not have this schema`),
    getById: async (id) => schemas.get(id) ?? fail('not-found', `The registry has no schema with id ${describe(id)}`),
    getVersion: async (subject, version = 'latest', { deleted } = {}) => entryAt(subject, version, deleted).stored,
    listSubjects: async () => [...subjects.keys()].filter((subject) => live(subject).length).sort(),
    listVersions: async (subject) => existing(subject).map(({ stored }) => stored.version),
    deleteSubject: async (subject) => remove(subject, existing(subject)),
    deleteVersion: async (subject, version) => remove(subject, [entryAt(subject, version)])[0] as number,
    testCompatibility: async (subject, schema, list) =>
      resultOf(incompatibilities(subject, await toCandidate(schema, list))),
  };
  return traceAsyncMethods(registry);
}
