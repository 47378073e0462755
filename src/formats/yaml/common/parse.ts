import { CodecError, relocate } from '../../../core/errors/error.ts';
import { CONTAINER } from '../../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../../core/limits/limits.ts';
import type { Rules } from '../../../core/rules.ts';
import { positionAt } from '../../../core/text/text.ts';
import { CORE_PREFIX } from '../scalars.ts';
import { CommonNode } from './nodes.ts';
import { continuePlain, readBlockScalar, readQuoted } from './scalars.ts';
import { isBlank, isFlowIndicator, Scanner, UNCOMMON } from './scanner.ts';

enum Mark {
  Bang = 0x21,
  Ampersand = 0x26,
  Comma = 0x2c,
  Dash = 0x2d,
  Colon = 0x3a,
  Question = 0x3f,
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these have rules of their own
const UNUSUAL = /[\0-\x08\v-\x1f\ufeff]/;
const NAME = /[^\s,[\]{}]*[^\s,[\]{}:]/y;
const TAG = /!(?:!?[\w.:/-]+|<[\w#;/?:@&=+$,.!~*'()[\]%-]{3,}>)(?=[ \n]|$)/y;
/** YAML allows a key of 1,024 characters on one line with its value. */
const LONGEST_KEY = 1000;

interface Properties {
  anchor?: string;
  tag?: string;
}

interface Pair {
  readonly key: CommonNode;
  readonly value: CommonNode | null;
}

/**
 * Parses one document of YAML as people commonly write it, in a tenth of the `yaml` package's time and memory. Line
 * breaks must be line feeds. For any other text, and for every error of syntax, it gives `undefined`.
 */
export function parseCommonYaml(text: string, rules: Rules): CommonNode | undefined {
  if (UNUSUAL.test(text)) return undefined;
  const { left } = rules.budget;
  const parser = new Parser(text, rules);
  try {
    return parser.document();
  } catch (error) {
    if (error instanceof CodecError) throw relocate(error, positionAt(text, parser.index));
    if (error !== UNCOMMON) throw error;
    rules.budget.left = left;
    return undefined;
  }
}

/** Each method starts at its first token. `indent` is the column of the block around, and `depth` leaves boxes out. */
class Parser extends Scanner {
  readonly #rules: Rules;
  readonly #anchors = new Map<string, CommonNode>();
  #nesting = 0;

  constructor(text: string, rules: Rules) {
    super(text);
    this.#rules = rules;
  }

  document(): CommonNode {
    this.skip();
    if (this.column < 0 && this.text.startsWith('---', this.index)) this.take(3);
    const root = this.#block(-1, 0, false);
    if (this.column < 0 && this.text.startsWith('...', this.index)) {
      this.take(3);
      this.skip();
    }
    if (this.index < this.text.length) throw UNCOMMON;
    return root;
  }

  /** Reads the node after an indicator, and steps to the next token. `isItem` says that a dash or `?` led to it. */
  #block(indent: number, depth: number, isItem: boolean): CommonNode {
    this.skipSpaces();
    const after = this.index;
    let outer: Properties | undefined;
    for (let mayOpen = isItem; ; ) {
      const before = this.index;
      this.skip();
      const { column, index: start, lineStart } = this;
      mayOpen ||= this.isFirst;
      // A list may stand at its key's own column.
      const isList = this.isIndicator(Mark.Dash);
      if (column < 0 || (this.isFirst && column <= indent - Number(isList && !isItem))) {
        return this.#give(this.#node('scalar', before, '', 'PLAIN'), outer);
      }
      if (mayOpen && isList) return this.#list(column, depth, outer);
      if (mayOpen && this.isIndicator(Mark.Question)) return this.#map(column, depth, outer, undefined);
      const inner = this.#properties();
      if (inner && (isBlank(this.code()) || this.text[this.index] === '#')) {
        if (outer) throw UNCOMMON;
        outer = inner;
        continue;
      }

      let node: CommonNode;
      if (this.text[this.index] === '|' || this.text[this.index] === '>') {
        node = this.#node('scalar', this.index, readBlockScalar(this, indent));
      } else {
        node = this.#flow(indent, depth, false);
        if (this.#takeColon(start, lineStart)) {
          if (!mayOpen || node.kind === 'seq' || node.kind === 'map') throw UNCOMMON;
          return this.#map(column, depth, outer, this.#give(node, inner));
        }
        if (node.type) node.value = continuePlain(this, node.value as string, indent, false);
      }
      // The package lets a comment above a value change how far its further lines must be indented.
      if (indent >= 0 && /\n *#/.test(this.text.slice(after, start))) throw UNCOMMON;
      this.skip();
      if ((inner && outer) || (!this.isFirst && this.column >= 0)) throw UNCOMMON;
      return this.#give(node, inner ?? outer);
    }
  }

  #list(column: number, depth: number, properties: Properties | undefined): CommonNode {
    const items: CommonNode[] = [];
    const list = this.#give(this.#open('seq', this.index, depth), properties);
    do {
      this.take(1);
      items.push(this.#block(column, depth + 1, true));
    } while (this.column === column && this.isIndicator(Mark.Dash));
    return this.#close(list, items, column);
  }

  /** `first` is the first key, if it has been read with its colon. */
  #map(column: number, depth: number, properties: Properties | undefined, first: CommonNode | undefined): CommonNode {
    const pairs: Pair[] = [];
    const map = this.#give(this.#open('map', first?.start ?? this.index, depth), properties);
    for (let key = first; key || this.column === column; key = undefined) {
      if (!key && this.isIndicator(Mark.Question)) {
        this.take(1);
        key = this.#block(column, depth + 1, true);
        const hasValue = this.column === column && this.isIndicator(Mark.Colon);
        if (hasValue) this.take(1);
        pairs.push({ key, value: hasValue ? this.#block(column, depthUnder(key, depth), true) : null });
        // A list at this column would belong to the key or the value.
        if (this.column === column && this.isIndicator(Mark.Dash)) throw UNCOMMON;
        continue;
      }
      if (!key) {
        const { index, lineStart } = this;
        const own = this.#properties();
        key = this.#give(this.#flow(column, depth + 1, false), own);
        if (!this.#takeColon(index, lineStart) || key.kind === 'seq' || key.kind === 'map') throw UNCOMMON;
      }
      pairs.push({ key, value: this.#block(column, depthUnder(key, depth), false) });
    }
    return this.#close(map, pairs, column);
  }

  /** Steps over the colon after what was read from `start`, if that makes it a key. */
  #takeColon(start: number, lineStart: number): boolean {
    const { index } = this;
    this.skipSpaces();
    if (!this.isIndicator(Mark.Colon)) {
      this.index = index;
      return false;
    }
    if (this.lineStart !== lineStart || this.index - start > LONGEST_KEY) throw UNCOMMON;
    this.take(1);
    return true;
  }

  /** Reads an alias, a quoted scalar, a collection in brackets, or the first line of an unquoted scalar. */
  #flow(indent: number, depth: number, inFlow: boolean): CommonNode {
    const { index } = this;
    const first = this.text[index] ?? ' ';
    if (first === '"' || first === "'") return this.#node('scalar', index, readQuoted(this, indent));
    if (first === '[' || first === '{') return this.#brackets(indent, depth, inFlow);
    if (first === '*') {
      this.take(1);
      const alias = this.#node('alias', index, this.match(NAME));
      if (this.code() === Mark.Colon) throw UNCOMMON;
      alias.target = this.#anchors.get(alias.value as string);
      return alias;
    }
    const next = this.code(1);
    const isIndicator = '-?:'.includes(first)
      ? isBlank(next) || (inFlow && isFlowIndicator(next))
      : ' \t\n,]}#&!|>%@`'.includes(first);
    if (isIndicator) throw UNCOMMON;
    return this.#node('scalar', index, this.plainLine(inFlow), 'PLAIN');
  }

  #brackets(indent: number, depth: number, inFlow: boolean): CommonNode {
    const isList = this.text[this.index] === '[';
    const closer = this.code() + 2;
    const items: (CommonNode | Pair)[] = [];
    const node = this.#open(isList ? 'seq' : 'map', this.index, depth);
    const skip = (): number => {
      this.skip();
      // The last bracket may stand at the column of the block around.
      const least = this.code() === closer && !inFlow ? indent : indent + 1;
      if (this.column < 0 || (this.isFirst && this.column < least)) throw UNCOMMON;
      return this.code();
    };
    const item = (inner: number): CommonNode => {
      const properties = this.#properties();
      const child = this.#give(this.#flow(indent, inner, true), properties);
      if (child.type) child.value = continuePlain(this, child.value as string, indent, true);
      return child;
    };

    this.take(1);
    while (skip() !== closer) {
      const { index, lineStart } = this;
      const key = item(depth + 1);
      let value: CommonNode | null = null;
      if (skip() === Mark.Colon) {
        if (this.lineStart !== lineStart || this.index - index > LONGEST_KEY) throw UNCOMMON;
        if (key.kind === 'alias' && !isBlank(this.code(1))) throw UNCOMMON;
        this.take(1);
        const isEmpty = skip() === Mark.Comma || this.code() === closer;
        value = isEmpty ? this.#node('scalar', this.index, '', 'PLAIN') : item(depthUnder(key, depth));
      }
      items.push(!isList ? { key, value } : value ? this.#node('map', index, [{ key, value }]) : key);
      if (skip() === Mark.Comma) this.take(1);
      else if (this.code() !== closer) throw UNCOMMON;
    }
    this.take(1);
    return this.#close(node, items, Infinity);
  }

  /** Reads an anchor and a tag, if there are any, and the spaces after them. */
  #properties(): Properties | undefined {
    let properties: Properties | undefined;
    for (let code = this.code(); code === Mark.Ampersand || code === Mark.Bang; code = this.code()) {
      properties ??= {};
      if (properties[code === Mark.Bang ? 'tag' : 'anchor']) throw UNCOMMON;
      if (code === Mark.Bang) {
        const tag = this.match(TAG);
        properties.tag = tag[1] === '<' ? tag.slice(2, -1) : tag[1] === '!' ? CORE_PREFIX + tag.slice(2) : tag;
      } else {
        this.take(1);
        properties.anchor = this.match(NAME);
        if (!isBlank(this.code())) throw UNCOMMON;
      }
      this.skipSpaces();
    }
    return properties;
  }

  #give(node: CommonNode, properties: Properties | undefined): CommonNode {
    if (!properties) return node;
    if (node.kind === 'alias') throw UNCOMMON;
    node.tag = properties.tag;
    node.anchor = properties.anchor;
    if (node.anchor) this.#anchors.set(node.anchor, node);
    return node;
  }

  #node(kind: CommonNode['kind'], start: number, value: unknown, type?: 'PLAIN'): CommonNode {
    this.#rules.budget.spend(kind === 'seq' || kind === 'map' ? CONTAINER * 3 : CONTAINER);
    return new CommonNode(kind, start, value, type);
  }

  /** Starts a collection. A text of some size is refused as soon as it is too deep, and not once it is built. */
  #open(kind: 'seq' | 'map', start: number, depth: number): CommonNode {
    const { limits } = this.#rules;
    if (++this.#nesting > maxNesting(limits) || (depth > limits.maxDepth + 1 && this.text.length >= 2 ** 20)) {
      throw limitError('Nesting', 'maxDepth', limits);
    }
    return this.#node(kind, start, undefined);
  }

  /** Ends a collection, after which no token may be indented past its column. */
  #close(node: CommonNode, items: readonly unknown[], column: number): CommonNode {
    if (this.column > column) throw UNCOMMON;
    this.#nesting--;
    node.value = items.slice();
    return node;
  }
}

/** The key of a box has an equals sign, and a merge adds no level either. */
function depthUnder({ value }: CommonNode, depth: number): number {
  return typeof value === 'string' && (value.includes('=') || value === '<<') ? depth : depth + 1;
}
