import { type Command, UsageError } from './context.ts';
import { isTerminal, writeFile } from './drafts.ts';
import { kindOf } from './formats.ts';
import { Input } from './input.ts';
import { printableLines, withProgress } from './terminal.ts';
import { Writer } from './writers.ts';

/** `tmc convert IN OUT` */
export const convert: Command = async ([from = '', name = ''], context) => {
  // Where standard output is a file, that file must be written to, not replaced.
  const to = name === '/dev/stdout' ? '-' : name;
  const { io, out, flags } = context;
  const input = await Input.open(from, context);
  const kind = await kindOf(to, flags.to ?? (to === '-' ? 'json' : undefined), '--to');
  if (kind !== 'avro' && (flags.schema ?? flags.codec) !== undefined) {
    throw new UsageError('--schema and --codec are for Avro output');
  }
  const toTerminal = to === '-' ? !!io.stdout.isTTY : await isTerminal(to);
  const writer = await Writer.open(kind, context, toTerminal);

  async function* values(): AsyncGenerator<unknown> {
    // On the terminal, the output itself shows the progress.
    yield* toTerminal ? input.values() : withProgress(input, 'Converting', io);
    if (kind === 'json' && input.kind === 'yaml' && !input.progress.records && !flags.split) yield null;
  }
  async function write(chunks: AsyncIterable<string | Uint8Array>): Promise<void> {
    if (to !== '-') return writeFile(to, chunks);
    for await (const chunk of chunks) await out.write(toTerminal ? printableLines(chunk as string) : chunk);
  }
  if (kind === 'avro') await (await import('./avro.ts')).toContainer(input, context, write);
  else await write(writer.records(values()));
  return 0;
};
