import { ByteReader } from '../../bytes/io/reader.ts';
import { DEFAULT_LIMITS } from '../../core/limits/limits.ts';
import { concat } from '../../core/text/text.ts';
import type { Type } from '../../formats/avro/schema/types.ts';
import type { Input } from '../../formats/avro/wire/input.ts';
import { Output } from '../../formats/avro/wire/output.ts';
import { skipValue } from '../../formats/avro/wire/skip.ts';

// The records HandshakeRequest and HandshakeResponse of the specification, in which each optional field is a union
// that starts with null.

const MATCHES = ['BOTH', 'CLIENT', 'NONE'] as const;
const HASH_SIZE = 16;
const METADATA: Type = { kind: 'map', attributes: {}, items: { kind: 'bytes', attributes: {} } };

/** What a client says before each call. */
interface HandshakeRequest {
  readonly clientHash: Uint8Array;
  readonly clientProtocol: string | undefined;
  readonly serverHash: Uint8Array;
}

/** What a server says before each response. With `NONE` it does not know the client's protocol, and has run nothing. */
interface HandshakeResponse {
  readonly match: (typeof MATCHES)[number];
  readonly serverProtocol?: string | undefined;
  readonly serverHash?: Uint8Array | undefined;
}

/** The bytes of some parts that no schema of the user's describes. */
export function bytesOf(write: (output: Output) => void): Uint8Array {
  const output = new Output(DEFAULT_LIMITS);
  write(output);
  return output.finish();
}

/** A zero, which is an empty map or a union's first branch, and then a string. */
export function zeroThenText(text: string): Uint8Array {
  return bytesOf((output) => {
    output.long(0);
    output.string(text);
  });
}

/** Steps over the metadata of a handshake, a request or a response. */
export function skipMetadata(input: Input): void {
  skipValue(input, METADATA);
}

const optional = <T>(input: Input, read: () => T): T | undefined => (input.index(2) ? read() : undefined);

function writeText(output: Output, text: string | undefined): void {
  output.long(Number(text !== undefined));
  if (text !== undefined) output.string(text);
}

/** The bytes of a client's handshake. */
export function writeRequest({ clientHash, clientProtocol, serverHash }: HandshakeRequest): Uint8Array {
  return bytesOf((output) => {
    output.raw(clientHash);
    writeText(output, clientProtocol);
    output.raw(serverHash);
    output.long(0);
  });
}

/** Reads a client's handshake. */
export function readRequest(input: Input): HandshakeRequest {
  const clientHash = input.copy(HASH_SIZE);
  const clientProtocol = optional(input, () => input.string());
  const serverHash = input.copy(HASH_SIZE);
  optional(input, () => skipMetadata(input));
  return { clientHash, clientProtocol, serverHash };
}

/** The bytes of a server's handshake. */
export function writeResponse({ match, serverProtocol, serverHash }: HandshakeResponse): Uint8Array {
  return bytesOf((output) => {
    output.long(MATCHES.indexOf(match));
    writeText(output, serverProtocol);
    output.long(Number(!!serverHash));
    if (serverHash) output.raw(serverHash);
    output.long(0);
  });
}

/** Reads a server's handshake. */
export function readResponse(input: Input): HandshakeResponse {
  const match = MATCHES[input.index(MATCHES.length)] as HandshakeResponse['match'];
  const serverProtocol = optional(input, () => input.string());
  const serverHash = optional(input, () => input.copy(HASH_SIZE));
  optional(input, () => skipMetadata(input));
  return { match, serverProtocol, serverHash };
}

/** What the specification calls requests and responses over HTTP. */
export const MEDIA_TYPE = 'avro/binary';

/** Frames a message: as one buffer after its length, and then the empty buffer that ends every message. */
export function frame(...pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const framed = concat([new Uint8Array(4), ...pieces, new Uint8Array(4)]) as Uint8Array<ArrayBuffer>;
  new DataView(framed.buffer).setUint32(0, framed.length - 8);
  return framed;
}

/** Joins the buffers of a framed message, which must be all of the body. */
export function unframe(body: Uint8Array): Uint8Array {
  const input = new ByteReader(body);
  const message = new Uint8Array(body.length);
  let size = 0;
  for (let length = input.uint32(); length; length = input.uint32()) {
    message.set(input.view(length), size);
    size += length;
  }
  if (input.remaining) input.fail('syntax', 'Found bytes after the end of the framed message');
  return message.subarray(0, size);
}
