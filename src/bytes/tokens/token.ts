/** The start of a value in MessagePack or CBOR. The last three kinds are CBOR's alone, and `extension` MessagePack's. */
export interface Token {
  /** What starts here. A `break` ends a list or map of indefinite length. */
  readonly kind:
    | 'null'
    | 'boolean'
    | 'integer'
    | 'float'
    | 'string'
    | 'bytes'
    | 'list'
    | 'map'
    | 'extension'
    | 'tag'
    | 'simple'
    | 'break';
  /** The index of its first byte. */
  readonly offset: number;
  /** A list's items, a map's entries, or the bytes of a string, of bytes or of an extension. `Infinity` until a break. */
  readonly length?: number;
  /** The number of an extension, a tag or a simple value. A tag's is a bigint beyond 2^53. */
  readonly number?: number | bigint;
}

/** Reads MessagePack or CBOR a value at a time. After an error, it stands where it stood. */
export interface TokenReader {
  /** The index of the next byte. */
  readonly offset: number;
  /** Gives the next token without moving, or `undefined` at the end of the input. */
  peek(): Token | undefined;
  /** Gives the next token and moves on: into a list, map or tag, and past anything else. */
  next(): Token | undefined;
  /** Moves past the next value and all that it holds, and gives its first byte's index and the one after its last. */
  skip(): { readonly start: number; readonly end: number };
  /** Reads the next value as a document of its own. `T` is taken on trust. */
  read<T = unknown>(): T;
}
