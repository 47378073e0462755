import type { BuiltinFormat } from '../../builtin-format.ts';
import { type Dialect, operationsOf } from '../../bytes/dialect.ts';
import { decodeUtf8 } from '../../bytes/io/utf8.ts';
import type { Head } from '../../bytes/items/heads.ts';
import { INSTANCE } from '../../core/limits/budget.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Choices } from '../../node/capability.ts';
import { extensionType, MsgpackReader, MsgpackWriter } from './extensions.ts';
import { MSGPACK_HEADS } from './heads.ts';
import { toNative } from './native.ts';

/** Before 2013, MessagePack had one type for text and bytes. Fluentd and others still write both as strings. */
class RawReader extends MsgpackReader {
  protected override text(head: Head): Node {
    const { input, rules } = this;
    const bytes = input.view(input.length(head));
    const text = decodeUtf8(bytes, 0, bytes.length);
    // Each invalid string makes `TextDecoder` throw an error, which is slow.
    if (text === undefined) rules.budget.spend(INSTANCE * 16);
    return text ?? new Uint8Array(bytes);
  }
}

/** MessagePack's parts for the code that it shares with CBOR. */
export function dialectOf({ rawStrings }: Choices = {}): Dialect {
  return { heads: MSGPACK_HEADS, Reader: rawStrings ? RawReader : MsgpackReader, Writer: MsgpackWriter, toNative };
}

/** MessagePack, without its fast paths. */
export function msgpackFormat(dialect: Dialect): BuiltinFormat<Uint8Array> {
  return {
    name: 'msgpack',
    mediaTypes: ['application/msgpack', 'application/vnd.msgpack', 'application/x-msgpack'],
    extensions: ['.msgpack', '.mpk'],
    ...operationsOf(dialect),
    native: {
      bytes: true,
      // A small bigint would come back as a number.
      number: (value) =>
        typeof value === 'number' ||
        (value >= -(2n ** 63n) && value < 2n ** 64n && !Number.isSafeInteger(Number(value))),
      box: (tag, payload) => ArrayBuffer.isView(payload) && extensionType(tag) !== undefined,
    },
  };
}
