import { printable } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { containersOf, derive, readSchema } from './containers.ts';
import type { Command } from './context.ts';
import { Input } from './input.ts';
import { printableLines } from './terminal.ts';

/** `tmc schema FILE...` */
export const schema: Command = async (names, context) => {
  const { io, out, flags } = context;
  const containers = containersOf(context);
  const inputs = names.map((name) => Input.open(name, context));
  const writer = flags.compatible === undefined ? undefined : await readSchema(flags.compatible, containers, context);
  const reader = await derive(inputs, containers, context);
  if (!inputs.some(({ progress }) => progress.records))
    fail('invalid-value', 'There are no records to derive a schema from');
  const reasons = writer === undefined ? [] : containers.conflicts(reader, writer);
  if (!reasons.length) await out.write(printableLines(reader));
  for (const reason of reasons) io.stderr.write(`${printable(`${flags.compatible}: incompatible: ${reason}`)}\n`);
  return reasons.length ? 1 : 0;
};
