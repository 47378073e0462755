import type { BuiltinFormat } from '../../builtin-format.ts';
import { formatPath } from '../../core/errors/describe.ts';
import type { Streams } from '../../core/format/format.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { Literal } from '../../core/model/tree.ts';
import { checkOptions } from '../../core/options.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import type { TableSupport } from '../capability.ts';
import { checkMarks, joinSpellings, SPELLING_CHECKS, type Spelling } from '../spellings/spelling.ts';
import { type Look, Looks } from './looks.ts';

/** The values of one look at one path. */
export interface Tally {
  readonly look: Look;
  count: number;
  /** The first of them, and how many tallies had been started before it. */
  readonly text: string;
  readonly order: number;
  /** Where the first one is, such as `line 7`. */
  where(): string;
}

/** What has been seen at one path. */
export class Field {
  readonly tallies: Map<Look, Tally> = new Map();
  /** The fields of a map's keys. */
  keys: Map<string, Field> | undefined;
  /** The one field of a map whose keys are data. */
  everyKey: Field | undefined;
  items: Field | undefined;

  /** Takes in all that another field has seen. */
  absorb(other: Field): this {
    for (const [look, tally] of other.tallies) {
      const own = this.tallies.get(look);
      const first = own && own.order < tally.order ? own : tally;
      this.tallies.set(look, { ...first, count: tally.count + (own?.count ?? 0) });
    }
    if (other.items) this.items = (this.items ?? new Field()).absorb(other.items);
    if (other.everyKey) this.mergeKeys().absorb(other.everyKey);
    for (const [name, field] of other.keys ?? []) this.key(name).absorb(field);
    return this;
  }

  /** The field of a key. A map with more than `most` names has keys that are data. */
  key(name: string, most: number = MOST_KEYS): Field {
    if (this.everyKey) return this.everyKey;
    this.keys ??= new Map();
    const known = this.keys.get(name);
    if (known) return known;
    if (this.keys.size >= most) return this.mergeKeys();
    const field = new Field();
    this.keys.set(name, field);
    return field;
  }

  mergeKeys(): Field {
    this.everyKey ??= [...(this.keys?.values() ?? [])].reduce((all, field) => all.absorb(field), new Field());
    this.keys = undefined;
    return this.everyKey;
  }
}

/** These bounds keep the memory constant. A row may be far wider than a map inside it. */
const MOST_KEYS = 256;
const MOST_COLUMNS = 20_000;

/** Counts the looks of the values at each path, in documents that come one at a time. */
export class Survey {
  readonly root: Field = new Field();
  /** What the user has said of the values. */
  spelling: Spelling;
  /** The tables among the documents. */
  readonly tables: TableSupport[] = [];
  /** Whether any value has a type already. */
  hasTags = false;
  documents = 0;
  #looks: Looks;
  #tallies = 0;
  readonly #path: (string | number)[] = [];
  #isUntyped = false;
  /** Gives a `where` for a value of the document that is being read. */
  #place: (wirePath: readonly (string | number)[]) => Tally['where'] = () => String;

  constructor(spelling: Spelling) {
    this.spelling = checkMarks(checkOptions(spelling, SPELLING_CHECKS));
    this.#looks = new Looks(this.spelling);
  }

  /** A variant of a format that surveys each document that it reads, and gives `null` for it. */
  watching(format: BuiltinFormat): BuiltinFormat {
    const { streams, rows, shapes } = format;
    if (shapes?.table) {
      this.tables.push(shapes.table);
      this.spelling = joinSpellings(shapes.table.spelling, this.spelling);
      this.#looks = new Looks(this.spelling);
    }
    /** The lines before the current record, and before the next. */
    let [before, after] = [0, 0];
    let isCounted = false;
    function countLines(record: string | Uint8Array): void {
      before = after;
      if (typeof record === 'string') after += positionAt(record, Infinity).line - 1;
    }
    const isBlank: Streams<string | Uint8Array>['isBlank'] = (record) => {
      countLines(record);
      isCounted = true;
      return !!streams?.isBlank?.(record);
    };
    const read: BuiltinFormat['read'] = (data, rules) => {
      if (!isCounted) countLines(data);
      this.documents++;
      this.#isUntyped = !!format.untyped;
      this.#place = (wirePath) => placeIn(format, typeof data === 'string' ? data : '', wirePath, before, rules);
      this.#visit(format.read(data, rules), this.root, rules);
      return null;
    };
    const changes: Partial<BuiltinFormat> = {
      read,
      bind: undefined as never,
      viaDoubles: undefined as never,
      ...(streams && { streams: Object.create(streams, { isBlank: { value: isBlank } }) }),
      ...(rows && !streams && { rows: (rules: Rules) => this.watching(rows(rules)) }),
    };
    return Object.create(format, Object.getOwnPropertyDescriptors(changes));
  }

  #visit(node: unknown, field: Field, rules: Rules): void {
    const looks = this.#looks;
    const value = node instanceof Literal ? node.value : node;
    const text = node instanceof Literal ? node.text : undefined;
    if (typeof value === 'string')
      this.#note(field, this.#isUntyped ? looks.ofCell(value) : looks.ofText(value), value);
    else if (typeof value === 'number' || typeof value === 'bigint')
      this.#note(field, looks.ofNumber(value, text), text ?? value);
    else if (typeof value === 'boolean') this.#note(field, looks.ofBoolean(value), value);
    else if (value !== null) this.#descend(value, field, rules);
  }

  #descend(node: unknown, field: Field, rules: Rules): void {
    const { keys, limits } = rules;
    const path = this.#path;
    if (path.length > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits);
    if (Array.isArray(node)) {
      field.items ??= new Field();
      for (const [index, item] of node.entries()) {
        path.push(index);
        this.#visit(item, field.items, rules);
        path.pop();
      }
    } else if (isPlainObject(node) && (this.tables.length || !keys.boxKey(node))) {
      const most = this.tables.length
        ? Infinity
        : field === this.root || field === this.root.items
          ? MOST_COLUMNS
          : MOST_KEYS;
      field.keys ??= field.everyKey ? undefined : new Map();
      for (const wire of Object.keys(node)) {
        const { name, tag } = keys.split(wire);
        path.push(wire);
        if (tag === undefined || tag === ESCAPE) this.#visit(node[wire], field.key(name, most), rules);
        else this.#noteTagged(field.key(name, most));
        path.pop();
      }
    } else this.#noteTagged(field);
  }

  #noteTagged(field: Field): void {
    this.hasTags = true;
    this.#note(field, this.#looks.ofOther(), '');
  }

  #note(field: Field, look: Look, value: unknown): void {
    const tally = field.tallies.get(look);
    if (tally) tally.count++;
    else
      field.tallies.set(look, {
        look,
        count: 1,
        text: `${value}`,
        order: this.#tallies++,
        where: this.#place([...this.#path]),
      });
  }
}

/** Finding a line takes a pass over the document, so that is put off until a notice needs it. */
function placeIn(
  format: BuiltinFormat,
  text: string,
  wirePath: readonly (string | number)[],
  linesBefore: number,
  rules: Rules,
): () => string {
  return () => {
    const found = format.shapes?.table ? { line: 1 } : text && format.locate?.(text, wirePath, rules);
    return found && 'line' in found ? `line ${linesBefore + found.line}` : formatPath(wirePath);
  };
}
