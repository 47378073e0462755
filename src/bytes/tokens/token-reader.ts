import { CodecError, relocate } from '../../core/errors/error.ts';
import { fromCaller } from '../../core/errors/trace.ts';
import { toBytes } from '../../core/text/text.ts';
import { INDEFINITE, Kind, kindOfHead } from '../items/heads.ts';
import { ItemReader } from '../items/item-reader.ts';
import type { Setup } from './setup.ts';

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

/** By `Kind`. */
// biome-ignore format: a word list
const NAMES = [undefined, 'integer', 'integer', 'integer', 'float', 'null', 'boolean', 'boolean', 'string', 'bytes', 'list', 'map',
  'extension', 'tag', 'simple', 'break'] as const;

/** Reads the head of an item. */
function readToken(input: ItemReader): Token {
  const offset = input.position;
  const head = input.head();
  const type = kindOfHead(head);
  const kind = NAMES[type] ?? input.refuseHead(offset);
  if (type < Kind.Text || type === Kind.Break) return { kind, offset };
  if (type > Kind.Extension) return { kind, offset, number: input.unsigned(head) };
  const length = input.length(head);
  if (type === Kind.Extension) return { kind, offset, length, number: (input.uint8() << 24) >> 24 };
  return { kind, offset, length: length === INDEFINITE ? Infinity : length };
}

/** Makes a token reader for some bytes, which may hold several documents. */
export function readTokens(data: unknown, { partCodec, heads, skipper }: Setup): TokenReader {
  const input = new ItemReader(toBytes(data), heads);
  let offset = 0;

  // `method` is where an error's trace starts. Wrapping each method in `traced` would slow every token down.
  function nextToken(method: () => unknown): Token | undefined {
    input.position = offset;
    try {
      return input.remaining ? readToken(input) : undefined;
    } catch (error) {
      throw fromCaller(error, method);
    }
  }
  function endOfValue(method: () => unknown): number {
    input.position = offset;
    try {
      skipper.skip(input);
    } catch (error) {
      throw fromCaller(error, method);
    }
    return input.position;
  }

  function peek(): Token | undefined {
    return nextToken(peek);
  }
  function next(): Token | undefined {
    const token = nextToken(next);
    const kind = token?.kind ?? 'break';
    const isHeadOnly = kind === 'list' || kind === 'map' || kind === 'tag' || kind === 'break';
    offset = isHeadOnly ? input.position : endOfValue(next);
    return token;
  }
  function skip(): { start: number; end: number } {
    const start = offset;
    offset = endOfValue(skip);
    return { start, end: offset };
  }
  function read<T>(): T {
    const end = endOfValue(read);
    try {
      const value = partCodec.decode<T>(input.bytes.subarray(offset, end));
      offset = end;
      return value;
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      throw fromCaller(relocate(error, { offset: offset + (error.offset ?? 0) }), read);
    }
  }
  return {
    get offset() {
      return offset;
    },
    peek,
    next,
    skip,
    read,
  };
}
