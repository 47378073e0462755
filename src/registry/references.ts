import { quote } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { canonicalForm } from '../formats/avro/tools.ts';
import type { SchemaReference, SchemaRegistry } from './registry.ts';

/** Far more than real schemas have. It ends a chain that a faulty registry would go on extending. */
const MAX_REFERENCES = 1000;

/** The schemas that references lead to, directly or not, each once and after those that it uses. */
export async function fetchTypes(
  registry: Pick<SchemaRegistry<unknown>, 'getVersion'>,
  references: readonly SchemaReference[] = [],
): Promise<string[]> {
  const seen = new Set<string>();
  const types = new Set<string>();

  async function visit({ subject, version }: SchemaReference): Promise<void> {
    const key = `${version} ${subject}`;
    if (seen.has(key)) return;
    if (seen.add(key).size > MAX_REFERENCES) fail('limit', `The schema has more than ${MAX_REFERENCES} references`);
    if (!registry.getVersion) fail('invalid-option', `The registry needs getVersion to find ${quote(subject)}`);
    // Old messages must stay readable after their schemas are deleted.
    const found = await registry.getVersion(subject, version, { deleted: true });
    for (const reference of found.references ?? []) await visit(reference);
    types.add(found.schema);
  }

  for (const reference of references) await visit(reference);
  return [...types];
}

/**
 * Checks a schema, and spells it in one way, with its attributes kept and the types that it uses inlined. Two
 * schemas that use different versions of one type can then be set side by side. Registries hold illegal names and
 * defaults, so those pass unless `strict` is set.
 */
export function standalone(schema: string, types: readonly string[], { strict = false } = {}): string {
  return canonicalForm(schema, { types, strict, full: true });
}
