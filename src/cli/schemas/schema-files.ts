import type { Header, SchemaFile } from '../../core/containers.ts';
import type { Containers } from '../../core/format/builtin-format.ts';
import { fileError } from '../../node/errors.ts';
import { type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindOf, kindOfFile, kindsOf } from '../io/kinds.ts';
import { holdsSeveral, readSchemaSources, toolsOf } from './schema-sources.ts';

/** The tools of the format whose files hold a schema. */
export function containersOf({ formats }: Context): Containers {
  return formats.find(({ file }) => file?.containers)?.file?.containers as Containers;
}

/** The header of a container. */
export async function headerOf(input: Input, containers: Containers): Promise<Header> {
  try {
    return await containers.readHeader(input.chunks(), input.file.rules.limits);
  } catch (error) {
    throw input.place(error);
  }
}

/** The text of a schema, from a file of its own or from the header of a container. */
async function textOf(
  path: string,
  containers: Containers,
  context: Context,
): Promise<SchemaFile & { isHeader?: true }> {
  const kind = kindOfFile(path, context);
  const isContainer = kind?.format.file?.containers;
  const input = Input.open(path, context, isContainer ? kind : kindsOf([containers.schemaFormat])[0]);
  const { file } = input.file;
  if (isContainer) {
    const header = await headerOf(input, containers);
    await header.close();
    return { file, text: header.schema, isHeader: true };
  }
  const [text] = input.file.textOf(await input.bytes());
  // For the line of a syntax error; a schema's keys have no tags.
  input.file.with({ defaults: false, adapters: [], shape: undefined }).parse(text);
  return { file, text: input.file.prepare(text) };
}

/** Reads a schema from a file of its own, or from the header of a container. */
export async function readSchema(path: string, containers: Containers, context: Context): Promise<string> {
  const { file, text, isHeader } = await textOf(path, containers, context);
  try {
    if (!isHeader) containers.check(text, !context.flags.lenient);
    return text;
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

/** Reads one schema from files that use each other's types. `name` says which type it is. */
export async function readSchemas(
  paths: readonly string[],
  containers: Containers,
  context: Context,
  name?: string,
): Promise<string> {
  const linked = await readSchemaSources(paths, context, name);
  if (linked) return linked;
  if (paths.length === 1 && name === undefined) return readSchema(paths[0] as string, containers, context);
  const files: SchemaFile[] = [];
  for (const path of paths) files.push(await textOf(path, containers, context));
  return containers.combine(files, !context.flags.lenient, name);
}

/** The context in which containers are read as the options say. `path` is the first input. */
export async function withReader([path = '']: readonly string[], given: Context): Promise<Context> {
  const containers = containersOf(given);
  const own = given.formats.find(({ file }) => file?.containers === containers) as Context['formats'][0];
  const { flags } = given;
  const from = flags.from ?? (flags['writer-schema'] && own.name);
  const flag = (['reader-schema', 'writer-schema'] as const).find((name) => name in flags);
  if (flag && kindOf(path, from, '--from', given).format !== own) {
    throw new UsageError(`--${flag} is for ${containers.title} input`);
  }
  const [chosen] = flags.schema
    ? []
    : [flags['reader-schema'], flags['writer-schema']].filter(
        (paths) => paths?.[1] ?? paths?.some((one) => holdsSeveral(one, given)),
      );
  const read = (paths: readonly string[] | undefined): Promise<string> | undefined =>
    paths && readSchemas(paths, containers, given, paths === chosen ? flags.name : undefined);
  const readAs = {
    readerSchema: await read(flags['reader-schema']),
    writerSchema: await read(flags['writer-schema']),
    baseTypes: flags['base-types'],
  };
  const reader = { ...containers.reader(readAs), schemaTools: toolsOf(given) };
  const formats = given.formats.map((format) => (format === own ? reader : format)) as unknown as Context['formats'];
  // A name that has chosen a type is not also that of a derived one.
  const { name: _, ...unnamed } = flags;
  return { ...given, formats, readAs, flags: { ...(chosen ? unnamed : flags), ...(from && { from }) } };
}
