import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { guard } from '../../node/errors.ts';
import { endsIn } from '../../node/files/detect-format.ts';
import { type Context, UsageError } from '../context.ts';
import { resolveKind } from '../io/kinds.ts';
import {
  chosenType,
  holdsSeveral,
  isFolder,
  isJsonEncoding,
  openSchemas,
  readSchema,
  toolsOf,
} from './schema-files.ts';

/** A file that is named after a schema's number or GUID in the registry, such as `17.avsc`. */
const NAMED_BY_ID = /^(0|[1-9]\d{0,9}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\.\w+$/i;

/** The context in which input is read as Confluent's messages, with the schema or the folder of them at `path`. */
export async function withConfluent(path: string, context: Context): Promise<Context> {
  const { flags, formats } = context;
  if (flags.from !== undefined) throw new UsageError('--confluent says what the input is; leave --from out');
  const { print, messages, extensions } = toolsOf(context);
  const read = async (file: string, name?: string): Promise<string> =>
    print(chosenType(await openSchemas([file], context), name));

  const byId: Record<string, string> = {};
  for (const name of isFolder(path) ? await guard('read', path, () => readdirSync(path)) : []) {
    const [, id] = NAMED_BY_ID.exec(name) ?? [];
    if (id && endsIn(name, extensions)) byId[id] = await read(join(path, name));
  }
  const format = messages(Object.keys(byId).length ? byId : await read(path, flags.name));
  return { ...context, flags: { ...flags, from: format.name }, formats: [...formats, format] };
}

/** The context in which Avro input follows `--reader-schema`, `--writer-schema` and `--base-types`. */
export async function withReader([path = '']: readonly string[], given: Context): Promise<Context> {
  const tools = toolsOf(given);
  const { flags } = given;
  const isJson = isJsonEncoding(flags.from, given);
  const own = given.formats.find(
    ({ schemas, binary }) => schemas === tools && !binary === isJson,
  ) as Context['formats'][0];
  const from = flags.from ?? (flags['writer-schema'] && own.name);
  const flag = (['reader-schema', 'writer-schema'] as const).find((name) => name in flags);
  if (flag && resolveKind(path, from, '--from', given).format !== own) {
    throw new UsageError(`--${flag} is for ${tools.title} input`);
  }
  // `--name` chooses a type of `--schema`, or else of the first of these two options that has several.
  const hasSeveral = (paths: readonly string[] = []): boolean =>
    paths.length > 1 || paths.some((one) => holdsSeveral(one, given));
  const chosen = flags.schema ? undefined : [flags['reader-schema'], flags['writer-schema']].find(hasSeveral);
  const read = (paths: readonly string[] | undefined): Promise<string> | undefined =>
    paths && readSchema(paths, given, paths === chosen ? flags.name : undefined);
  const readAs = {
    readerSchema: await read(flags['reader-schema']),
    writerSchema: await read(flags['writer-schema']),
    baseTypes: flags['base-types'],
  };
  const reader = { ...tools.reader(readAs, isJson), schemas: tools };
  const formats = given.formats.map((format) => (format === own ? reader : format)) as unknown as Context['formats'];
  // Once `--name` has chosen a type here, it must not also name a derived schema.
  const { name: _, ...unnamed } = flags;
  return { ...given, formats, readAs, flags: { ...(chosen ? unnamed : flags), ...(from && { from }) } };
}
