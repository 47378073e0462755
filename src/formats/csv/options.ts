import { fail } from '../../core/errors/error.ts';
import { checkOptions, isBoolean } from '../../core/options.ts';

/** The options of `csv` and `tsv`. */
export interface CsvOptions {
  /** The character between cells. Default: reading takes it from the header, and writing uses a comma or a tab. */
  readonly delimiter?: string | undefined;
  /** The decimal mark of numbers. Default: a point; with semicolons between the cells, a comma, and a point where that is certain. */
  readonly decimal?: '.' | ',' | undefined;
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
}

/** Checks the options. */
export function toSettings(options: CsvOptions, usual: Settings['usual']): Settings {
  const checked = checkOptions(options, {
    delimiter: (value) => typeof value === 'string' && /^(?!["'.=+\-\w])[\t!-~]$/.test(value),
    decimal: (value) => value === '.' || value === ',',
    skipLines: (value) => Number.isInteger(value) && value >= 0,
    ragged: isBoolean,
    columns: (value: unknown) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
    escapeFormulas: isBoolean,
    bom: isBoolean,
  });
  if (new Set(checked.columns).size < (checked.columns?.length ?? 0)) {
    fail('invalid-option', 'The option columns has a name twice');
  }
  return { ...checked, columns: checked.columns?.slice(), usual };
}
