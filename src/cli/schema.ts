import { checkCompatibility, type Schema } from '../avro.ts';
import { printable } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { derive, printSchema, readSchema } from './avro.ts';
import type { Command } from './context.ts';
import { Input } from './input.ts';
import { printableLines } from './terminal.ts';

/** `tmc schema FILE...` */
export const schema: Command = async (names, context) => {
  const { io, out, flags } = context;
  const inputs = await Promise.all(names.map((name) => Input.open(name, context)));
  const writer = flags.compatible === undefined ? undefined : await readSchema(flags.compatible, context);
  const reader = (await derive(inputs, context)) as Schema | undefined;
  if (reader === undefined) fail('invalid-value', 'There are no records to derive a schema from');
  const reasons = writer === undefined ? [] : checkCompatibility({ reader, writer }).reasons;
  if (!reasons.length) await out.write(printableLines(printSchema(reader)));
  for (const reason of reasons) io.stderr.write(`${printable(`${flags.compatible}: incompatible: ${reason}`)}\n`);
  return reasons.length ? 1 : 0;
};
