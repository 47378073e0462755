import { fileError } from '../../node/errors.ts';
import { HEAD_SIZE, recognise } from '../../node/files/detect-format.ts';
import type { Context } from '../context.ts';
import { peekBytes } from '../io/peek.ts';
import { READING } from './flags.ts';
import type { Usage } from './help.ts';
import type { Values } from './parse.ts';

/** Adds to a context what the flags' files hold, and the format of standard input. */
export async function prepare(
  usage: Usage,
  operands: readonly string[],
  values: Values,
  given: Context,
): Promise<Context> {
  let context = given;
  const inputs = /PATH|OUT/.test(usage.operands[1] ?? '') ? operands.slice(0, 1) : operands;
  const isNamed = values.from ?? values['writer-schema'] ?? values.confluent;
  if (!isNamed && inputs.includes('-') && !context.io.stdin.isTTY) context = await withStdin(context);
  if (READING.some((flag) => flag in values))
    context = await (await import('../schemas/schema-files.ts')).withReader(operands, context);
  if (values.confluent !== undefined)
    context = await (await import('../schemas/confluent.ts')).withConfluent(values.confluent, context);
  if (values.shape === undefined) return context;
  const shaping = await (await import('./shape-file.ts')).readShape(values.shape, context);
  return { ...context, options: { ...context.options, shape: shaping.shape }, shaping };
}

async function withStdin(context: Context): Promise<Context> {
  const { stdout, stderr, env } = context.io;
  const [head, stdin] = await peekBytes(context.io.stdin, HEAD_SIZE).catch((error) =>
    Promise.reject(fileError(error, 'read', '<stdin>')),
  );
  return { ...context, io: { stdin, stdout, stderr, env }, stdin: recognise(head, context.formats) };
}
