import { CodecError, relocate } from '../../core/errors/error.ts';
import { traced } from '../../core/errors/trace.ts';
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
export function readTokens(data: unknown, { codec, heads, skipper }: Setup): TokenReader {
  const input = new ItemReader(toBytes(data), heads);
  let offset = 0;

  function peek(): Token | undefined {
    input.position = offset;
    return input.remaining ? readToken(input) : undefined;
  }
  function endOfValue(): number {
    input.position = offset;
    skipper.skip(input);
    return input.position;
  }
  return {
    get offset() {
      return offset;
    },
    peek: tracedMethod(peek),
    next: tracedMethod(() => {
      const token = peek();
      const kind = token?.kind ?? 'break';
      offset = kind === 'list' || kind === 'map' || kind === 'tag' || kind === 'break' ? input.position : endOfValue();
      return token;
    }),
    skip: tracedMethod(() => {
      const start = offset;
      offset = endOfValue();
      return { start, end: offset };
    }),
    read: tracedMethod(() => {
      const end = endOfValue();
      try {
        const value = codec.decode(input.bytes.subarray(offset, end));
        offset = end;
        return value;
      } catch (error) {
        throw error instanceof CodecError ? relocate(error, { offset: offset + (error.offset ?? 0) }) : error;
      }
    }) as TokenReader['read'],
  };
}

function tracedMethod<T>(body: () => T): () => T {
  const method = (): T => traced(method, body);
  return method;
}
