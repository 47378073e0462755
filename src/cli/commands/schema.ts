import { printable } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { endsIn } from '../../node/files/detect-format.ts';
import { type Command, type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { printableLines } from '../io/terminal.ts';
import { Derivation } from '../schemas/derivation.ts';
import {
  chosenType,
  chosenTypes,
  headerOf,
  holdsSeveral,
  isFolder,
  openSchemas,
  readSchema,
  toolsOf,
} from '../schemas/schema-files.ts';

/** The options under which a container's own schema is not the answer. */
const OVERRIDING = ['split', 'profile', 'maps', 'reader-schema', 'writer-schema'];

/** Whether the operands hold schemas. They cannot be mixed with data. */
function areSchemas(names: readonly string[], context: Context): boolean {
  const extensions = context.flags.from === undefined ? toolsOf(context).extensions : [];
  const count = names.filter((name) => isFolder(name) || endsIn(name, extensions)).length;
  if (count && count < names.length) throw new UsageError('Give files of schemas or files of data, not both');
  return count > 0;
}

/** If all inputs are containers, the last of their own schemas that can read them all. */
async function commonSchema(inputs: readonly Input[], context: Context): Promise<string | undefined> {
  const tools = toolsOf(context);
  const isCopied = inputs.every(({ kind }) => kind.format.schemas === tools);
  if (!isCopied || OVERRIDING.some((flag) => flag in context.flags)) return undefined;
  const schemas = new Set<string>();
  for (const input of inputs) schemas.add((await headerOf(input)).schema);
  const all = [...schemas];
  const readsAll = (reader: string): boolean =>
    all.every((writer) => writer === reader || !tools.conflicts(reader, writer).length);
  const common = all.findLast(readsAll);
  if (common) return common;
  const problem = "of the files' own schemas reads them all";
  // A pipe cannot be read again for its records, now that its header has been taken.
  if (inputs.some(({ size }) => size === undefined)) fail('incompatible-schema', `None ${problem}`);
  context.io.stderr.write(`tmc: note: none ${problem}, so this one is derived from their records\n`);
  return undefined;
}

/** The schema in the headers of files of data. If there is none, or with `derives`, one is derived from the records. */
async function schemaOfData(names: readonly string[], context: Context, derives = false): Promise<string> {
  const inputs = names.map((name) => Input.openRecords(name, context));
  const own = !derives && (await commonSchema(inputs, context));
  if (own) return own;
  const derived = await new Derivation(inputs, context).schema();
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
      : await readSchema([compatible], context, holdsSeveral(compatible, context) ? name : undefined);

  const set = hasSchemas ? await openSchemas(names, context) : undefined;
  const json = set && (protocol ? set.protocol() : (writer ? chosenType : chosenTypes)(set, name));
  // For data, `--name` names the root of a derived schema, unless it is there to choose a type of `--compatible`.
  const derives = name !== undefined && compatible === undefined;
  const reader = set ? tools.print(json) : await schemaOfData(names, context, derives);
  const reasons = writer === undefined ? [] : tools.conflicts(reader, writer);
  if (!reasons.length) await out.write(printableLines(reader));
  for (const reason of reasons) io.stderr.write(`${printable(`${compatible}: incompatible: ${reason}`)}\n`);
  return reasons.length ? 1 : 0;
};

/** `tmc types FILE...` */
export const types: Command = async (names, context) => {
  const { print, toTypeScript } = toolsOf(context);
  const { name } = context.flags;
  const { integers } = context.options;
  const source = areSchemas(names, context)
    ? toTypeScript(print(chosenTypes(await openSchemas(names, context), name)), { integers })
    : toTypeScript(await schemaOfData(names, context), { integers, name });
  await context.out.write(source);
  return 0;
};
