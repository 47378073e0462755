import type { CodecError } from '../../core/errors/error.ts';
import { checkSize, type Limits } from '../../core/limits/limits.ts';
import { concat } from '../../core/text/text.ts';
import type { Type } from '../../formats/avro/schema/types.ts';
import { toError, toFault } from '../../formats/avro/wire/fault.ts';
import { Input } from '../../formats/avro/wire/input.ts';
import { skipValue } from '../../formats/avro/wire/skip.ts';

const LINE_FEED = 10;
/** An unfinished message below this size is parsed again after each chunk. A larger one waits until it has doubled. */
const SMALL = 4096;

/**
 * Reads messages that follow each other, with or without the line break that Kafka's tools print after each. No message
 * starts with one. `typeOf` gives the schema of the message that some bytes start with, and where its datum starts.
 */
export async function* splitMessages(
  chunks: AsyncIterable<Uint8Array>,
  limits: Limits,
  typeOf: (start: Uint8Array) => [Type, number],
  decode: (message: Uint8Array) => unknown,
): AsyncGenerator<unknown, void> {
  let held: Uint8Array[] = [];
  let heldSize = 0;
  let awaited = 0;
  let offset = 0;
  let record = 1;

  /** The length of the first message, or 0 if more must come. */
  function measure(bytes: Uint8Array, isLast: boolean): number {
    try {
      const [type, start] = typeOf(bytes);
      const input = new Input(bytes, limits, start);
      skipValue(input, type);
      return input.position;
    } catch (error) {
      if (isLast || toFault(error).code !== 'truncated') throw error;
      checkSize(bytes, limits);
      return 0;
    }
  }

  function* drain(isLast: boolean): Generator<unknown, void> {
    let bytes = concat(held);
    while (bytes.length) {
      let length = 1;
      if (bytes[0] !== LINE_FEED) {
        let value: unknown;
        try {
          length = measure(bytes, isLast);
          if (!length) break;
          value = decode(bytes.subarray(0, length));
        } catch (error) {
          throw toError(error, { record, offset: offset + (toFault(error).details.offset ?? 0) });
        }
        yield value;
        record++;
      }
      bytes = bytes.subarray(length);
      offset += length;
    }
    [held, heldSize] = [[bytes], bytes.length];
    awaited = heldSize < SMALL ? 0 : Math.min(heldSize * 2, limits.maxBytes + 1);
  }

  try {
    for await (const chunk of chunks) {
      // The source may use a chunk's memory again for the next.
      held.push(new Uint8Array(chunk));
      heldSize += chunk.length;
      if (heldSize >= awaited) yield* drain(false);
    }
  } catch (error) {
    // As in every format, the records before a failure reach the reader.
    if ((error as CodecError).code === 'io') yield* drain(false);
    throw error;
  }
  yield* drain(true);
}
