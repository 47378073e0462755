import type { ContainerTools } from '../containers.ts';
import type { Path } from '../errors/describe.ts';
import type { Literal, Node } from '../model/tree.ts';
import type { FormatSettings, OwnNative, Rules } from '../rules.ts';
import type { Format, Position } from './format.ts';

// The hooks for fast paths and schemas. They are not public, so they can change with the built-in formats.

/** Operations on whole values, which a format may supply in place of the walks over the tagged tree. */
export interface Direct<Wire> {
  encode(value: unknown): Wire;
  decode(data: Wire): unknown;
  encodeStream(values: AsyncIterable<unknown>): AsyncGenerator<Wire, void>;
  decodeStream(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<unknown, void>;
}

/** A format with those hooks. Its functions get the codec's rules as their options. */
export interface BuiltinFormat<Wire extends string | Uint8Array = string | Uint8Array>
  extends Format<Wire, Node>,
    FormatSettings {
  write(tree: Node, rules: Rules): Wire;
  read(data: Wire, rules: Rules): unknown;
  locate?(data: Wire, wirePath: Path, rules: Rules): Position | undefined;
  rows?(rules: Rules): BuiltinFormat<Wire>;
  readonly native?: OwnNative;
  /** A faster `write` for JSON-safe trees, and a faster `read` that takes every number as a double. */
  readonly quick?: Pick<BuiltinFormat<Wire>, 'write' | 'read'>;
  /** The same for a shape, in whose trees a bare integer of 16 digits or more is a string that starts with `DIGITS`. */
  readonly marked?: {
    /** `count` is the number of such strings that stand for integers. */
    write(tree: Node, rules: Rules, count: number): Wire;
    read(data: Wire, rules: Rules): unknown;
  };
  /**
   * A fast path for a shape, with no tags: for JSON-safe data, bytes, and bigints and Dates in the format's own types.
   * Anything else ends it. There is none if the options give those types another meaning.
   */
  bare?(rules: Rules): Pick<Direct<Wire>, 'encode' | 'decode'> | undefined;
  /** Draws on the budget what parsing a document would. The codec asks it of a large one that it has written. */
  weigh?(data: Wire, rules: Rules): unknown;
  /**
   * Called once per codec, by a format that works on values instead of the tree: one with a schema, or a fast
   * path. `plain` does the same through `write` and `read`.
   */
  bind?(rules: Rules, plain: Pick<Direct<Wire>, 'encode' | 'decode'>): Partial<Direct<Wire>>;
  /** Whether its documents say every value's type, so that a shape has nothing to add. Default: `false`. */
  readonly hasOwnTypes?: boolean;
  /** A tag's payload in a type of the format's own, if that reads back equal. Unlike `native`, it is used on request. */
  hold?(tag: string, payload: Node, rules: Rules): Node | undefined;
  /** The two steps of a `write` that first takes tags off the tree. A shape comes between them. */
  readonly steps?: readonly [untag: (tree: Node, rules: Rules) => Node, write: BuiltinFormat<Wire>['write']];
  /** What its entry point's function was given, so that files can use a fuller build of the same. */
  readonly choices?: Choices;
  readonly file?: FileHooks;
  /** Whether no bytes at all are a document. Default: `false`. */
  readonly mayBeEmpty?: boolean;
}

/** The options of the built-in formats. Each format takes those that it knows. */
export interface Choices {
  readonly version?: '1.1' | '1.2' | undefined;
  readonly native?: boolean | undefined;
  readonly rawStrings?: boolean | undefined;
  /** The options of `csv`, not yet checked. */
  readonly table?: object | undefined;
  /** Whether `read` also gives a `Literal` for a whole float, and for text that other readers take for another type. */
  readonly spelling?: boolean | undefined;
}

/** How a format goes into a file, where that differs from a document. */
export interface FileHooks {
  /** More extensions that files of the format have, though no URL asks for it by them. */
  readonly extensions?: readonly string[];
  /** The encoding that a file declares in its first bytes. */
  encoding?(bytes: Uint8Array): string | undefined;
  /** Has a new document say that it is in this code page. */
  declare?(document: string, encoding: string): string;
  /** The format to use in its place for a file with one of its extensions. */
  format?(): BuiltinFormat;
  /** The formats to write a changed file with, the most faithful first. */
  rewriters?(bytes: Uint8Array): Promise<BuiltinFormat[]>;
  /** Writes a list an item at a time. Gives the text for an item's document, or with none for the list's end. */
  listItem?(document: string | undefined, index: number, rules: Rules): string;
  /** Makes a variant of the format into one whose streams are the items of one list. */
  byItem?(format: BuiltinFormat): BuiltinFormat;
  /** For a table: the format whose stream adds rows to this document. */
  after?(document: string): BuiltinFormat;
  /** Whether a conversion to the same format copies each record, though no edit splices bytes. Default: `false`. */
  readonly copies?: boolean;
  /** Whether its files are a series of maps, as a dump is. Default: `false`. */
  readonly holdsMaps?: boolean;
  /** For a table: the columns of a text that starts so, each as its header spells it and without a type. */
  columns?(head: string, rules: Rules): readonly { readonly title: string; readonly nullWire: string }[] | undefined;
  /** Refuses plain data that the format cannot hold without a tag. */
  checkPlain?(tree: Node): void;
  readonly containers?: Containers;
  /** The format with these choices. */
  configure?(choices: Choices): BuiltinFormat;
  /** Whether a file that starts so, or with `isWhole` has no more, is surely of this format or a stream of it. */
  recognise?(head: Uint8Array, isWhole: boolean, rules: Rules): 'document' | 'sequence' | undefined;
  /** Writes a valid text again with this indentation, and with nothing else changed that a reader could see. */
  reprint?(text: string, indent: number | undefined, rules: Rules): string;
  /** Whether a record has nothing but markers and comments. A stream gives `null` for it, and a file leaves it out. */
  holdsNothing?(record: string): boolean;
  /** How other readers take a `Literal`, if otherwise than we do, and how to choose. */
  doubt?(literal: Literal, rules: Rules): string | undefined;
  /** Adds to a new text what the file's old text has besides its value. */
  keep?(next: string, old: string): string;
}

/** What can be done with a built-in format whose files hold the schema of their records. */
export type Containers = ContainerTools<BuiltinFormat>;

/** Whether a format can write and read streams. */
export function hasStreams(format: BuiltinFormat): boolean {
  return !!(format.streams ?? format.bind);
}

/**
 * Whether what goes by a format's own names can be read as a stream. It cannot where records are framed and have
 * names of their own: a JSON document may span lines, so it is no JSON Lines.
 */
export function isStreamed(format: BuiltinFormat): boolean {
  const { frame, mediaTypes, extensions } = format.streams ?? {};
  return hasStreams(format) && !(frame && (mediaTypes?.length || extensions?.length));
}

/** A shape under one codec's rules. Where no format is given, the tree is JSON-safe. */
export interface Shaper {
  /** Gives a document's tree the tags that the shape stands for. */
  read(tree: unknown, rules: Rules, format?: BuiltinFormat): unknown;
  /** Takes those tags from a tagged tree. */
  write(tree: Node, rules: Rules, format?: BuiltinFormat): Node;
  /** Gives the value of a document's tree. Errors have their place in `data`. */
  decode(tree: unknown, rules: Rules, format?: BuiltinFormat, data?: string | Uint8Array): unknown;
  /** What takes the place of a codec's own ways to and from a format. */
  bind(format: BuiltinFormat, rules: Rules): Partial<Pick<Direct<string | Uint8Array>, 'encode' | 'decode'>>;
  /** Its paths and their types. */
  readonly definition: Readonly<Record<string, string>>;
  /** The type of a single value at a path. */
  typeAt(path: Path): string | undefined;
}

/** A `Shape` as a codec sees it. The code of shapes comes with one, so a bundle that makes none has none. */
export interface ShapeOption {
  shaperFor(rules: Rules): Shaper;
}

/** The shape of a codec's rules, if they have one. */
export const shaperOf = (rules: Rules): Shaper | undefined =>
  (rules.shape as ShapeOption | undefined)?.shaperFor(rules);
