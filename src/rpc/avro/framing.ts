import { ByteReader } from '../../bytes/io/reader.ts';

/** What the specification calls requests and responses over HTTP. */
export const MEDIA_TYPE = 'avro/binary';

/** Frames a message: as one buffer after its length, and then the empty buffer that ends every message. */
export function frame(...pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const framed = new Uint8Array(size + 8);
  new DataView(framed.buffer).setUint32(0, size);
  let at = 4;
  for (const piece of pieces) {
    framed.set(piece, at);
    at += piece.length;
  }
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
