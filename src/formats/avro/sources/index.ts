import { describe, quote } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { traced } from '../../../core/errors/trace.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { byKey } from '../../../core/model/typed.ts';
import { checkOptions, isBoolean } from '../../../core/options.ts';
import { createRules } from '../../../core/rules.ts';
import type { SchemaFile, SchemaSet, SchemaSetOptions } from '../../../node/avro/capability.ts';
import { gatherSet } from './set.ts';

/** The options of `parseSchemas`. */
export interface ParseSchemasOptions extends SchemaSetOptions {
  /** Gives the text of an import that is not among the files, or undefined. Default: there is none. */
  readonly read?: ((path: string) => string | undefined) | undefined;
}

/** Resolves `.` and `..` in a path: `a/./b/../c` becomes `a/c`. */
function normalise(path: string): string {
  const steps: string[] = [];
  for (const [index, step] of path.split(/[/\\]/).entries()) {
    if (step === '..' && steps.at(-1) && steps.at(-1) !== '..') steps.pop();
    else if (step !== '.' && (step || !index)) steps.push(step);
  }
  return steps.join('/');
}

/**
 * Reads schemas, protocols and Avro IDL: one text, or the texts of several files by their paths. A type may be used
 * before it is defined, and in any of the files.
 * @example parseSchemas('namespace shop; record Item { string name; }').schema('Item');
 */
export function parseSchemas(
  source: string | Readonly<Record<string, string>>,
  options: ParseSchemasOptions = {},
): SchemaSet {
  return traced(parseSchemas, () => {
    const checks = { strict: isBoolean, limits: () => true, read: (value: unknown) => typeof value === 'function' };
    const { strict = true, read, ...settings } = checkOptions(options, checks);
    const { limits } = createRules(settings, () => []);
    if (typeof source !== 'string' && !isPlainObject(source))
      fail('invalid-option', `parseSchemas takes a text, or texts by their paths, not ${describe(source)}`);
    const fileOf = (name: string, text: unknown): SchemaFile =>
      typeof text === 'string'
        ? { name, text, identity: normalise(name) }
        : fail('invalid-option', `The text of ${quote(name)} cannot be ${describe(text)}`);
    const entries = typeof source === 'string' ? undefined : Object.entries(source).sort(byKey);
    const files: SchemaFile[] = entries?.map(([name, text]) => fileOf(name, text)) ?? [{ text: source as string }];
    const known = new Map(files.map((file) => [file.identity, file]));

    /** Looks beside the importer, and then from the top, as Java looks on its class path. */
    function* find(location: string, from = ''): Generator<never, SchemaFile | undefined> {
      yield* [];
      const folder = location.startsWith('/') ? '' : normalise(from).replace(/[^/]*$/, '');
      for (const path of new Set([folder + location, location].map(normalise))) {
        const text = known.has(path) ? undefined : read?.(path);
        if (text !== undefined) known.set(path, fileOf(path, text));
        if (known.has(path)) return known.get(path);
      }
      return undefined;
    }
    return gatherSet(files, find, { limits, strict }).next().value;
  });
}
