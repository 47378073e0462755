import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toBase64 } from '../core/base64.ts';
import type { Containers, Header } from '../core/builtin-format.ts';
import { printable, quote } from '../core/describe.ts';
import { CodecError, relocate } from '../core/error.ts';
import { fileError } from '../node/errors.ts';
import { type Context, UsageError } from './context.ts';
import { cleaningUp } from './file-output.ts';
import { Input } from './input.ts';
import { kindOfFile, kindsOf } from './kinds.ts';
import { painter, printableLines, withProgress } from './terminal.ts';
import { toPlain } from './views.ts';

/** The tools of the format whose files hold a schema. */
export function containersOf({ formats }: Context): Containers {
  return formats.find(({ file }) => file?.containers)?.file?.containers as Containers;
}

async function headerOf(input: Input, containers: Containers): Promise<Header> {
  try {
    return await containers.readHeader(input.chunks(), input.file.rules.limits);
  } catch (error) {
    throw input.place(error);
  }
}

/** Reads a schema from a file of its own, or from the header of a container. */
export async function readSchema(path: string, containers: Containers, context: Context): Promise<string> {
  const kind = kindOfFile(path, context);
  if (kind?.format.file?.containers) {
    const header = await headerOf(Input.open(path, context, kind), containers);
    await header.close();
    return header.schema;
  }
  const input = Input.open(path, context, kindsOf([containers.schemaFormat])[0]);
  const [text] = input.file.textOf(await input.bytes());
  // For the line of a syntax error; a schema's keys have no tags.
  input.file.with({ defaults: false, adapters: [], shape: undefined }).parse(text);
  try {
    const schema = input.file.prepare(text);
    containers.check(schema);
    return schema;
  } catch (error) {
    throw input.place(error);
  }
}

async function* records(input: Input, label: string, { io, flags }: Context): AsyncGenerator<unknown> {
  for await (const value of withProgress(input, label, io))
    yield flags.plain ? toPlain(value, input.file.rules) : value;
}

/** The schema of every record of the inputs. */
export async function derive(inputs: readonly Input[], containers: Containers, context: Context): Promise<string> {
  const { encoding: _, ...options } = context.options;
  const builder = containers.deriver(options);
  for (const input of inputs) {
    for await (const value of records(input, 'Deriving the schema', context)) {
      try {
        builder.add(value);
      } catch (error) {
        throw relocate(error as CodecError, { file: input.file.file, record: input.progress.records });
      }
    }
  }
  return builder.schema();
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
  containers: Containers,
  context: Context,
  write: (chunks: AsyncIterable<Uint8Array>) => Promise<void>,
): Promise<void> {
  const { flags } = context;
  const { title, codecs } = containers;
  if (flags.codec !== undefined && !codecs.includes(flags.codec)) {
    throw new UsageError(`Cannot write the ${title} codec ${quote(flags.codec)}, only ${codecs.join(', ')}`);
  }

  async function convert(given?: string): Promise<void> {
    let source: string | Header | undefined = given;
    if (input.kind.format.file?.containers === containers && !given && !flags.plain && !flags.split) {
      // A container keeps its own schema and metadata, and each value its branch of a union.
      source = await headerOf(input, containers);
      await source.close();
      input.file = input.file.with({}, containers.exactReader());
    }
    source ??= await derive([input], containers, context);
    const { codec } = input.file.with({}, containers.writer(source, flags.codec));
    try {
      await write(codec.encodeStream(records(input, 'Converting', context)) as AsyncIterable<Uint8Array>);
    } catch (error) {
      throw error instanceof CodecError ? input.place(error) : error;
    }
  }

  return flags.schema === undefined
    ? rereading(input, convert)
    : convert(await readSchema(flags.schema, containers, context));
}

/** Prints a container's schema, codec and metadata, and gives the whole file's chunks. */
export async function printHeader(
  input: Input,
  containers: Containers,
  { io, out }: Context,
): Promise<AsyncIterable<Uint8Array>> {
  const { schema, codec, metadata, chunks } = await headerOf(input, containers);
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
