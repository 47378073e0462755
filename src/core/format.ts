import type { Limits } from './limits.ts';
import type { Rules } from './rules.ts';
import type { Node, Tree } from './tree.ts';

/** The options that a format acts on. */
export interface FormatOptions {
  /** Spaces per level, for text formats. */
  readonly indent: number | undefined;
  /** Whether equal values must give equal bytes. The tree arrives sorted. */
  readonly sortKeys: boolean;
  /** The codec's limits. It checks the document's size and the tree's depth itself. */
  readonly limits: Limits;
}

/** Writes and reads the tagged tree. `Wire` is `string` for a text format and `Uint8Array` for a binary one. */
export interface Format<Wire extends string | Uint8Array = string | Uint8Array> {
  /** A short name, for messages. */
  readonly name: string;
  /** Media types, the preferred one first. */
  readonly mediaTypes: readonly string[];
  /** File extensions with their dots, the preferred one first. */
  readonly extensions: readonly string[];
  /** Whether `read` takes bytes. Otherwise the codec turns bytes into text first. Default: `false`. */
  readonly binary?: boolean;
  /** Writes a tree, which it must not change. It throws on anything that `read` would not give back. */
  write(tree: Tree, options: FormatOptions): Wire;
  /** Reads a fresh tree. A bigint, Date or other instance in it reaches the user as it is. */
  read(data: Wire, options: FormatOptions): unknown;
}

/** What a built-in format holds without a tag, beyond JSON-safe data. All of them hold `-0`. */
export interface Native {
  /** Whether a `Uint8Array` goes into the tree as it is. */
  readonly bytes: boolean;
  /** Whether the format can write this bigint, NaN or infinity bare. Asked only to return one as it came. */
  number(value: number | bigint): boolean;
  /** How a text format spells a number, where JavaScript's own spelling will not do. */
  spell?(value: number): string;
  /** Whether the format can write a number with this spelling. */
  literal?(text: string, value: unknown): boolean;
  /** Whether the format has its own syntax for this tag and payload. If so, the tree gets a `Box`. */
  box?(tag: string, payload: Node): boolean;
  /** Whether a `Map` may be written as a typed map. Default: `true`. */
  readonly typedMaps?: boolean;
  /** The order in which the writer puts keys under `sortKeys`, if it has its own. */
  compareKeys?(a: string, b: string): number;
}

/** Operations on whole values, which a format may supply in place of the walks over the tagged tree. */
export interface Direct<Wire> {
  encode(value: unknown): Wire;
  decode(data: Wire): unknown;
  encodeStream(values: AsyncIterable<unknown>): AsyncGenerator<Wire, void>;
  decodeStream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<unknown, void>;
}

/** Finds where records end in a stream of bytes. It sees each byte once, and keeps what it needs between chunks. */
export interface Splitter {
  /**
   * Reads on from `start`. Gives the index after the current record's last byte, or -1 if the record goes on past
   * the chunk. The next call then starts the next record, or the next chunk.
   */
  scan(chunk: Uint8Array, start: number): number;
  /** How many of the bytes before that index belong to the next record, where a record ends as another starts. */
  readonly overrun?: number;
}

/** How a format puts several documents into one stream. */
export interface Framing<Wire> {
  splitter(rules: Rules): Splitter;
  /** Makes a document into a record. Default: the document as it is. */
  frame?(document: Wire): Wire;
  /** Whether a record holds no document, as a blank line does. */
  isBlank?(record: Wire): boolean;
}

/** The contract of the built-in formats. It is not public, so it can change with them. */
export interface BuiltinFormat<Wire extends string | Uint8Array = string | Uint8Array> extends Format<Wire> {
  write(tree: Node, rules: Rules): Wire;
  read(data: Wire, rules: Rules): unknown;
  readonly native?: Native;
  readonly framing?: Framing<Wire>;
  /** The format to use in its place for a file with one of its extensions. Default: itself. */
  forFiles?(): BuiltinFormat;
  /** The default of `limits.maxBytes`, where the format needs a lower one. */
  readonly maxBytes?: number;
  /** A faster `write` for JSON-safe trees, and a faster `read` that takes every number as a double. */
  readonly quick?: Pick<Format<Wire>, 'write' | 'read'>;
  /** Finds where a value stands in a document, from the keys as the wire spells them. */
  locate?(data: Wire, wirePath: readonly (string | number)[], rules: Rules): Position | undefined;
  /**
   * Called once per codec, by a format that works on values instead of the tree: one with a schema, or a fast
   * path. `plain` does the same through `write` and `read`.
   */
  bind?(rules: Rules, plain: Pick<Direct<Wire>, 'encode' | 'decode'>): Partial<Direct<Wire>>;
}

/** A place in a text or binary document. */
export type Position = { readonly line: number; readonly column: number } | { readonly offset: number };

/** What `encode` gives for a `format` option. */
export type WireOf<F> = F extends 'json' | 'yaml'
  ? string
  : F extends Format<infer Wire>
    ? Wire
    : Uint8Array<ArrayBuffer>;
