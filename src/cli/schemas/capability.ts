import type { CodecFormat } from '../../core/format/codec-format.ts';
import type { Limits } from '../../core/limits/limits.ts';
import type { CodecSettings } from '../../core/options.ts';
import type { Source } from '../../core/streams/sources.ts';
import type { SchemaFile, SchemaReader, Sequel } from '../../node/avro/capability.ts';
import type { Definition } from '../../shapes/patterns.ts';

/** What the command asks of a format whose files hold the schema of their records. Schemas are given as text. */
export interface SchemaTools extends SchemaReader {
  /** The format's name in a sentence. */
  readonly title: string;
  /** The format of a file that holds only a schema. */
  readonly schemaFormat: CodecFormat;
  readHeader(chunks: AsyncIterable<Uint8Array>, limits: Limits): Promise<Header>;
  /** Refuses an invalid schema. Default: strictly. */
  check(schema: string, strict?: boolean): void;
  /** Makes one schema of several that use each other's types: the type of `name`, or else the one that no other uses. */
  combine(files: readonly SchemaFile[], strict: boolean, name: string | undefined): string;
  /** Why one schema cannot read all that another writes. */
  conflicts(reader: string, writer: string): string[];
  /** Starts to derive a schema from records that come one at a time. */
  deriver(settings: CodecSettings, wishes?: DeriveSettings): Deriver;
  /** The shape for a row of text cells that is to be written with a schema. */
  cellTypes(schema: string): Definition;
  /** Why tools such as Spark cannot load a schema as a table, if they cannot. The words continue "the schema ...". */
  obstacle(schema: string): string | undefined;
  /** The names of the compressions that can be written. */
  codecs(): readonly string[];
  /** The format that writes with a schema, which has been checked. */
  writer(schema: string, settings: WriterSettings): CodecFormat;
  /** The format that reads files with a reader's schema, as bare datums, or as base types; or their JSON encoding. */
  reader(settings: ReaderSettings, isJson?: boolean): CodecFormat;
  /** The text of a schema or a protocol, for people. */
  print(json: unknown): string;
  toTypeScript(schema: string, options: Pick<CodecSettings, 'integers'> & { name?: string | undefined }): string;
  /** Reads a container's header, and gives what is needed to append records to it. */
  sequelOf(
    file: Source<Uint8Array>,
    settings: CodecSettings,
    writer: (schema: string, codec: string) => CodecFormat,
  ): Promise<Sequel>;
  /** Passes on a container's header and whole blocks. If anything else follows them, `onRemainder` is called. */
  wholeBlocks(
    chunks: AsyncIterable<Uint8Array>,
    limits: Limits,
    onRemainder: (remainder: Remainder) => void,
  ): AsyncIterable<Uint8Array>;
  /** The format of Confluent's messages, given their one schema or a schema for each id. */
  messages(schemas: string | Readonly<Record<string, string>>): CodecFormat;
}

/** The header of a container file. */
export interface Header {
  readonly schema: string;
  readonly codec: string;
  readonly metadata: Readonly<Record<string, string | Uint8Array>>;
  /** The whole file, from its first byte. */
  readonly chunks: AsyncIterable<Uint8Array>;
  close(): Promise<void>;
}

/** The end of a container that is no whole block. */
export interface Remainder {
  /** How many records come before it. */
  readonly records: number;
  readonly offset: number;
  readonly size: number;
  readonly problem: string;
}

/** How to derive a schema. */
export interface DeriveSettings {
  readonly profile?: 'open' | 'warehouse' | undefined;
  /** Whether a time may lose its offset, and so counts as a timestamp. */
  readonly utc?: boolean | undefined;
  readonly name?: string | undefined;
  readonly maps?: readonly string[] | undefined;
}

/** Gathers records for a schema. */
export interface Deriver {
  /** Takes in a record. The writers take what it gives in place of that record, and then have less to do. */
  add(record: unknown): unknown;
  /** About how many bytes the records so far hold. A compressed input may be far smaller. */
  size(): number;
  /** The schema so far. With `isOpen`, it leaves room for records that have not been seen. Default: `true`. */
  schema(isOpen?: boolean): string;
}

/** How to write a file. */
export interface WriterSettings {
  /** Default: a container file. */
  readonly encoding?: 'json' | undefined;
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
  /** The schema of a file that holds bare datums and no header. */
  readonly writerSchema?: string | undefined;
  readonly baseTypes?: boolean | undefined;
}
