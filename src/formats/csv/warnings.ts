import { quote } from '../../core/errors/describe.ts';
import { joinSpellings } from '../../shapes/spellings/spelling.ts';
import { NO_QUOTES_ADVICE } from './cells.ts';
import type { Header } from './header.ts';
import type { Settings } from './options.ts';

// Rows that read without an error, but probably not as they were meant. Only the command looks for them.

/** A number such as the postal code `02134`. */
const PADDED = /^\s*[-+]?0\d[\d.,]*\s*$/;

/** Programs that never quote TSV write a title such as `"Heroes` as it is, and the cell then runs on to the next quote. */
function checkQuotes({ cells }: Header, row: number, { warn }: Settings): void {
  if (cells.delimiter !== '\t') return;
  const cell = cells.texts.find((text) => text.includes('\t') && /[\r\n][^\r\n\t]*\t/.test(text));
  if (cell === undefined) return;
  warn?.('quotes', `A quoted cell of row ${row} holds what look like more rows: ${quote(cell)}; ${NO_QUOTES_ADVICE}`);
}

/** A shape that was guessed from one file may call a column of codes `int`, and the next file has one with a zero. */
function checkZeros({ cells, columns = [] }: Header, row: number, settings: Settings): void {
  columns.forEach(({ name, hasNumbers, spelling }, index) => {
    const cell = cells.texts[index] ?? '';
    if (!hasNumbers || !PADDED.test(cell) || joinSpellings(settings, spelling).missing?.includes(cell.trim())) return;
    const problem = `${quote(name)} is a column of numbers, so ${quote(cell)} (row ${row}) loses its leading zero`;
    settings.warn?.(`zero ${name}`, `${problem}; to keep it, give the column the type string`);
  });
}

/** Warns of the current row of a table, whose number counts from 1. */
export function checkRow(header: Header, row: number, settings: Settings): void {
  checkQuotes(header, row, settings);
  checkZeros(header, row, settings);
}
