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
