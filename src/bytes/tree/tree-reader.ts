import { formatInstant } from '../../../adapters/rfc3339.ts';
import { describe } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import { isObject, setOwn, trimmed } from '../../core/model/objects.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import { toPlainPath } from '../../core/model/wire-paths.ts';
import type { Rules } from '../../core/rules.ts';
import { type Head, Kind, kindOfHead } from '../items/heads.ts';
import type { ItemReader } from '../items/item-reader.ts';
import { KeySet } from './key-set.ts';

/** Reads MessagePack or CBOR as the tagged tree. Each format adds the items that only it has. */
export abstract class TreeReader {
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
    try {
      const root = this.node();
      this.input.finish();
      return root;
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      const offset = error.offset ?? this.input.position;
      throw relocate(error, { offset, path: toPlainPath(this.#wirePath, this.rules) });
    }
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
    return kind === Kind.Break ? input.refuseHead(start) : this.own(head, start);
  }

  protected text(head: Head): Node {
    return this.input.string(head);
  }

  /** Reads an extension, a tag or a simple value, whose first byte was at `start`. */
  protected abstract own(head: Head, start: number): Node;

  /** Goes one level deeper. The caller comes back up. */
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
      if (keys && !keys.add(key, () => input.bytes.subarray(keyStart, input.position))) {
        const name = isObject(key) || typeof key === 'bigint' ? 'A key' : `The key ${describe(key)}`;
        input.fail('duplicate-key', [`${name} occurs twice`, 'remove one'], keyStart);
      }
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
    // It grows as items come, since every list in a nest could declare the whole input as its length.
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

/** The node for a time that is given as whole seconds since 1970 and the nanoseconds past them. */
export function timestamp(seconds: number, nanoseconds: number, offset: number): Box {
  const milliseconds = seconds * 1000 + Math.floor(nanoseconds / 1e6);
  if (!(Math.abs(milliseconds) <= 8.64e15)) fail('invalid-payload', 'The time is beyond the range of Date', { offset });
  return new Box('time.Time', formatInstant(milliseconds, nanoseconds % 1e6));
}
