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
