import type { Document, Pair, ParsedNode } from 'yaml';
import { Budget } from '../../../core/limits/budget.ts';
import type { Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { lineStart, marginAt, matchAt, nextLine, startOfComments } from '../../../edit/text/lines.ts';
import { isAlias, isMergeKey, isScalar, isSeq } from '../nodes.ts';
import { MAX_BYTES, parseYaml, withValues } from '../parse.ts';
import { CORE_PREFIX } from '../scalars.ts';
import { strippingEnd, type YamlEntry, type YamlPart } from './parts.ts';
import { SpellingReader } from './spelling-reader.ts';

type Item = ParsedNode | Pair<ParsedNode | null, ParsedNode | null>;

/** Walks a parsed document beside its text, to find the indicators and properties that the parser leaves out. */
class Outliner {
  /** The nodes whose trees the editor needs. */
  readonly needed = new Map<YamlPart, ParsedNode>();
  readonly #text: string;
  readonly #links: YamlPart[] = [];
  readonly #anchors = new Map<string, YamlPart>();

  constructor(text: string) {
    this.#text = text;
  }

  /** The index after any white space and comments. */
  skip(from: number): number {
    for (let index = from; ; index = nextLine(this.#text, index)) {
      index += matchAt(/[ \t\r\n]*/y, this.#text, index).length;
      if (this.#text[index] !== '#') return index;
    }
  }

  part(node: ParsedNode | null, from: number, isRoot = false): YamlPart {
    const text = this.#text;
    const part: YamlPart = { kind: 'scalar', from, start: from, end: from, block: false, entries: [], links: [] };
    if (!node) return part;
    const firstLink = this.#links.length;
    part.anchor = isAlias(node) ? node.source : node.anchor;
    if (part.anchor) this.#links.push(part);
    if (isAlias(node)) {
      return Object.assign(part, {
        kind: 'other',
        isAlias: true,
        start: node.range[0],
        end: node.range[1],
        target: this.#anchors.get(node.source),
        links: [part],
      });
    }
    if (node.anchor) {
      this.#anchors.set(node.anchor, part);
      this.needed.set(part, node);
    }
    for (let count = Number(!!node.anchor) + Number(!!node.tag); count > 0; count--) {
      const start = this.skip(part.start);
      part.start = part.end = start + matchAt(/!<[^>]*>|[^ \t\r\n,[\]{}]+/y, text, start).length;
      if (text[start] === '!') part.tag = [start, part.end];
    }
    if (!isScalar(node)) this.#collection(part, node, isRoot);
    else if (node.type !== 'PLAIN' || node.source) {
      [part.start, part.end] = node.range;
      part.block = node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED';
      if (part.block && text[part.end - 1] !== '\n' && text[part.end - 1] !== '\r') part.end = nextLine(text, part.end);
    }
    part.links = this.#links.slice(firstLink);
    return part;
  }

  #collection(part: YamlPart, node: ParsedNode & { items: Item[]; flow?: boolean }, isRoot: boolean): void {
    const text = this.#text;
    part.start = this.skip(part.start);
    part.block = !node.flow;
    part.kind = isSeq(node) ? 'list' : 'map';
    // In `[a: 1]`, the item is a map without braces.
    const bracketed = !part.block && 'srcToken' in node && node.srcToken?.type === 'flow-collection';
    let index = part.start + Number(bracketed);
    for (const item of node.items) {
      const start = this.skip(index);
      const entry =
        'key' in item
          ? this.#pair(item, start)
          : { start, end: start, value: this.part(item, start + Number(part.block)) };
      const end = part.block ? this.#endOfLines(entry.value, start - lineStart(text, start)) : entry.value.end;
      part.entries.push(Object.assign(entry, { end }));
      index = part.block ? end : this.skip(end);
      if (bracketed && text[index] === ',') index++;
    }
    part.end = bracketed ? this.skip(index) + 1 : (part.entries.at(-1) as YamlEntry).end;
    if (part.block) part.start = this.#startOfLines(part, isRoot);

    if (node.tag === `${CORE_PREFIX}omap`) part.taggedAs = 'omap';
    if (node.tag === `${CORE_PREFIX}set`) part.taggedAs = 'set';
    const hasOddKey = part.entries.some(({ key }) => key && key.text === undefined);
    if ((hasOddKey && !part.taggedAs) || (!part.block && !bracketed)) part.kind = 'other';
  }

  #pair(pair: Pair<ParsedNode | null, ParsedNode | null>, start: number): YamlEntry {
    const key = this.part(pair.key, start + matchAt(/\?(?=\s)/y, this.#text, start).length);
    const lacksColon = !pair.srcToken?.sep?.some((token) => token.type === 'map-value-ind');
    const value = lacksColon ? this.part(null, key.end) : this.part(pair.value, this.skip(key.end) + 1);
    const merges = isMergeKey(pair.key);
    if (merges && pair.value) this.needed.set(value, pair.value);
    const name = key.target ? this.needed.get(key.target) : pair.key;
    const isText = isScalar(name) && (!name.tag || /^!$|:(?:str|int|float|bool|null|merge)$/.test(name.tag));
    key.text = isText ? String(name.value ?? '') : name ? undefined : '';
    return { start, end: start, key, merges, lacksColon, value };
  }

  /** Where an entry in block style ends: after its last line, and the comments that are indented under it. */
  #endOfLines(value: YamlPart, column: number): number {
    const text = this.#text;
    let end = value.block || marginAt(text, value.end) === '' ? value.end : nextLine(text, value.end);
    for (let line = end; line < text.length; line = nextLine(text, line)) {
      const { length } = matchAt(/[ \t]*/y, text, line);
      const first = text[line + length];
      if (first === '#' && length > column) end = nextLine(text, line);
      else if (first !== '\n' && first !== '\r') break;
    }
    return end;
  }

  /** Where a block collection starts: with the comments just above its first entry, unless they head the file. */
  #startOfLines({ start, from, tag }: YamlPart, isRoot: boolean): number {
    const text = this.#text;
    if (marginAt(text, start) === undefined) return start;
    return isRoot
      ? lineStart(text, start)
      : startOfComments(text, lineStart(text, start), tag?.[1] ?? from, /[ \t]*#/y);
  }
}

function parse(text: string, rules: Rules): { document: Document.Parsed | undefined; root: YamlPart; walk: Outliner } {
  // A low `maxBytes` may let the fast parser take a text that is too costly for the package.
  const budget = new Budget({ ...rules.limits, maxBytes: Math.max(rules.limits.maxBytes, MAX_BYTES) });
  budget.open();
  const [document] = withValues(parseYaml(text, { limits: rules.limits, budget }, true));
  const walk = new Outliner(text);
  const hasMarker = !!document?.directives.docStart;
  const from = hasMarker ? (document as Document.Parsed).range[0] + 3 : walk.skip(document?.range[0] ?? 0);
  const root = walk.part(document?.contents ?? null, from, true);
  if (root.start === root.end) root.start = root.end = walk.skip(root.end);
  return { document, root, walk };
}

/** Finds the values of a valid YAML text. */
export function outlineYaml(text: string, rules: Rules): YamlPart {
  return parse(text, rules).root;
}

/** The same, with the text's tree, and the trees of its anchored and merged parts. */
export function openYaml(text: string, rules: Rules, isOpenEnded = false): { root: YamlPart; tree: Node } {
  const { document, root, walk } = parse(text, rules);
  if (!document) return { root, tree: null };
  const limits = { ...rules.limits, maxBytes: Infinity };
  const reader = new SpellingReader({ ...rules, limits, budget: new Budget(limits) }, document, text);
  reader.isOpenEnded = isOpenEnded && strippingEnd(text, root) !== undefined;
  const tree = reader.read(document.contents);
  // An anchored key has not been read as a value.
  for (const [part, node] of walk.needed) part.tree = reader.trees.get(node) ?? reader.read(node);
  root.keys = reader.keys;
  return { root, tree };
}
