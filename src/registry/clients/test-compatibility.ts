// Finds out whether a server would take a schema. Confluent's says so in one request. Karapace lacks that route.
// Apicurio's answers another question: it compares with every version at any level, takes an unset level for
// BACKWARD where registering takes it for NONE, gives no reasons, and fails on references and on a new subject.

import type { CodecError } from '../../core/errors/error.ts';
import { type CompatibilityLevel, incompatibilitiesWith, isTransitive, resultOf } from '../compatibility.ts';
import { fetchStandalone } from '../references.ts';
import type { CompatibilityResult, ManagedRegistry, References, SchemaVersion } from '../registry.ts';
import { unlessMissing } from './lists.ts';
import { lacksRoute } from './transport.ts';

/** A schema to test against a subject, and the ways to ask the server about it. */
export interface Check {
  readonly registry: ManagedRegistry;
  readonly subject: string;
  readonly schema: string;
  readonly references: References;
  /** Has the server compare the schema with the subject, or with its latest version. */
  ask(version: '' | '/latest'): Promise<CompatibilityResult>;
  readLevel(): Promise<CompatibilityLevel>;
}

/** Says whether `register` would find the schema compatible. */
export function testCompatibility(check: Check): Promise<CompatibilityResult> {
  return check.ask('').then(
    (result) => (result.compatible || result.reasons.length ? result : explainRefusal(check, result)),
    async (error: CodecError) => {
      // Karapace checks against all versions where the level is transitive. A new subject has none.
      if (lacksRoute(error)) return (await check.ask('/latest').catch(unlessMissing)) ?? resultOf();
      if (error.code === 'invalid-schema') return compareLocally(check, error);
      unlessMissing(error);
      await fetchStandalone(check.registry, check, true);
      return resultOf();
    },
  );
}

/** Follows up a refusal that came without reasons. The refusal stands if the account may not read the level. */
async function explainRefusal(check: Check, refusal: CompatibilityResult): Promise<CompatibilityResult> {
  const { registry, subject } = check;
  if (await isRegistered(check)) return resultOf();
  const level = await check.readLevel().catch((error: CodecError) => {
    if (![401, 403, 404].includes(error.status as number)) throw error;
  });
  if (!level) return refusal;
  if (level === 'NONE' || (!isTransitive(level) && (await check.ask('/latest')).compatible)) return resultOf();
  const versions = isTransitive(level) ? await allVersions(check) : [await registry.getVersion(subject)];
  return { compatible: false, reasons: await incompatibilities(check, level, versions) };
}

/** Compares the schemas locally if the server called a valid schema invalid because it has references, as Apicurio does. */
async function compareLocally(check: Check, error: CodecError): Promise<CompatibilityResult> {
  await fetchStandalone(check.registry, check, true).catch((own: CodecError) => {
    throw own.code === 'registry' ? own : error;
  });
  const versions = (await allVersions(check).catch(unlessMissing)) ?? [];
  if (!versions.length || ![check, ...versions].some(({ references }) => references?.length)) throw error;
  if (await isRegistered(check)) return resultOf();
  const level = await check.readLevel();
  return resultOf(await incompatibilities(check, level, versions.slice(isTransitive(level) ? 0 : -1)));
}

async function isRegistered({ registry, subject, schema, references }: Check): Promise<boolean> {
  return (await registry.lookUp(subject, schema, references).catch(unlessMissing)) !== undefined;
}

async function allVersions({ registry, subject }: Check): Promise<SchemaVersion[]> {
  const versions: SchemaVersion[] = [];
  for (const number of await registry.listVersions(subject)) versions.push(await registry.getVersion(subject, number));
  return versions;
}

async function incompatibilities(
  check: Check,
  level: CompatibilityLevel,
  versions: SchemaVersion[],
): Promise<string[]> {
  const form = await fetchStandalone(check.registry, check);
  const found: string[] = [];
  for (const old of versions)
    found.push(...incompatibilitiesWith(level, form, await fetchStandalone(check.registry, old), old.version));
  return found;
}
