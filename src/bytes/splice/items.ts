import { decodeUtf8 } from '../io/utf8.ts';
import { type Heads, INDEFINITE, Kind, kindOfHead, widthOf } from '../items/heads.ts';
import { ItemReader } from '../items/item-reader.ts';

/** Where an item stands in a document, from `start` up to `end`. */
export interface Item {
  readonly start: number;
  /** Where its own head is, after any CBOR tags. */
  readonly head: number;
  /** Where its content is. */
  readonly body: number;
  readonly end: number;
  readonly kind: Kind;
  readonly isIndefinite: boolean;
  /** A list's items, or a map's keys and values in turn. */
  readonly children: readonly Item[];
  /** The text of a string that is a key. */
  readonly name: string | undefined;
}

/** Finds the items of a document that is known to be well-formed. */
export function itemsOf(data: Uint8Array, heads: Heads): Item {
  const input = new ItemReader(data, heads);

  function next(isKey: boolean): Item {
    const start = input.position;
    while (input.peek() === Kind.Tag) input.argument(input.head());
    const head = input.position;
    const first = input.head();
    const kind = kindOfHead(first);
    const hasLength = kind >= Kind.Text && kind <= Kind.Extension;
    const length = hasLength ? input.length(first) : widthOf(first);
    const body = input.position;
    const children: Item[] = [];
    const isIndefinite = length === INDEFINITE;
    if (kind === Kind.List || kind === Kind.Map || isIndefinite) {
      for (let done = 0; input.hasMore(length, done); done++) {
        if (kind === Kind.Map) children.push(next(true));
        children.push(next(false));
      }
    } else input.skip(length + Number(kind === Kind.Extension));
    const end = input.position;
    const chunks = isIndefinite ? children : [{ body, end }];
    const text = (chunk: { body: number; end: number }): string => decodeUtf8(data, chunk.body, chunk.end) ?? '';
    const name = isKey && kind === Kind.Text ? chunks.map(text).join('') : undefined;
    return { start, head, body, end, kind, isIndefinite, children, name };
  }

  return next(false);
}
