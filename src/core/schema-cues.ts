/** The cues of errors in formats that have schemas. */
export type SchemaCue =
  | 'bare-datum'
  | 'base-types'
  | 'branch'
  | 'bytes-value'
  | 'container'
  | 'logical-value'
  | 'round-floats'
  | 'strict-schema'
  | 'utc';
