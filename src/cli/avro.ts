import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type AvroOptions, avro, createSchemaBuilder, readHeader, schemaName } from '../avro.ts';
import { toBase64 } from '../core/base64.ts';
import { printable } from '../core/describe.ts';
import { CodecError, relocate } from '../core/error.ts';
import type { BuiltinFormat } from '../core/format.ts';
import { findCodec } from '../formats/avro/container/codecs.ts';
import { printExactly } from '../formats/avro/schema/text.ts';
import { fileError } from '../node/errors.ts';
import { FileCodec } from '../node/file-codec.ts';
import { type Context, UsageError } from './context.ts';
import { cleaningUp } from './drafts.ts';
import { Input } from './input.ts';
import { painter, printableLines, withProgress } from './terminal.ts';
import { toPlain } from './views.ts';

type Header = Awaited<ReturnType<typeof readHeader>>;

/** A schema as indented JSON. */
export function printSchema(schema: unknown): string {
  return `${printExactly(schema, false, 2)}\n`;
}

async function headerOf(input: Input): Promise<Header> {
  try {
    return await readHeader(input.chunks(), { limits: input.file.rules.limits });
  } catch (error) {
    throw input.place(error);
  }
}

/** Reads a schema from a JSON file, or from the header of a container. */
export async function readSchema(path: string, context: Context): Promise<string> {
  const isContainer = /\.avro$/i.test(path);
  const input = await Input.open(path, { ...context, flags: { from: isContainer ? 'avro' : 'json' } });
  if (isContainer) {
    const header = await headerOf(input);
    await header.close();
    return printSchema(header.schema);
  }
  const [text] = input.file.textOf(await input.bytes());
  // For the line of a syntax error; a schema's keys have no tags.
  input.file.with({ defaults: false, adapters: [] }).parse(text);
  try {
    const schema = input.file.prepare(text);
    schemaName(schema);
    return schema;
  } catch (error) {
    throw input.place(error);
  }
}

async function* records(input: Input, label: string, { io, flags }: Context): AsyncGenerator<unknown> {
  for await (const value of withProgress(input, label, io))
    yield flags.plain ? toPlain(value, input.file.rules) : value;
}

/** The schema of every record of the inputs, or nothing if they have none. */
export async function derive(inputs: readonly Input[], context: Context): Promise<unknown> {
  const { encoding: _, ...options } = context.options;
  const builder = createSchemaBuilder(options);
  for (const input of inputs) {
    for await (const value of records(input, 'Deriving the schema', context)) {
      try {
        builder.add(value);
      } catch (error) {
        throw relocate(error as CodecError, { file: input.file.file, record: input.progress.records });
      }
    }
  }
  return inputs.some(({ progress }) => progress.records) ? builder.schema() : undefined;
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

/** Converts an input to a container, and hands its chunks to `write`. */
export async function toContainer(
  input: Input,
  context: Context,
  write: (chunks: AsyncIterable<Uint8Array>) => Promise<void>,
): Promise<void> {
  const { flags, options } = context;
  try {
    findCodec(flags.codec ?? 'null', [], true);
  } catch (error) {
    throw new UsageError((error as CodecError).reason.replace(/;.*/, ''));
  }
  const fileOf = (settings: AvroOptions): FileCodec =>
    new FileCodec(input.file.file, { format: avro(settings) as BuiltinFormat }, options);

  async function convert(given?: string): Promise<void> {
    let settings: AvroOptions = { schema: given };
    if (input.kind === 'avro' && !given && !flags.plain && !flags.split) {
      // A container keeps its own schema and metadata, and each value its branch of a union.
      const header = await headerOf(input);
      await header.close();
      settings = { schema: printSchema(header.schema), metadata: header.metadata, strict: false };
      input.file = fileOf({ pinBranches: true });
    }
    const schema = settings.schema ?? printSchema((await derive([input], context)) ?? 'null');
    const { codec } = fileOf({ ...settings, schema, codec: flags.codec });
    try {
      await write(codec.encodeStream(records(input, 'Converting', context)) as AsyncIterable<Uint8Array>);
    } catch (error) {
      throw error instanceof CodecError ? input.place(error) : error;
    }
  }

  return flags.schema === undefined ? rereading(input, convert) : convert(await readSchema(flags.schema, context));
}

/** Prints a container's schema, codec and metadata, and gives the whole file's chunks. */
export async function printHeader(input: Input, { io, out }: Context): Promise<AsyncIterable<Uint8Array>> {
  const { schema, codec, metadata, chunks } = await headerOf(input);
  const heading = (text: string): string => painter(io)('bold', text);
  const entries = Object.entries(metadata).map(
    ([key, value]) => `\n  ${printable(`${key}: ${typeof value === 'string' ? value : `base64 ${toBase64(value)}`}`)}`,
  );
  await out.write(`${heading('schema:')} ${printableLines(printSchema(schema))}`);
  await out.write(
    `${heading('codec:')} ${printable(codec)}\n${heading('metadata:')}${entries.join('') || ' none'}\n\n`,
  );
  return chunks;
}
