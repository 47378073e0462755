import type { CodecFormat } from '../core/format/codec-format.ts';
import type { Literal, Node } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';

/** What `tmc convert` asks of a format. */
export interface ConversionSupport {
  /** For a format whose document can be one long list, which then need not be held whole. */
  readonly list?: {
    /** The text for an item's document, or with none for the list's end. */
    writeItem(document: string | undefined, index: number, rules: Rules): string;
    /** Makes a variant of the format into one whose streams are the items of one list. */
    byItem(format: CodecFormat): CodecFormat;
  };
  readonly table?: {
    /** The columns of a text that starts with `head`, each as its header spells it and without a type. */
    columns(head: string, rules: Rules): readonly { readonly title: string; readonly nullWire: string }[] | undefined;
    /** The format whose stream adds rows to this document. */
    after(document: string): CodecFormat;
  };
  /** Whether its files are a series of maps, each of which can be copied as it is, as in a BSON dump. Default: `false`. */
  readonly isDump?: boolean;
  /** Refuses plain data that the format cannot hold without a tag, such as `null` in TOML. */
  checkPlain?(tree: Node): void;
  /** Writes a valid text again with this indentation, and with nothing else changed that a reader could see. */
  reprint?(text: string, indent: number | undefined, rules: Rules): string;
  /** A warning if other readers take a scalar otherwise than we do, as YAML 1.1 takes `yes` for true. */
  ambiguity?(literal: Literal, rules: Rules): string | undefined;
}
