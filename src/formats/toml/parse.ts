import { quote } from '../../core/errors/describe.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import { CONTAINER, INSTANCE } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { Box } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { entryOf, type Form, type KeyPart, type Statement, type TomlEntry, type TomlPart } from './parts.ts';
import { readUnquoted } from './scalars.ts';
import { Scanner } from './scanner.ts';

const BARE_KEY = /[\w-]*/y;
/** A space may stand between a date and its time. */
const UNQUOTED_VALUE = /(?:\d{4}-\d\d-\d\d (?=\d\d:))?[\w.:+-]*/y;

/** Checks a document, and finds all its values. Reading and editing both start from this. */
export function parseToml(text: string, rules: Rules): TomlPart {
  const parser = new Parser(text, rules);
  try {
    return parser.document();
  } catch (error) {
    throw error instanceof CodecError && !error.line ? relocate(error, positionAt(text, parser.index)) : error;
  }
}

/** Adds an entry. The first gets a new list, since V8 gives an empty list sixteen slots when it is pushed to. */
function append(part: TomlPart, entry: TomlEntry): void {
  if (part.entries?.length) part.entries.push(entry);
  else part.entries = [entry];
}

class Parser extends Scanner {
  readonly #rules: Rules;

  constructor(text: string, rules: Rules) {
    super(text);
    this.#rules = rules;
  }

  document(): TomlPart {
    const { length } = this.text;
    const broken = this.text.search(/\p{Cs}/u);
    if (broken >= 0) this.fail('encoding', 'The text holds half a surrogate pair', broken);
    const statements: Statement[] = [];
    const root: TomlPart = { kind: 'map', form: 'header', block: true, start: 0, end: length, entries: [], statements };
    let table = root;
    let depth = 0;
    for (this.blankLines(); this.index < length; this.blankLines()) {
      if (this.text[this.index] === '[') {
        table = this.#header(root);
        depth = (table.statement as Statement).keys.length;
        statements.push(table.statement as Statement);
      } else statements.push(this.#pair(table, depth));
      if (!this.lineEnd() && this.index < length) this.expected('the end of the line');
    }
    return root;
  }

  /** Reads `[a.b]` or `[[a.b]]`, and gives the table that it starts. */
  #header(root: TomlPart): TomlPart {
    const start = this.index++;
    const isItem = this.take('[');
    const keys = this.#keys(0);
    if (!this.take(']') || (isItem && !this.take(']'))) this.expected(isItem ? ']]' : ']');
    let table = root;
    for (const key of keys) {
      const isLast = key === keys.at(-1);
      const form = isLast && isItem ? 'tables' : 'implied';
      const part = entryOf(table, key.text)?.value ?? this.#add(table, form, start, key);
      if (isLast ? part.form !== form : part.form === 'inline') this.#repeated(key);
      if (form === 'tables') table = this.#add(part, 'header', start);
      else table = part.form === 'tables' ? (part.entries?.at(-1)?.value as TomlPart) : part;
    }
    table.form = 'header';
    table.statement = { start, end: this.index, keys };
    return table;
  }

  /** Reads `a.b = value` into a table. */
  #pair(into: TomlPart, depth: number): Statement {
    const start = this.index;
    const keys = this.#keys(depth);
    if (!this.take('=')) this.expected('an equals sign');
    this.spaces();
    const last = keys.at(-1) as KeyPart;
    let table = into;
    for (const key of keys) {
      const part = entryOf(table, key.text)?.value;
      if (part && (key === last || (part.form !== 'dotted' && part.form !== 'implied'))) this.#repeated(key);
      if (key === last) break;
      table = part ?? this.#add(table, 'dotted', start, key);
      table.form = 'dotted';
    }
    const value = this.#value(depth + keys.length);
    // A large table is a hash table three times over: here, in the tree and in the value.
    if (table.byKey && table.byKey.size > 1024) this.#spend(CONTAINER * 6, 0);
    const pair = { start, end: value.end, key: last, keys, value };
    append(table, pair);
    value.statement = pair;
    return pair;
  }

  #keys(depth: number): KeyPart[] {
    const keys = [this.#key(depth)];
    while (this.take('.')) keys.push(this.#key(depth + keys.length));
    return keys;
  }

  #key(depth: number): KeyPart {
    this.#spend(CONTAINER * 2, depth);
    this.spaces();
    const start = this.index;
    const text = this.string(true) ?? (this.match(BARE_KEY) || this.expected('a key'));
    const key = { start, end: this.index, text };
    this.spaces();
    return key;
  }

  #value(depth: number): TomlPart {
    const start = this.index;
    const close = this.take('[') ? ']' : this.take('{') ? '}' : '';
    this.#spend(close ? INSTANCE : CONTAINER * 1.5, depth);
    if (!close) {
      const node = this.string(false) ?? this.#unquoted();
      return { kind: 'scalar', form: 'inline', start, end: this.index, node, statement: undefined };
    }
    const statements = close === '}' ? ([] as Statement[]) : undefined;
    const kind = statements ? 'map' : 'list';
    const part: TomlPart = { kind, form: 'inline', start, end: 0, entries: [], statements };
    for (this.blankLines(); !this.take(close); this.blankLines()) {
      if (statements) statements.push(this.#pair(part, depth));
      else {
        const value = this.#value(depth + 1);
        append(part, { start: value.start, end: value.end, value });
      }
      this.blankLines();
      if (!this.take(',') && this.text[this.index] !== close) this.expected(`a comma or ${close}`);
    }
    part.end = this.index;
    return part;
  }

  #unquoted(): TomlPart['node'] {
    const start = this.index;
    const text = this.match(UNQUOTED_VALUE) || this.expected('a value');
    const node = readUnquoted(text, this.#rules.limits);
    if (node instanceof Box) this.#spend(CONTAINER * 2, 0);
    if (node !== undefined) return node;
    return this.fail('syntax', [`${quote(text)} is no TOML number, date or boolean`, 'put text in quotes'], start);
  }

  #add(parent: TomlPart, form: Form, start: number, key?: KeyPart): TomlPart {
    this.#spend(INSTANCE, 0);
    const end = this.index;
    const value: TomlPart = { kind: form === 'tables' ? 'list' : 'map', form, block: true, start, end, entries: [] };
    append(parent, { start, end, key, value });
    return value;
  }

  #spend(cost: number, depth: number): void {
    const { budget, limits } = this.#rules;
    if (depth > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits);
    budget.spend(cost);
  }

  #repeated(key: KeyPart): never {
    return this.fail('duplicate-key', `${quote(key.text)} is defined already, and cannot be added to here`, key.start);
  }
}
