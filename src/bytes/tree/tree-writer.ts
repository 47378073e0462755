import { INSTANCE } from '../../core/limits/budget.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { Kind } from '../items/heads.ts';
import type { ItemWriter } from '../items/item-writer.ts';
import { withPath } from './trail.ts';

/** Writes the tagged tree as MessagePack or CBOR. Each format adds the items that only it has. */
export abstract class TreeWriter {
  protected readonly output: ItemWriter;
  protected readonly rules: Rules;
  readonly #wirePath: (string | number)[] = [];

  constructor(output: ItemWriter, rules: Rules) {
    this.output = output;
    this.rules = rules;
  }

  /** Writes a tree as one document. */
  document(root: Node): Uint8Array<ArrayBuffer> {
    withPath(this.#wirePath, this.rules, () => this.node(root));
    return this.output.finish();
  }

  /** Writes a node as the next item. */
  node(node: Node): void {
    const { output } = this;
    if (typeof node === 'string') output.text(node);
    else if (typeof node === 'number') output.number(node);
    else if (typeof node === 'boolean') output.head(node ? Kind.True : Kind.False);
    else if (typeof node === 'bigint') this.bigint(node);
    else if (node === null) output.head(Kind.Null);
    else if (Array.isArray(node)) {
      output.head(Kind.List, node.length);
      for (let index = 0; index < node.length; index++) this.child(index, node[index] as Node);
    } else if (ArrayBuffer.isView(node)) {
      this.rules.budget.spend(INSTANCE);
      output.head(Kind.Bytes, node.length);
      output.raw(node);
    } else if (node instanceof Box) {
      this.rules.budget.spend(INSTANCE);
      this.special(node);
    } else if (node instanceof Literal) output.float(node.value as number);
    else this.map(node as Record<string, Node>);
  }

  /** Writes a `Box` that the format's `native.box` accepted, or that its `toNative` gave. */
  protected abstract special(box: Box): void;

  /** Writes the pairs of a `js.Map` as a map. */
  protected pairs(pairs: Node[][]): void {
    this.output.head(Kind.Map, pairs.length);
    for (const [index, pair] of pairs.entries()) for (const node of pair) this.child(index, node);
  }

  /** Writes a bigint that the format's `native.number` accepted. */
  protected bigint(value: bigint): void {
    this.output.bigint(value);
  }

  /** Writes a node one step further along the path. */
  protected child(step: string | number, node: Node): void {
    this.#wirePath.push(step);
    this.node(node);
    this.#wirePath.pop();
  }

  protected map(map: Record<string, Node>): void {
    const { output, rules } = this;
    const keys = Object.keys(map);
    if (rules.sortKeys && rules.native?.compareKeys) keys.sort(rules.native.compareKeys);
    output.head(Kind.Map, keys.length);
    for (const key of keys) {
      this.#wirePath.push(key);
      output.text(key);
      this.node(map[key] as Node);
      this.#wirePath.pop();
    }
  }
}
