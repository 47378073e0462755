import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { clip, printable, quote } from '../../core/errors/describe.ts';
import { CodecError } from '../../core/errors/error.ts';
import { fileError } from '../../node/errors.ts';
import { type Guess, type GuessedColumn, guessFrom } from '../../shapes/guess/guess.ts';
import { Survey } from '../../shapes/guess/survey.ts';
import { ISO_DATE } from '../../shapes/spellings/dates.ts';
import { spellingOf, tableOptions, withValue } from '../arguments/table-flags.ts';
import type { Context } from '../context.ts';
import { Input } from './input.ts';
import { listPath, mapPaths, withShape } from './shaping.ts';
import { cleaningUp } from './signals.ts';
import { painter, withProgress } from './terminal.ts';

/** What the summary calls the values of each type. */
const NOUNS: Readonly<Record<string, string>> = {
  int: 'whole numbers',
  '*big.Int': 'whole numbers beyond 64 bits',
  number: 'numbers',
  'decimal.Decimal': 'exact decimals',
  boolean: 'booleans',
  'temporal.PlainDate': 'dates',
  'temporal.PlainDateTime': 'local times',
  'temporal.PlainTime': 'times of day',
  'time.Time': 'times',
  'time.Duration': 'durations',
  '*url.URL': 'URLs',
  string: 'text',
};
/** How many columns the summary names for each type. */
const MOST_NAMED = 8;

/** Runs a task that reads its inputs more than once. Each pipe is copied to a temporary file first. */
async function withCopies<T>(
  inputs: readonly Input[],
  context: Context,
  task: (context: Context) => Promise<T>,
): Promise<T> {
  const pipes = inputs.filter(({ size }) => size === undefined);
  if (!pipes.length) return task(context);
  const folder = mkdtempSync(join(tmpdir(), 'tmc-'));
  async function copy(): Promise<T> {
    const copies = new Map<string, string>();
    for (const pipe of pipes) {
      const path = join(folder, `input-${copies.size}`);
      if (copies.has(pipe.path)) continue;
      await writeFile(path, pipe.chunks()).catch((error) => Promise.reject(fileError(error, 'write', path)));
      copies.set(pipe.path, path);
    }
    return task({ ...context, copies });
  }
  return cleaningUp(copy, () => rmSync(folder, { recursive: true, force: true }));
}

/** Reads the whole of each input, and chooses the types. */
async function guessOf(names: readonly string[], context: Context): Promise<Guess> {
  const { flags } = context;
  const spelling = spellingOf(flags);
  const survey = new Survey({
    ...spelling,
    timeZone: spelling.timeZone ?? ((flags.utc && 'UTC') as string | undefined),
  });
  let [hasLines, isByItem] = [false, false];
  for (const name of names) {
    const input = Input.open(name, context);
    const { format } = input.file;
    if (format.shapes?.isTyped) {
      context.notice(
        'typed',
        `${input.file.file}: the values of ${format.name} have their types, so there is nothing to guess`,
      );
      continue;
    }
    // With its spelling, the float `1.0` is told from an integer.
    const spelt: BuiltinFormat = (!format.rows && format.files?.configure?.({ spelling: true })) || format;
    input.file = input.file.with({ shape: undefined }, survey.watching(spelt));
    input.streamsRows = !!format.rows;
    input.splits ||= input.streamsRows;
    const before = survey.documents;
    for await (const _ of withProgress(input, 'Guessing the types', context.io));
    hasLines ||= input.kind.isSequence || input.splits || !!format.conversion?.isDump;
    isByItem ||= !input.kind.hasRecords && survey.documents > before + 1;
  }
  const guess = guessFrom(survey, hasLines || survey.documents > names.length);
  return isByItem ? { ...guess, definition: mapPaths(guess.definition, listPath) } : guess;
}

/** The same, where a table is given names for a repeated column, or for one last column that has none. */
async function guessWithNames(names: readonly string[], context: Context): Promise<[Guess, Context]> {
  try {
    return [await guessOf(names, context), context];
  } catch (error) {
    if (!(error instanceof CodecError && error.topic === 'column-names')) throw error;
    const flags = { ...context.flags, 'unique-names': true };
    const choices = { table: tableOptions(flags), warn: context.warn };
    const formats = context.formats.map((format) => (format.rows && format.files?.configure?.(choices)) || format);
    const renaming = { ...context, flags, formats: formats as unknown as Context['formats'] };
    const guess = await guessOf(names, renaming);
    context.notice(
      'names',
      `${error.file}:${error.line}: ${error.problem}, so the columns are named as by --unique-names`,
    );
    return [guess, renaming];
  }
}

function headingOf({ type = '', spelling = {} }: GuessedColumn): string {
  const { dateFormat, timeZone, decimal, thousands } = spelling;
  const example =
    (decimal === ',' || thousands) && `1${thousands ?? ''}234${/int/i.test(type) ? '' : `${decimal ?? '.'}5`}`;
  const form = dateFormat === ISO_DATE ? undefined : (dateFormat ?? example);
  return `${NOUNS[type]}${form ? ` as ${form}` : ''}${timeZone ? ` in ${timeZone}` : ''}`;
}

/** Prints what was chosen: a line for each type, and one for the markers. */
export function printGuess({ columns, markers }: Guess, { io }: Context): void {
  const groups = new Map<string, string[]>();
  for (const column of columns.filter(({ type }) => type)) {
    const heading = headingOf(column);
    if (!groups.has(heading)) groups.set(heading, []);
    groups.get(heading)?.push(/^[^\s,]+(?: [^\s,]+)*$/.test(column.name) ? clip(column.name) : quote(column.name));
  }
  if (!groups.size) return;
  if (markers.length)
    groups.set(
      'missing values',
      markers.map((marker) => quote(marker)),
    );
  const lines = Array.from(groups, ([heading, names]) => {
    const more = names.length > MOST_NAMED + 1 ? ` and ${names.length - MOST_NAMED} more` : '';
    return `  ${printable(`${heading}: ${(more ? names.slice(0, MOST_NAMED) : names).join(', ')}${more}`)}\n`;
  });
  io.stderr.write(`${painter(io, io.stderr)('yellow', 'tmc:')} guessed these types\n${lines.join('')}`);
}

/** Prints why columns stay text, and the flags that decide. */
export function printNotices(guess: Guess, { notice }: Context): void {
  for (const message of guess.notices(withValue)) notice(message, message);
}

/** Guesses the types of some inputs, and runs a task that can read them again. */
export function guessing<T>(
  names: readonly string[],
  given: Context,
  task: (guess: Guess, context: Context) => Promise<T>,
): Promise<T> {
  const inputs = names.map((name) => Input.open(name, given));
  return withCopies(inputs, given, async (context) => task(...(await guessWithNames(names, context))));
}

/** Runs a command with the guessed shape of its inputs. `hasSchema` says that the output's schema decides the types. */
export function withGuess<T>(
  names: readonly string[],
  given: Context,
  hasSchema: boolean,
  command: (context: Context) => Promise<T>,
): Promise<T> {
  const isForWarehouse = given.flags.profile === 'warehouse';
  // A warehouse wants rows, and those of a JSON file are the items of its list.
  const isList =
    isForWarehouse &&
    names.every(
      (name) => Input.open(name, given).file.format.conversion?.list && !Input.open(name, given).kind.hasRecords,
    );
  const splitting = isList ? { ...given, flags: { ...given.flags, split: true } } : given;
  return guessing(names, splitting, (guess, context) => {
    if (!hasSchema) printGuess(guess, context);
    printNotices(guess, context);
    return command({ ...withShape(guess.definition, context), guess });
  });
}
