import { type Dialect, operationsOf } from '../../bytes/dialect.ts';
import { bindDecode } from '../../bytes/fast-path/bind-decode.ts';
import type { BuiltinFormat } from '../../core/builtin-format.ts';
import { extensionType, MsgpackReader, MsgpackWriter } from './extensions.ts';
import { MSGPACK_HEADS } from './heads.ts';

/** What tells it from CBOR. */
export const dialect: Dialect = { heads: MSGPACK_HEADS, Reader: MsgpackReader, Writer: MsgpackWriter };

/** MessagePack, with the fast path for reading. */
export const msgpackFormat: BuiltinFormat<Uint8Array> = {
  name: 'msgpack',
  mediaTypes: ['application/msgpack', 'application/vnd.msgpack', 'application/x-msgpack'],
  extensions: ['.msgpack', '.mpk'],
  ...operationsOf(dialect),
  bind: (rules, plain) => bindDecode(dialect, rules, plain),
  native: {
    bytes: true,
    // A small bigint would come back as a number.
    number: (value) =>
      typeof value === 'number' || (value >= -(2n ** 63n) && value < 2n ** 64n && !Number.isSafeInteger(Number(value))),
    box: (tag, payload) => ArrayBuffer.isView(payload) && extensionType(tag) !== undefined,
  },
};
