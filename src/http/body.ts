import { quote } from '../core/errors/describe.ts';
import { CodecError, fail, type Reason, relocate } from '../core/errors/error.ts';
import { iterate, type Source } from '../core/streams/sources.ts';
import type { Message } from './message.ts';

const CODINGS = new Map<string, 'gzip' | 'deflate'>([
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
  ['deflate', 'deflate'],
]);

/** Refuses a size past the limit. */
export function checkBodySize(size: number, maxBytes: number): void {
  if (size > maxBytes) fail('limit', `The body exceeds maxBytes (${maxBytes})`, { status: 413, limit: 'maxBytes' });
}

/** Adds a status to an error that the sender's input caused: 413 past `maxBytes`, and otherwise 400. */
export function withClientStatus(error: unknown): unknown {
  if (!(error instanceof CodecError) || error.code === 'invalid-option') return error;
  // A schema refuses input with a list of issues. A schema that throws is the server's bug, and its text may be private.
  if (error.code === 'validation' && !Array.isArray(error.cause)) return error;
  return relocate(error, { status: error.limit === 'maxBytes' ? 413 : 400 });
}

/** The compression of a message's body, if it has any. One that is unknown, or not `allowed`, is refused. */
export function compressionOf(message: Message, allowed: boolean): 'gzip' | 'deflate' | undefined {
  const coding = message.coding.trim().toLowerCase();
  if (coding === '' || coding === 'identity') return undefined;
  const known = allowed ? CODINGS.get(coding) : undefined;
  const reason: Reason = [
    `Cannot read the Content-Encoding ${quote(coding)}`,
    `use ${allowed ? 'gzip, deflate or ' : ''}none`,
  ];
  return known ?? fail('unsupported-format', reason, { status: 415 });
}

/** Joins chunks, and stops reading as soon as they pass the limit. */
export async function collect(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array<ArrayBuffer>> {
  // The chunks go into one growing buffer, since a list of one-byte chunks would take a hundred times the limit.
  let whole = new Uint8Array();
  let size = 0;
  for await (const chunk of chunks) {
    const end = size + chunk.length;
    checkBodySize(end, maxBytes);
    if (end > whole.length) {
      const held = whole;
      whole = new Uint8Array(Math.max(end, size * 2));
      whole.set(held);
    }
    whole.set(chunk, size);
    size = end;
  }
  return whole.subarray(0, size);
}

/** Inflates a body, and stops as soon as the result passes the limit. */
export async function inflate(
  bytes: Uint8Array<ArrayBuffer>,
  compression: 'gzip' | 'deflate',
  maxBytes: number,
): Promise<Uint8Array> {
  let start = 0;
  // A browser inflates a whole piece before it hands on any of it, so the pieces are small.
  const pieces = new ReadableStream<Uint8Array<ArrayBuffer>>({
    pull(controller) {
      controller.enqueue(bytes.subarray(start, start + 4096));
      start += 4096;
      if (start >= bytes.length) controller.close();
    },
  });
  try {
    const inflated = pieces.pipeThrough<Uint8Array>(new DecompressionStream(compression));
    return await collect(iterate(inflated as Source<Uint8Array>), maxBytes);
  } catch (error) {
    const { code, cause } = error as CodecError;
    if (code === 'limit') throw error;
    return fail('encoding', `The body is not valid ${compression}, as its Content-Encoding says`, { cause });
  }
}

/** Turns a body's bytes into text, piece by piece. Called without bytes, it ends the text. */
export type Transcoder = (bytes?: Uint8Array) => string;

/** A decoder for a charset, unless the codec reads it unaided: UTF-8, its subset ASCII, and UTF-16 with a BOM. */
export function transcoderFor(charset: string | undefined): Transcoder | undefined {
  if (!charset || /^(utf-?8|utf-16|(us-)?ascii)$/i.test(charset)) return undefined;
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(charset, { fatal: true });
  } catch {
    return fail('unsupported-format', [`Cannot read the charset ${quote(charset)}`, 'use UTF-8'], { status: 415 });
  }
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: !!bytes });
    } catch (cause) {
      return fail('encoding', `The body is not valid ${quote(charset)}, as its Content-Type says`, { cause });
    }
  };
}
