import type { CodecFormat } from '../core/format/codec-format.ts';
import type { CodecSettings } from '../core/options.ts';
import type { Rules } from '../core/rules.ts';

/** What the file functions ask of a format. */
export interface FileSupport {
  /** More extensions that its files have, such as `.jsonc`. No URL asks for the format by these. */
  readonly extensions?: readonly string[];
  /**
   * Tells from a file's first bytes whether it is surely a document or a stream of the format. `isWhole` says there are
   * no more.
   */
  recognise?(head: Uint8Array, isWhole: boolean, rules: Rules): 'document' | 'sequence' | undefined;
  /** The same format with these options. */
  configure?(choices: Choices): CodecFormat;
  /** The format to use instead in a file with its own extension, as an Avro container stands in for a bare datum. */
  inOwnFile?(): CodecFormat;
  /** The format whose schema fits all these records. A stream alone would derive one from the first records. */
  fittedTo?(records: readonly unknown[], settings: CodecSettings): CodecFormat;
  /** For a format whose `read` does not take what `streams.frame` gives: the document at the end of a record. */
  unframe?(record: Uint8Array): Uint8Array;
  /** For a stream whose records use what earlier ones define: makes each record, taken in order, readable alone. */
  detacher?(rules: Rules): (record: Uint8Array) => Uint8Array;
  /** For documents that name their own encoding, as XML's do: finds the name, and adds it to a new document. */
  readonly charset?: { of(bytes: Uint8Array): string | undefined; declare(document: string, name: string): string };
  /** Adds to a new text what the file's old text has besides its value, such as the body after front matter. */
  keepRest?(next: string, old: string): string;
}

/** The options of the built-in formats. Each format takes those that it knows. */
export interface Choices {
  readonly version?: '1.1' | '1.2' | undefined;
  readonly native?: boolean | undefined;
  readonly rawStrings?: boolean | undefined;
  /** The options of `csv`, not yet checked. */
  readonly table?: object | undefined;
  /** Hears of what a table's reader takes, but probably not as it was meant. Warnings of one `kind` are alike. */
  readonly warn?: ((kind: string, message: string) => void) | undefined;
  /** Whether `read` also gives a `Literal` for a whole float, and for text that other readers take for another type. */
  readonly spelling?: boolean | undefined;
}

/**
 * The options that a format was made with. Its entry point may leave out what only files need, so the file functions
 * use them to configure the full format.
 */
export interface FormatChoices {
  readonly choices?: Choices;
}
