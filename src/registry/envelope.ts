import { describe } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { kindOf } from '../core/realm.ts';
import { concat, toBytes } from '../core/text.ts';
import { isInt31 } from './arguments.ts';
import type { Envelope } from './registry.ts';

const PREFIX = 5;

/** Confluent's wire format: a zero byte, the id as a big-endian 32-bit integer, and the datum. */
export const confluentEnvelope: Envelope<number, Uint8Array<ArrayBuffer>> = {
  rawBytes: true,
  wrap(id, datum) {
    if (!isInt31(id)) fail('registry', `The wire format has no room for the schema id ${describe(id)}`);
    return concat([Uint8Array.of(0, id >> 24, id >> 16, id >> 8, id), datum]) as Uint8Array<ArrayBuffer>;
  },
  unwrap(message) {
    const bytes = toMessageBytes(message);
    if (bytes[0]) {
      const reason = `The message starts with the magic byte ${bytes[0]}, not 0, so it is not in Confluent's wire format`;
      fail('syntax', reason, { offset: 0 });
    }
    if (bytes.length < PREFIX)
      fail('truncated', 'The message ends before its schema id does', { offset: bytes.length });
    const id = new DataView(bytes.buffer, bytes.byteOffset).getInt32(1);
    if (id < 0) fail('syntax', `The message has the negative schema id ${id}`, { offset: 1 });
    return { id, datum: bytes.subarray(PREFIX), offset: PREFIX };
  },
};

/** Views a message as bytes. Text is not quoted in the error, since it may be anyone's data. */
export function toMessageBytes(message: unknown): Uint8Array {
  if (!ArrayBuffer.isView(message) && kindOf(message) !== 'ArrayBuffer') {
    fail('invalid-value', `A message must be bytes, not ${typeof message === 'string' ? 'text' : describe(message)}`);
  }
  return toBytes(message);
}
