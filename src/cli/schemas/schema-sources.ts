import { statSync } from 'node:fs';
import type { CodecError } from '../../core/errors/error.ts';
import type { SchemaFile, SchemaSet } from '../../node/avro/capability.ts';
import { readSchemaSet } from '../../node/avro/schema-files.ts';
import { endsIn } from '../../node/files/detect-format.ts';
import { perform } from '../../node/task.ts';
import { type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindOfFile } from '../io/kinds.ts';
import type { SchemaTools } from './capability.ts';

/** The tools of the format that has schemas. */
export function toolsOf({ formats }: Context): SchemaTools {
  return formats.find(({ schemas }) => schemas)?.schemas as SchemaTools;
}

/** Whether a path leads to a folder. Whoever reads a path that leads nowhere will say so. */
export function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Whether an operand holds schemas, and not data. */
export function holdsSchemas(path: string, context: Context): boolean {
  return isFolder(path) || (context.flags.from === undefined && endsIn(path, toolsOf(context).extensions));
}

/** Whether a path leads to IDL, a protocol or a folder, whose types are many. */
export function holdsSeveral(path: string, context: Context): boolean {
  return isFolder(path) || endsIn(path, toolsOf(context).extensions.slice(1));
}

/** The schema in the header of an input, if that is a container. */
export async function ownSchemaOf(input: Input): Promise<string | undefined> {
  try {
    const header = await input.kind.format.schemas?.readHeader(input.chunks(), input.file.rules.limits);
    await header?.close();
    return header?.schema;
  } catch (error) {
    throw input.place(error);
  }
}

/** Reads schemas, protocols, IDL, folders of them and the headers of containers, as one set. */
export async function openSchemas(paths: readonly string[], context: Context): Promise<SchemaSet> {
  const { flags, options } = context;
  const headers: SchemaFile[] = [];
  const files: string[] = [];
  for (const name of paths) {
    const kind = isFolder(name) ? undefined : kindOfFile(name, context);
    const text = kind && (await ownSchemaOf(Input.open(name, context, kind)));
    if (text) headers.push({ name, text });
    else files.push(name);
  }
  const { limits, encoding } = options;
  const settings = { limits, encoding, strict: !flags.lenient, importPaths: flags['import-path'] };
  return perform(readSchemaSet(files, settings, toolsOf(context), headers));
}

/**
 * The text of the schema that an option's paths stand for: the type of `name`, or else the main one. It gives nothing
 * unless one of them is a folder, IDL or a protocol.
 */
export async function readSchemaSources(
  paths: readonly string[],
  context: Context,
  name?: string,
): Promise<string | undefined> {
  if (!paths.some((path) => holdsSeveral(path, context))) return undefined;
  return toolsOf(context).print(chosenType(await openSchemas(paths, context), name));
}

/** The type of a name, or else the main one. */
export function chosenType(set: SchemaSet, name: string | undefined): unknown {
  try {
    return set.schema(name);
  } catch (error) {
    const isUnchosen = name === undefined && (error as CodecError).code === 'invalid-option';
    throw isUnchosen ? new UsageError(`${(error as CodecError).reason}, with --name`) : error;
  }
}

/** The same, but where there is no main type, the list of them all. */
export function chosenTypes(set: SchemaSet, name: string | undefined): unknown {
  try {
    return chosenType(set, name);
  } catch (error) {
    if (error instanceof UsageError && set.names.length) return set.types();
    throw error;
  }
}
