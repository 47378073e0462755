import { ESCAPE } from '../../../core/model/keys.ts';
import { Box, Literal, type Node } from '../../../core/model/tree.ts';
import type { Rules } from '../../../core/rules.ts';
import { NEW_KEYS } from '../../../edit/plan/plan.ts';
import { isCollection, isMapNode, Spelt } from '../../../edit/plan/slots.ts';
import { resolve11, resolverOf, yamlTagOf } from '../scalars.ts';
import { isLargeWhole, writeYaml, writeYaml11Number, writeYamlString } from '../write.ts';
import type { KeyUse } from './parts.ts';
import { BRACKETED, KEY_SPELLINGS, OpenEnded } from './spelling-reader.ts';

/** Marks a key that must be written just as it is, with no quotes added. No YAML text can hold this prefix. */
const SPELT = '\ud800\0';
/** `<<` without the quotes that any other key of that name gets. */
export const MERGE_KEY = `${SPELT}<<`;
const WHOLE = /^(?:0|[1-9]\d{0,14})$/;

/** The text of a key that has been through `Spellings.writable`. */
export const speltKey = (wire: string): string | undefined => (wire.startsWith(SPELT) ? wire.slice(2) : undefined);

/** Whether unquoted text, after any tag, would mean something else between brackets. */
export const needsBlock = (spelling: string): boolean =>
  /[,[\]{}?]|^:/.test(spelling) && !/^(?:!\S* )?["'[{]/.test(spelling);

/** Whether text that looks like a number is text to every YAML reader: a version, an IP address, or ports such as `8080:80`. */
export function staysText(text: string, { limits }: Rules): boolean {
  if (text.length >= 200) return false;
  return /^\d+(?:(?:\.\d+){2,}(?::\d+)*|(?::\d+)+)$/.test(text) && resolve11(text, limits) === text;
}

/** Makes trees ready for writing into one document, with the spellings that they had there. */
export class Spellings {
  /** Whether the document is read as YAML 1.1, in which the digits of a large number are a bigint. */
  readonly #isVersion11: boolean;
  readonly #rules: Rules;
  readonly #keys: ReadonlyMap<string, KeyUse>;
  readonly #isClosing: boolean;
  readonly #ready = new WeakSet<object>();

  constructor(rules: Rules, keys: ReadonlyMap<string, KeyUse> = new Map(), text = '', isClosing = false) {
    this.#isVersion11 = /^%YAML[ \t]+1\.1/m.test(text) || rules.native?.spell === writeYaml11Number;
    this.#isClosing = isClosing;
    this.#rules = rules;
    this.#keys = keys;
  }

  /** A key that the document has already. If it is unquoted there, as `on` or `404` may be, it stays so. */
  oldKey(wire: string): string {
    return this.#keys.get(wire)?.isUnquoted && !needsBlock(wire) ? SPELT + wire : wire;
  }

  /** A key that is added to a map with these keys. Among integers, such as status codes, a whole number is one too. */
  newKey(wire: string, others: () => readonly string[]): string {
    const integers = WHOLE.test(wire) ? others().filter((other) => WHOLE.test(other)) : [];
    return integers.length && integers.every((other) => this.#keys.get(other)?.isUnquoted) ? SPELT + wire : wire;
  }

  /** Writes a tree as a document in block style. */
  write(node: Node, indent: number): string {
    return writeYaml(this.writable(node), indent, (wire) => speltKey(wire) ?? writeYamlString(wire));
  }

  /** A tree with spelt keys, in which only the boxes of kept YAML tags are left. */
  writable(node: Node): Node {
    if (this.#isVersion11 && isLargeWhole(node)) return new Literal(writeYaml11Number(node), node);
    if (node instanceof OpenEnded) return this.#isClosing ? String(node.value).replace(/\n$/, '') : node.node;
    if (typeof node !== 'object' || node === null || node instanceof Literal || this.#ready.has(node)) return node;
    const ready = this.#convert(node);
    this.#ready.add(ready as object);
    return ready;
  }

  #convert(node: Exclude<Node, string | number | boolean | bigint | null | Literal>): Node {
    if (Array.isArray(node)) return node.map((item) => this.#child(item));
    if (node instanceof Box) {
      if (yamlTagOf(node.tag)) return new Box(node.tag, this.writable(node.payload));
      const text = this.#native(node);
      return text === undefined ? this.writable(this.#rules.keys.box(node.tag, node.payload)) : new Literal(text, text);
    }
    const own = KEY_SPELLINGS.get(node);
    const added = NEW_KEYS.get(node);
    const map = node as Record<string, Node>;
    const entries = [...new Set([...(own?.keys() ?? []), ...Object.keys(map)])].map((wire) => {
      const item = map[wire] as Node;
      const spelling = own?.get(wire);
      if (spelling !== undefined) return [needsBlock(spelling) ? wire : SPELT + spelling, this.#child(item)];
      return [added?.has(wire) && !this.#isCopied(wire, map) ? wire : this.oldKey(wire), this.#child(item)];
    });
    return Object.fromEntries(entries);
  }

  /** Whether a new map has all the keys of a map of several with this key, as a changed copy of that one does. */
  #isCopied(wire: string, map: object): boolean {
    const maps = this.#keys.get(wire)?.maps ?? [];
    return maps.some((names) => names.length > 1 && names.every((name) => Object.hasOwn(map, name)));
  }

  #child(node: Node): Node {
    return typeof node === 'string' && staysText(node, this.#rules) ? new Literal(node, node) : this.writable(node);
  }

  /** The one-line text of a box that was read from one of YAML's own types. */
  #native(box: Box): string | undefined {
    const { tag, payload } = box;
    if (payload instanceof Spelt) return payload.text;
    if (typeof payload === 'string') {
      if (tag === '[]uint8') return `!!binary "${payload}"`;
      if (tag !== 'time.Time' || !(resolve11(payload, this.#rules.limits) instanceof Box)) return undefined;
      return resolverOf(this.#rules)(payload, this.#rules.limits) instanceof Box ? payload : `!!timestamp ${payload}`;
    }
    if (!Array.isArray(payload)) return undefined;
    if (tag === 'js.Set') return `!!set {${payload.map((member) => this.#flow(member)).join(', ')}}`;
    if (tag !== 'js.Map' || !payload.every(Array.isArray)) return undefined;
    const isText = ([key]: Node[]): boolean => typeof key === 'string';
    const hasOddKey = payload.some(([key]) => isCollection(key) || key instanceof Box);
    // A key such as `a|int` would be read as a name with a tag.
    const { keys } = this.#rules;
    const escaped = (key: Node): Node =>
      typeof key === 'string' && keys.split(key).tag ? keys.join(key, ESCAPE).wire : key;
    const pairs = payload.map(([key = null, item = null]) => `${this.#flow(escaped(key))}: ${this.#flow(item)}`);
    if (hasOddKey) return BRACKETED.get(box) ?? `{${pairs.join(', ')}}`;
    return payload.every(isText) ? `!!omap [${pairs.map((pair) => `{${pair}}`).join(', ')}]` : undefined;
  }

  #flow(given: Node): string {
    const node = this.writable(given);
    if (node instanceof Box) return `${yamlTagOf(node.tag)} ${this.#flow(node.payload)}`;
    if (Array.isArray(node)) return `[${node.map((item) => this.#flow(item)).join(', ')}]`;
    if (isMapNode(node)) {
      const key = (wire: string): string => speltKey(wire) ?? this.#flow(wire);
      const entries = Object.entries(node).map(([wire, item]) => `${key(wire)}: ${this.#flow(item)}`);
      return `{${entries.join(', ')}}`;
    }
    const text = typeof node === 'string' ? writeYamlString(node) : writeYaml(node).trimEnd();
    return needsBlock(text) ? JSON.stringify(node instanceof Literal ? node.value : node) : text;
  }
}
