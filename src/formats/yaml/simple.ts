import type { Limits } from '../../core/limits/limits.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { endOfString } from '../json/read.ts';
import { type Resolver, resolve12 } from './scalars.ts';

const SPACE = 0x20;
// biome-ignore lint/suspicious/noControlCharactersInRegex: tabs, carriage returns and the rest have rules of their own
const UNUSUAL = /[\0-\t\v-\x1f\ufeff]/;
/** What stops text from being one whole plain scalar: an indicator first, a comment, a key, or outer space. */
const NOT_PLAIN = /^(?:$|[?:,[\]{}#&*!|>'"%@` ]|-(?![\d.])|\.\.\.)|: | #|[: ]$/;

/** Thrown where the text leaves the simple style. */
const NOT_SIMPLE = /* @__PURE__ */ Symbol();

/**
 * The fast path beside `parseYaml`, for the style that `write.ts` has: block maps and lists, one-line scalars and
 * literal blocks. It takes a small part of the time and memory. For any other text, and for every error, it gives
 * `undefined`.
 */
export function readSimpleYaml(text: string, limits: Limits, resolve: Resolver = resolve12): Node | undefined {
  if (UNUSUAL.test(text)) return undefined;
  try {
    const reader = new LineReader(text, limits, resolve);
    const root = reader.node(-1, limits.maxDepth + 2);
    return reader.column < 0 ? root : undefined;
  } catch {
    return undefined;
  }
}

class LineReader {
  /** Where the rest of the line starts, or -1 after the last line. */
  column = 0;
  /** What is still to be read of the current line. */
  #rest = '';
  #next: number;
  readonly #text: string;
  readonly #limits: Limits;
  readonly #resolve: Resolver;

  constructor(text: string, limits: Limits, resolve: Resolver) {
    this.#resolve = resolve;
    this.#text = text;
    this.#limits = limits;
    this.#next = text.startsWith('---\n') ? 4 : 0;
    this.#nextLine();
  }

  /** Reads the node that starts here. `outer` is the column of its parent, and `room` the depth left. */
  node(outer: number, room: number): Node {
    if (room <= 0) throw NOT_SIMPLE;
    const { column } = this;
    if (this.#rest.startsWith('- ')) {
      const list: Node[] = [];
      while (this.column === column && this.#rest.startsWith('- ')) {
        this.#rest = this.#rest.slice(2);
        this.column += 2;
        list.push(this.node(column, room - 1));
      }
      return trimmed(list);
    }
    let colon = this.#findColon();
    if (colon < 0) return this.#scalar(this.#rest, outer);
    const map: Record<string, Node> = {};
    for (;;) {
      this.#entry(map, colon, room - 1);
      if (this.column !== column) return map;
      colon = this.#findColon();
    }
  }

  #entry(map: Record<string, Node>, colon: number, room: number): void {
    const { column } = this;
    const spelling = this.#rest.slice(0, colon);
    if (colon < 0 || colon > 1000 || spelling === '<<') throw NOT_SIMPLE;
    const key = spelling[0] === '"' ? (JSON.parse(spelling) as string) : plain(spelling);
    if (Object.hasOwn(map, key)) throw NOT_SIMPLE;
    if (colon + 1 < this.#rest.length) {
      setOwn(map, key, this.#scalar(this.#rest.slice(colon + 2), column));
      return;
    }
    this.#nextLine();
    // A list may stand at its key's own column, as Go writes it.
    if (this.column < column || (this.column === column && !this.#rest.startsWith('- '))) throw NOT_SIMPLE;
    setOwn(map, key, this.node(column, room));
  }

  /** The index of the colon after the key that starts the rest of the line, or -1. */
  #findColon(): number {
    const rest = this.#rest;
    if (rest[0] === '"') {
      const end = endOfString(rest, 0);
      return rest[end] === ':' && (rest[end + 1] ?? ' ') === ' ' ? end : -1;
    }
    const colon = rest.indexOf(': ');
    return colon < 0 && rest.endsWith(':') ? rest.length - 1 : colon;
  }

  #scalar(spelling: string, outer: number): Node {
    this.#nextLine();
    // Each of JSON's escapes means the same in YAML.
    if (spelling[0] === '"') return JSON.parse(spelling) as string;
    if (spelling === '[]') return [];
    if (spelling === '{}') return {};
    if (spelling === '|' || spelling === '|-') return this.#literalBlock(outer) + (spelling === '|' ? '\n' : '');
    return this.#resolve(plain(spelling), this.#limits);
  }

  #literalBlock(outer: number): string {
    const margin = this.column;
    if (outer < 0 || margin <= outer || !this.#rest) throw NOT_SIMPLE;
    const lines: string[] = [];
    for (; this.column >= margin || (this.column === 0 && !this.#rest); this.#nextLine()) {
      if (!this.#rest && this.column > 0) throw NOT_SIMPLE;
      lines.push(this.#rest && ' '.repeat(this.column - margin) + this.#rest);
    }
    if (!lines.at(-1) || !this.#text.endsWith('\n')) throw NOT_SIMPLE;
    return lines.join('\n');
  }

  #nextLine(): void {
    const text = this.#text;
    const start = this.#next;
    let content = start;
    while (content < text.length && text.charCodeAt(content) === SPACE) content++;
    const end = text.indexOf('\n', content);
    this.#next = end < 0 ? text.length : end + 1;
    this.#rest = text.slice(content, end < 0 ? text.length : end);
    this.column = start < text.length ? content - start : -1;
  }
}

function plain(spelling: string): string {
  if (NOT_PLAIN.test(spelling)) throw NOT_SIMPLE;
  return spelling;
}
