import { type Limits, limitError, maxNesting } from '../../core/limits/limits.ts';
import { type Head, type Heads, INDEFINITE, Kind, kindOfHead, shortArgument, widthOf } from '../items/heads.ts';
import type { ItemReader } from '../items/item-reader.ts';

/** Steps over whole items of MessagePack or CBOR. It checks their structure, and nothing that they hold. */
export class Skipper {
  readonly #limits: Limits;
  /** By first byte, the size of the item without its children, or 0 where that byte does not say. */
  readonly #sizes = new Uint8Array(256);
  /** By first byte, the number of those children. */
  readonly #children = new Uint8Array(256);

  constructor({ byByte }: Heads, limits: Limits) {
    this.#limits = limits;
    byByte.forEach((head, byte) => {
      const [kind, width, argument] = [kindOfHead(head), widthOf(head), shortArgument(head)];
      if (kind === Kind.Reserved || kind === Kind.Break || (argument === INDEFINITE && kind >= Kind.Text)) return;
      if (kind < Kind.Text || kind > Kind.Extension) this.#sizes[byte] = 1 + width;
      else if (!width) this.#sizes[byte] = 1 + bytesOf(kind, argument);
      this.#children[byte] = childrenOf(kind, argument);
    });
  }

  /** Moves the input past its next `count` items. Default: one. */
  skip(input: ItemReader, count = 1): void {
    const { bytes } = input;
    const sizes = this.#sizes;
    const children = this.#children;
    // Declared lengths add up, so only an item of indefinite length needs a level of its own.
    let outer: number[] | undefined;
    let pending = count;
    let at = input.position;
    for (;;) {
      while (pending > 0 && at < bytes.length) {
        const byte = bytes[at] as number;
        const size = sizes[byte] as number;
        if (size === 0) break;
        at += size;
        pending += (children[byte] as number) - 1;
      }
      if (at > bytes.length) input.fail('truncated', 'The input is cut short: it ends inside a value', bytes.length);
      input.position = at;
      if (pending === 0) {
        if (!outer?.length) return;
        pending = input.hasMore(INDEFINITE, 0) ? 1 : (outer.pop() as number);
      } else {
        const head: Head = input.head();
        const kind = kindOfHead(head);
        if (kind === Kind.Reserved || kind === Kind.Break) input.refuseHead(at);
        const length = input.length(head);
        if (length !== INDEFINITE) {
          input.skip(bytesOf(kind, length));
          pending += childrenOf(kind, length) - 1;
        } else {
          outer ??= [];
          if (outer.push(pending - 1) > maxNesting(this.#limits)) {
            throw limitError('Nesting', 'maxDepth', this.#limits, { offset: at });
          }
          pending = 0;
        }
      }
      at = input.position;
    }
  }
}

function bytesOf(kind: Kind, length: number): number {
  return kind === Kind.Extension ? length + 1 : kind <= Kind.Bytes ? length : 0;
}

function childrenOf(kind: Kind, length: number): number {
  return kind === Kind.List ? length : kind === Kind.Map ? length * 2 : kind === Kind.Tag ? 1 : 0;
}
