import type { CodecFormat } from '../core/format/codec-format.ts';
import type { Literal, Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';

/** What `tmc convert` asks of a format. */
export interface ConversionSupport {
  /** For a format whose document can be one long list, which the command then handles an item at a time. */
  readonly list?: {
    /** The text that adds an item's document to the list. Without a document, the text that ends the list. */
    writeItem(document: string | undefined, index: number, rules: Rules): string;
    /** Gives a variant of the format whose `decodeStream` yields the items of one list. */
    byItem(format: CodecFormat): CodecFormat;
  };
  readonly table?: {
    /** Whether it writes `null` as a marker such as `NA`. */
    readonly hasMarker: boolean;
    /**
     * The columns in the header that `head` starts with: each one's `title` as spelt, and as `nullWire` without its
     * tag.
     */
    columns(head: string, rules: Rules): readonly { readonly title: string; readonly nullWire: string }[] | undefined;
    /** Gives a variant of the format whose `encodeStream` writes more rows under this document's header. */
    after(document: string): CodecFormat;
  };
  /** Whether its files are a series of maps, each of which can be copied as it is, as in a BSON dump. Default: `false`. */
  readonly isDump?: boolean;
  /** Refuses plain data that the format cannot hold without a tag, such as `null` in TOML. */
  checkPlain?(tree: Node): void;
  /** Writes a valid text again with this indentation, and with nothing else changed that a reader could see. */
  reprint?(text: string, indent: number | undefined, rules: Rules): string;
  /** A warning if other readers give a scalar another type than we do, as YAML 1.1 takes `yes` for true. */
  ambiguity?(literal: Literal, rules: Rules): string | undefined;
}
