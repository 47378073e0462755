import type { SchemaFile } from '../../node/avro/capability.ts';
import { fileError } from '../../node/errors.ts';
import { type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindOf, kindOfFile, kindsOf } from '../io/kinds.ts';
import type { Header, SchemaTools } from './capability.ts';
import { holdsSeveral, readSchemaSources, toolsOf } from './schema-sources.ts';

/** The header of a container. */
export async function headerOf(input: Input, tools: SchemaTools): Promise<Header> {
  try {
    return await tools.readHeader(input.chunks(), input.file.rules.limits);
  } catch (error) {
    throw input.place(error);
  }
}

/** The text of a schema, from a file of its own or from the header of a container. */
async function textOf(
  path: string,
  tools: SchemaTools,
  context: Context,
): Promise<SchemaFile & { name: string; isHeader?: true }> {
  const kind = kindOfFile(path, context);
  const isContainer = kind?.format.schemas;
  const input = Input.open(path, context, isContainer ? kind : kindsOf([tools.schemaFormat])[0]);
  const { file } = input.file;
  if (isContainer) {
    const header = await headerOf(input, tools);
    await header.close();
    return { name: file, text: header.schema, isHeader: true };
  }
  const [text] = input.file.textOf(await input.bytes());
  // For the line of a syntax error; a schema's keys have no tags.
  input.file.with({ defaults: false, adapters: [], shape: undefined }).parse(text);
  return { name: file, text: input.file.prepare(text) };
}

/** Reads a schema from a file of its own, or from the header of a container. */
export async function readSchema(path: string, tools: SchemaTools, context: Context): Promise<string> {
  const { name, text, isHeader } = await textOf(path, tools, context);
  try {
    if (!isHeader) tools.check(text, !context.flags.lenient);
    return text;
  } catch (error) {
    throw fileError(error, 'read', name);
  }
}

/** Reads one schema from files that use each other's types. `name` says which type it is. */
export async function readSchemas(
  paths: readonly string[],
  tools: SchemaTools,
  context: Context,
  name?: string,
): Promise<string> {
  const linked = await readSchemaSources(paths, context, name);
  if (linked) return linked;
  if (paths.length === 1 && name === undefined) return readSchema(paths[0] as string, tools, context);
  const files: SchemaFile[] = [];
  for (const path of paths) files.push(await textOf(path, tools, context));
  return tools.combine(files, !context.flags.lenient, name);
}

/** The context in which containers are read as the options say. `path` is the first input. */
export async function withReader([path = '']: readonly string[], given: Context): Promise<Context> {
  const tools = toolsOf(given);
  const own = given.formats.find(({ schemas }) => schemas === tools) as Context['formats'][0];
  const { flags } = given;
  const from = flags.from ?? (flags['writer-schema'] && own.name);
  const flag = (['reader-schema', 'writer-schema'] as const).find((name) => name in flags);
  if (flag && kindOf(path, from, '--from', given).format !== own) {
    throw new UsageError(`--${flag} is for ${tools.title} input`);
  }
  const [chosen] = flags.schema
    ? []
    : [flags['reader-schema'], flags['writer-schema']].filter(
        (paths) => paths?.[1] ?? paths?.some((one) => holdsSeveral(one, given)),
      );
  const read = (paths: readonly string[] | undefined): Promise<string> | undefined =>
    paths && readSchemas(paths, tools, given, paths === chosen ? flags.name : undefined);
  const readAs = {
    readerSchema: await read(flags['reader-schema']),
    writerSchema: await read(flags['writer-schema']),
    baseTypes: flags['base-types'],
  };
  const reader = { ...tools.reader(readAs), schemas: tools };
  const formats = given.formats.map((format) => (format === own ? reader : format)) as unknown as Context['formats'];
  // A name that has chosen a type is not also that of a derived one.
  const { name: _, ...unnamed } = flags;
  return { ...given, formats, readAs, flags: { ...(chosen ? unnamed : flags), ...(from && { from }) } };
}
