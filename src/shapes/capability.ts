import type { CodecFormat } from '../core/format/codec-format.ts';
import type { Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import type { Spelling } from './spellings/spelling.ts';

/** What shapes ask of a format. */
export interface ShapeSupport<Wire extends string | Uint8Array = string | Uint8Array> {
  /** Whether a schema gives every value its type, so that a shape has nothing to add. Default: `false`. */
  readonly isTyped?: boolean;
  /** Set in the format of one stream of a table's rows. */
  readonly table?: TableSupport;
  /** A tag's payload in one of the format's own types, such as a MessagePack timestamp, if that reads back equal. */
  toNative?(tag: string, payload: Node, rules: Rules): Node | undefined;
  /** The two steps of a `write` that first swaps tags for the format's own types. A shape is applied between them. */
  readonly writeSteps?: readonly [untag: (tree: Node, rules: Rules) => Node, write: CodecFormat<Wire>['write']];
  /** The format's part in the fast path of shapes, unless the options rule that out. */
  untagged?(rules: Rules): UntaggedIo<Wire> | undefined;
}

/** What a guess asks of a table. */
export interface TableSupport {
  /** What its options say of its cells. */
  readonly spelling: Spelling;
  /** Its header, as far as that has been read. */
  header(): {
    readonly columns: readonly { readonly name: string; readonly isPlain: boolean }[] | undefined;
    readonly cells: { readonly delimiter: string };
  };
}

/** Writes and reads JSON-safe data that has no tags. On anything that it cannot carry, it throws `GIVE_UP`. */
export interface UntaggedIo<Wire> {
  /**
   * What else the data may hold. With `'values'`, bigints, Dates and bytes as they are. With `'digits'`, an integer of
   * 16 digits or more as a string that starts with `DIGITS`; `write` is told how many of those there are.
   */
  readonly carries: 'values' | 'digits';
  write(data: unknown, digitStrings: number): Wire;
  read(document: Wire): unknown;
}
