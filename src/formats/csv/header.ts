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
export const TITLE_ADVICE = 'if a title stands above the header, remove it or set the option skipLines';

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
  readonly #settings: Settings;
  readonly #rules: Rules;

  constructor(settings: Settings, rules: Rules) {
    this.#settings = settings;
    this.#rules = rules;
    this.stated = settings.delimiter;
    this.linesToSkip = settings.skipLines ?? 0;
    this.cells = new Cells(settings.delimiter ?? settings.usual);
  }

  /** Reads the line at `start`, and gives the index after it. */
  take(text: string, start: number): number {
    const line = matchAt(/[^\r\n]*/y, text, start);
    const separator = /^("?)sep=([\t!#-~])\1[,;\t]*$/i.exec(line)?.[2];
    const isSkipped = this.linesToSkip > 0;
    if (isSkipped) this.linesToSkip--;
    this.stated ??= separator;
    if (isSkipped || separator || !/[^\s,;]/.test(line)) return nextLine(text, start);

    const rules = this.#rules;
    const { keys } = rules;
    // `|` is the delimiter only where the header has no other, and it sets off no tag: in `a|b`, but not in `a|int`.
    const hasBars = /^[^"]*\|/.test(line) && toColumn(line.trim(), rules).name === line.trim();
    const cells = new Cells(this.stated ?? findDelimiter(text, start) ?? (hasBars ? '|' : this.#settings.usual));
    this.cells = cells;
    cells.isPadded = true;
    cells.read(text, start);
    if (cells.isBlank) return cells.end;
    this.width = cells.texts.length;
    this.#rules.budget.spend(this.width * INSTANCE * 2);
    const count = cells.texts.findLastIndex((_, index) => cells.raw(index).trim()) + 1;
    cells.isPadded = count > 1 && cells.texts.slice(1, count).every((_, index) => cells.raw(index + 1)[0] === ' ');
    const names = new Set<string>();
    this.columns = cells.texts.slice(0, count).map((_, index) => {
      const column = toColumn(this.#title(index), rules);
      if (names.size === names.add(column.name).size) {
        const reason: Reason = column.name
          ? [`Two columns have the name ${quote(column.name)}`, 'rename one']
          : ['Two columns have no name', TITLE_ADVICE];
        cells.fail('duplicate-key', reason, index);
      }
      this.mayMakeBox ||= keys.split(column.name).box !== undefined || keys.split(column.wire).box !== undefined;
      return column;
    });
    return cells.end;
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

/** The delimiters that a header is searched for. */
export const DELIMITERS = ',;\t';

/**
 * Tells the delimiter from the header at `start`, if that has one outside quotes. Where both commas and semicolons
 * occur, those that no space follows decide, as in `Name;Price, net`.
 */
function findDelimiter(text: string, start: number): string | undefined {
  const scores = new Map<string, number>();
  let canOpen = true;
  for (let index = start; index < text.length && text[index] !== '\n' && text[index] !== '\r'; index++) {
    const char = text[index] as string;
    if (char === '"' && canOpen) index = text.indexOf('"', index + 1) >>> 0;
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
