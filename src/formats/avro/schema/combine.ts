import { clip, quote } from '../../../core/errors/describe.ts';
import { fail, relocate } from '../../../core/errors/error.ts';
import { DEFAULT_LIMITS } from '../../../core/limits/limits.ts';
import type { SchemaFile } from '../../../node/avro/capability.ts';
import { toError } from '../wire/fault.ts';
import { findDefinitions } from './definitions.ts';
import { loadSchema } from './load.ts';
import { SchemaParser } from './parse.ts';
import { parseExactly } from './text.ts';
import { shortName, type Type, typesIn } from './types.ts';

/** Makes one schema of several that use each other's types: the type of `name`, or else the one that no other uses. */
export function combineSchemas(given: readonly SchemaFile[], strict: boolean, name: string | undefined): string {
  const files = [...new Map(given.map((file) => [file.text, file])).values()];
  const schemas = files.map(({ text }) => parseExactly(text, DEFAULT_LIMITS));
  const parser = new SchemaParser(schemas, DEFAULT_LIMITS, strict);
  let parsed: Type[];
  try {
    parsed = schemas.map((json) => parser.parse(json));
  } catch (error) {
    throw relocate(toError(error), { file: files[schemas.indexOf(parser.current)]?.name });
  }
  const types = files.map(({ text }) => text);
  if (name !== undefined) return loadSchema(JSON.stringify(fullName(name, parser)), { types, strict }).text;

  const reached = parsed.map(typesIn);
  const roots = files.filter((_, index) => {
    const own = [...findDefinitions([schemas[index]]).keys()].map((each) => parser.named.get(each) as Type);
    return !reached.some((others, other) => other !== index && own.some((type) => others.has(type)));
  });
  if (roots.length === 1) return loadSchema(roots[0]?.text as string, { types, strict }).text;
  const listed = (roots.length ? roots : files).slice(0, 8).map((file) => clip(file.name ?? '', 200));
  return fail('invalid-option', [`Any of ${listed.join(', ')} could be the schema`, 'choose its type with --name']);
}

function fullName(name: string, { named }: SchemaParser): string {
  const [only, ...others] = named.has(name) ? [name] : [...named.keys()].filter((each) => shortName(each) === name);
  if (only !== undefined && !others.length) return only;
  return fail('invalid-option', `${only ? 'Several types have' : 'No type has'} the name ${quote(name)}`);
}
