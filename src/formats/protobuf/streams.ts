import type { BuiltinFormat } from '../../builtin-format.ts';
import { PrefixSplitter } from '../../bytes/io/prefix-splitter.ts';
import { recordDecoder } from '../../core/codec.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import type { Direct } from '../../core/format/codec-format.ts';
import type { Streams } from '../../core/format/format.ts';
import type { Rules } from '../../core/rules.ts';
import { readRecords } from '../../core/streams/records.ts';
import { WireReader } from './wire.ts';

/** A message follows its length as a varint. A varint past ten bytes is cut off there, so that decoding reports it. */
class DelimitedSplitter extends PrefixSplitter {
  protected addByte(byte: number, index: number): number {
    this.length += (byte & 127) * 128 ** index;
    this.checkLength();
    return byte < 128 || index === 9 ? this.length : -1;
  }
}

function frame(message: Uint8Array): Uint8Array {
  const prefix: number[] = [];
  let rest = message.length;
  for (; rest > 127; rest >>>= 7) prefix.push((rest & 127) | 128);
  const record = new Uint8Array(prefix.push(rest) + message.length);
  record.set(prefix);
  record.set(message, prefix.length);
  return record;
}

/** The message in a record, without its length. */
export function unframe(record: Uint8Array): Uint8Array {
  const input = new WireReader(record);
  const end = input.endOfPart(record.length);
  return input.view(end - input.position);
}

/** Messages with their lengths before them, as Java's `writeDelimitedTo` and Go's `protodelim` write them. */
export const delimited: Streams<Uint8Array> = {
  splitter: ({ limits }) => new DelimitedSplitter(limits),
  frame,
  mediaTypes: ['application/x-protobuf-delimited'],
  extensions: ['.protodelim'],
};

/** Reads a delimited stream. It takes each record's length off first, since `read` would take that for a field. */
export function streamDecoder(
  format: BuiltinFormat,
  rules: Rules,
  plain: (message: Uint8Array) => unknown,
): Direct<Uint8Array>['decodeStream'] {
  const decode = recordDecoder(format, rules, plain);
  function decodeRecord(record: string | Uint8Array): unknown {
    const message = unframe(record as Uint8Array);
    try {
      return decode(message);
    } catch (error) {
      if (!(error instanceof CodecError) || error.offset === undefined) throw error;
      throw relocate(error, { offset: error.offset + record.length - message.length });
    }
  }
  return (chunks) => readRecords(chunks, format, rules, decodeRecord);
}
