import { quote } from '../../core/errors/describe.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { matchAt, nextLine } from '../../edit/text/lines.ts';
import { Cells } from './cells.ts';
import { type Column, toColumn } from './columns.ts';
import { readBox, withoutApostrophe } from './escapes.ts';
import type { Settings } from './options.ts';

/** The advice for a first line that may be no header. */
const TITLE_ADVICE = 'if a title stands above the header, remove it or set the option skipLines';
const COMMENT_ADVICE = "if that line is a comment, set the option comment to '#'";

/** The advice for columns that lack a name of their own. */
export const NAMES_ADVICE = 'set the option uniqueNames';

/** Reads what stands above the rows, a line at a time: lines to skip, Excel's `sep=;`, blank rows and the header. */
export class Header {
  /** Known once the header has been read. */
  columns: Column[] | undefined;
  /** How many cells the header has. Spreadsheets add empty ones after the last name. */
  width = 0;
  /** Cuts the header, and then the rows. */
  cells: Cells;
  /** The delimiter, if the options or the file say it outright. */
  stated: string | undefined;
  linesToSkip: number;
  /** Whether a column is named like the key of a box. */
  mayMakeBox = false;
  /** What to do if the line that was taken for the header is none. */
  advice: string = TITLE_ADVICE;
  readonly #settings: Settings;
  readonly #rules: Rules;

  constructor(settings: Settings, rules: Rules) {
    this.#settings = settings;
    this.#rules = rules;
    this.stated = settings.delimiter;
    this.linesToSkip = settings.skipLines ?? 0;
    this.cells = new Cells(settings.delimiter ?? settings.usual, settings);
  }

  /** Reads the line at `start`, and gives the index after it. Under `names`, the first row is left to be read. */
  take(text: string, start: number): number {
    const line = matchAt(/[^\r\n]*/y, text, start);
    const separator = /^("?)sep=([\t!#-~])\1[,;\t]*$/i.exec(line)?.[2];
    const isSkipped = this.linesToSkip > 0;
    if (isSkipped) this.linesToSkip--;
    this.stated ??= separator;
    const settings = this.#settings;
    const isComment = settings.comment && line.startsWith(settings.comment);
    if (isSkipped || isComment || separator || !/[^\s,;]/.test(line)) return nextLine(text, start);

    const rules = this.#rules;
    const { keys } = rules;
    // `|` is the delimiter only where the header has no other, and it sets off no tag: in `a|b`, but not in `a|int`.
    const hasBars = /^[^"]*\|/.test(line) && toColumn(line.trim(), rules).name === line.trim();
    const found = this.stated ?? findDelimiter(text, start, settings.quotes ?? true);
    const cells = new Cells(found ?? (hasBars ? '|' : settings.usual), settings);
    this.cells = cells;
    cells.isPadded = true;
    cells.read(text, start);
    if (cells.isBlank) return cells.end;
    this.width = (settings.names ?? cells.texts).length;
    this.#rules.budget.spend(this.width * INSTANCE * 2);
    const count = cells.texts.findLastIndex((_, index) => cells.raw(index).trim()) + 1;
    cells.isPadded = count > 1 && cells.texts.slice(1, count).every((_, index) => cells.raw(index + 1)[0] === ' ');
    if (line[0] === '#' && !settings.names) {
      this.advice = `${TITLE_ADVICE}; ${COMMENT_ADVICE}`;
      if (/^#+ /.test(line)) settings.warn?.('comment', `The header is ${quote(line)}; ${COMMENT_ADVICE}`);
    }
    const titles =
      settings.names ??
      cells.texts.slice(0, settings.uniqueNames ? undefined : count).map((_, index) => this.#title(index));
    const names = new Set<string>();
    this.columns = (settings.uniqueNames ? madeUnique(titles, rules) : titles).map((title, index) => {
      const column = toColumn(title, rules);
      if (names.size === names.add(column.name).size) {
        const reason: Reason = column.name
          ? [`Two columns have the name ${quote(column.name)}`, `rename one, or ${NAMES_ADVICE}`]
          : ['Two columns have no name', `${this.advice}, or else ${NAMES_ADVICE}`];
        fail('duplicate-key', reason, { ...cells.position(index), topic: column.name ? 'column-names' : undefined });
      }
      this.mayMakeBox ||= keys.split(column.name).box !== undefined || keys.split(column.wire).box !== undefined;
      return column;
    });
    return settings.names ? start : cells.end;
  }

  /** Reads a text up to the end of its header, and gives the index there. */
  takeAll(text: string): number {
    let index = 0;
    while (!this.columns && index < text.length) index = this.take(text, index);
    return index;
  }

  #title(index: number): string {
    const { cells } = this;
    const text = cells.texts[index] as string;
    const cell = cells.raw(index).trimStart()[0] === '"' ? text : text.trim();
    const box = readBox(cell, this.#rules.keys);
    if (box?.json[0] !== '"' || box.tag) return withoutApostrophe(cell, true, this.#settings.escapeFormulas);
    try {
      return JSON.parse(box.json);
    } catch {
      return cells.fail('syntax', 'The JSON of this name is not valid', index);
    }
  }
}

/** Names the columns that have no name, and numbers the names that occur again. */
function madeUnique(titles: readonly string[], rules: Rules): string[] {
  const names = titles.map((title) => toColumn(title, rules).name);
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name, index) => {
    const stem = name || `column${index + 1}`;
    let count = (counts.get(stem) ?? 0) + 1;
    let unique = count > 1 ? `${stem}_${count}` : stem;
    while (unique !== name && taken.has(unique)) unique = `${stem}_${++count}`;
    counts.set(stem, count);
    taken.add(unique);
    return unique + (titles[index] as string).slice(name.length);
  });
}

/** The delimiters that a header is searched for. */
export const DELIMITERS = ',;\t';

/**
 * Tells the delimiter from the header at `start`, if that has one outside quotes. Where both commas and semicolons
 * occur, those that no space follows decide, as in `Name;Price, net`.
 */
function findDelimiter(text: string, start: number, hasQuotes: boolean): string | undefined {
  const scores = new Map<string, number>();
  let canOpen = true;
  for (let index = start; index < text.length && text[index] !== '\n' && text[index] !== '\r'; index++) {
    const char = text[index] as string;
    if (char === '"' && canOpen && hasQuotes) index = text.indexOf('"', index + 1) >>> 0;
    else if (DELIMITERS.includes(char)) {
      scores.set(char, (scores.get(char) ?? 0) + Number(text[index + 1] !== ' '));
      canOpen = true;
    } else if (char !== ' ') canOpen = false;
  }
  if (scores.has('\t')) return '\t';
  const [commas = -1, semicolons = -1] = [scores.get(','), scores.get(';')];
  if (commas !== semicolons) return commas > semicolons ? ',' : ';';
  if (commas < 0) return undefined;
  const advice = 'say which divides it with the option delimiter';
  return fail('syntax', ['The header has as many commas as semicolons', advice], positionAt(text, start));
}
