import type { Path } from '../errors/describe.ts';
import type { Limits } from '../limits/limits.ts';
import type { NativeTree, Tree } from '../model/tree.ts';
import type { Syntax } from './syntax.ts';

/** The options that a format acts on. */
export interface FormatOptions {
  /** Spaces per level, for text formats. */
  readonly indent: number | undefined;
  /** Whether equal values must give equal bytes. The tree arrives sorted. */
  readonly sortKeys: boolean;
  /** The codec's limits. It checks the document's size and the tree's depth itself. */
  readonly limits: Limits;
}

/**
 * Writes and reads the tagged tree. `Wire` is `string` for a text format and `Uint8Array` for a binary one. `T` is
 * `NativeTree` for a format with `native`.
 */
export interface Format<Wire extends string | Uint8Array = string | Uint8Array, T = Tree> {
  /** A short name, for messages and for `tmc --from`. */
  readonly name: string;
  /** Media types, the preferred one first. */
  readonly mediaTypes: readonly string[];
  /** File extensions with their dots, the preferred one first. */
  readonly extensions: readonly string[];
  /** Whether `read` takes bytes. Otherwise the codec turns bytes into text first. Default: `false`. */
  readonly binary?: boolean;
  /** Whether its documents hold only text, as CSV does. A shape then reads and writes numbers and booleans as text. Default: `false`. */
  readonly untyped?: boolean;
  /** Writes a tree, which it must not change. It throws on anything that `read` would not give back. */
  write(tree: T, options: FormatOptions): Wire;
  /** Reads a fresh tree. A `Box` in it is read by its tag; a bigint, Date or other instance reaches the user as it is. */
  read(data: Wire, options: FormatOptions): unknown;
  /** How several documents go into one stream. Default: the format has no streams. */
  readonly streams?: Streams<Wire>;
  /**
   * For a table, whose document is a list and whose stream is its rows under a header. Gives the format for one
   * stream: a copy with `streams`, which writes and reads single rows, and may remember what came before. Default: no table.
   */
  rows?(options: FormatOptions): Format<Wire, T>;
  /** What the format holds with no tag on its key. Default: only what JSON does. */
  readonly native?: Native;
  /** Finds where a value stands, from the keys as the document spells them. Default: errors have only a path. */
  locate?(data: Wire, path: Path, options: FormatOptions): Position | undefined;
  /** What changing a text in place needs to know. Default: a changed file is written anew. */
  readonly syntax?: Syntax<T>;
}

/** A place in a text, from line 1 and column 1, or in a binary document, from offset 0. */
export type Position = { readonly line: number; readonly column: number } | { readonly offset: number };

/** What a format holds beyond JSON-safe data. `write` gets such values in its tree, and `read` gives them back alike. */
export interface Native {
  /** Whether a `Uint8Array` goes into the tree as it is. Default: `false`. */
  readonly bytes?: boolean;
  /** Whether the format can write `-0`; or a bigint, NaN or infinity that it has read with no tag. Default: no. */
  number?(value: number | bigint): boolean;
  /** Whether it has a type of its own for a text adapter's text. If so, the tree gets a `Box`. Default: no. */
  scalar?(tag: string, text: string): boolean;
  /** The same for the payload of a data adapter or of an unknown tag. Default: no. */
  box?(tag: string, payload: NativeTree): boolean;
}

/** How a format puts several documents into one stream, each as a record. */
export interface Streams<Wire> {
  /** Starts on one stream. */
  splitter(options: FormatOptions): Splitter;
  /** Makes a document into a record. Default: the document as it is. */
  frame?(document: Wire): Wire;
  /** Whether a record holds no document, as a blank line or a header does. It sees each before `read`. Default: only an empty one. */
  isBlank?(record: Wire): boolean;
  /** Media types for streams alone, such as that of JSON Lines. Default: they go by the format's own. */
  readonly mediaTypes?: readonly string[];
  /** File extensions for streams alone. The first also names them in `tmc`. Default: none. */
  readonly extensions?: readonly string[];
}

/** Finds where records end in a stream of bytes. It sees each byte once, and keeps what it needs between chunks. */
export interface Splitter {
  /**
   * Reads on from `start`. Gives the index after the current record's last byte, or -1 if the record goes on past
   * the chunk. The next call then starts the next record, or the next chunk. Text comes as UTF-8.
   */
  scan(chunk: Uint8Array, start: number): number;
  /** How many bytes before that index belong to the next record, where one ends as another starts. Default: 0. */
  readonly overrun?: number;
}

/** What `encode` gives for a `format` option. */
export type WireOf<F> = F extends 'json' | 'yaml'
  ? string
  : F extends Format<infer Wire, infer _>
    ? Wire
    : Uint8Array<ArrayBuffer>;
