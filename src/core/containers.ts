import type { Limits } from './limits/limits.ts';
import type { CodecSettings } from './options.ts';

/** What can be done with a format whose files hold the schema of their records. Schemas are given as text. */
export interface ContainerTools<Format> {
  /** The format's name in a sentence. */
  readonly title: string;
  /** The format of a file that holds only a schema. */
  readonly schemaFormat: Format;
  readHeader(chunks: AsyncIterable<Uint8Array>, limits: Limits): Promise<Header>;
  /** Refuses an invalid schema. Default: strictly. */
  check(schema: string, strict?: boolean): void;
  /** Makes one schema of several that use each other's types: the type of `name`, or else the one that no other uses. */
  combine(files: readonly SchemaFile[], strict: boolean, name: string | undefined): string;
  /** Why one schema cannot read all that another writes. */
  conflicts(reader: string, writer: string): string[];
  /** Derives a schema from records that come one at a time, or from none. */
  deriver(settings: CodecSettings, wishes?: Wishes): Deriver;
  /** What keeps data tools from loading a schema as a table, if anything does. It follows "the schema". */
  obstacle(schema: string): string | undefined;
  /** The names of the compressions that can be written. */
  readonly codecs: readonly string[];
  /** The format that writes with a schema, which has been checked. */
  writer(schema: string, settings: WriterSettings): Format;
  /** The format that reads files in another way than by their own schema alone. */
  reader(settings: ReaderSettings): Format;
}

/** The header of such a file. */
export interface Header {
  readonly schema: string;
  readonly codec: string;
  readonly metadata: Readonly<Record<string, string | Uint8Array>>;
  /** The whole file, from its first byte. */
  readonly chunks: AsyncIterable<Uint8Array>;
  close(): Promise<void>;
}

/** A schema, and the file to name in its errors. */
export interface SchemaFile {
  readonly file: string;
  readonly text: string;
}

/** How to derive a schema. */
export interface Wishes {
  readonly profile?: 'warehouse' | undefined;
  readonly name?: string | undefined;
  readonly maps?: readonly string[] | undefined;
}

/** Gathers records for a schema. */
export interface Deriver {
  add(record: unknown): void;
  /** Unless `isOpen`, the schema is for these records alone. Default: open. */
  schema(isOpen?: boolean): string;
}

/** How to write a file. */
export interface WriterSettings {
  readonly codec?: string | undefined;
  readonly metadata?: Header['metadata'] | undefined;
  readonly baseTypes?: boolean | undefined;
  readonly roundFloats?: boolean | undefined;
  /** Whether a time may lose its offset. */
  readonly utc?: boolean | undefined;
}

/** How to read a file. Its schemas have been checked. */
export interface ReaderSettings {
  readonly readerSchema?: string | undefined;
  /** With this, the file is bare datums. */
  readonly writerSchema?: string | undefined;
  readonly baseTypes?: boolean | undefined;
}
