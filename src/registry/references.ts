import { quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { canonicalForm } from '../formats/avro/tools.ts';
import { LATEST, toReferences } from './arguments.ts';
import type { References, RegisteredSchema, SchemaReference, SchemaRegistry, SchemaVersion } from './registry.ts';
import { contextOf } from './subjects.ts';

/** Far more than real schemas have. It ends a chain that a faulty registry would go on extending. */
const MAX_REFERENCES = 1000;

type Versions = Pick<SchemaRegistry<unknown>, 'getVersion'>;
type Unresolved = Omit<RegisteredSchema, 'id'>;

function follow(registry: Versions, reference: SchemaReference, referrer?: string): Promise<SchemaVersion<unknown>> {
  const { subject, version } = reference;
  if (!registry.getVersion) fail('invalid-option', `The registry needs getVersion to find ${quote(subject)}`);
  const where = contextOf(referrer) ? { referrer } : {};
  if (version === LATEST) return registry.getVersion(subject, 'latest', where);
  // Old messages must stay readable after their schemas are deleted.
  return registry.getVersion(subject, version, { deleted: true, ...where });
}

/**
 * The schemas that references lead to, directly or not, each after those that it uses. `subject` is that of the schema
 * that has the references. If two references have one name, the first in depth-first order wins, as on Confluent's server.
 */
export async function fetchTypes(registry: Versions, references: References = [], subject?: string): Promise<string[]> {
  const names = new Set<string>();
  const types = new Set<string>();

  async function visit(reference: SchemaReference, referrer: string | undefined): Promise<void> {
    if (names.has(reference.name)) return;
    if (names.add(reference.name).size > MAX_REFERENCES)
      fail('limit', `The schema has more than ${MAX_REFERENCES} references`);
    const found = await follow(registry, reference, referrer);
    for (const inner of found.references ?? []) await visit(inner, found.subject);
    types.add(found.schema);
  }

  for (const reference of references) await visit(reference, subject);
  return [...types];
}

/** Gives each reference to the latest version the number that this has now. */
export async function pinLatest(registry: Versions, references: References, subject?: string): Promise<References> {
  const pinned = references.map(async (item) =>
    item.version === LATEST ? { ...item, version: (await follow(registry, item, subject)).version } : item,
  );
  return toReferences(await Promise.all(pinned));
}

/**
 * Checks a schema, and spells it in one way, with its attributes kept and the types that it uses inlined. Two
 * schemas that use different versions of one type can then be set side by side. Registries hold illegal names and
 * defaults, so those pass unless `strict` is set.
 */
export function standalone(schema: string, types: readonly string[], strict = false): string {
  return canonicalForm(schema, { types, strict, full: true });
}

/** The standalone form of a schema whose references have yet to be fetched. */
export async function fetchStandalone(registry: Versions, found: Unresolved, strict = false): Promise<string> {
  return standalone(found.schema, await fetchTypes(registry, found.references, found.subject), strict);
}
