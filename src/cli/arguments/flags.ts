/** The options for formats with schemas: the name of each one's value, if it takes one, and what it does. */
export const SCHEMA_OPTIONS = {
  profile: ['NAME', 'warehouse: derive an Avro schema that Spark and the like load as a table'],
  maps: ['PATH', 'derive the objects at this path as an Avro map; may be repeated'],
  name: ['NAME', 'the Avro type at the root: its name if derived, or which one of --schema'],
  'round-floats': ['', 'let an Avro float take the nearest number that it holds'],
  utc: ['', 'let an Avro timestamp take a time with an offset, which is lost'],
  'reader-schema': ['FILE', 'read Avro as this schema; may be repeated'],
  'writer-schema': ['FILE', 'read Avro as bare datums that have this schema; may be repeated'],
  'base-types': ['', "take Avro's logical types as their base types, such as long"],
  lenient: ['', 'take Avro schemas with illegal names or defaults'],
  integers: ['TYPE', 'bigint, or number to take whole numbers as integers'],
} as const;

/** Those of them that were given. */
export interface SchemaFlags {
  readonly schema?: readonly string[];
  readonly profile?: string;
  readonly maps?: readonly string[];
  readonly name?: string;
  readonly 'round-floats'?: boolean;
  readonly utc?: boolean;
  readonly 'reader-schema'?: readonly string[];
  readonly 'writer-schema'?: readonly string[];
  readonly 'base-types'?: boolean;
  readonly lenient?: boolean;
}

/** Those that may be given more than once. */
export const REPEATED: readonly string[] = ['schema', 'maps', 'reader-schema', 'writer-schema', 'import-path'];
/** Those of a command that reads. */
export const READING = ['reader-schema', 'writer-schema', 'base-types', 'lenient'] as const;
/** Those of a command that derives a schema. */
export const DERIVING = ['profile', 'maps', 'name'] as const;
/** Those of a command that writes with a schema. */
export const WRITING = [...DERIVING, 'round-floats', 'utc'] as const;

/** The options for CSV and TSV: the name of each one's value, if it takes one, and what it does. */
export const TABLE_OPTIONS = {
  delimiter: ['CHAR', "the character between a table's cells, if its header does not say"],
  decimal: ['MARK', "the decimal mark of a table's numbers: a point or a comma"],
  'skip-lines': ['N', "the lines to pass over before a table's header"],
  ragged: ['', "let a table's rows end early"],
  columns: ['A,B', "a table's first columns, as its header spells them"],
} as const;

/** Those of them that were given. */
export interface TableFlags {
  readonly delimiter?: string;
  readonly decimal?: string;
  readonly 'skip-lines'?: string;
  readonly ragged?: boolean;
  readonly columns?: string;
}

/** The options of the tools for schemas: the name of each one's value, if it takes one, and what it does. */
export const TOOL_OPTIONS = {
  protocol: ['', 'print the whole protocol, as an .avpr file'],
  'import-path': ['FOLDER', 'look here too for what Avro IDL imports; may be repeated'],
  confluent: ['SCHEMA', "read Confluent's messages with this schema, or a folder of ID.avsc"],
} as const;

/** Those of them that were given. */
export interface ToolFlags {
  readonly protocol?: boolean;
  readonly 'import-path'?: readonly string[];
  readonly confluent?: string;
}
