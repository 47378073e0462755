import type { Document, ParsedNode } from 'yaml';
import { Box, Literal, type Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { isMapNode, Spelt } from '../../../edit/plan/slots.ts';
import { isAlias, isMap, isMergeKey, isScalar } from '../nodes.ts';
import { TreeReader } from '../read.ts';
import { CORE_PREFIX, KNOWN_TAGS, yamlTagOf } from '../scalars.ts';
import { writeYaml, writeYamlString } from '../write.ts';
import type { KeyUse } from './parts.ts';

/** The keys of a map in their order, each with its spelling. Only a map with an unusual one, such as `'a'`, is noted. */
export const KEY_SPELLINGS: WeakMap<object, ReadonlyMap<string, string | undefined>> = new WeakMap();
/** The text of a collection in brackets whose keys are not all text, such as the template `{{ .name }}`. */
export const BRACKETED: WeakMap<object, string> = new WeakMap();

/** The text of a block scalar that ends a file with no line break. We read one at its end, and other readers do not. */
export class OpenEnded extends Spelt {}

/** Reads a document as a tree that remembers how its scalars and keys are written. */
export class SpellingReader extends TreeReader {
  /** How the document writes each key that we would quote. */
  readonly keys = new Map<string, KeyUse>();
  /** What each node has been read as. */
  readonly trees = new Map<ParsedNode, Node>();
  /** Whether the text ends in such a scalar. */
  isOpenEnded = false;
  readonly #text: string;
  readonly #anchored = new Map<string, ParsedNode>();

  constructor(rules: Rules, document: Document.Parsed, text: string) {
    super(rules, document);
    this.#text = text;
  }

  override read(node: ParsedNode | null, isLiteral = false): Node {
    if (!node) return null;
    if (!isAlias(node) && node.anchor) this.#anchored.set(node.anchor, node);
    const read = super.read(node, isLiteral);
    const target = isAlias(node) ? this.#anchored.get(node.source) : node;
    const tree = target && isScalar(target) ? this.#scalar(target, read) : read;
    if (isMap(node)) this.#noteKeys(node, tree);
    if (node.anchor || !isScalar(node)) this.trees.set(node, tree);
    return tree;
  }

  /** A node's text, if it has one line, with a tag of YAML's own before it. */
  #spelling({ range, tag }: ParsedNode): string | undefined {
    const text = this.#text.slice(range[0], range[1]);
    if (!text || /[\r\n]|^[|>]/.test(text)) return undefined;
    return tag === '!' ? `! ${text}` : tag && KNOWN_TAGS.has(tag) ? `!!${tag.slice(CORE_PREFIX.length)} ${text}` : text;
  }

  #scalar(node: ParsedNode, tree: Node): Node {
    const isLast =
      this.isOpenEnded && node.range[1] >= this.#text.length - 2 && !this.#text.slice(node.range[1]).trim();
    if (isLast && typeof tree === 'string') return new OpenEnded(writeYamlString(tree), tree);
    const spelling = this.#spelling(node);
    const isKept = tree instanceof Box && yamlTagOf(tree.tag) !== undefined;
    const inner = tree instanceof Box ? tree.payload : tree;
    if (spelling === undefined || (typeof inner === 'object' && inner && !(inner instanceof Literal))) return tree;
    const usual = typeof inner === 'string' ? writeYamlString(inner) : writeYaml(inner).trimEnd();
    if (spelling === usual && (isKept || !(tree instanceof Box))) return tree;
    return tree instanceof Box ? new Box(tree.tag, new Spelt(spelling, inner)) : new Spelt(spelling, tree);
  }

  #noteKeys(node: ParsedNode & { items: { key: unknown }[]; flow?: boolean }, tree: Node): void {
    const map = tree instanceof Box ? tree.payload : tree;
    if (!isMapNode(map)) {
      const text = node.flow && !node.tag ? this.#spelling(node) : undefined;
      if (text?.[0] === '{' && !/[&*]/.test(text)) BRACKETED.set(tree as object, text);
      return;
    }
    const spellings = new Map<string, string | undefined>();
    let names: string[] | undefined;
    for (const { key } of node.items) {
      if (!isScalar(key) || isMergeKey(key)) continue;
      if (key.anchor) this.#anchored.set(key.anchor, key as ParsedNode);
      const name = String(key.value ?? '');
      const [spelling, usual] = [this.#spelling(key as ParsedNode), writeYamlString(name)];
      if (usual !== name) {
        const use = this.keys.get(name) ?? { isUnquoted: true, maps: [] };
        use.isUnquoted &&= spelling === name;
        names ??= Object.keys(map);
        use.maps.push(names);
        this.keys.set(name, use);
      }
      spellings.set(name, spelling === name && usual === name ? undefined : spelling);
    }
    if ([...spellings.values()].some(Boolean)) KEY_SPELLINGS.set(map, spellings);
  }
}
