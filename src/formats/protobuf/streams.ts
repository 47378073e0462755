import type { BuiltinFormat } from '../../builtin-format.ts';
import { recordDecoder } from '../../core/codec.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import type { Direct } from '../../core/format/codec-format.ts';
import type { Splitter, Streams } from '../../core/format/format.ts';
import { type Limits, limitError } from '../../core/limits/limits.ts';
import type { Rules } from '../../core/rules.ts';
import { readRecords } from '../../core/streams/records.ts';
import { WireReader } from './wire.ts';

/** Finds where each record ends by the varint before it. A bad varint ends the record, so that decoding says so. */
class DelimitedSplitter implements Splitter {
  readonly #limits: Limits;
  /** The weight of the length's next byte, or 0 once the length is known. */
  #scale = 1;
  #left = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  scan(chunk: Uint8Array, start: number): number {
    let at = start;
    while (this.#scale) {
      if (at === chunk.length) return -1;
      const byte = chunk[at++] as number;
      this.#left += (byte & 127) * this.#scale;
      this.#scale = byte < 128 || this.#scale === 2 ** 63 ? 0 : this.#scale * 128;
      if (this.#left > this.#limits.maxBytes) {
        throw limitError('The declared length', 'maxBytes', this.#limits, { offset: 0 });
      }
    }
    const end = at + this.#left;
    this.#left = Math.max(end - chunk.length, 0);
    if (this.#left) return -1;
    this.#scale = 1;
    return end;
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

/** Messages with their lengths before them, as Java's `writeDelimitedTo` and Go's `protodelim` write them. */
export const delimited: Streams<Uint8Array> = {
  splitter: ({ limits }) => new DelimitedSplitter(limits),
  frame,
  mediaTypes: ['application/x-protobuf-delimited'],
  extensions: ['.protodelim'],
};

/** Reads such a stream. `read` alone could not, since nothing tells a length from the start of a message. */
export function streamDecoder(
  format: BuiltinFormat,
  rules: Rules,
  plain: (message: Uint8Array) => unknown,
): Direct<Uint8Array>['decodeStream'] {
  const decode = recordDecoder(format, rules, plain);
  function decodeRecord(record: string | Uint8Array): unknown {
    const input = new WireReader(record as Uint8Array);
    const end = input.endOfPart(record.length);
    const { position } = input;
    try {
      return decode(input.view(end - position));
    } catch (error) {
      if (!(error instanceof CodecError) || error.offset === undefined) throw error;
      throw relocate(error, { offset: error.offset + position });
    }
  }
  return (chunks) => readRecords(chunks, format, rules, decodeRecord);
}
