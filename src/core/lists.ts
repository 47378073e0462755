import type { Splitter } from './format/format.ts';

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
