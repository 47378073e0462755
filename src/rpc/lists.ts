import { type Heads, INDEFINITE, Kind, widthOf } from '../bytes/items/heads.ts';
import { ItemReader } from '../bytes/items/item-reader.ts';
import { ItemWriter } from '../bytes/items/item-writer.ts';
import { ItemSplitter } from '../bytes/items/splitter.ts';
import type { Splitter } from '../core/format/format.ts';
import { DEFAULT_LIMITS, type Limits } from '../core/limits/limits.ts';

type RawList = { readonly length: number; readonly items: Uint8Array[] };

/** These limits can be wide, since skipping an item takes no memory but a counter for each level. */
const WIDE: Limits = { ...DEFAULT_LIMITS, maxBytes: Infinity, maxDepth: 2 ** 16 };

/** Finds where each document of a stream ends, even one that is too large to read. */
export const splitterOf = (heads: Heads): Splitter => new ItemSplitter(heads, WIDE);

/** The bytes that start a list. In MessagePack the rest of a list is a whole document for each item. */
export function listHead(heads: Heads, length: number): Uint8Array {
  const output = new ItemWriter(heads, WIDE);
  output.head(Kind.List, length);
  return output.finish();
}

/**
 * The length that a list declares, and up to `most` of its items, undecoded. Its last item is whatever remains.
 * It gives `undefined` for a document that is no list, and fewer items for one that is cut short.
 */
export function splitList(heads: Heads, bytes: Uint8Array, most: number): RawList | undefined {
  const input = new ItemReader(bytes, heads);
  if (!input.remaining || input.peek() !== Kind.List) return undefined;
  const head = input.head();
  const length = widthOf(head) > input.remaining ? INDEFINITE : input.argument(head);
  if (length === INDEFINITE) return undefined;
  const items: Uint8Array[] = [];
  const scanner = splitterOf(heads);
  for (let start = input.position, end = 0; items.length < Math.min(length, most); start = end) {
    end = items.length === length - 1 ? bytes.length : scanner.scan(bytes, start);
    if (end <= start) break;
    items.push(bytes.subarray(start, end));
  }
  return { length, items };
}
