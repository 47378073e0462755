import { CodecError, relocate } from '../../core/errors/error.ts';
import { toBytes } from '../../core/text/text.ts';
import { INDEFINITE, Kind, kindOfHead } from '../items/heads.ts';
import { ItemReader } from '../items/item-reader.ts';
import type { Setup } from './setup.ts';
import type { Token, TokenReader } from './token.ts';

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
    peek,
    next() {
      const token = peek();
      const kind = token?.kind ?? 'break';
      offset = kind === 'list' || kind === 'map' || kind === 'tag' || kind === 'break' ? input.position : endOfValue();
      return token;
    },
    skip() {
      const start = offset;
      offset = endOfValue();
      return { start, end: offset };
    },
    read<T>() {
      const end = endOfValue();
      try {
        const value = codec.decode<T>(input.bytes.subarray(offset, end));
        offset = end;
        return value;
      } catch (error) {
        throw error instanceof CodecError ? relocate(error, { offset: offset + (error.offset ?? 0) }) : error;
      }
    },
  };
}
