import { CodecError, relocate } from '../../../core/errors/error.ts';
import { CONTAINER } from '../../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../../core/limits/limits.ts';
import { orBigint } from '../../../core/model/numbers.ts';
import { setOwn, trimmed } from '../../../core/model/objects.ts';
import type { Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { positionAt } from '../../../core/text/text.ts';
import { CORE_PREFIX, resolverOf } from '../scalars.ts';
import { FastNode } from './nodes.ts';
import { continuePlain, readBlockScalar, readQuoted } from './scalars.ts';
import { isBlank, isFlowIndicator, Scanner, UNSUPPORTED } from './scanner.ts';

enum Char {
  Bang = 0x21,
  Ampersand = 0x26,
  Comma = 0x2c,
  Dash = 0x2d,
  Colon = 0x3a,
  Question = 0x3f,
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters and byte-order marks are left to the package
const UNUSUAL = /[\0-\x08\v-\x1f\ufeff]/;
const NAME = /[^\s,[\]{}]*[^\s,[\]{}:]/y;
const TAG = /!(?:!?[\w.:/-]+|<[\w#;/?:@&=+$,.!~*'()[\]%-]{3,}>)(?=[ \n]|$)/y;
/** The rest of a line, if that is unquoted text with no colon or `#`, or double-quoted text with no escape. */
const LINE_SCALAR = /(?:[\w\xc0-\ud7ff][^\n\t:#]*(?<! )|"[^\n"\\]*")(?=\n)/y;
/** The start of a line such as `port|uint16: 80`. */
const WORD_KEY = /\w[^\s:#]{0,200}:[ \n]/y;
/** YAML allows a key of 1,024 characters on one line with its value. */
const LONGEST_KEY = 1000;

interface Properties {
  anchor?: string;
  tag?: string;
}

interface Pair {
  readonly key: FastNode;
  readonly value: FastNode | null;
}

/**
 * Parses one document of YAML as people commonly write it, in a tenth of the `yaml` package's time and memory. Line
 * breaks must be line feeds. For any other text, and for every error of syntax, it gives `undefined`.
 *
 * Block maps, block lists and scalars go straight into the tagged tree, and their nodes are dropped. That ends at the
 * first anchor, alias, tag, merge, `?` or item in brackets: from there on the nodes are kept, for `TreeReader`.
 * `keepsNodes` keeps them from the start, for a caller who needs their positions.
 */
export function parseFast(text: string, rules: Rules, keepsNodes = false): FastNode | undefined {
  if (UNUSUAL.test(text)) return undefined;
  const { left } = rules.budget;
  const parser = new Parser(text, rules, keepsNodes);
  try {
    return parser.document();
  } catch (error) {
    if (error instanceof CodecError) throw relocate(error, positionAt(text, parser.index));
    if (error !== UNSUPPORTED) throw error;
    rules.budget.left = left;
    return undefined;
  }
}

/**
 * Each method starts at the first token of what it reads. `indent` is the column of the enclosing block, and `depth`
 * counts levels as `maxDepth` does, without boxes.
 */
class Parser extends Scanner {
  readonly #rules: Rules;
  readonly #anchors = new Map<string, FastNode>();
  #nesting = 0;
  #keepsNodes: boolean;

  constructor(text: string, rules: Rules, keepsNodes: boolean) {
    super(text);
    this.#keepsNodes = keepsNodes;
    this.#rules = rules;
  }

  document(): FastNode {
    this.skip();
    if (this.column < 0 && this.text.startsWith('---', this.index)) this.take(3);
    const root = this.#block(-1, 0, false);
    if (this.column < 0 && this.text.startsWith('...', this.index)) {
      this.take(3);
      this.skip();
    }
    if (this.index < this.text.length) throw UNSUPPORTED;
    return root;
  }

  /** Reads the node after an indicator, and steps to the next token. `isItem` says that a dash or `?` led to it. */
  #block(indent: number, depth: number, isItem: boolean): FastNode {
    this.skipSpaces();
    return this.#lineScalar(indent) ?? this.#anyBlock(indent, depth, isItem);
  }

  /** A shortcut for the commonest value: a scalar that fills the rest of its line and has no further lines. */
  #lineScalar(indent: number): FastNode | undefined {
    const { text, index: start, lineStart, isFirst } = this;
    LINE_SCALAR.lastIndex = start;
    if (!LINE_SCALAR.test(text)) return undefined;
    const end = LINE_SCALAR.lastIndex;
    this.index = end;
    this.skip();
    if (this.column > indent) {
      Object.assign(this, { index: start, lineStart, isFirst });
      return undefined;
    }
    if (text[start] === '"') return this.#node('scalar', start, text.slice(start + 1, end - 1));
    return this.#node('scalar', start, text.slice(start, end), 'PLAIN');
  }

  /** Reads any other node for `#block`. */
  #anyBlock(indent: number, depth: number, isItem: boolean): FastNode {
    const after = this.index;
    // `outer` are the properties on an earlier line, which belong to a map that starts below them, not to its first key.
    let outer: Properties | undefined;
    for (let mayOpen = isItem; ; ) {
      const before = this.index;
      this.skip();
      const { column, index: start, lineStart } = this;
      mayOpen ||= this.isFirst;
      // A list may stand at its key's own column.
      const isList = this.isIndicator(Char.Dash);
      if (column < 0 || (this.isFirst && column <= indent - Number(isList && !isItem))) {
        return this.#withProperties(this.#node('scalar', before, '', 'PLAIN'), outer);
      }
      if (mayOpen && isList) return this.#list(column, depth, outer);
      if (mayOpen && this.isIndicator(Char.Question)) return this.#map(column, depth, outer, undefined);
      const key = mayOpen ? this.#wordKey() : undefined;
      if (key) return this.#map(column, depth, outer, key);
      const inner = this.#properties();
      if (inner && (isBlank(this.code()) || this.text[this.index] === '#')) {
        if (outer) throw UNSUPPORTED;
        outer = inner;
        continue;
      }

      let node: FastNode;
      if (this.text[this.index] === '|' || this.text[this.index] === '>') {
        node = this.#node('scalar', this.index, readBlockScalar(this, indent));
      } else {
        node = this.#flow(indent, depth, false);
        if (this.#takeColon(start, lineStart)) {
          if (!mayOpen || node.kind === 'seq' || node.kind === 'map') throw UNSUPPORTED;
          return this.#map(column, depth, outer, this.#withProperties(node, inner));
        }
        if (node.type) node.value = continuePlain(this, node.value as string, indent, false);
      }
      // The package lets a comment above a value change how far its further lines must be indented.
      if (indent >= 0 && start > after && /\n *#/.test(this.text.slice(after, start))) throw UNSUPPORTED;
      this.skip();
      if ((inner && outer) || (!this.isFirst && this.column >= 0)) throw UNSUPPORTED;
      return this.#withProperties(node, inner ?? outer);
    }
  }

  #list(column: number, depth: number, properties: Properties | undefined): FastNode {
    const items: FastNode[] = [];
    const built: Node[] = [];
    const list = this.#withProperties(this.#open('seq', this.index, depth), properties);
    do {
      this.take(1);
      const item = this.#block(column, depth + 1, true);
      const tree = this.#build(item);
      if (tree === undefined) items.push(item);
      else built.push(tree);
    } while (this.column === column && this.isIndicator(Char.Dash));
    if (built.length) list.built = trimmed(built);
    return this.#close(list, items, column);
  }

  /** `first` is the first key, if it has been read with its colon. */
  #map(column: number, depth: number, properties: Properties | undefined, first: FastNode | undefined): FastNode {
    const pairs: Pair[] = [];
    const built: Record<string, Node> = {};
    const map = this.#withProperties(this.#open('map', first?.start ?? this.index, depth), properties);
    for (let key = first; key || this.column === column; key = undefined) {
      key ??= this.#wordKey();
      if (!key && this.isIndicator(Char.Question)) {
        this.#keepsNodes = true;
        this.take(1);
        key = this.#block(column, depth + 1, true);
        const hasValue = this.column === column && this.isIndicator(Char.Colon);
        if (hasValue) this.take(1);
        pairs.push({ key, value: hasValue ? this.#block(column, depthUnder(key, depth), true) : null });
        // A list at this column would belong to the key or the value.
        if (this.column === column && this.isIndicator(Char.Dash)) throw UNSUPPORTED;
        continue;
      }
      if (!key) {
        const { index, lineStart } = this;
        const own = this.#properties();
        key = this.#withProperties(this.#flow(column, depth + 1, false), own);
        if (!this.#takeColon(index, lineStart) || key.kind === 'seq' || key.kind === 'map') throw UNSUPPORTED;
      }
      // The cache of keys gives a string that the engine has hashed already.
      const { wire } = this.#rules.keys.split(key.value as string);
      // `TreeReader` applies a merge, and words the error for a repeated key.
      this.#keepsNodes ||= (wire === '<<' && !!key.type) || Object.hasOwn(built, wire);
      const value = this.#block(column, depthUnder(key, depth), false);
      const tree = this.#build(value);
      if (tree === undefined) pairs.push({ key, value });
      else {
        setOwn(built, wire, tree);
        map.built = built;
      }
    }
    return this.#close(map, pairs, column);
  }

  /** A shortcut for the commonest key, which it reads with its colon. */
  #wordKey(): FastNode | undefined {
    const { text, index } = this;
    WORD_KEY.lastIndex = index;
    if (!WORD_KEY.test(text)) return undefined;
    this.take(WORD_KEY.lastIndex - 1 - index);
    return this.#node('scalar', index, text.slice(index, this.index - 1), 'PLAIN');
  }

  /** The tree of a node that has just been parsed, or `undefined` if the node must be kept. */
  #build({ kind, value, type, built }: FastNode): Node | undefined {
    if (this.#keepsNodes) return undefined;
    if (kind !== 'scalar') return built ?? (kind === 'seq' ? [] : {});
    try {
      const rules = this.#rules;
      return type
        ? orBigint(resolverOf(rules)(value as string, rules.limits), rules.unsafeAsBigint)
        : (value as string);
    } catch {
      // The number has too many digits. `TreeReader` will say so, with its path.
      this.#keepsNodes = true;
      return undefined;
    }
  }

  /** Steps over the colon after what was read from `start`, if that makes it a key. */
  #takeColon(start: number, lineStart: number): boolean {
    const { index } = this;
    this.skipSpaces();
    if (!this.isIndicator(Char.Colon)) {
      this.index = index;
      return false;
    }
    if (this.lineStart !== lineStart || this.index - start > LONGEST_KEY) throw UNSUPPORTED;
    this.take(1);
    return true;
  }

  /** Reads an alias, a quoted scalar, a collection in brackets, or the first line of an unquoted scalar. */
  #flow(indent: number, depth: number, inFlow: boolean): FastNode {
    const { index } = this;
    const first = this.text[index] ?? ' ';
    if (first === '"' || first === "'") return this.#node('scalar', index, readQuoted(this, indent));
    if (first === '[' || first === '{') return this.#brackets(indent, depth, inFlow);
    if (first === '*') {
      this.#keepsNodes = true;
      this.take(1);
      const alias = this.#node('alias', index, this.match(NAME));
      if (this.code() === Char.Colon) throw UNSUPPORTED;
      alias.target = this.#anchors.get(alias.value as string);
      return alias;
    }
    const next = this.code(1);
    const isIndicator = '-?:'.includes(first)
      ? isBlank(next) || (inFlow && isFlowIndicator(next))
      : ' \t\n,]}#&!|>%@`'.includes(first);
    if (isIndicator) throw UNSUPPORTED;
    return this.#node('scalar', index, this.plainLine(inFlow), 'PLAIN');
  }

  #brackets(indent: number, depth: number, inFlow: boolean): FastNode {
    const isList = this.text[this.index] === '[';
    const closer = this.code() + 2;
    const items: (FastNode | Pair)[] = [];
    const node = this.#open(isList ? 'seq' : 'map', this.index, depth);
    const skip = (): number => {
      this.skip();
      // The last bracket may stand at the column of the block around.
      const least = this.code() === closer && !inFlow ? indent : indent + 1;
      if (this.column < 0 || (this.isFirst && this.column < least)) throw UNSUPPORTED;
      return this.code();
    };
    const item = (inner: number): FastNode => {
      const properties = this.#properties();
      const child = this.#withProperties(this.#flow(indent, inner, true), properties);
      if (child.type) child.value = continuePlain(this, child.value as string, indent, true);
      return child;
    };

    this.take(1);
    while (skip() !== closer) {
      this.#keepsNodes = true;
      const { index, lineStart } = this;
      const key = item(depth + 1);
      let value: FastNode | null = null;
      if (skip() === Char.Colon) {
        if (this.lineStart !== lineStart || this.index - index > LONGEST_KEY) throw UNSUPPORTED;
        if (key.kind === 'alias' && !isBlank(this.code(1))) throw UNSUPPORTED;
        this.take(1);
        const isEmpty = skip() === Char.Comma || this.code() === closer;
        value = isEmpty ? this.#node('scalar', this.index, '', 'PLAIN') : item(depthUnder(key, depth));
      }
      items.push(!isList ? { key, value } : value ? this.#node('map', index, [{ key, value }]) : key);
      if (skip() === Char.Comma) this.take(1);
      else if (this.code() !== closer) throw UNSUPPORTED;
    }
    this.take(1);
    return this.#close(node, items, Infinity);
  }

  /** Reads an anchor and a tag, if there are any, and the spaces after them. */
  #properties(): Properties | undefined {
    let properties: Properties | undefined;
    for (let code = this.code(); code === Char.Ampersand || code === Char.Bang; code = this.code()) {
      properties ??= {};
      if (properties[code === Char.Bang ? 'tag' : 'anchor']) throw UNSUPPORTED;
      if (code === Char.Bang) {
        const tag = this.match(TAG);
        properties.tag = tag[1] === '<' ? tag.slice(2, -1) : tag[1] === '!' ? CORE_PREFIX + tag.slice(2) : tag;
      } else {
        this.take(1);
        properties.anchor = this.match(NAME);
        if (!isBlank(this.code())) throw UNSUPPORTED;
      }
      this.skipSpaces();
    }
    return properties;
  }

  #withProperties(node: FastNode, properties: Properties | undefined): FastNode {
    if (!properties) return node;
    if (node.kind === 'alias') throw UNSUPPORTED;
    this.#keepsNodes = true;
    node.tag = properties.tag;
    node.anchor = properties.anchor;
    if (node.anchor) this.#anchors.set(node.anchor, node);
    return node;
  }

  #node(kind: FastNode['kind'], start: number, value: unknown, type?: 'PLAIN'): FastNode {
    if (this.#keepsNodes) this.#rules.budget.spend(kind === 'seq' || kind === 'map' ? CONTAINER * 3 : CONTAINER);
    return new FastNode(kind, start, value, type);
  }

  /** Starts a collection. A text of 1 MiB or more is refused as soon as it is too deep, before it fills the heap. */
  #open(kind: 'seq' | 'map', start: number, depth: number): FastNode {
    const { limits } = this.#rules;
    if (++this.#nesting > maxNesting(limits) || (depth > limits.maxDepth + 1 && this.text.length >= 2 ** 20)) {
      throw limitError('Nesting', 'maxDepth', limits);
    }
    return this.#node(kind, start, undefined);
  }

  /** Ends a collection, after which no token may be indented past its column. */
  #close(node: FastNode, items: readonly unknown[], column: number): FastNode {
    if (this.column > column) throw UNSUPPORTED;
    this.#nesting--;
    node.value = items.length ? items.slice() : items;
    return node;
  }
}

/** The depth of a key's value. A box, whose key has an equals sign, adds no level, and neither does a merge. */
function depthUnder({ value }: FastNode, depth: number): number {
  return typeof value === 'string' && (value.includes('=') || value === '<<') ? depth : depth + 1;
}
