import { fail, type Reason } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { Box, type Node, ORDERED_MAPS } from '../../core/model/tree.ts';
import { toPlainPath } from '../../core/model/wire-paths.ts';
import type { Rules } from '../../core/rules.ts';
import { writeKey, writeLines, writeNative, writeNumber, writeString } from './scalars.ts';
import { isRetypedByShape, NULL, payloadOf, withTableRoot } from './stand-ins.ts';

type Table = Record<string, Node>;

/** A list that is longer gets a line for each item. */
const LINE_WIDTH = 100;
/** Each header repeats its whole path, so below a longer one, tables are written inline. */
const HEADER_WIDTH = 200;

/** Writes a tagged tree as a document. */
export function writeToml(tree: Node, rules: Rules): string {
  const text = new TomlWriter(rules).table(withTableRoot(tree, rules.keys), '');
  // An empty document is valid, but an empty file or body looks like a failure.
  return text.replace(/^\n/, '') || '\n';
}

/** Writes values inline or under headers. */
export class TomlWriter {
  readonly #rules: Rules;
  /** The keys and indexes that lead to the value being written. */
  readonly path: (string | number)[] = [];

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  /** Whether a value looks best under headers: a map, or a list of them. A box stays inline. */
  takesHeaders(node: Node): boolean {
    if (Array.isArray(node)) return node.length > 0 && node.every((item) => this.#isTable(item));
    return this.#isTable(node) && Object.keys(node as Table).length > 0;
  }

  /** Writes the lines of a table, and then the tables inside it. `header` is its dotted path. */
  table(map: Table, header: string): string {
    let lines = '';
    let sections = '';
    const entries = Object.entries(map);
    const prefix = header && `${header}.`;
    const isLine = ([key, node]: [string, Node]): boolean =>
      !this.takesHeaders(node) || prefix.length + writeKey(key).length > HEADER_WIDTH;
    // Lines stand above tables. So a `Map` keeps its order only if the tables before its last line are lines too.
    const lastLine = ORDERED_MAPS.has(map) ? entries.findLastIndex(isLine) : -1;
    entries.forEach((entry, index) => {
      const [key, node] = entry;
      this.path.push(key);
      const name = this.key(key);
      if (index < lastLine || isLine(entry)) lines += `${name} = ${this.value(node)}\n`;
      else sections += this.sections(node, prefix + name);
      this.path.pop();
    });
    return lines + sections;
  }

  /** Writes a map or a list of maps under headers, each after a blank line. */
  sections(node: Node, header: string): string {
    if (Array.isArray(node)) return this.#each(node, (item) => this.item(item, header)).join('');
    const body = this.table(node as Table, header);
    // The headers of the tables inside imply this one.
    return body[0] === '\n' ? body : `\n[${header}]\n${body}`;
  }

  /** Writes one map of a list under its header, after a blank line. */
  item(map: Node, header: string): string {
    return `\n[[${header}]]\n${this.table(map as Table, header)}`;
  }

  /** Does something with one more step on the path. */
  at<T>(step: string | number, run: () => T): T {
    this.path.push(step);
    const result = run();
    this.path.pop();
    return result;
  }

  /** Writes what follows an equals sign, over several lines where that reads better. */
  value(node: Node): string {
    if (typeof node === 'string' && /\n./s.test(node)) return writeLines(this.#checked(node));
    if (!Array.isArray(node)) return this.inline(node);
    const items = this.#each(node, (item) => this.inline(item));
    const line = `[${items.join(', ')}]`;
    const margin = ' '.repeat(this.#rules.indent ?? 2);
    return line.length > LINE_WIDTH && margin ? `[\n${margin}${items.join(`,\n${margin}`)},\n]` : line;
  }

  /** Writes a list with each item on a line, below that item's comments. */
  commented(list: Node[], comments: readonly (readonly string[])[]): string {
    const margin = ' '.repeat(this.#rules.indent ?? 2);
    const items = this.#each(list, (item) => `${this.inline(item)},`);
    const lines = items.flatMap((item, index) => [...(comments[index] ?? []), item]);
    return `[\n${lines.map((line) => `${margin}${line}\n`).join('')}]`;
  }

  /** Writes a value on one line. */
  inline(node: Node): string {
    const { keys } = this.#rules;
    if (typeof node === 'string') return writeString(this.#checked(node));
    if (typeof node === 'number') return writeNumber(node);
    if (node === null) return `{ ${writeKey(keys.boxWire(NULL))} = true }`;
    if (node instanceof Box) {
      const unquoted = isRetypedByShape(node.tag, this.path, this.#rules)
        ? undefined
        : writeNative(node.tag, node.payload);
      return unquoted ?? this.inline(keys.box(node.tag, node.payload));
    }
    if (Array.isArray(node)) return `[${this.#each(node, (item) => this.inline(item)).join(', ')}]`;
    if (!isPlainObject(node)) return String(node);
    if (payloadOf(node, NULL, keys) === true) this.#fail([`TOML keeps the tag ${NULL} for null`, 'use another']);
    const pairs = this.#each(node, (item, key) => `${this.key(key as string)} = ${this.inline(item)}`);
    return pairs.length ? `{ ${pairs.join(', ')} }` : '{}';
  }

  key(key: string): string {
    return writeKey(this.#checked(key));
  }

  #isTable(node: Node): boolean {
    return isPlainObject(node) && !this.#rules.keys.boxKey(node);
  }

  #each(parent: Node[] | Table, write: (node: Node, step: string | number) => string): string[] {
    const children = Array.isArray(parent) ? parent.entries() : Object.entries(parent);
    return Array.from<[string | number, Node], string>(children, ([step, node]) => {
      this.path.push(step);
      const text = write(node, step);
      this.path.pop();
      return text;
    });
  }

  #checked(text: string): string {
    return /\p{Cs}/u.test(text) ? this.#fail('TOML cannot hold half a surrogate pair') : text;
  }

  #fail(reason: Reason): never {
    return fail('invalid-value', reason, { path: toPlainPath(this.path, this.#rules) });
  }
}
