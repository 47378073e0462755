import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printable, quote } from '../../core/errors/describe.ts';
import { CodecError } from '../../core/errors/error.ts';
import { toBase64 } from '../../core/text/base64.ts';
import { fileError } from '../../node/errors.ts';
import { DERIVING, WRITING } from '../arguments/flags.ts';
import { type Context, UsageError } from '../context.ts';
import type { Input } from '../io/input.ts';
import { cleaningUp } from '../io/signals.ts';
import { painter, printableLines } from '../io/terminal.ts';
import type { Header } from './capability.ts';
import { Derivation, recordsOf } from './derivation.ts';
import { headerOf, isJsonEncoding, openHeader, readSchema, toolsOf } from './schema-files.ts';

/** Refuses the options for writing Avro. It is called when the output has another format. */
export function refuseWriting(context: Context): void {
  const { flags } = context;
  const given = (flags.schema ?? flags.codec) === undefined ? WRITING.find((flag) => flag in flags) : 'schema';
  const subject = given === 'schema' ? '--schema and --codec are' : `--${given} is`;
  if (given) throw new UsageError(`${subject} for ${toolsOf(context).title} output`);
}

/** Runs a task that reads an input more than once. A pipe is copied to a temporary file first. */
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

/** The schema that an Avro input is read as, and its metadata. A conversion from Avro to Avro keeps both. */
async function schemaOf(input: Input, { readAs }: Context): Promise<Partial<Header>> {
  if (readAs?.writerSchema !== undefined) return { schema: readAs.readerSchema ?? readAs.writerSchema };
  const { schema, metadata } = await headerOf(input);
  return { schema: readAs?.readerSchema ?? schema, metadata };
}

function checkCodec(name: string, isJson: boolean, context: Context): void {
  const { title, codecs } = toolsOf(context);
  if (isJson) throw new UsageError(`--codec is for a container, not for ${context.flags.to}`);
  if (codecs().includes(name)) return;
  const advice = name === 'zstandard' ? '; zstandard needs Node 22.15 or later' : '';
  throw new UsageError(`Cannot write the ${title} codec ${quote(name)}, only ${codecs().join(', ')}${advice}`);
}

/**
 * Converts an input to a container or to the JSON encoding, and hands its chunks to `write`. `isDraft` says that a
 * `write` that fails leaves nothing behind, so that it can be tried again.
 */
export async function toContainer(
  input: Input,
  context: Context,
  write: (chunks: AsyncIterable<string | Uint8Array>) => Promise<void>,
  isDraft: boolean,
): Promise<void> {
  const { flags } = context;
  const tools = toolsOf(context);
  const isJson = isJsonEncoding(flags.to, context);
  if (flags.codec !== undefined) checkCodec(flags.codec, isJson, context);
  const deriving = DERIVING.find((flag) => flag in flags);
  if (flags.schema && deriving && deriving !== 'name')
    throw new UsageError(`--${deriving} is for a derived schema; leave it or --schema out`);

  async function convert(given?: string): Promise<void> {
    const isCopy = input.kind.format.schemas === tools && !given && !flags.plain && !flags.split;
    const own = isCopy ? await schemaOf(input, context) : undefined;
    const known = given ?? (deriving ? undefined : own?.schema);
    if (isJson && known === undefined)
      context.notice(
        'schema',
        'the output can be read only with its schema, which tmc schema prints for the same input and options',
      );

    async function writeWith(schema: string, records: AsyncIterable<unknown>): Promise<void> {
      const writer = tools.writer(schema, {
        ...(isJson ? { encoding: 'json' } : { codec: flags.codec, metadata: own?.metadata }),
        // A derived schema has logical types only for values that need them.
        baseTypes: flags['base-types'] && (!!given || schema === own?.schema),
        roundFloats: flags['round-floats'],
        utc: flags.utc,
      });
      const { codec } = input.file.with({ indent: 0 }, writer);
      try {
        await write(codec.encodeStream(records));
      } catch (error) {
        throw error instanceof CodecError ? input.place(error) : error;
      }
    }

    if (known !== undefined) return writeWith(known, recordsOf(input, 'Converting', context));
    const derivation = new Derivation([input], context, isJson);
    const isWritten = isDraft && (await derivation.tryWriting(writeWith));
    const schema = await derivation.schema();
    if (!isWritten) await writeWith(schema, recordsOf(input, 'Converting', context));
  }

  return flags.schema === undefined
    ? rereading(input, convert)
    : convert(await readSchema(flags.schema, context, flags.name));
}

/** Prints a container's schema, codec and metadata, and gives the whole file's chunks. */
export async function printHeader(input: Input, { io, out }: Context): Promise<AsyncIterable<Uint8Array>> {
  const { schema, codec, metadata, chunks } = await openHeader(input);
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
