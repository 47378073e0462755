// Finds out whether a server would take a schema. Confluent's says so in one request. Karapace lacks that route.
// Apicurio's answers another question: it compares with every version at any level, takes an unset level for
// BACKWARD where registering takes it for NONE, gives no reasons, and fails on references and on a new subject.
import type { CodecError } from '../../core/errors/error.ts';
import { type CompatibilityLevel, isTransitive, objectionsTo } from '../compatibility.ts';
import { fetchTypes, standalone } from '../references.ts';
import type { CompatibilityResult, ManagedRegistry, SchemaReference, SchemaVersion } from '../registry.ts';
import { unlessMissing } from './lists.ts';
import { lacksRoute } from './transport.ts';

/** A schema that is put to a subject, and the ways to ask the server about it. */
export interface Question {
  readonly registry: ManagedRegistry;
  readonly subject: string;
  readonly schema: string;
  readonly references: readonly SchemaReference[];
  /** Has the server compare the schema with the subject, or with its latest version. */
  ask(version: '' | '/latest'): Promise<CompatibilityResult>;
  readLevel(): Promise<CompatibilityLevel>;
}

const verdictOf = (reasons: string[] = []): CompatibilityResult => ({ compatible: !reasons.length, reasons });

/** Says whether `register` would find the schema compatible. */
export function testCompatibility(question: Question): Promise<CompatibilityResult> {
  return question.ask('').then(
    (verdict) => (verdict.compatible || verdict.reasons.length ? verdict : reconsider(question, verdict)),
    async (error: CodecError) => {
      // Karapace checks against all versions where the level is transitive. A new subject has none.
      if (lacksRoute(error)) return (await question.ask('/latest').catch(unlessMissing)) ?? verdictOf();
      if (error.code === 'invalid-schema') return judgeHere(question, error);
      unlessMissing(error);
      await formOf(question.registry, question, true);
      return verdictOf();
    },
  );
}

/** Follows up a refusal that came without reasons. It stands if the account may not read the level. */
async function reconsider(question: Question, refusal: CompatibilityResult): Promise<CompatibilityResult> {
  const { registry, subject } = question;
  if (await isRegistered(question)) return verdictOf();
  const level = await question.readLevel().catch((error: CodecError) => {
    if (![401, 403, 404].includes(error.status as number)) throw error;
  });
  if (!level) return refusal;
  if (level === 'NONE' || (!isTransitive(level) && (await question.ask('/latest')).compatible)) return verdictOf();
  const versions = isTransitive(level) ? await allVersions(question) : [await registry.getVersion(subject)];
  return { compatible: false, reasons: await objections(question, level, versions) };
}

/** Compares the schemas here, if it is for references that the server called a valid schema invalid. */
async function judgeHere(question: Question, error: CodecError): Promise<CompatibilityResult> {
  await formOf(question.registry, question, true).catch((own: CodecError) => {
    throw own.code === 'registry' ? own : error;
  });
  const versions = (await allVersions(question).catch(unlessMissing)) ?? [];
  if (!versions.length || ![question, ...versions].some(({ references }) => references?.length)) throw error;
  if (await isRegistered(question)) return verdictOf();
  const level = await question.readLevel();
  return verdictOf(await objections(question, level, versions.slice(isTransitive(level) ? 0 : -1)));
}

async function isRegistered({ registry, subject, schema, references }: Question): Promise<boolean> {
  return (await registry.lookUp(subject, schema, references).catch(unlessMissing)) !== undefined;
}

async function allVersions({ registry, subject }: Question): Promise<SchemaVersion[]> {
  const versions: SchemaVersion[] = [];
  for (const number of await registry.listVersions(subject)) versions.push(await registry.getVersion(subject, number));
  return versions;
}

async function formOf(
  registry: ManagedRegistry,
  { schema, references, subject }: Question | SchemaVersion,
  strict = false,
): Promise<string> {
  return standalone(schema, await fetchTypes(registry, references, subject), { strict });
}

async function objections(question: Question, level: CompatibilityLevel, versions: SchemaVersion[]): Promise<string[]> {
  const form = await formOf(question.registry, question);
  const found: string[] = [];
  for (const old of versions)
    found.push(...objectionsTo(level, form, await formOf(question.registry, old), old.version));
  return found;
}
