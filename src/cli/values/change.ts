import { CodecError, relocate, wrap } from '../../core/errors/error.ts';
import { documentsFile } from '../../node/files/documents.ts';
import { type Outcome, revise } from '../../node/files/revise.ts';
import { update } from '../../node/files/update.ts';
import type { Step } from '../../query/steps.ts';
import { type Context, UsageError } from '../context.ts';
import { Input } from '../io/input.ts';
import { printableLines } from '../io/terminal.ts';
import { keepingSpellings } from './number-spellings.ts';
import { ABSENT, type Action, Setter } from './replace-at-path.ts';
import { documentFilter, noDocument, nothingAt } from './select.ts';

/** Opens the input of `set` or `del`. Its numbers keep their spellings, so that `3.1` and `3.10` differ. */
export function openToChange(name: string, context: Context): Input {
  const input = Input.open(name, context);
  const { flags, io } = context;
  if (input.kind.isSequence && flags.document === undefined && !flags.where) {
    throw new UsageError('This is a file of records; choose some with --document N or --where PATH=VALUE');
  }
  if (name === '-' && input.file.format.binary && io.stdout.isTTY) {
    throw new UsageError(`${input.kind.name} is binary, and would garble the terminal; use a pipe`);
  }
  input.file = keepingSpellings(input.file, input.file.format, context);
  return input;
}

/** Applies an action at a path in the chosen documents. A file is updated, and standard input is printed. */
export async function changeAt(
  input: Input,
  path: string,
  steps: readonly Step[],
  action: Action,
  context: Context,
): Promise<number> {
  const { flags, io, out } = context;
  const { rules, format, options, builtins, file: name } = input.file;
  const chooses = documentFilter(flags, rules);
  const file = chooses ? documentsFile(name, format, options, builtins, input.kind.isSequence) : input.file;

  function change(given: unknown): unknown {
    const documents = chooses ? (given as unknown[]) : [given];
    const chosen = [...documents.keys()].filter((index) => !chooses || chooses(documents[index], index + 1));
    try {
      if (!chosen.length) throw noDocument(flags, documents.length, name);
      const setter = new Setter(steps, rules, action);
      for (const index of chosen) documents[index] = setter.root(documents[index]);
      if (!setter.count) throw nothingAt(path, documents[chosen[0] as number], rules, name);
    } catch (error) {
      throw relocate(error instanceof CodecError ? error : wrap(error, 'invalid-value', 'Cannot change'), {
        file: name,
      });
    }
    return chooses ? documents.filter((document) => document !== ABSENT) : documents[0];
  }

  let outcome: Outcome;
  if (input.path !== '-') outcome = await update(file, change, { ...context.handling, follows: flags.follow });
  else {
    const old = await input.bytes();
    outcome = await revise(file, old, change, undefined, flags.follow);
    const { bytes = old } = outcome;
    await out.write(io.stdout.isTTY ? printableLines(file.textOf(bytes)[0].replaceAll('\r\n', '\n')) : bytes);
  }
  const { detached = 0 } = outcome;
  const aliases = detached === 1 ? '1 alias was detached, and keeps' : `${detached} aliases were detached, and keep`;
  if (detached)
    context.notice('aliases', `${name}: ${aliases} the old value; with --follow, aliases take the change too`);
  return 0;
}
