import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { guard } from '../../node/errors.ts';
import { endsIn } from '../../node/files/detect-format.ts';
import { type Context, UsageError } from '../context.ts';
import { chosenType, isFolder, openSchemas, toolsOf } from './schema-sources.ts';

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
