import { MAP } from '../../core/encode/nested-maps.ts';
import { spellScalar } from '../../core/errors/describe.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { printsAsUnsafeInteger } from '../../core/model/numbers.ts';
import { isCollection, isObject, isPlainObject, toObject } from '../../core/model/objects.ts';
import { Box, Literal, type Node, ORDERED_MAPS, type Slot } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { toBase64 } from '../../core/text/base64.ts';

export { isCollection, type Slot };

/** A scalar that its document spells differently from the codec, such as `0x1F` for 31. It is written back so. */
export class Spelt extends Literal {
  /** What the format reads it as. */
  readonly node: Node;

  constructor(spelling: string, node: Node) {
    super(spelling, node instanceof Literal ? node.value : (node as Literal['value']));
    this.node = node;
  }
}

/** A source tree as its format reads it. */
export function withoutSpellings(node: Node): Node {
  if (node instanceof Spelt) return node.node;
  if (node instanceof Box) return new Box(node.tag, withoutSpellings(node.payload));
  if (Array.isArray(node)) return node.map(withoutSpellings);
  return isMapNode(node) ? toObject(Object.entries(node).map(([wire, item]) => [wire, withoutSpellings(item)])) : node;
}

/** Whether a tree has a tag on any key or box. */
export function hasTags(node: Node, rules: Rules): boolean {
  if (Array.isArray(node)) return node.some((item) => hasTags(item, rules));
  return Object.entries(isMapNode(node) ? node : {}).some(([wire, item]) => {
    const { tag, box } = rules.keys.split(wire);
    return tag !== undefined || box !== undefined || hasTags(item, rules);
  });
}

/** Whether a node is a map. */
export const isMapNode = (node: unknown): node is Record<string, Node> => isPlainObject(node);

/** Whether a tag's payload is text, or a typed list or map of texts. */
export function isTextTag(tag: string | undefined, { registry }: Rules): boolean {
  return tag !== undefined && !!registry.byTag.get(tag)?.isText;
}

/** Whether a key puts its value under a text tag. */
export function isTagged(wire: string | undefined, rules: Rules): boolean {
  const key = wire === undefined ? undefined : rules.keys.split(wire);
  return isTextTag(key?.tag ?? key?.box, rules);
}

/** The same value with its tag in the slot: taken out of its box, and without an escape. */
export function unbox(slot: Slot, { keys }: Rules): Slot {
  const { tag, node } = slot;
  if (tag !== undefined && tag !== ESCAPE) return slot;
  if (node instanceof Box) return { tag: node.tag, node: node.payload };
  const key = isMapNode(node) && keys.boxKey(node);
  return key ? { tag: key.box, node: node[key.wire] as Node } : { node };
}

/** A value as it is written where it has no key. */
export function boxed({ tag, node }: Slot, { keys }: Rules): Node {
  return tag === undefined || tag === ESCAPE ? node : keys.box(tag, node);
}

/** The items of a list or the entries of a map, by index or untagged name. A typed collection hands its tag down. */
export function childrenOf({ tag, node }: Slot, { keys }: Rules): [step: string | number, slot: Slot][] {
  if (Array.isArray(node)) return node.map((item, index) => [index, { tag, node: item }]);
  return Object.entries(isMapNode(node) ? node : {}).map(([wire, item]) => {
    const key = tag === undefined || tag === MAP ? keys.split(wire) : { name: wire, tag };
    return [key.name, { tag: key.tag, node: item }];
  });
}

/** Numbers trees so that equal ones get equal numbers, in linear time. Key order counts only in a `Map`. */
export class Identities {
  readonly #rules: Rules;
  readonly #numbers = new Map<string, number>();
  readonly #known = new WeakMap<object, number>();

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  ofSlot(slot: Slot): string {
    const { tag, node } = unbox(slot, this.#rules);
    return `${tag ?? ''} ${this.of(node, tag)}`;
  }

  /** `tag` is the one that the node stands under. */
  of(node: Node, tag?: string): number {
    const known = isObject(node) ? this.#known.get(node) : undefined;
    if (known !== undefined) return known;
    const text = this.#spell(node, tag);
    const number = this.#numbers.get(text) ?? this.#numbers.size;
    this.#numbers.set(text, number);
    if (isObject(node)) this.#known.set(node, number);
    return number;
  }

  #spell(node: Node, outer: string | undefined): string {
    // A text tag reaches down to the leaves.
    const text = isTextTag(outer, this.#rules) ? outer : undefined;
    if (Array.isArray(node)) return `[${node.map((item) => this.of(item, text))}`;
    if (node instanceof Box) return `!${node.tag} ${this.of(node.payload)}`;
    if (node instanceof Literal) return `${node instanceof Spelt ? '~' : '='}${node.text}`;
    if (ArrayBuffer.isView(node)) return `#${toBase64(node)}`;
    // Under `unsafeIntegers`, a float is not the integer that has its digits.
    if (this.#rules.unsafeAsBigint && printsAsUnsafeInteger(node)) return `=${(node as number).toExponential()}`;
    if (!isMapNode(node)) return typeof node === 'string' ? `"${node}` : `=${spellScalar(node)}`;
    const entries = Object.entries(node).map(([wire, item], _, all) => {
      const { tag, box } = this.#rules.keys.split(wire);
      // Beside other keys, one such as `|=int` is no box.
      const own = tag ?? (all.length === 1 ? box : undefined);
      return `${this.of(wire)}:${this.of(item, text ?? own)}`;
    });
    if (text || outer === MAP) return `{${entries}`;
    return ORDERED_MAPS.has(node) ? `<${entries}` : `{${entries.sort()}`;
  }
}
