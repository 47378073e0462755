import type { Limits } from '../../core/limits/limits.ts';
import type { CodecSettings } from '../../core/options.ts';
import type { Source } from '../../core/streams/sources.ts';

// What `loadSchemas` and `appendRecords` ask of Avro.

/** An Avro schema as JSON: a type's name, a union, or an object. */
type Json = string | Json[] | { [attribute: string]: unknown };

/** The types of some files of Avro schemas, protocols and IDL. */
export interface SchemaSet {
  /** The full name of each record, enum and fixed. */
  readonly names: readonly string[];
  /**
   * A type as a schema that needs no other, by its full name or by a short one that only it has. Default: the main
   * type, which is the one that the files stand for, or else the only one that no other uses.
   */
  schema(name?: string): Json;
  /** Every named type, each defined at its first use. The list suits the option `types`, and is itself a union. */
  types(): Json[];
  /** The protocol, as the JSON of an `.avpr` file, with all that it imports. */
  protocol(): { [attribute: string]: unknown };
}

/** How to read files of schemas. */
export interface SchemaSetOptions {
  /** Whether illegal names and defaults that do not fit are errors. Default: `true`. */
  readonly strict?: boolean | undefined;
  /** `maxBytes` bounds all the files together. Default: see `Limits`. */
  readonly limits?: CodecSettings['limits'];
}

/** A file of schemas, a protocol or IDL. */
export interface SchemaFile {
  readonly text: string;
  /** Its path, for errors and imports. The extension tells its language. */
  readonly name?: string;
  /** The same text for all paths that lead to the file, such as its real path. Default: `name`. */
  readonly identity?: string;
}

/** Finds the file that the one at the path `from` imports, and may yield while it does. */
export type SchemaFinder<Wait> = (location: string, from?: string) => Generator<Wait, SchemaFile | undefined, unknown>;

/** Reads files of schemas. */
export interface SchemaReader {
  /** The extensions of such files. The first is for one schema as JSON. */
  readonly extensions: readonly string[];
  /** Reads files, and those that they import. */
  gather<Wait>(
    files: readonly SchemaFile[],
    find: SchemaFinder<Wait>,
    settings: { readonly limits: Limits; readonly strict: boolean },
  ): Generator<Wait, SchemaSet, unknown>;
}

/** What is needed to append records to a container file. */
export interface Sequel {
  /** The bytes that the file must end with, which are its sync marker. */
  readonly ending: Uint8Array;
  /** The bytes that add some values to it. */
  encode(values: Source<unknown>): AsyncGenerator<Uint8Array, void>;
}
