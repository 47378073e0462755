import type { Key } from '../../core/model/keys.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { needsEscapes, toAscii, toEscaped, toName, writeAttribute, writeText } from './escapes.ts';
import { isPadded, spell } from './scalars.ts';

/** Writes a tagged tree as a document. Without `types`, text has no `type` attribute. */
export function writeXml(tree: Node, rules: Rules, types: boolean): string {
  const margin = rules.indent ? '\n' : '';
  return `<?xml version="1.0"?>${margin}${new XmlWriter(rules, types).item(tree, margin)}${margin}`;
}

/** Writes elements. A `margin` is the line break and the indentation before one, or nothing in a text of one line. */
export class XmlWriter {
  readonly #rules: Rules;
  readonly #types: boolean;
  readonly #step: string;
  readonly #text: (text: string) => string;

  /** `asciiOnly` is for a document in a code page. */
  constructor(rules: Rules, types: boolean, asciiOnly = false) {
    this.#text = asciiOnly ? (text) => toAscii(writeText(text)) : writeText;
    this.#rules = rules;
    this.#types = types;
    this.#step = ' '.repeat(rules.indent ?? 0);
  }

  /** A value that has no key: the root, an item, or the list or map inside an entry. */
  item(node: Node, margin: string): string {
    const { keys } = this.#rules;
    const isList = Array.isArray(node);
    if (!isList && !isPlainObject(node)) return this.entry({ name: 'object', tag: undefined }, node, margin);
    const box = !isList && keys.boxKey(node);
    if (box) return this.entry({ name: 'object', tag: box.box }, node[box.wire] as Node, margin);
    const inner = margin && margin + this.#step;
    const children = isList
      ? node.map((child) => this.item(child, inner))
      : Object.entries(node).map(([wire, child]) => this.entry(keys.split(wire), child as Node, inner));
    return element(isList ? 'objects' : 'object', '', children[0] ? inner + children.join(inner) + margin : '');
  }

  /** A key with its value. */
  entry({ name: key, tag }: Pick<Key, 'name' | 'tag'>, node: Node, margin: string): string {
    const name = toName(key);
    let attributes = writeTag(tag);
    if (Array.isArray(node) || isPlainObject(node)) {
      const inner = margin && margin + this.#step;
      return element(name, attributes, inner + this.item(node, inner) + margin);
    }
    const [type, text] = spell(node);
    // With no attribute, `<object>` is a map.
    if (this.#types || type !== 'string' || (name === 'object' && !attributes)) attributes += ` type="${type}"`;
    if (isPadded(text)) attributes += ' xml:space="preserve"';
    if (!needsEscapes(text)) return element(name, attributes, this.#text(text));
    return element(name, `${attributes} escaped="true"`, this.#text(toEscaped(text)));
  }
}

/** The attribute for a tag, with the space before it. */
export function writeTag(tag: string | undefined): string {
  return tag === undefined ? '' : ` tag=${writeAttribute(tag)}`;
}

/** Writes an element around its content. */
export function element(name: string, attributes: string, content: string): string {
  return content ? `<${name}${attributes}>${content}</${name}>` : `<${name}${attributes}/>`;
}
