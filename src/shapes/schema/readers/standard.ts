import { Duration } from '../../../../adapters/duration.ts';
import type { Path } from '../../../core/errors/describe.ts';
import { toObject } from '../../../core/model/objects.ts';
import { type Issue, pathOf, type StandardSchema } from '../../../core/standard-schema.ts';
import { type Declaration, type DeclaredType, optionsOf } from '../types.ts';
import { CLASS_KEY, readJsonSchema } from './json-schema.ts';

/** A schema that follows Standard JSON Schema, version 1. It may be a validator too. */
export interface StandardJsonSchema {
  readonly '~standard': Partial<StandardSchema['~standard']> & {
    readonly vendor?: string;
    readonly jsonSchema: { input(options: { target: string; libraryOptions?: object | undefined }): unknown };
  };
}

/** Whether a value follows Standard JSON Schema. */
export function isStandardJsonSchema(value: unknown): value is StandardJsonSchema {
  return typeof (value as StandardJsonSchema | undefined)?.['~standard']?.jsonSchema?.input === 'function';
}

/** ArkType throws at what JSON Schema has no word for, unless it is told what to write there. */
const ARKTYPE_OPTIONS = {
  fallback: {
    date: () => ({ [CLASS_KEY]: Date }),
    proto: ({ proto }: { proto: unknown }) => ({ [CLASS_KEY]: proto }),
    domain: ({ domain }: { domain: string }) => (domain === 'bigint' ? { [CLASS_KEY]: BigInt } : {}),
    default: ({ base }: { base: unknown }) => base,
  },
};

/** Reads the JSON Schema of a schema's input. It throws if the library cannot make one. */
export function readStandard({ '~standard': standard }: StandardJsonSchema): Declaration {
  const libraryOptions = standard.vendor === 'arktype' ? ARKTYPE_OPTIONS : undefined;
  let json: unknown;
  try {
    json = standard.jsonSchema.input({ target: 'draft-2020-12', libraryOptions });
  } catch {
    json = standard.jsonSchema.input({ target: 'draft-07', libraryOptions });
  }
  const converted = readJsonSchema(json);
  if (!standard.validate) return converted;
  const taken = new Set<string>();
  for (const [tag, path] of firstPathsOf(converted)) if (takesValues(standard, tag, path)) taken.add(tag);
  return readJsonSchema(json, (tag) => taken.has(tag));
}

/** For each tag that a format stands for: a value as JSON has it, and the same as the codec would give it. */
function samplesOf(tag: string): [plain: unknown, typed: unknown] | undefined {
  if (tag === 'time.Time') return ['2001-02-03T04:05:06Z', new Date('2001-02-03T04:05:06Z')];
  if (tag === 'time.Duration') return ['PT1S', Duration.seconds(1)];
  if (tag === '*url.URL') return ['https://example.com/', new URL('https://example.com/')];
  if (tag === '[]uint8') return ['AA==', new Uint8Array(1)];
  return tag === 'int' ? [1, 1n] : undefined;
}

/** A shortest path to each tag. */
function firstPathsOf(root: Declaration): Map<string, Path> {
  const paths = new Map<string, Path>();
  type Trail = readonly [step: string | number, before: Trail] | undefined;
  const reached = new Map<DeclaredType, Trail>(optionsOf(root.type).map((type) => [type, undefined]));
  for (const [type, trail] of reached) {
    if (type.kind === 'scalar' && !type.isUnbounded && !paths.has(type.type)) {
      const path: (string | number)[] = [];
      for (let at = trail; at; at = at[1]) path.push(at[0]);
      paths.set(type.type, path.reverse());
    }
    if (type.kind !== 'object' && type.kind !== 'list') continue;
    const children: [string | number, Declaration | undefined][] =
      type.kind === 'object'
        ? [...type.fields, ['key', type.rest]]
        : [...type.items.entries(), [type.items.length, type.rest]];
    for (const [step, child] of children) {
      for (const next of child ? optionsOf(child.type) : []) if (!reached.has(next)) reached.set(next, [step, trail]);
    }
  }
  return paths;
}

/**
 * Whether a validator takes a `Date` where its JSON Schema says `date-time`, and likewise for the other formats. Most
 * mean text by that, and would refuse every document if they were given a `Date`. Only the validator can tell, so it
 * is shown both.
 */
function takesValues(standard: StandardJsonSchema['~standard'], tag: string, path: Path): boolean {
  const wrap = (value: unknown, step: string | number): unknown =>
    typeof step === 'number' ? [...Array(step), value] : toObject([[step, value]]);
  function issuesOf(sample: unknown): readonly Issue[] | undefined {
    try {
      const result = standard.validate?.(path.reduceRight(wrap, sample));
      if (result && !('then' in result)) return result.issues ?? [];
      result?.then(undefined, () => {});
    } catch {
      // A validator that throws, like one that answers later, has not said that it takes the value.
    }
    return undefined;
  }
  const [ofPlain, ofTyped] = samplesOf(tag)?.map(issuesOf) ?? [];
  const isHere = (issue: Issue): boolean => String(pathOf(issue)) === String(path);
  return !!ofTyped && (!ofTyped.length || (!ofTyped.some(isHere) && !!ofPlain?.some(isHere)));
}
