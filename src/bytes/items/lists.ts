import type { Splitter } from '../../core/format/format.ts';
import { DEFAULT_LIMITS, type Limits } from '../../core/limits/limits.ts';
import type { Lists } from '../../core/lists.ts';
import { type Heads, INDEFINITE, Kind, widthOf } from './heads.ts';
import { ItemReader } from './item-reader.ts';
import { ItemWriter } from './item-writer.ts';
import { ItemSplitter } from './splitter.ts';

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
