import type { Path } from '../errors/describe.ts';
import type { Limits } from '../limits/limits.ts';
import type { Tree } from '../model/tree.ts';

/** What the editor needs to know about a text format. It reads each result back, so a slip here is an error. */
export interface Syntax<T = Tree> {
  /** Matches one comment, without its line break. */
  readonly comment: RegExp;
  /** Blanks what only files may have, so that `read` takes the text. Every position stays. Default: nothing. */
  prepare?(text: string, options: { readonly limits: Limits }): string;
  /** Finds the values of a valid text, which ends with a line break. */
  outline(text: string, options: { readonly limits: Limits }): Part;
  /** Writes a key, or a value that is no list or map, on one line. */
  scalar(value: T, place: Place): string;
  /**
   * Writes a whole entry, or with no key an item, without a last line break. Default: the key, a colon and the
   * value, with lists and maps in brackets.
   */
  entry?(key: string | undefined, value: T, place: Place): string;
}

/** Where new text goes. */
export interface Place {
  /** The keys, with their tags, and the indexes that lead to the list or map around it. */
  readonly path: Path;
  /** Whether that list or map is between brackets. */
  readonly inBrackets: boolean;
  readonly isKey: boolean;
  /** Whether a value is the text of a tag, such as the `8080` of `port|uint16`. */
  readonly tagged: boolean;
  /** The text of the scalar that it replaces or follows, whose quoting to keep. */
  readonly like: string | undefined;
}

/** Some text, from the index `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where a value is written. */
export interface Part extends Span {
  /** A `scalar` or `other` part is kept whole or written anew. */
  readonly kind: 'scalar' | 'list' | 'map' | 'other';
  /** Whether each entry has lines of its own. Default: they stand between brackets, with commas. */
  readonly block?: boolean;
  /** The items of a list or the entries of a map. Default: none. */
  readonly entries?: readonly Entry[];
}

/** Where an item of a list or an entry of a map is written. */
export interface Entry extends Span {
  /** The key, with the text that it stands for, tag and all. An item has none. */
  readonly key?: (Span & { readonly text?: string | undefined }) | undefined;
  readonly value: Part;
}
