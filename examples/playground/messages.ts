// What the page and its worker say to each other. The page draws; only the worker runs the library.

/** The formats that a document can have, with their names for people. */
export const FORMAT_LABELS = {
  json: 'JSON',
  yaml: 'YAML',
  toml: 'TOML',
  csv: 'CSV',
  tsv: 'TSV',
  xml: 'XML',
  msgpack: 'MessagePack',
  cbor: 'CBOR',
  bson: 'BSON',
  protobuf: 'Protobuf',
  binc: 'Binc',
  avro: 'Avro',
} as const;

/** The name of a format. */
export type FormatId = keyof typeof FORMAT_LABELS;

/** What the visitor has entered. */
export interface Input {
  /** The document. A binary one is spelt as hex or base64. */
  readonly text: string;
  /** The format that was chosen. Default: it is recognised. */
  readonly format?: FormatId | undefined;
  /** The name of the file that the text came from, whose extension may give the format. Default: none. */
  readonly fileName?: string | undefined;
  /** The shape as JSON, or blank. */
  readonly shape: string;
}

/** A line and a column, both from 1. */
export interface Spot {
  readonly line: number;
  readonly column: number;
}

/** What is wrong, and where. */
export interface Problem {
  readonly message: string;
  readonly spot?: Spot | undefined;
}

/** One line of the tree of types. A row with no `type` says what has been left out. */
export interface Row {
  readonly depth: number;
  readonly key: string;
  readonly text: string;
  readonly type?: string;
  /** Whether JSON has no such type. */
  readonly isRich?: boolean;
  /** Whether the value would have another type without the shape. */
  readonly isShaped?: boolean;
}

/** The start of some text, and whether there is more. */
export interface Excerpt {
  readonly text: string;
  readonly isCut: boolean;
}

/** A document to show and to download, or the reason why there is none. */
export type Written = (Excerpt & { readonly file: File }) | { readonly refusal: string };

/** The value in one format. */
export interface Output {
  readonly label: string;
  /** The format that reads it again. A bare Avro datum has none. */
  readonly format: FormatId | undefined;
  readonly isBinary: boolean;
  readonly note: string;
  readonly tagged: Written;
  readonly shaped: Written | undefined;
}

/** All that the page shows. */
export interface Report {
  /** How the document was read, as a sentence. */
  readonly reading?: string | undefined;
  readonly documentProblem?: Problem | undefined;
  readonly shapeProblem?: Problem | undefined;
  /** What is odd about a shape that is not wrong. */
  readonly shapeNotices?: readonly string[] | undefined;
  /** Absent if there is no value. */
  readonly result?: { readonly rows: Row[]; readonly outputs: Output[]; readonly schema: Written } | undefined;
}

/** Some text for an editor, or why there is none. */
export type Entry = { readonly text: string; readonly notices?: readonly string[] } | { readonly problem: Problem };

/** What the worker does on request. */
export interface Jobs {
  report(input: Input): Promise<Report>;
  takeShape(input: Input): Promise<Entry>;
  guessTypes(input: Input): Promise<Entry>;
  openFile(file: File): Promise<Entry>;
}
