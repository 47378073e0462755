import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printable, quote } from '../../core/errors/describe.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import { toBase64 } from '../../core/text/base64.ts';
import { fileError } from '../../node/errors.ts';
import { DERIVING, WRITING } from '../arguments/flags.ts';
import { type Context, UsageError } from '../context.ts';
import { cleaningUp } from '../io/file-output.ts';
import type { Input } from '../io/input.ts';
import { painter, printableLines, withProgress } from '../io/terminal.ts';
import { toPlain } from '../values/views.ts';
import type { Header, SchemaTools } from './capability.ts';
import { headerOf, readSchemas } from './schema-files.ts';
import { toolsOf } from './schema-sources.ts';

/** Refuses the options that are for writing containers, where the output is none. */
export function refuseWriting(context: Context): void {
  const { flags } = context;
  const given = (flags.schema ?? flags.codec) === undefined ? WRITING.find((flag) => flag in flags) : 'schema';
  const subject = given === 'schema' ? '--schema and --codec are' : `--${given} is`;
  if (given) throw new UsageError(`${subject} for ${toolsOf(context).title} output`);
}

async function* records(input: Input, label: string, { io, flags }: Context): AsyncGenerator<unknown> {
  for await (const value of withProgress(input, label, io))
    yield flags.plain ? toPlain(value, input.file.rules) : value;
}

/** The schema of every record of the inputs. Unless `isOpen`, it need hold no others. */
export async function derive(
  inputs: readonly Input[],
  tools: SchemaTools,
  context: Context,
  isOpen = true,
): Promise<string> {
  const { profile, name, maps } = context.flags;
  if (profile !== undefined && profile !== 'warehouse')
    throw new UsageError(`Unknown profile ${quote(profile)}; use warehouse`);
  const { encoding: _, ...options } = context.options;
  const builder = tools.deriver(options, { profile, name, maps });
  for (const input of inputs) {
    for await (const value of records(input, 'Deriving the schema', context)) {
      try {
        builder.add(value);
      } catch (error) {
        throw relocate(error as CodecError, { file: input.file.file, record: input.progress.records });
      }
    }
  }
  const schema = builder.schema(isOpen);
  const obstacle = inputs.some(({ progress }) => progress.records) && tools.obstacle(schema);
  if (obstacle) {
    context.io.stderr.write(
      `tmc: note: the schema ${obstacle}, which Spark and the like refuse; for them, use --profile warehouse\n`,
    );
  }
  return schema;
}

/** Runs a task that reads an input more than once. What can be read only once is copied to a temporary file first. */
async function rereading(input: Input, task: () => Promise<void>): Promise<void> {
  if (input.size !== undefined) return task();
  const folder = mkdtempSync(join(tmpdir(), 'tmc-'));
  const copy = async (): Promise<void> => {
    const path = join(folder, 'input');
    await writeFile(path, input.chunks()).catch((error) => Promise.reject(fileError(error, 'write', path)));
    input.path = path;
  };
  return cleaningUp(
    () => copy().then(task),
    () => rmSync(folder, { recursive: true, force: true }),
  );
}

/** The schema that an input's values are read as, and its metadata. A copy keeps both. */
async function schemaOf(input: Input, tools: SchemaTools, { readAs }: Context): Promise<Partial<Header>> {
  if (readAs?.writerSchema !== undefined) return { schema: readAs.readerSchema ?? readAs.writerSchema };
  const { schema, metadata, close } = await headerOf(input, tools);
  await close();
  return { schema: readAs?.readerSchema ?? schema, metadata };
}

/** Converts an input to a container, and hands its chunks to `write`. */
export async function toContainer(
  input: Input,
  tools: SchemaTools,
  context: Context,
  write: (chunks: AsyncIterable<Uint8Array>) => Promise<void>,
): Promise<void> {
  const { flags } = context;
  const { title, codecs } = tools;
  if (flags.codec !== undefined && !codecs.includes(flags.codec)) {
    throw new UsageError(`Cannot write the ${title} codec ${quote(flags.codec)}, only ${codecs.join(', ')}`);
  }
  const wish = DERIVING.find((flag) => flag in flags);
  if (flags.schema && wish && wish !== 'name')
    throw new UsageError(`--${wish} is for a derived schema; leave it or --schema out`);

  async function convert(given?: string): Promise<void> {
    const isCopy = input.kind.format.schemas === tools && !given && !flags.plain && !flags.split;
    const own = isCopy ? await schemaOf(input, tools, context) : undefined;
    const schema = given ?? (wish ? undefined : own?.schema) ?? (await derive([input], tools, context, false));
    const writer = tools.writer(schema, {
      codec: flags.codec,
      metadata: own?.metadata,
      // A derived schema has logical types only for values that need them.
      baseTypes: flags['base-types'] && (!!given || schema === own?.schema),
      roundFloats: flags['round-floats'],
      utc: flags.utc,
    });
    const { codec } = input.file.with({}, writer);
    try {
      await write(codec.encodeStream(records(input, 'Converting', context)) as AsyncIterable<Uint8Array>);
    } catch (error) {
      throw error instanceof CodecError ? input.place(error) : error;
    }
  }

  return flags.schema === undefined
    ? rereading(input, convert)
    : convert(await readSchemas(flags.schema, tools, context, flags.name));
}

/** Prints a container's schema, codec and metadata, and gives the whole file's chunks. */
export async function printHeader(
  input: Input,
  tools: SchemaTools,
  { io, out }: Context,
): Promise<AsyncIterable<Uint8Array>> {
  const { schema, codec, metadata, chunks } = await headerOf(input, tools);
  const heading = (text: string): string => painter(io)('bold', text);
  const entries = Object.entries(metadata).map(
    ([key, value]) => `\n  ${printable(`${key}: ${typeof value === 'string' ? value : `base64 ${toBase64(value)}`}`)}`,
  );
  await out.write(`${heading('schema:')} ${printableLines(schema)}`);
  await out.write(
    `${heading('codec:')} ${printable(codec)}\n${heading('metadata:')}${entries.join('') || ' none'}\n\n`,
  );
  return chunks;
}
