import type { Spelling } from '../../shapes/spellings/spelling.ts';
import type { Flags } from './flags.ts';

/** The flags that say how values are spelt. They also apply to other formats than tables, under a shape or a guess. */
export const SPELLING_FLAGS = ['missing', 'thousands', 'date-format', 'time-zone'] as const;
/** The flags that say how a table's cells are cut and named, beyond those of a copy that keeps its dialect. */
export const DIALECT_FLAGS = ['no-quotes', 'escape', 'comment', 'names', 'unique-names', 'no-escape-formulas'] as const;

/** The spelling that the flags give, not yet checked. */
export function spellingOf(flags: Flags): Spelling {
  const { missing, decimal, thousands, 'date-format': dateFormat, 'time-zone': timeZone } = flags;
  return { missing, decimal, thousands, dateFormat, timeZone } as Spelling;
}

/** The options of `csv` that the flags give, not yet checked. */
export function tableOptions(flags: Flags): Record<string, unknown> {
  const { delimiter, ragged, comment, 'skip-lines': skipLines } = flags;
  return {
    ...spellingOf(flags),
    delimiter,
    ragged,
    comment,
    skipLines: skipLines && Number(skipLines),
    columns: flags.columns?.split(','),
    names: flags.names?.split(','),
    uniqueNames: flags['unique-names'],
    quotes: flags['no-quotes'] && false,
    escape: flags.escape,
    escapeFormulas: flags['no-escape-formulas'] && false,
  };
}

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** The flag for an option and its value, as it is typed in a shell. */
export function withValue(option: string, value: string): string {
  const word = /^[\w./:+-]{2,}$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
  return flagOf(option) + (/^-\D/.test(value) ? '=' : ' ') + word;
}

const OPTION =
  'delimiter|decimal|skipLines|ragged|missing|thousands|dateFormat|timeZone|escape|comment|uniqueNames|names';

/** Puts flags in the place of the options of `csv`, in the advice of a message. */
export function withFlags(advice: string): string {
  return advice
    .replace('set the option quotes to false', 'use --no-quotes')
    .replace("escape to '\\\\'", "escape to '\\'")
    .replace("set the option missing to '--", "use --missing='--")
    .replace(
      new RegExp(`(set )?the option (${OPTION})\\b( to)?`, 'gi'),
      (_, verb, option) => (verb ? 'use ' : '') + flagOf(option),
    );
}
