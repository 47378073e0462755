import { describe, type Path } from '../../core/errors/describe.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { limitError } from '../../core/limits/limits.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { writeJson } from '../json/write.ts';
import { inQuotes } from './cells.ts';
import { type Column, chooseColumns, kindOf, type Row } from './columns.ts';
import { needsApostrophe, readBox, writeBox } from './escapes.ts';
import { NUMBER } from './numbers.ts';
import type { Settings } from './options.ts';

/** What only a JSON string can spell: UTF-8 has no half of a surrogate pair, and a zero makes a file look like UTF-16. */
const NEEDS_JSON = /[\0\p{Cs}]/u;
const NO_COLUMN: Reason = ['The header is written already, and lacks this key', 'name every key in the option columns'];

/** Writes the header and the rows of one table. */
export class TableWriter {
  readonly columns: readonly Column[];
  readonly delimiter: string;
  readonly #settings: Settings;
  readonly #rules: Rules;
  readonly #places: ReadonlyMap<string, number>;
  /** Where there is one column, any delimiter in it could be taken for the file's. */
  readonly #needsQuotes: RegExp;

  constructor(columns: readonly Column[], settings: Settings, rules: Rules) {
    this.columns = columns;
    this.delimiter = settings.delimiter ?? settings.usual;
    this.#settings = settings;
    this.#rules = rules;
    this.#places = new Map(columns.map(({ name }, index) => [name, index]));
    const others = columns.length === 1 ? ',;\\t' : this.delimiter === ',' ? ';' : '';
    this.#needsQuotes = new RegExp(`["\\r\\n\\${this.delimiter}${others}]|^\\s|\\s$`);
  }

  /** The header's line, after any byte-order mark and lines that reading will skip. */
  header(): string {
    const titles = this.columns.map((column) => this.title(column));
    const { bom, skipLines = 0 } = this.#settings;
    return `${bom ? '\ufeff' : ''}${'\n'.repeat(skipLines)}${titles.join(this.delimiter)}\n`;
  }

  /** One cell of the header. */
  title({ title, name }: Column): string {
    // Excel takes `sep=` for its own line even in quotes.
    const cell = (/^sep=/i.test(title) ? undefined : this.#text(title, true)) ?? writeBox(undefined, title);
    const misleads = /[,;\t]/.test(cell) || (this.columns.length === 1 && title === name && cell.includes('|'));
    return misleads ? inQuotes(cell) : this.#quoted(cell);
  }

  /** The cells of a row. `known` has the text of those that an edit leaves as they are. */
  cells(row: Row, path: Path, known?: readonly (string | undefined)[]): string[] {
    const wires: string[] = [];
    for (const wire of Object.keys(row)) {
      const { name } = this.#rules.keys.split(wire);
      wires[this.#places.get(name) ?? fail('invalid-value', NO_COLUMN, { path: [...path, name] })] = wire;
    }
    const cells = this.columns.map((column, index) => {
      const wire = wires[index];
      if (wire === undefined) return known?.[index] ?? (column.isPlain ? this.#quoted(writeBox(wire, wire)) : '');
      return known?.[index] ?? this.#quoted(this.#cell(column, wire, row[wire] as Node));
    });
    // Reading passes over a row that shows nothing.
    if (!cells.some((cell) => cell.trim())) cells[0] = inQuotes(cells[0] ?? '');
    return cells;
  }

  /** The line of a row. */
  line(row: Row, path: Path): string {
    return `${this.cells(row, path).join(this.delimiter)}\n`;
  }

  #cell(column: Column, wire: string, node: Node): string {
    let cell: string | undefined;
    if (node === null) cell = !column.isPlain && wire === column.nullWire ? 'null' : undefined;
    else if (wire === column.wire) cell = this.#fitting(column, node);
    return cell ?? writeBox(this.#rules.keys.split(wire).tag, node);
  }

  /** The cell of a value, if the column holds it with no box. */
  #fitting({ kind, isPlain, hasNumbers }: Column, node: Node): string | undefined {
    if (kind === 'json') return writeJson(node);
    if (kind !== kindOf(node)) return undefined;
    const text = typeof node === 'string' ? node : writeJson(node);
    if (hasNumbers && NUMBER.test(text) && !text.endsWith('.')) {
      const { decimal = this.delimiter === ';' ? ',' : '.' } = this.#settings;
      return decimal === ',' ? text.replace('.', ',') : text;
    }
    return hasNumbers && /[.,\s]/.test(text) ? undefined : this.#text(text, isPlain);
  }

  #text(text: string, isPlain: boolean): string | undefined {
    if (NEEDS_JSON.test(text) || readBox(text, this.#rules.keys)) return undefined;
    return needsApostrophe(text, isPlain, this.#settings.escapeFormulas) ? `'${text}` : text;
  }

  #quoted(cell: string): string {
    return this.#needsQuotes.test(cell) ? inQuotes(cell) : cell;
  }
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
  const writer = new TableWriter(chooseColumns(rows, rules, settings.columns), settings, rules);
  checkArea(rows, writer.columns, rules);
  return writer.header() + rows.map((row, index) => writer.line(row, [index])).join('');
}
