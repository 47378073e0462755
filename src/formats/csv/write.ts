import { describe, type Path, quote } from '../../core/errors/describe.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { limitError } from '../../core/limits/limits.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { NUMBER } from '../../shapes/spellings/numbers.ts';
import { writeJson } from '../json/write.ts';
import { inQuotes } from './cells.ts';
import { type Column, chooseColumns, kindOf, type Row, toColumn } from './columns.ts';
import { needsApostrophe, readBox, writeBox } from './escapes.ts';
import type { Settings } from './options.ts';
import { type CellSpelling, cellSpelling, keepsText } from './spellings.ts';

/** What only a JSON string can spell: UTF-8 has no half of a surrogate pair, and a zero makes a file look like UTF-16. */
const NEEDS_JSON = /[\0\p{Cs}]/u;
const NO_COLUMN: Reason = ['The header is written already, and lacks this key', 'name every key in the option columns'];
const NO_NAME: Reason = ['The table has no column for this key', 'add it to the option names'];

/** Writes the header and the rows of one table. */
export class TableWriter {
  readonly columns: readonly Column[];
  readonly delimiter: string;
  readonly #settings: Settings;
  readonly #rules: Rules;
  readonly #places: ReadonlyMap<string, number>;
  readonly #spellings: readonly CellSpelling[];
  /** Where there is one column, any delimiter in it could be taken for the file's. */
  readonly #needsQuotes: RegExp;

  constructor(columns: readonly Column[], settings: Settings, rules: Rules) {
    this.columns = columns;
    this.delimiter = settings.delimiter ?? settings.usual;
    this.#settings = settings;
    this.#rules = rules;
    this.#places = new Map(columns.map(({ name }, index) => [name, index]));
    this.#spellings = columns.map((column) => cellSpelling(column, this.delimiter, settings, rules));
    const others = columns.length === 1 ? ',;\\t' : this.delimiter === ',' ? ';' : '';
    this.#needsQuotes = new RegExp(`["\\r\\n\\${this.delimiter}${others}]|^\\s|\\s$`);
  }

  /** The header's line, after any byte-order mark and lines that reading will skip. */
  header(): string {
    const { bom, skipLines = 0, names } = this.#settings;
    const line = names ? '' : `${this.columns.map((column) => this.title(column)).join(this.delimiter)}\n`;
    return `${bom ? '\ufeff' : ''}${'\n'.repeat(skipLines)}${line}`;
  }

  /** One cell of the header. */
  title({ title, name }: Column): string {
    // Excel takes `sep=` for its own line even in quotes.
    const cell = (/^sep=/i.test(title) ? undefined : this.#text(title, true)) ?? writeBox(undefined, title);
    const misleads = /[,;\t]/.test(cell) || (this.columns.length === 1 && title === name && cell.includes('|'));
    return misleads ? this.#inQuotes(cell) : this.#quoted(cell);
  }

  /** The cells of a row. `known` has the text of those that an edit leaves as they are. */
  cells(row: Row, path: Path, known?: readonly (string | undefined)[]): string[] {
    const wires: string[] = [];
    for (const wire of Object.keys(row)) {
      const { name } = this.#rules.keys.split(wire);
      wires[
        this.#places.get(name) ??
          fail('invalid-value', this.#settings.names ? NO_NAME : NO_COLUMN, { path: [...path, name] })
      ] = wire;
    }
    const cells = this.columns.map((column, index) => {
      const wire = wires[index];
      const readsEmpty = column.isPlain || this.#spellings[index]?.missing?.includes('');
      if (wire === undefined) return known?.[index] ?? (readsEmpty ? this.#quoted(writeBox(wire, wire)) : '');
      return (
        known?.[index] ??
        this.#quoted(this.#cell(column, this.#spellings[index] as CellSpelling, wire, row[wire] as Node), path)
      );
    });
    // Reading passes over a row that shows nothing.
    if (!cells.some((cell) => cell.trim())) cells[0] = this.#inQuotes(cells[0] ?? '', path);
    return cells;
  }

  /** The line of a row. */
  line(row: Row, path: Path): string {
    return `${this.cells(row, path).join(this.delimiter)}\n`;
  }

  #cell(column: Column, spelling: CellSpelling, wire: string, node: Node): string {
    const { missing } = spelling;
    let cell: string | undefined;
    if (node === null && wire === column.nullWire) cell = missing?.[0] ?? (column.isPlain ? undefined : 'null');
    else if (node !== null && wire === column.wire) cell = this.#fitting(column, spelling, node);
    const readsAsNull = node !== null && cell !== undefined && missing?.includes(cell.trim());
    return cell === undefined || readsAsNull ? writeBox(this.#rules.keys.split(wire).tag, node) : cell;
  }

  /** The cell of a value, if the column holds it with no box. */
  #fitting({ kind, isPlain, hasNumbers }: Column, spelling: CellSpelling, node: Node): string | undefined {
    if (kind === 'json') return writeJson(node);
    if (kind !== kindOf(node)) return undefined;
    const text = typeof node === 'string' ? node : writeJson(node);
    if (hasNumbers && NUMBER.test(text) && !text.endsWith('.')) {
      return spelling.decimal === ',' ? text.replace('.', ',') : text;
    }
    return (hasNumbers && /[.,\s]/.test(text)) || !keepsText(spelling, text) ? undefined : this.#text(text, isPlain);
  }

  #text(text: string, isPlain: boolean): string | undefined {
    if (NEEDS_JSON.test(text) || readBox(text, this.#rules.keys)) return undefined;
    return needsApostrophe(text, isPlain, this.#settings.escapeFormulas) ? `'${text}` : text;
  }

  #quoted(cell: string, path?: Path): string {
    const { comment, quotes = true } = this.#settings;
    const isComment = comment !== undefined && cell.startsWith(comment);
    const needsQuotes = quotes ? this.#needsQuotes.test(cell) : /[\r\n]/.test(cell) || cell.includes(this.delimiter);
    return needsQuotes || isComment ? this.#inQuotes(cell, path) : cell;
  }

  #inQuotes(cell: string, path?: Path): string {
    if (this.#settings.quotes !== false) return inQuotes(cell, this.#settings);
    return fail('unsupported-value', [`The cell ${quote(cell)} needs quotes`, 'leave them turned on'], { path });
  }
}

/** The columns to write some rows in. */
export function columnsFor(rows: readonly Row[], { names, columns, missing }: Settings, rules: Rules): Column[] {
  return names?.map((title) => toColumn(title, rules)) ?? chooseColumns(rows, rules, columns, !!missing?.length);
}

/** Refuses a row that is no map. */
export function toRow(node: Node, path: Path, { keys }: Rules): Row {
  if (isPlainObject(node) && !keys.boxKey(node)) return node as Row;
  return fail('unsupported-value', `A row must be a plain map, not ${nameOf(node, keys)}`, { path });
}

/** Refuses a tree that is no list of maps. */
export function toRows(tree: Node, rules: Rules): Row[] {
  if (Array.isArray(tree)) return tree.map((node, index) => toRow(node, [index], rules));
  return fail('unsupported-value', `A table must be a list of maps, but the root is ${nameOf(tree, rules.keys)}`);
}

function nameOf(node: Node, keys: Rules['keys']): string {
  return (isPlainObject(node) && keys.boxKey(node)?.box) || describe(node);
}

/** Refuses a table that would be too large, since rows with few keys in common make far more cells than values. */
export function checkArea(rows: readonly Row[], columns: readonly Column[], { limits }: Rules): void {
  if (rows.length * columns.length > limits.maxBytes) throw limitError('The table', 'maxBytes', limits);
}

/** Writes a tagged tree as a document. */
export function writeTable(tree: Node, settings: Settings, rules: Rules): string {
  const rows = toRows(tree, rules);
  const writer = new TableWriter(columnsFor(rows, settings, rules), settings, rules);
  checkArea(rows, writer.columns, rules);
  return writer.header() + rows.map((row, index) => writer.line(row, [index])).join('');
}
