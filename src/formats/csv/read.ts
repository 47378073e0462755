import { type Path, quote } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import { CONTAINER } from '../../core/limits/budget.ts';
import { CACHED_KEY_LENGTH, ESCAPE } from '../../core/model/keys.ts';
import { orBigint, readNumber } from '../../core/model/numbers.ts';
import { setOwn } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { NOT_FINITE, NUMBER } from '../../shapes/spellings/numbers.ts';
import { parseJson } from '../json/read.ts';
import type { Column, Row } from './columns.ts';
import { readBox, withoutApostrophe } from './escapes.ts';
import { Header, NAMES_ADVICE } from './header.ts';
import type { Settings } from './options.ts';
import { type CellSpelling, cellSpelling } from './spellings.ts';

/** How many rows under a header of one name are checked for being the real header. */
const TITLE_LINES = 10;

/** Whether no text of a type holds a bar. */
const hasNoBars = (type = ''): boolean =>
  /^(?:number|boolean|json|u?int\d*|float\d+|(?:time|decimal)\.\w+)$/.test(type);

/** Respells a number as JSON has it, with the same fraction: `+.10` becomes `0.10`. */
const asJsonNumber = (text: string): string =>
  text.replace(/^(?:\+|(-))?0*(\d*)(?:\.(?!\d))?/, (_, minus = '', whole) => minus + (whole || '0'));

/** Reads the rows of one table, from a whole text or from the records of a stream. */
export class TableReader {
  readonly header: Header;
  #rowsRead = 0;
  #spellings: readonly CellSpelling[] | undefined;
  readonly #settings: Settings;
  readonly #rules: Rules;

  constructor(settings: Settings, rules: Rules) {
    this.header = new Header(settings, rules);
    this.#settings = settings;
    this.#rules = rules;
  }

  /** Stops at each row of a text, with its cells in `header.cells`. */
  *rows(text: string): Generator<void> {
    const { header } = this;
    for (let index = header.takeAll(text); index < text.length; index = header.cells.end) {
      header.cells.read(text, index);
      if (!header.cells.isBlank) yield;
    }
  }

  /** The tree of the current row. `path` leads to it. */
  row(path: Path): Row {
    const { cells, columns = [] } = this.header;
    this.#checkWidth();
    this.#rowsRead++;
    this.#settings.checkRow?.(this.header, this.#rowsRead, this.#settings);
    this.#spellings ??= columns.map((column) => cellSpelling(column, cells.delimiter, this.#settings, this.#rules));
    const { keys, budget } = this.#rules;
    const row: Row = {};
    let index = 0;
    try {
      budget.spend(CONTAINER);
      for (const count = Math.min(columns.length, cells.texts.length); index < count; index++) {
        this.#cell(row, columns[index] as Column, this.#spellings[index] as CellSpelling, cells.texts[index] as string);
      }
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      const { name } = columns[index] as Column;
      throw relocate(error, { path: [...path, name, ...error.path], ...cells.position(index) });
    }
    // A row is a map, even if its only key looks like that of a box.
    const box = this.header.mayMakeBox && keys.boxKey(row);
    return box ? { [keys.join(box.wire, ESCAPE).wire]: row[box.wire] as Node } : row;
  }

  /** Where the current row has the value of a key. */
  position(wire: string | number | undefined): Position {
    const { cells, columns = [] } = this.header;
    const name = typeof wire === 'string' && this.#rules.keys.split(wire).name;
    const index = columns.findIndex((column) => column.name === name);
    return cells.position(Math.max(index, 0));
  }

  #checkWidth(): void {
    const { cells, columns = [], width, stated, advice: titleAdvice } = this.header;
    const { texts } = cells;
    const extra = texts.length > columns.length && texts.slice(columns.length).some((text) => text.trim());
    const isEarly = this.#rowsRead < TITLE_LINES;
    // A header of one name is more often a title, above a header with another delimiter or with the same.
    if (isEarly && width === 1 && (extra || (!stated && /^[^"]*[,;\t]/.test(cells.raw(0))))) {
      const other = extra ? 'put quotes around the cell' : 'set the option delimiter';
      const advice = `${titleAdvice}, or else ${other}`;
      cells.fail('syntax', ['The header has one name, but this row has several cells', advice]);
    }
    const { title = '', kind, type } = columns[0] ?? {};
    // In `id|name|number` the last name reads as a type.
    if (isEarly && width === 1 && /^[^|"]+\|/.test(texts[0] ?? '') && title.includes('|') && hasNoBars(type ?? kind)) {
      const problem = `The header ${quote(title)} reads as one column with a type, but this row has bars`;
      cells.fail('syntax', [problem, "if they divide the cells, set the option delimiter to '|'"]);
    }
    if (extra && texts.length <= width) {
      const index = texts.findIndex((text, at) => at >= columns.length && text.trim());
      // A line that names all columns but one is no title, so a guess may name the last by itself.
      const topic = columns.length > 2 && columns.length === width - 1 ? 'column-names' : undefined;
      const advice = `${titleAdvice}, or else ${NAMES_ADVICE}`;
      fail('syntax', ['This cell is in a column that has no name', advice], { ...cells.position(index), topic });
    }
    if (extra || (texts.length !== width && !this.#settings.ragged)) {
      const advice = extra
        ? `put quotes around a cell that holds ${quote(cells.delimiter)}${isEarly ? `, or ${titleAdvice}` : ''}`
        : 'if the file is whole, set the option ragged';
      const names = extra ? `names ${columns.length}` : `has ${width}`;
      const count = texts.length === 1 ? '1 cell' : `${texts.length} cells`;
      cells.fail('syntax', [`This row has ${count}, but the header ${names}`, advice]);
    }
  }

  #cell(row: Row, column: Column, { missing, respell }: CellSpelling, cell: string): void {
    const { keys, budget } = this.#rules;
    const { name, wire } = column;
    // Every row repeats the header's keys: a long one is read anew each time, and one such as `404` is slow to set.
    budget.spend(wire.length > CACHED_KEY_LENGTH ? wire.length * 4 : wire.charCodeAt(0) < 0x3a ? 160 : 32);
    const box = readBox(cell, keys);
    if (box) {
      if (box.json) setOwn(row, box.tag ? keys.join(name, box.tag).wire : name, this.#json(box.json));
      return;
    }
    const text = column.kind === 'string' && !respell ? cell : cell.trim();
    if ((!column.isPlain && text === 'null') || missing?.includes(text.trim())) setOwn(row, column.nullWire, null);
    else if (column.isPlain || text) setOwn(row, wire, this.#value(text, column, respell));
  }

  #value(cell: string, { kind, isPlain, wire }: Column, respell: CellSpelling['respell']): Node {
    if (kind === 'json') return this.#json(cell);
    let text = withoutApostrophe(cell, isPlain, this.#settings.escapeFormulas);
    if (respell) text = respell(text);
    if (kind === 'string') return text;
    if (kind === 'number' && NUMBER.test(text)) {
      const { keys, limits, unsafeAsBigint } = this.#rules;
      const { tag, adapter } = keys.split(wire);
      // A tag with no adapter keeps its number's spelling, which must then be one that can be written back.
      return orBigint(readNumber(tag && !adapter ? asJsonNumber(text) : text, limits), unsafeAsBigint);
    }
    if (kind === 'number' && NOT_FINITE.test(text)) return Number(text.replace(/i.*/i, 'Infinity'));
    if (kind === 'boolean' && /^(?:true|false)$/i.test(text)) return text.length === 4;
    return fail('invalid-payload', `Cannot read ${quote(cell)} as a ${kind}`);
  }

  #json(text: string): Node {
    const { budget, limits } = this.#rules;
    return parseJson(
      text,
      limits,
      (_, index) => budget.spend('[{'.includes(text[index] ?? '') ? CONTAINER * 2 : 8),
      this.#rules.unsafeAsBigint,
    );
  }
}

/** Reads a document's tagged tree. */
export function readTable(text: string, settings: Settings, rules: Rules): Row[] {
  const reader = new TableReader(settings, rules);
  return Array.from(reader.rows(text), (_, index) => reader.row([index]));
}

/** Finds the cell at a path of keys. */
export function locateInTable(text: string, [row, wire]: Path, settings: Settings, rules: Rules): Position | undefined {
  const reader = new TableReader(settings, rules);
  let index = 0;
  for (const _ of reader.rows(text)) if (index++ === row) return reader.position(wire);
  return undefined;
}
