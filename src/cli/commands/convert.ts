import { FileCodec, keepingRest } from '../../node/files/file-codec.ts';
import { type Command, UsageError } from '../context.ts';
import { copies, isCopy } from '../io/copy.ts';
import { isRetractable, isTerminal, writeFile } from '../io/file-output.ts';
import { Input } from '../io/input.ts';
import { outputKind } from '../io/kinds.ts';
import { typeCells } from '../io/shaping.ts';
import { asTarget, goesByRow } from '../io/tables.ts';
import { printableLines, withProgress } from '../io/terminal.ts';
import { Writer } from '../io/writer.ts';
import { refuseWriting, toContainer } from '../schemas/containers.ts';
import { readSchema, toolsOf } from '../schemas/schema-files.ts';
import { keepingSpellings } from '../values/number-spellings.ts';

/** `tmc convert IN OUT` */
export const convert: Command = async ([from = '', name = ''], context) => {
  const to = name === '/dev/stdout' ? '-' : name;
  const { io, out, flags } = context;
  const input = Input.open(from, context);
  if (flags.rescue) {
    if (!input.kind.format.schemas || flags['writer-schema'])
      throw new UsageError('--rescue is for an Avro container as the input');
    input.rescues = true;
  }
  const kind = await asTarget(outputKind(to, context), input, context);
  if (goesByRow(input.kind, input.size, kind)) input.splits = true;
  if (!kind.format.schemas) refuseWriting(context);
  if (flags.tags && flags.plain) throw new UsageError('Give --tags or --plain, not both');
  const toTerminal = to === '-' ? !!io.stdout.isTTY : await isTerminal(to);
  const writer = new Writer(kind, context, toTerminal);
  const copying = isCopy(input, kind, context);
  if (!copying) input.file = keepingSpellings(input.file, kind.format, context);

  async function* values(): AsyncGenerator<unknown> {
    // On the terminal, the output itself shows the progress.
    let isFirst = true;
    for await (const value of toTerminal ? input.values() : withProgress(input, 'Converting', io)) {
      // A shape works both ways: tagged input is written without the shape's tags, and untagged input with them.
      const hasTags = context.shaping?.sawTag || input.file.format.shapes?.isTyped;
      if (isFirst && context.shaping && !flags.tags && (flags.plain || hasTags)) writer.useShape(context.options.shape);
      isFirst = false;
      yield value;
    }
    // An empty YAML file becomes `null`, and not the empty list that no records would give.
    const isEmptyText = !input.kind.isSequence && !input.kind.format.binary && !input.progress.records;
    if (!kind.hasRecords && isEmptyText && !input.splits) yield null;
  }
  async function* withRest(chunks: AsyncIterable<string | Uint8Array>): AsyncGenerator<Uint8Array> {
    const target = new FileCodec(to, kind.format, { limits: context.options.limits });
    for await (const chunk of chunks) yield keepingRest(target, Buffer.from(chunk));
  }
  async function write(chunks: AsyncIterable<string | Uint8Array>): Promise<void> {
    if (to !== '-') return writeFile(to, kind.format.files?.keepRest ? withRest(chunks) : chunks, context.handling);
    for await (const chunk of chunks) await out.write(toTerminal ? printableLines(chunk as string) : chunk);
  }
  if (flags.schema && input.kind.format.rows)
    typeCells(input, toolsOf(context).cellTypes(await readSchema(flags.schema, context, flags.name)), context);
  if (kind.format.schemas) await toContainer(input, context, write, to !== '-' && isRetractable(to));
  else await write(copying ? copies(input, context) : writer.records(values()));
  return 0;
};
