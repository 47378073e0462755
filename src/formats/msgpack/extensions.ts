import { type Head, Kind } from '../../bytes/items/heads.ts';
import { timestamp } from '../../bytes/native/scalars.ts';
import { TreeReader } from '../../bytes/tree/tree-reader.ts';
import { TreeWriter } from '../../bytes/tree/tree-writer.ts';
import { CodecError } from '../../core/errors/error.ts';
import { Box, type Literal, type Node } from '../../core/model/tree.ts';
import { FIXEXT, FLOAT_32 } from './heads.ts';
import { TIMESTAMP, timestampBytes } from './native.ts';

/** The type number in a tag such as `msgpack.Ext[5]`. */
export function extensionType(tag: string): number | undefined {
  const type = Number(/^msgpack\.Ext\[(0|-?[1-9]\d*)\]$/.exec(tag)?.[1]);
  return type >= -128 && type <= 127 ? type : undefined;
}

/** Reads an extension as its bytes under a `msgpack.Ext` tag. A timestamp is a time, unless an adapter takes it. */
export class MsgpackReader extends TreeReader {
  protected override text(head: Head): Node {
    try {
      return super.text(head);
    } catch (error) {
      const { code, reason, offset } = error as CodecError;
      if (code !== 'encoding') throw error;
      const advice = 'read it as bytes with msgpack({ rawStrings: true })';
      throw new CodecError(code, [reason, advice], { offset, topic: 'raw-string' });
    }
  }

  protected override special(head: Head, start: number): Node {
    const { input } = this;
    const length = input.length(head);
    const tag = `msgpack.Ext[${(input.uint8() << 24) >> 24}]`;
    if (tag !== TIMESTAMP || this.rules.registry.byTag.has(tag)) return new Box(tag, input.copy(length));

    if (length === 4) return timestamp(input.uint32(), 0, start);
    if (length !== 8 && length !== 12) input.fail('invalid-payload', 'A timestamp has 4, 8 or 12 bytes', start);
    // Timestamp 64 has 30 bits of nanoseconds and 34 of seconds; timestamp 96 has 32 and a signed 64.
    const first = input.uint32();
    const nanoseconds = length === 8 ? first >>> 2 : first;
    const seconds = length === 8 ? (first & 3) * 2 ** 32 + input.uint32() : Number(input.int64());
    if (nanoseconds >= 1e9) input.fail('invalid-payload', 'A timestamp has more than 999999999 nanoseconds', start);
    return timestamp(seconds, nanoseconds, start);
  }
}

/** Writes bytes under a `msgpack.Ext` tag as that extension, and what `toNative` has given. */
export class MsgpackWriter extends TreeWriter {
  protected special({ tag, payload }: Box): void {
    const { output, rules } = this;
    if (tag === 'js.Map') this.pairs(payload as Node[][]);
    else if (tag === 'time.Time') this.#extension(-1, timestampBytes(payload as string));
    else if (tag === 'float32') {
      output.uint8(FLOAT_32);
      output.float32((payload as Literal).value as number);
    }
    // As an extension, this would come back as a time.
    else if (tag === TIMESTAMP && !rules.registry.byTag.has(tag)) this.map(rules.keys.box(tag, payload));
    else this.#extension(extensionType(tag) as number, payload as Uint8Array);
  }

  #extension(type: number, bytes: Uint8Array): void {
    const { output } = this;
    const fixed = [1, 2, 4, 8, 16].indexOf(bytes.length);
    if (fixed < 0) output.head(Kind.Extension, bytes.length);
    else output.uint8(FIXEXT + fixed);
    output.uint8(type);
    output.raw(bytes);
  }
}
