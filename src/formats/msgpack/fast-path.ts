import { bindDirect } from '../../bytes/fast-path/bind.ts';
import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { dialect, msgpackFormat } from './index.ts';

/** MessagePack with the fast path for writing too. `/msgpack` does without it, to stay small. */
export const fastMsgpackFormat: BuiltinFormat<Uint8Array> = {
  ...msgpackFormat,
  bind: (rules, plain) => bindDirect(dialect, rules, plain),
};
