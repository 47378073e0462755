import { isObject, toObject } from '../../core/model/objects.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import type { Member, Plan } from '../../edit/plan/plan.ts';
import { isMapNode, Spelt } from '../../edit/plan/slots.ts';
import { match } from '../../edit/text/splice.ts';
import type { Dialect } from '../dialect.ts';
import { Kind } from '../items/heads.ts';
import { ItemWriter } from '../items/item-writer.ts';
import { untagTree } from '../native/to-native.ts';
import type { TreeWriter } from '../tree/tree-writer.ts';
import { type Item, ORIGINALS } from './originals.ts';

/** Carries out a plan on MessagePack or CBOR, and copies every byte that the plan does not touch. */
export class ByteSplicer {
  readonly #data: Uint8Array;
  readonly #dialect: Dialect;
  readonly #rules: Rules;
  readonly #isNative: boolean;
  readonly #output: ItemWriter;
  readonly #writer: TreeWriter;

  /** With `isNative`, new values take the format's own types where they can. */
  constructor(data: Uint8Array, dialect: Dialect, rules: Rules, isNative: boolean) {
    this.#data = data;
    this.#dialect = dialect;
    this.#rules = rules;
    this.#isNative = isNative;
    const output = new ItemWriter(dialect.heads, rules.limits);
    const writer = new dialect.Writer(output, rules);
    const write = writer.node.bind(writer);
    writer.node = (node) => {
      const bytes = isObject(node) && ORIGINALS.get(node);
      if (bytes) output.raw(bytes);
      else write(node);
    };
    this.#output = output;
    this.#writer = writer;
  }

  /** The new document. */
  document(plan: Plan, root: Item): Uint8Array {
    this.#item(plan, root);
    return this.#output.finish();
  }

  #copy(start: number, end: number): void {
    this.#output.raw(this.#data.subarray(start, end));
  }

  #item(plan: Plan, item: Item | undefined): void {
    if (plan.kept && item) this.#copy(item.start, item.end);
    else if (!item || !this.#collection(plan, item)) this.#writer.node(this.#writable(plan.node));
  }

  /** Changes a list or map where it stands, if it stays one. */
  #collection(plan: Plan, item: Item): boolean {
    const { members } = plan.payload ?? plan;
    const { kind, children } = item;
    const pairs = plan.node instanceof Box && plan.node.tag === 'js.Map' ? plan.node.payload : undefined;
    if (!members || (kind !== Kind.List && kind !== Kind.Map)) return false;
    // A map whose keys are all strings would read back as a plain object, so such a `Map` is written anew.
    const isText = ([key]: Node[]): boolean => typeof (key instanceof Spelt ? key.value : key) === 'string';
    if (pairs && !(pairs as Node[]).every(Array.isArray)) return false;
    if (pairs && item.start === item.head && (pairs as Node[][]).every(isText)) return false;

    const keepsHead = item.isIndefinite || members.length * (kind === Kind.Map ? 2 : 1) === children.length;
    this.#copy(item.start, keepsHead ? item.body : item.head);
    if (!keepsHead) this.#output.head(kind, members.length);
    if (kind === Kind.List) for (const { from, plan } of members) this.#item(plan, children[from as number]);
    else if (pairs) for (const member of members) this.#pair(member, children);
    else this.#entries(plan.payload ?? plan, children);
    if (item.isIndefinite) this.#copy(item.end - 1, item.end);
    return true;
  }

  #pair({ from, plan }: Member, children: readonly Item[]): void {
    const old = from === undefined ? [] : children.slice(Number(from) * 2, Number(from) * 2 + 2);
    for (const [side, node] of (plan.node as Node[]).entries()) {
      const member = plan.members?.[side];
      this.#item(member?.plan ?? { node, kept: plan.kept }, old[(member ? member.from : side) as number]);
    }
  }

  #entries(plan: Plan, children: readonly Item[]): void {
    const keys = children.filter((_, index) => index % 2 === 0);
    const entries = keys.map(({ start, end, name }) => ({ start, end, key: { start, end, text: name } }));
    for (const { origin, member } of match({ kind: 'map', entries }, plan)) {
      const { key = '', plan: value } = member as Member;
      const [old, item] = origin === undefined ? [] : [keys[origin], children[origin * 2 + 1]];
      if (old?.name === key) {
        this.#copy(old.start, old.end);
        this.#item(value, item);
        continue;
      }
      const entry = this.#writable(toObject([[key, value.node]]), true) as Record<string, Node>;
      const [wire, node] = Object.entries(entry)[0] as [string, Node];
      this.#output.text(wire);
      if (wire === key && item) this.#item(value, item);
      else this.#writer.node(node);
    }
  }

  /** A new value, with each box in the format's own type where that can hold it. */
  #writable(tree: Node, isEntry = false): Node {
    const rules = this.#rules;
    const { toNative } = this.#dialect;
    const convert = (node: Node): Node => {
      if (!isObject(node) || ORIGINALS.has(node)) return node;
      if (Array.isArray(node)) return node.map(convert);
      if (isMapNode(node)) return toObject(Object.entries(node).map(([wire, item]) => [wire, convert(item)]));
      if (!(node instanceof Box)) return node;
      const { tag } = node;
      if (rules.native?.box?.(tag, node.payload)) return node;
      // A tag that a shape has left may be all that keeps the shape from misreading its value.
      const inner = convert(node.payload);
      const payload = rules.shape && !this.#isNative ? inner : untagTree(inner, toNative, rules, ORIGINALS);
      return toNative(tag, payload, rules) ?? rules.keys.box(tag, payload);
    };
    const isNative = this.#isNative && !(isEntry && rules.keys.boxKey(tree as object));
    return isNative ? untagTree(convert(tree), toNative, rules, ORIGINALS) : convert(tree);
  }
}
