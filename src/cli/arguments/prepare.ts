import { fileError } from '../../node/errors.ts';
import { HEAD_SIZE, recognise } from '../../node/files/detect-format.ts';
import type { Context } from '../context.ts';
import { peekBytes } from '../io/peek.ts';
import { READING } from './flags.ts';
import type { Usage } from './help.ts';

/** Completes a context: detects the format of standard input, and reads the schemas and the shape that flags name. */
export async function prepare(usage: Usage, operands: readonly string[], given: Context): Promise<Context> {
  const { flags } = given;
  let context = given;
  const inputs = /PATH|OUT/.test(usage.operands[1] ?? '') ? operands.slice(0, 1) : operands;
  const isFormatGiven = flags.from ?? flags['writer-schema'] ?? flags.confluent;
  if (!isFormatGiven && inputs.includes('-') && !context.io.stdin.isTTY) context = await withStdin(context);
  if (READING.some((flag) => flag in flags))
    context = await (await import('../schemas/reading.ts')).withReader(operands, context);
  if (flags.confluent !== undefined)
    context = await (await import('../schemas/reading.ts')).withConfluent(flags.confluent, context);
  if (flags.shape === undefined) return context;
  const shaping = await (await import('./shape-file.ts')).readShape(flags.shape, context);
  return { ...context, options: { ...context.options, shape: shaping.shape }, shaping };
}

async function withStdin(context: Context): Promise<Context> {
  const { stdout, stderr, env } = context.io;
  const [head, stdin] = await peekBytes(context.io.stdin, HEAD_SIZE).catch((error) =>
    Promise.reject(fileError(error, 'read', '<stdin>')),
  );
  return { ...context, io: { stdin, stdout, stderr, env }, stdin: recognise(head, context.formats) };
}
