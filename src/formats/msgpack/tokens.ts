import { queryBytes } from '../../bytes/tokens/query.ts';
import { type Setup, setupFor } from '../../bytes/tokens/setup.ts';
import { readTokens, type TokenReader } from '../../bytes/tokens/token-reader.ts';
import type { Codec } from '../../core/codec.ts';
import { traced } from '../../core/errors/trace.ts';
import { dialectOf, msgpackFormat } from './index.ts';
import { msgpackTimes } from './native.ts';

export type { Token, TokenReader } from '../../bytes/tokens/token-reader.ts';

const setupOf = (codec?: Codec): Setup => setupFor(codec, dialectOf(), msgpackTimes, msgpackFormat);

/**
 * Reads MessagePack a token at a time. `codec` reads the values. Default: that of `/core`, which has no `Decimal`.
 * @example createTokenReader(Uint8Array.of(0x92, 1, 2)).next(); // { kind: 'list', offset: 0, length: 2 }
 */
export function createTokenReader(data: Uint8Array | ArrayBuffer, codec?: Codec): TokenReader {
  return traced(createTokenReader, () => readTokens(data, setupOf(codec)));
}

/**
 * Every value that a path finds in a MessagePack document, without decoding the rest. `codec` reads the values.
 * Default: that of `/core`, which has no `Decimal`. `T` is taken on trust.
 * @example query(createCodec({ format: 'msgpack' }).encode({ users: [{ name: 'Ann' }] }), 'users[0].name'); // ['Ann']
 */
export function query<T = unknown>(data: Uint8Array | ArrayBuffer, path: string, codec?: Codec): T[] {
  return traced(query, () => queryBytes<T>(data, path, setupOf(codec)));
}
