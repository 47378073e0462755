import { describe } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import type { Operations } from '../../core/format/codec-format.ts';
import { kindOf } from '../../core/model/objects.ts';
import { concat, toBytes } from '../../core/text/text.ts';
import { toHex } from '../../formats/avro/wire/checksums.ts';
import { isInt31 } from '../arguments.ts';
import type { Envelope } from '../registry.ts';

/** A message taken apart. It names its schema by an id, or else by a GUID. */
export type Unwrapped<Id> = { readonly datum: Uint8Array; readonly offset?: number } & (
  | { readonly id: Id; readonly guid?: undefined }
  | { readonly id?: undefined; readonly guid: string }
);

/** The size of the prefix that starts with each magic byte: 0 has an id, and 1 a GUID. */
const PREFIXES = [5, 17];

/** Confluent's wire format: a zero byte, the id as a big-endian 32-bit integer, and the datum. */
export const confluentEnvelope: Envelope<number, Uint8Array<ArrayBuffer>> = {
  rawBytes: true,
  wrap(id, datum) {
    if (!isInt31(id)) fail('registry', `The wire format has no room for the schema id ${describe(id)}`);
    return concat([Uint8Array.of(0, id >> 24, id >> 16, id >> 8, id), datum]) as Uint8Array<ArrayBuffer>;
  },
  unwrap(message) {
    const parts = split(toMessageBytes(message), 'The message');
    if (parts.guid === undefined) return parts;
    return fail('syntax', `The message has no schema id but the GUID ${parts.guid}, which decode reads`, { offset: 0 });
  },
};

/** Takes apart any of the forms that Confluent's serialisers write. No bytes and no header make a tombstone. */
export function openConfluent(
  message: unknown,
  headers?: Record<string, unknown>,
  key = false,
): Unwrapped<number> | null {
  const bytes = toMessageBytes(message);
  const name = key ? '__key_schema_id' : '__value_schema_id';
  // Of a repeated header, Confluent's readers take the last.
  const header = [headers?.[name]].flat().at(-1);
  if (header == null) return bytes.length ? split(bytes, 'The message') : null;
  const what = `The header ${name}`;
  return { ...split(toMessageBytes(header, what), what), datum: bytes, offset: 0 };
}

function split(bytes: Uint8Array, what: string): Unwrapped<number> {
  const [magic = 0] = bytes;
  const offset = PREFIXES[magic];
  if (!offset) {
    const reason = `${what} starts with the magic byte ${magic}, not 0 or 1, so it is not in Confluent's wire format`;
    fail('syntax', reason, { offset: 0 });
  }
  if (bytes.length < offset) fail('truncated', `${what} ends before its schema id does`, { offset: bytes.length });
  const datum = bytes.subarray(offset);
  if (magic) {
    const hex = toHex(bytes.subarray(1, offset));
    return { guid: hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'), datum, offset };
  }
  const id = new DataView(bytes.buffer, bytes.byteOffset).getInt32(1);
  if (id < 0) fail('syntax', `${what} has the negative schema id ${id}`, { offset: 1 });
  return { id, datum, offset };
}

/** Writes and reads the datums of one schema. */
export interface DatumCodec {
  encode(value: unknown): Uint8Array<ArrayBuffer>;
  /** `offset` is where the datum starts in its message, so that errors count from the message's start. */
  decode(datum: Uint8Array, offset?: number): unknown;
}

/** Adapts an Avro codec to messages. `isRaw` leaves a datum's length out, as Confluent does for the schema `bytes`. */
export function inMessages(codec: Operations<Uint8Array>, isRaw: boolean): DatumCodec {
  return {
    encode(value) {
      const datum = codec.encode(value) as Uint8Array<ArrayBuffer>;
      // The length ends with its first byte below 0x80.
      return isRaw ? datum.subarray(datum.findIndex((byte) => byte < 0x80) + 1) : datum;
    },
    decode(datum, offset = 0) {
      const bytes = isRaw ? withLength(datum) : datum;
      try {
        return codec.decode(bytes);
      } catch (error) {
        if (!(error instanceof CodecError) || error.offset === undefined) throw error;
        throw relocate(error, { offset: offset + Math.max(0, error.offset + datum.length - bytes.length) });
      }
    },
  };
}

/** Puts the length before some bytes, as Avro writes it: doubled, in groups of seven bits. */
function withLength(bytes: Uint8Array): Uint8Array {
  const groups: number[] = [];
  let rest = bytes.length * 2;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) groups.push((rest % 0x80) | 0x80);
  return concat([Uint8Array.of(...groups, rest), bytes]);
}

/** Views a message as bytes. Text is not quoted in the error, since it may be anyone's data. */
export function toMessageBytes(message: unknown, what = 'A message'): Uint8Array {
  if (!ArrayBuffer.isView(message) && kindOf(message) !== 'ArrayBuffer') {
    fail('invalid-value', `${what} must be bytes, not ${typeof message === 'string' ? 'text' : describe(message)}`);
  }
  return toBytes(message);
}
