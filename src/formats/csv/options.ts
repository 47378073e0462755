import { fail } from '../../core/errors/error.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';
import { checkMarks, SPELLING_CHECKS, type Spelling } from '../../shapes/spellings/spelling.ts';

/** The options of `csv` and `tsv`. */
export interface CsvOptions extends Spelling {
  /** The character between cells. Default: reading takes it from the header, and writing uses a comma or a tab. */
  readonly delimiter?: string | undefined;
  /** Whether a cell may stand in quotes. Otherwise a quote is a character like any other. Default: `true`. */
  readonly quotes?: boolean | undefined;
  /** The character before a quote inside a quoted cell, as in `"say \"hi\""`. Default: the quote is doubled. */
  readonly escape?: '\\' | undefined;
  /** The text that starts a line of comment, such as `#`. Default: none. */
  readonly comment?: string | undefined;
  /** The names of the columns, for a table that has no header. Default: the header has them. */
  readonly names?: readonly string[] | undefined;
  /** Whether a second column `a` reads as `a_2`, and a third column with no name as `column3`. Default: `false`. */
  readonly uniqueNames?: boolean | undefined;
  /** How many lines to pass over before the header. Writing leaves them blank. Default: 0. */
  readonly skipLines?: number | undefined;
  /** Whether a row may end early, or have extra cells that are empty. Default: `false`. */
  readonly ragged?: boolean | undefined;
  /** The first columns to write, as a header spells them. Default: those of the rows, and of a stream's first row. */
  readonly columns?: readonly string[] | undefined;
  /** Whether text that a spreadsheet would run gains an apostrophe, which reading takes off. Default: `true`. */
  readonly escapeFormulas?: boolean | undefined;
  /** Whether to write a byte-order mark, by which Excel knows UTF-8. Default: `false`. */
  readonly bom?: boolean | undefined;
}

/** Those options, checked. */
export interface Settings extends CsvOptions {
  /** The delimiter that the format's name stands for. */
  readonly usual: ',' | '\t';
  /** Hears of what reads without an error, but probably not as it was meant. Only the command listens. */
  readonly warn?: ((kind: string, message: string) => void) | undefined;
  /** Looks at each row for a reason to `warn`. It is passed in, which keeps it out of the bundle of `csv`. */
  checkRow?(header: object, row: number, settings: Settings): void;
}

const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === 'string');

/** Checks the options. */
export function toSettings(options: CsvOptions, usual: Settings['usual']): Settings {
  const checked = checkOptions(options, {
    delimiter: (value) => typeof value === 'string' && /^(?!["'.=+\-\w])[\t!-~]$/.test(value),
    ...SPELLING_CHECKS,
    quotes: isBoolean,
    escape: (value) => value === '\\',
    comment: (value) => typeof value === 'string' && /^[#%/;!*@$&~-]{1,2}$/.test(value),
    names: (value: readonly string[]) => isTexts(value) && value.length > 0,
    uniqueNames: isBoolean,
    skipLines: (value) => Number.isInteger(value) && value >= 0,
    ragged: isBoolean,
    columns: isTexts,
    escapeFormulas: isBoolean,
    bom: isBoolean,
  });
  const { columns, names, missing } = checkMarks(checked);
  for (const [option, list = []] of Object.entries({ columns, names })) {
    if (new Set(list).size < list.length) fail('invalid-option', `The option ${option} has a name twice`);
  }
  if (checked.escape && checked.quotes === false) fail('invalid-option', 'The option escape is for cells in quotes');
  return { ...checked, columns: columns?.slice(), names: names?.slice(), missing: missing?.slice(), usual };
}
