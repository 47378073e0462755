import { type Heads, INDEFINITE, Kind, widthOf } from '../bytes/items/heads.ts';
import { ItemReader } from '../bytes/items/item-reader.ts';
import { ItemWriter } from '../bytes/items/item-writer.ts';
import { ItemSplitter } from '../bytes/items/splitter.ts';
import type { Splitter } from '../core/format/format.ts';
import { DEFAULT_LIMITS, type Limits } from '../core/limits/limits.ts';

/** What RPC asks of a format whose list is a head and then a document for each item. */
export interface Lists {
  /** The bytes before the items of a list of this length. */
  head(length: number): Uint8Array;
  /**
   * The length that a list declares, and up to `most` of its items, unread. Its last item is whatever remains.
   * There is nothing for a document that is no list, and there are fewer items for one that is cut short.
   */
  open(bytes: Uint8Array, most: number): { readonly length: number; readonly items: Uint8Array[] } | undefined;
  /** Finds where each document of a stream ends, even one that is too large to read. */
  splitter(): Splitter;
}

/** Stepping over an item costs no memory but a number for each level. */
const WIDE: Limits = { ...DEFAULT_LIMITS, maxBytes: Infinity, maxDepth: 2 ** 16 };

/** The lists of MessagePack or CBOR, as series of documents. */
export function listsOf(heads: Heads): Lists {
  const splitter = (): Splitter => new ItemSplitter(heads, WIDE);
  return {
    splitter,
    head(length) {
      const output = new ItemWriter(heads, WIDE);
      output.head(Kind.List, length);
      return output.finish();
    },
    open(bytes, most) {
      const input = new ItemReader(bytes, heads);
      if (!input.remaining || input.peek() !== Kind.List) return undefined;
      const head = input.head();
      const length = widthOf(head) > input.remaining ? INDEFINITE : input.argument(head);
      if (length === INDEFINITE) return undefined;
      const items: Uint8Array[] = [];
      const scanner = splitter();
      for (let start = input.position, end = 0; items.length < Math.min(length, most); start = end) {
        end = items.length === length - 1 ? bytes.length : scanner.scan(bytes, start);
        if (end <= start) break;
        items.push(bytes.subarray(start, end));
      }
      return { length, items };
    },
  };
}
