import { INSTANCE } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { type Head, Kind, kindOfHead } from '../items/heads.ts';
import type { ItemReader } from '../items/item-reader.ts';
import { KeySet, refuseDuplicate } from './key-set.ts';
import { withPath } from './trail.ts';

/** Reads MessagePack or CBOR as the tagged tree. Each format adds the items that only it has. */
export class TreeReader {
  /** How many lists, maps and tags the reader is inside. */
  depth = 0;
  protected readonly input: ItemReader;
  protected readonly rules: Rules;
  readonly #wirePath: (string | number)[] = [];

  constructor(input: ItemReader, rules: Rules) {
    this.input = input;
    this.rules = rules;
  }

  /** Reads the input as one document. */
  document(): Node {
    return withPath(this.#wirePath, this.rules, () => this.input.finishWith(this.node()), this.input);
  }

  /** Reads the next item. */
  node(): Node {
    const { input } = this;
    const start = input.position;
    const head = input.head();
    const kind = kindOfHead(head);
    if (kind < Kind.Text) return input.scalar(head);
    if (kind === Kind.Bytes || kind > Kind.Map) this.rules.budget.spend(INSTANCE);
    if (kind === Kind.Text) return this.text(head);
    if (kind === Kind.Bytes) return input.string(head);
    if (kind === Kind.List) return this.#list(head, start);
    if (kind === Kind.Map) return this.map(head, start);
    return kind === Kind.Break ? input.refuseHead(start) : this.special(head, start);
  }

  protected text(head: Head): Node {
    return this.input.string(head);
  }

  /** Reads an extension, a tag or a simple value, whose first byte was at `start`. */
  protected special(_head: Head, start: number): Node {
    return this.input.refuseHead(start);
  }

  /** Goes one level deeper. The caller must decrease `depth` afterwards. */
  protected descend(start: number): void {
    const { limits } = this.rules;
    if (++this.depth > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits, { offset: start });
  }

  /** Reads a map. It is a `Map`, whose keys are literal, if one of them is not a string or `asPairs` is given. */
  protected map(head: Head, start: number, asPairs = false): Node {
    const { input } = this;
    const length = input.length(head);
    const pairs: [Node, Node][] = [];
    const keys = length && length !== 1 ? new KeySet() : undefined;
    let allText = !asPairs;
    this.descend(start);
    while (input.hasMore(length, pairs.length)) {
      const keyStart = input.position;
      const key = this.node();
      allText &&= typeof key === 'string';
      this.#wirePath.push(typeof key === 'string' ? key : pairs.length);
      if (keys && !keys.add(key, () => input.bytes.subarray(keyStart, input.position))) refuseDuplicate(key, keyStart);
      pairs.push([key, this.node()]);
      this.#wirePath.pop();
    }
    this.depth--;
    if (!allText) {
      this.rules.budget.spend(INSTANCE);
      return new Box('js.Map', pairs.slice());
    }
    const map: Record<string, Node> = {};
    for (const [key, value] of pairs) setOwn(map, key as string, value);
    return map;
  }

  #list(head: Head, start: number): Node[] {
    const { input } = this;
    const length = input.length(head);
    // The list is not allocated ahead, since each of many nested lists could declare the whole input as its length.
    const list: Node[] = [];
    this.descend(start);
    while (input.hasMore(length, list.length)) {
      this.#wirePath.push(list.length);
      list.push(this.node());
      this.#wirePath.pop();
    }
    this.depth--;
    return trimmed(list);
  }
}
