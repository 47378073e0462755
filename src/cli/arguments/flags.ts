const repeated = (value: string, help: string) => [value, `${help}; may be repeated`, 'repeated'] as const;

/** Every option, in the order of the help: the name of its value (`''` if it takes none), and what it does. */
export const OPTIONS = {
  from: ['FORMAT', "the input's format, if neither its extension nor its contents say"],
  to: ['FORMAT', "the output's format; JSON on standard output by default"],
  plain: ['', 'drop the tags, for tools such as jq'],
  split: ['', 'take each item of a top-level list as a record'],
  native: ['', "write MessagePack's and CBOR's own types instead of tags"],
  tags: ['', "write the shape's tags, also if the input has them"],
  guess: ['', 'find the numbers, booleans, dates, times and missing values in the whole input'],
  'json-schema': ['', 'print a JSON Schema: of the files, or with no files, of --shape'],
  round: ['', 'round the numbers that the output cannot hold'],
  indent: ['N', 'spaces per level in JSON and YAML (2)'],
  'map-style': ['keys|pairs', 'how to write Maps with text keys; by default, as they came'],
  schema: repeated('FILE', 'write Avro with this schema instead of deriving one'),
  codec: ['NAME', 'compress Avro: null, deflate, snappy, or zstandard from Node 22.15'],
  profile: ['NAME', 'derive an Avro schema that Spark and the like load (warehouse), or that takes any record (open)'],
  maps: repeated('PATH', 'derive the objects at this path as an Avro map'),
  name: ['NAME', 'the Avro type at the root: its name if derived, or which one of --schema'],
  'round-floats': ['', 'let an Avro float take the nearest number that it holds'],
  utc: ['', 'let an Avro timestamp take a time with an offset, which is lost'],
  'reader-schema': repeated('FILE', 'read Avro as this schema'),
  'writer-schema': repeated('FILE', 'read Avro as bare datums, or as avro-json, that have this schema'),
  'base-types': ['', "take Avro's logical types as their base types, such as long"],
  rescue: ['', 'take the whole blocks of an Avro file that is cut short'],
  lenient: ['', 'take Avro schemas with illegal names or defaults'],
  integers: ['TYPE', 'bigint, or number to take whole numbers as integers'],
  protocol: ['', 'print the whole protocol, as an .avpr file'],
  'import-path': repeated('FOLDER', 'look here too for what Avro IDL imports'),
  confluent: ['SCHEMA', "read Confluent's messages with this schema, or a folder of ID.avsc"],
  paths: ['', "print each value's path before it"],
  type: ['TYPE', 'string, number, boolean, null, json, or a tag such as uint16'],
  document: ['N', 'only the Nth document of the file, from 1'],
  where: repeated('PATH=VALUE', 'only the documents that have this value'),
  follow: ['', 'let YAML aliases take a change to their anchor'],
  'in-place': ['', 'overwrite the file instead of replacing it; not atomic'],
  timeout: ['MS', 'how long to wait for the lock (60000)'],
  strict: ['', 'also report unknown tags, keys that look like tags, and unquoted templates'],
  compatible: ['FILE', 'check that the schema can read data written with this one'],
  shape: ['FILE', 'the types of untagged values: from tmc shape, a JSON Schema or a module'],
  adapters: repeated('MODULE', 'load the adapters and formats that a module exports'),
  encoding: ['NAME', "the input's code page, such as windows-1252"],
  'yaml-version': ['1.1|1.2', 'with 1.1, yes is true and 0644 is octal, as in PyYAML'],
  'raw-strings': ['', 'read MessagePack strings that are not UTF-8 as bytes'],
  delimiter: ['CHAR', "the character between a table's cells, if its header does not say"],
  decimal: ['MARK', "the decimal mark of a table's numbers: a point or a comma"],
  thousands: ['MARK', 'the mark between the thousands of numbers, such as a comma'],
  missing: repeated('TEXT', 'a text that stands for a missing value, such as NA'),
  'date-format': ['PATTERN', 'how dates are written, such as DD/MM/YYYY'],
  'time-zone': ['ZONE', 'the zone of times that have no offset, such as UTC or Europe/Oslo'],
  'no-quotes': ['', 'take a quote in a table as a character like any other'],
  escape: ['CHAR', 'a backslash, if one stands before each quote inside a cell'],
  comment: ['TEXT', "what starts a table's lines of comment, such as #"],
  names: ['A,B', 'the names of the columns, for a table that has no header'],
  'unique-names': ['', "number a table's repeated names, and name its unnamed columns"],
  'no-escape-formulas': ['', 'neither add nor drop the apostrophe before a cell such as =1+1'],
  'skip-lines': ['N', "the lines to pass over before a table's header"],
  ragged: ['', "let a table's rows end early"],
  columns: ['A,B', "a table's first columns, as its header spells them"],
  separator: ['TEXT', 'the text between a key and its tag (|)'],
  'max-bytes': ['N', 'the limit on the size of a document or record'],
  'max-depth': ['N', 'the limit on nesting'],
  'max-digits': ['N', 'the limit on the digits of a number'],
} as const;

/** The name of an option. */
export type OptionName = keyof typeof OPTIONS;

type ValueOf<Row extends readonly string[]> = Row[2] extends 'repeated'
  ? readonly string[]
  : Row[0] extends ''
    ? boolean
    : string;

/** The options that were given, each with the type that its row in `OPTIONS` implies. */
export type Flags = { readonly [Name in OptionName]?: ValueOf<(typeof OPTIONS)[Name]> };

/** The options that every command takes. */
export const SHARED: readonly OptionName[] = [
  'from',
  'shape',
  'adapters',
  'encoding',
  'yaml-version',
  'raw-strings',
  'delimiter',
  'decimal',
  'thousands',
  'missing',
  'date-format',
  'time-zone',
  'no-quotes',
  'escape',
  'comment',
  'names',
  'unique-names',
  'no-escape-formulas',
  'skip-lines',
  'ragged',
  'separator',
  'integers',
  'max-bytes',
  'max-depth',
  'max-digits',
];
/** The options of a command that reads Avro. */
export const READING = ['reader-schema', 'writer-schema', 'base-types', 'lenient'] as const;
/** The options of a command that derives a schema. */
export const DERIVING = ['profile', 'maps', 'name'] as const;
/** The options of a command that writes with a schema. */
export const WRITING = [...DERIVING, 'round-floats', 'utc'] as const;
