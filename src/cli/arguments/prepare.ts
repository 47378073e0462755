import { fileError } from '../../node/errors.ts';
import { HEAD_SIZE, recognise } from '../../node/files/detect-format.ts';
import { type Context, UsageError } from '../context.ts';
import { kindOfFile } from '../io/kinds.ts';
import { peekBytes } from '../io/peek.ts';
import { READING } from './flags.ts';
import { COMMANDS, type Usage } from './help.ts';
import { DIALECT_FLAGS, SPELLING_FLAGS } from './table-flags.ts';

/** Completes a context: detects the format of standard input, and reads the schemas and the shape that flags name. */
export async function prepare(usage: Usage, operands: readonly string[], given: Context): Promise<Context> {
  const { flags } = given;
  let context = given;
  const inputs = inputsOf(usage, operands);
  const isFormatGiven = flags.from ?? flags['writer-schema'] ?? flags.confluent;
  if (!isFormatGiven && inputs.includes('-') && !context.io.stdin.isTTY) context = await withStdin(context);
  if (READING.some((flag) => flag in flags))
    context = await (await import('../schemas/reading.ts')).withReader(operands, context);
  if (flags.confluent !== undefined)
    context = await (await import('../schemas/reading.ts')).withConfluent(flags.confluent, context);
  refuseTableFlags(operands, context, usage === COMMANDS.append);
  return flags.shape === undefined ? context : (await import('./shape-file.ts')).withShapeFile(flags.shape, context);
}

/** The operands that a command reads. */
export const inputsOf = (usage: Usage, operands: readonly string[]): readonly string[] =>
  /PATH|OUT/.test(usage.operands[1] ?? '') ? operands.slice(0, 1) : operands;

/** Refuses a flag for tables where there is none. `hasSchema` says that the output's schema types the cells. */
function refuseTableFlags(operands: readonly string[], context: Context, hasSchema: boolean): void {
  const { from, to, guess, shape } = context.flags;
  const needsType = (['date-format', 'time-zone', 'thousands'] as const).find((flag) => flag in context.flags);
  if (needsType && !guess && shape === undefined && !context.flags.schema && !hasSchema)
    context.notice(
      'untyped',
      `--${needsType} applies only to columns that have a type, as --guess or --shape gives them`,
    );
  if ([...operands, `.${from}`, `.${to}`].some((name) => kindOfFile(name, context)?.format.rows)) return;
  const dialect = DIALECT_FLAGS.find((flag) => flag in context.flags);
  const spelling = !guess && shape === undefined && SPELLING_FLAGS.find((flag) => flag in context.flags);
  if (dialect || spelling)
    throw new UsageError(`--${dialect ?? spelling} is for CSV and TSV${dialect ? '' : ', or with --guess or --shape'}`);
}

async function withStdin(context: Context): Promise<Context> {
  const { stdout, stderr, env } = context.io;
  const [head, stdin] = await peekBytes(context.io.stdin, HEAD_SIZE).catch((error) =>
    Promise.reject(fileError(error, 'read', '<stdin>')),
  );
  return { ...context, io: { stdin, stdout, stderr, env }, stdin: recognise(head, context.formats) };
}
