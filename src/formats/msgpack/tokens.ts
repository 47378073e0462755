import type { BuiltinFormat } from '../../builtin-format.ts';
import { withFastPaths } from '../../bytes/fast-path/bind.ts';
import { queryBytes } from '../../bytes/tokens/query.ts';
import { setupFor } from '../../bytes/tokens/setup.ts';
import type { TokenReader } from '../../bytes/tokens/token.ts';
import { readTokens } from '../../bytes/tokens/token-reader.ts';
import type { Codec } from '../../core/codec.ts';
import { MSGPACK_HEADS } from './heads.ts';
import { dialectOf, msgpackFormat } from './index.ts';
import { msgpackTimes } from './times.ts';

export type { Token, TokenReader } from '../../bytes/tokens/token.ts';

const makeFormat = (): BuiltinFormat => withFastPaths(dialectOf(), msgpackTimes, msgpackFormat);

/** Reads MessagePack a token at a time. `codec` reads the values. Default: that of `/core`, which has no `Decimal`. */
export function createTokenReader(data: Uint8Array | ArrayBuffer, codec?: Codec): TokenReader {
  return readTokens(data, setupFor(codec, MSGPACK_HEADS, makeFormat));
}

/**
 * Every value that a path finds in a MessagePack document, without decoding the rest. `codec` reads the values.
 * Default: that of `/core`, which has no `Decimal`. `T` is taken on trust.
 */
export function query<T = unknown>(data: Uint8Array | ArrayBuffer, path: string, codec?: Codec): T[] {
  return queryBytes(data, path, setupFor(codec, MSGPACK_HEADS, makeFormat));
}
