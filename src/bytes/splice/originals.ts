import { isObject, setOwn } from '../../core/model/objects.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { toBase64 } from '../../core/text/base64.ts';
import { isMapNode, Spelt } from '../../edit/plan/slots.ts';
import { decodeUtf8 } from '../io/utf8.ts';
import { type Heads, INDEFINITE, Kind, kindOfHead, widthOf } from '../items/heads.ts';
import { ItemReader } from '../items/item-reader.ts';
import { ItemWriter } from '../items/item-writer.ts';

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
function itemsOf(data: Uint8Array, heads: Heads): Item {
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

/** The bytes that each node of a source tree was read from. A node may go into another document. */
export const ORIGINALS: WeakMap<object, Uint8Array> = new WeakMap();

/** A document's tree, with an entry in `ORIGINALS` for each node that the writer might encode differently. */
export function withOriginals(tree: Node, data: Uint8Array, heads: Heads, rules: Rules): { tree: Node; root: Item } {
  const probe = new ItemWriter(heads, rules.limits);

  /** Whether the writer would give a string or a number these same bytes. The first byte is enough to tell. */
  function isUsual(node: Node, { start, head, body, end, kind, isIndefinite }: Item): boolean {
    if (start < head || isIndefinite) return false;
    probe.position = 0;
    if (typeof node === 'string') probe.head(Kind.Text, end - body);
    else if (typeof node === 'number') probe.number(node);
    // The codec would write a bigint or NaN with a tag, so their bytes must be kept.
    else return typeof node !== 'bigint';
    return probe.bytes[0] === data[start] && (kind !== Kind.Float || Number.isFinite(node));
  }

  function content(node: Node, item: Item): Node {
    const { kind, children } = item;
    const at = (index: number): Item => children[index] as Item;
    if (node instanceof Box) return new Box(node.tag, content(node.payload, item));
    if (Array.isArray(node) && kind === Kind.List) return node.map((child, index) => remember(child, at(index)));
    if (kind !== Kind.Map) return node;
    if (Array.isArray(node)) {
      return node.map((pair, index) => (pair as Node[]).map((child, side) => remember(child, at(index * 2 + side))));
    }
    if (!isMapNode(node)) return node;
    const map: Record<string, Node> = {};
    for (let index = 0; index < children.length; index += 2) {
      const name = at(index).name as string;
      setOwn(map, name, remember(node[name] as Node, at(index + 1)));
    }
    return map;
  }

  function remember(node: Node, item: Item): Node {
    if (!isObject(node) && isUsual(node, item)) return node;
    const bytes = data.subarray(item.start, item.end);
    const remembered = isObject(node) ? content(node, item) : new Spelt(toBase64(bytes), node);
    ORIGINALS.set(remembered as object, bytes);
    return remembered;
  }

  const root = itemsOf(data, heads);
  return { tree: remember(tree, root), root };
}
