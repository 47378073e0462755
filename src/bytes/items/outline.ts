import type { Path } from '../../core/errors/describe.ts';
import { CONTAINER } from '../../core/limits/budget.ts';
import { limitError, maxNesting } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import { withPath } from '../tree/trail.ts';
import { type Heads, INDEFINITE, Kind, kindOfHead, widthOf } from './heads.ts';
import { ItemReader } from './item-reader.ts';

/** A document of this size is checked first, since its value could fill a small heap before a late fault is found. */
const LARGE = 2 ** 20;

/** Steps over the items of MessagePack or CBOR without building them. */
export class Outline {
  readonly #input: ItemReader;
  readonly #rules: Rules;
  #containers = 0;
  /** The steps to an error, gathered as it unwinds. */
  readonly #wirePath: (string | number)[] = [];

  constructor(data: Uint8Array, heads: Heads, rules: Rules) {
    this.#input = new ItemReader(data, heads);
    this.#rules = rules;
  }

  /** Refuses a large document that is cut short, goes on after its value, nests too deeply or costs too much. */
  static check(data: Uint8Array, heads: Heads, rules: Rules): void {
    if (data.length < LARGE) return;
    const outline = new Outline(data, heads, rules);
    withPath(outline.#wirePath, rules, () => {
      outline.#skip(maxNesting(rules.limits), rules.limits.maxDepth + 1);
      rules.budget.spend(outline.#containers * CONTAINER);
      outline.#input.finish();
    });
  }

  /** The offset of the value that some keys and indexes lead to, in a document that is known to be well-formed. */
  locate(wirePath: Path): number {
    const input = this.#input;
    for (let level = 0; level < wirePath.length; level++) {
      const start = input.position;
      const step = wirePath[level];
      while (input.peek() === Kind.Tag) input.argument(input.head());
      const kind = input.peek();
      if (kind !== Kind.List && kind !== Kind.Map) return start;
      const length = input.length(input.head());
      for (let index = 0; ; index++) {
        if (!input.hasMore(length, index)) return start;
        if (index === step) break;
        if (kind === Kind.Map) {
          const keyStart = input.position;
          this.#skip();
          if (this.#textAt(keyStart) === step) break;
        }
        this.#skip();
      }
      // A map that became a `Map` is a list of pairs in the tree.
      if (kind === Kind.Map && typeof step === 'number' && wirePath[++level] === 1) this.#skip();
    }
    return input.position;
  }

  /** Steps over an item. `room` limits all nesting, and `levels` the nesting without boxes. Default: no limit. */
  #skip(room = Infinity, levels = room): void {
    const input = this.#input;
    const start = input.position;
    const head = input.head();
    const kind = kindOfHead(head);
    if (kind === Kind.Reserved || kind === Kind.Break) input.refuseHead(start);
    if (kind < Kind.Text || kind > Kind.Extension) input.skip(widthOf(head));
    if (kind < Kind.Text || kind === Kind.Simple) return;
    const length = kind === Kind.Tag ? 1 : input.length(head);
    if (kind === Kind.Extension) input.skip(length + 1);
    else if (kind <= Kind.Bytes && length !== INDEFINITE) input.skip(length);
    else if (room > 0 && levels >= 0) this.#skipContent(kind, length, room - 1, levels);
    else throw limitError('Nesting', 'maxDepth', this.#rules.limits, { offset: start });
  }

  #skipContent(kind: Kind, length: number, room: number, levels: number): void {
    const input = this.#input;
    this.#containers++;
    for (let index = 0; input.hasMore(length, index); index++) {
      const start = input.position;
      if (kind === Kind.Map) this.#skip(room, levels - 1);
      // A box's only key has an equals sign (0x3d), and boxes do not count towards `maxDepth`.
      const mayBeBox =
        kind === Kind.Map
          ? length < 2 && input.bytes.subarray(start, input.position).includes(0x3d)
          : kind !== Kind.List;
      try {
        this.#skip(room, mayBeBox ? levels : levels - 1);
      } catch (error) {
        if (kind === Kind.List || kind === Kind.Map) {
          this.#wirePath.unshift((kind === Kind.Map ? this.#textAt(start) : undefined) ?? index);
        }
        throw error;
      }
    }
  }

  /** The item at `start`, if it is valid text. */
  #textAt(start: number): string | undefined {
    const input = this.#input;
    const resume = input.position;
    input.position = start;
    try {
      return input.peek() === Kind.Text ? (input.string(input.head()) as string) : undefined;
    } catch {
      return undefined;
    } finally {
      input.position = resume;
    }
  }
}
