import { printable } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { type Command, type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { printableLines } from '../io/terminal.ts';
import { derive } from '../schemas/containers.ts';
import { readSchema } from '../schemas/schema-files.ts';
import {
  chosenType,
  chosenTypes,
  holdsSchemas,
  openSchemas,
  ownSchemaOf,
  readSchemaSources,
  toolsOf,
} from '../schemas/schema-sources.ts';

/** The options that ask for another schema than a container's own. */
const DERIVING = ['split', 'profile', 'maps', 'reader-schema', 'writer-schema'];

/** Whether the operands hold schemas. They cannot be mixed with data. */
export function areSchemas(names: readonly string[], context: Context): boolean {
  const count = names.filter((name) => holdsSchemas(name, context)).length;
  if (count && count < names.length) throw new UsageError('Give files of schemas or files of data, not both');
  return count > 0;
}

/** Of the schemas of some containers, the last that reads them all. */
async function commonSchema(inputs: readonly Input[], context: Context): Promise<string | undefined> {
  const tools = toolsOf(context);
  const isCopied = inputs.every(({ kind }) => kind.format.schemas === tools);
  if (!isCopied || DERIVING.some((flag) => flag in context.flags)) return undefined;
  const schemas = new Set<string>();
  for (const input of inputs) schemas.add((await ownSchemaOf(input)) as string);
  const all = [...schemas];
  const readsAll = (reader: string): boolean =>
    all.every((writer) => writer === reader || !tools.conflicts(reader, writer).length);
  const common = all.findLast(readsAll);
  if (common) return common;
  const problem = "None of the files' own schemas reads them all";
  // What can be read only once has lost its header by now.
  if (inputs.some(({ size }) => size === undefined)) fail('incompatible-schema', problem);
  context.io.stderr.write(`tmc: note: ${problem.replace('N', 'n')}, so this one is derived from their records\n`);
  return undefined;
}

/** The schema of files of data: a container's own, unless it `derives` one from the records as for other data. */
export async function schemaOfData(names: readonly string[], context: Context, derives = false): Promise<string> {
  const inputs = names.map((name) => Input.openRecords(name, context));
  const own = !derives && (await commonSchema(inputs, context));
  if (own) return own;
  const derived = await derive(inputs, toolsOf(context), context);
  if (!inputs.some(({ progress }) => progress.records))
    fail('invalid-value', 'There are no records to derive a schema from');
  return derived;
}

/** `tmc schema FILE...` */
export const schema: Command = async (names, context) => {
  const { io, out, flags } = context;
  const { compatible, name, protocol } = flags;
  const tools = toolsOf(context);
  const hasSchemas = areSchemas(names, context);
  if (protocol && (!hasSchemas || (compatible ?? name) !== undefined))
    throw new UsageError('--protocol is for a file of IDL or a protocol, without --name or --compatible');
  const writer =
    compatible === undefined
      ? undefined
      : ((await readSchemaSources([compatible], context, name)) ?? (await readSchema(compatible, tools, context)));

  const set = hasSchemas ? await openSchemas(names, context) : undefined;
  const json = set && (protocol ? set.protocol() : (writer ? chosenType : chosenTypes)(set, name));
  // A name that chooses no type is that of a derived one.
  const derives = name !== undefined && compatible === undefined;
  const reader = set ? toolsOf(context).print(json) : await schemaOfData(names, context, derives);
  const reasons = writer === undefined ? [] : tools.conflicts(reader, writer);
  if (!reasons.length) await out.write(printableLines(reader));
  for (const reason of reasons) io.stderr.write(`${printable(`${compatible}: incompatible: ${reason}`)}\n`);
  return reasons.length ? 1 : 0;
};
