import { statSync } from 'node:fs';
import type { CodecError } from '../../core/errors/error.ts';
import type { SchemaFile, SchemaSet } from '../../node/avro/capability.ts';
import { readSchemaSet } from '../../node/avro/schema-files.ts';
import { fileError } from '../../node/errors.ts';
import { endsIn } from '../../node/files/detect-format.ts';
import { attempt, perform } from '../../node/task.ts';
import { type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindOfFile, kindsOf } from '../io/kinds.ts';
import type { Header, SchemaTools } from './capability.ts';

/** The tools of the one format that has schemas, which is Avro. */
export function toolsOf({ formats }: Context): SchemaTools {
  return formats.find(({ schemas }) => schemas)?.schemas as SchemaTools;
}

/** Whether `--from` or `--to` names Avro's JSON encoding, which has no header to hold its schema. */
export function isJsonEncoding(flag: string | undefined, { formats }: Context): boolean {
  return formats.some(({ name, schemas, binary }) => schemas && !binary && name === flag?.toLowerCase());
}

/** Whether a path leads to a folder. If it leads nowhere, the attempt to read it reports that. */
export function isFolder(path: string): boolean {
  return path !== '-' && !!attempt(() => statSync(path).isDirectory());
}

/** Whether a path leads to IDL, a protocol or a folder, which hold many types. */
export function holdsSeveral(path: string, context: Context): boolean {
  return isFolder(path) || endsIn(path, toolsOf(context).extensions.slice(1));
}

/** Reads the header of an input that is a container. It leaves the input open, for a caller that reads on. */
export async function openHeader(input: Input): Promise<Header> {
  const { name, binary } = input.kind.format;
  if (!binary) throw new UsageError(`${name} holds no schema; give one to tmc convert with --writer-schema`);
  try {
    return await (input.kind.format.schemas as SchemaTools).readHeader(input.chunks(), input.file.rules.limits);
  } catch (error) {
    throw input.place(error);
  }
}

/** Reads the header of a container, and no more of it. */
export async function headerOf(input: Input): Promise<Header> {
  const header = await openHeader(input);
  await header.close();
  return header;
}

/** The schema in a file's header, if the file's extension is that of a container. */
async function containerSchema(name: string, context: Context): Promise<SchemaFile | undefined> {
  const kind = isFolder(name) ? undefined : kindOfFile(name, context);
  return kind?.format.schemas && { name, text: (await headerOf(Input.open(name, context, kind))).schema };
}

/** The text of one schema as JSON. Unlike `openSchemas`, this takes standard input and a file of any extension. */
async function jsonSchema(path: string, context: Context): Promise<{ name: string; text: string }> {
  const input = Input.open(path, context, kindsOf([toolsOf(context).schemaFormat])[0]);
  const [text] = input.file.textOf(await input.bytes());
  // Parsing it here gives a syntax error its line. There are no adapters, since a schema's keys have no tags.
  input.file.with({ defaults: false, adapters: [], shape: undefined }).parse(text);
  return { name: input.file.file, text: input.file.prepare(text) };
}

/** Reads schemas, protocols, IDL, folders of them and the headers of containers, as one set. */
export async function openSchemas(paths: readonly string[], context: Context): Promise<SchemaSet> {
  const { flags, options } = context;
  const headers: SchemaFile[] = [];
  const files: string[] = [];
  for (const path of paths) {
    const header = await containerSchema(path, context);
    if (header) headers.push(header);
    else files.push(path);
  }
  const { limits, encoding } = options;
  const settings = { limits, encoding, strict: !flags.lenient, importPaths: flags['import-path'] };
  return perform(readSchemaSet(files, settings, toolsOf(context), headers));
}

/** The text of the schema that a flag such as `--schema` names: the type `name` in its files, or else the main one. */
export async function readSchema(paths: readonly string[], context: Context, name?: string): Promise<string> {
  const { print, combine } = toolsOf(context);
  if (paths.some((path) => holdsSeveral(path, context)))
    return print(chosenType(await openSchemas(paths, context), name));
  if (paths.length === 1 && name === undefined) return singleSchema(paths[0] as string, context);
  const files: SchemaFile[] = [];
  for (const path of paths) files.push((await containerSchema(path, context)) ?? (await jsonSchema(path, context)));
  return combine(files, !context.flags.lenient, name);
}

async function singleSchema(path: string, context: Context): Promise<string> {
  // A container has been written with its schema already, so that schema is not checked.
  const header = await containerSchema(path, context);
  if (header) return header.text;
  const { name, text } = await jsonSchema(path, context);
  try {
    toolsOf(context).check(text, !context.flags.lenient);
    return text;
  } catch (error) {
    throw fileError(error, 'read', name);
  }
}

/** The type of a set that has this name, or without a name the set's main type. */
export function chosenType(set: SchemaSet, name: string | undefined): unknown {
  try {
    return set.schema(name);
  } catch (error) {
    const isUnchosen = name === undefined && (error as CodecError).code === 'invalid-option';
    throw isUnchosen ? new UsageError(`${(error as CodecError).reason}, with --name`) : error;
  }
}

/** The same as `chosenType`, but a set without a main type gives the list of all its types. */
export function chosenTypes(set: SchemaSet, name: string | undefined): unknown {
  try {
    return chosenType(set, name);
  } catch (error) {
    if (error instanceof UsageError && set.names.length) return set.types();
    throw error;
  }
}
