import { clip, describe, quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { checkOptions } from '../../core/options.ts';
import type { Schema } from '../../formats/avro/schema/types.ts';
import { checkSubject, checkVersion, oneOf, toReferences, toSchemaText } from '../arguments.ts';
import { type CompatibilityLevel, isTransitive, LEVELS, objectionsTo } from '../compatibility.ts';
import { fetchTypes, pinLatest, standalone } from '../references.ts';
import type { ManagedRegistry, RegisteredSchema, SchemaReference, SchemaVersion } from '../registry.ts';

export type { CompatibilityLevel };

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

interface Entry {
  readonly stored: SchemaVersion;
  readonly form: string;
  isDeleted: boolean;
}

const CHECKS = { compatibility: oneOf('compatibility', LEVELS) };

/** A registry that lives in this process and ends with it. It refuses invalid and incompatible schemas. */
export function memoryRegistry(options: MemoryOptions = {}): ManagedRegistry {
  const { compatibility = 'BACKWARD' } = checkOptions(options, CHECKS);
  const ids = new Map<string, number>();
  const schemas = new Map<number, RegisteredSchema>();
  const subjects = new Map<string, Entry[]>();

  const history = (subject: string): Entry[] => subjects.get(checkSubject(subject)) ?? [];
  const live = (subject: string): Entry[] => history(subject).filter((entry) => !entry.isDeleted);
  const find = (subject: string, { identity }: Candidate): number | undefined =>
    live(subject).find(({ stored }) => stored.id === ids.get(identity))?.stored.id;

  function existing(subject: string, entries = live(subject)): Entry[] {
    return entries.length ? entries : fail('not-found', `The registry has no subject ${quote(subject)}`);
  }

  function entryAt(subject: string, version: number | 'latest', deleted = false): Entry {
    const entries = existing(subject, deleted ? history(subject) : live(subject));
    const entry =
      checkVersion(version) === 'latest' ? entries.at(-1) : entries.find(({ stored }) => stored.version === version);
    return entry ?? fail('not-found', `The subject ${quote(subject)} has no version ${version}`);
  }

  async function toCandidate(given: Schema, list?: readonly SchemaReference[]): Promise<Candidate> {
    const schema = toSchemaText(given);
    const references = await pinLatest(registry, toReferences(list));
    const form = standalone(schema, await fetchTypes(registry, references), { strict: true });
    return { schema, references, form, identity: JSON.stringify(references) + form };
  }

  function objections(subject: string, candidate: Candidate): string[] {
    if (find(subject, candidate) !== undefined) return [];
    return live(subject)
      .slice(isTransitive(compatibility) ? 0 : -1)
      .flatMap(({ stored, form }) => objectionsTo(compatibility, candidate.form, form, stored.version));
  }

  function remove(subject: string, entries: Entry[]): number[] {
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
      const found = objections(subject, candidate);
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
    async testCompatibility(subject, schema, references) {
      const found = objections(subject, await toCandidate(schema, references));
      return { compatible: !found.length, reasons: found };
    },
  };
  return registry;
}
