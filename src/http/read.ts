import { parse } from 'content-type';
import { type BuiltinFormat, isStreamed } from '../builtin-format.ts';
import { CodecError, fail, relocate } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { validate } from '../core/standard-schema.ts';
import {
  checkBodySize,
  collect,
  compressionOf,
  inflate,
  type Transcoder,
  transcoderFor,
  withClientStatus,
} from './body.ts';
import { readerFor } from './codecs.ts';
import { findMedia, type Media, refuseType } from './media-types.ts';
import { type AnyRequest, type Message, toMessage } from './message.ts';
import { type Settings, schemaOf, toSettings } from './options.ts';

/** The statuses of responses that never have a body (RFC 9110, section 15). */
export const BODILESS: ReadonlySet<unknown> = new Set([204, 205, 304]);

interface Content extends Media {
  readonly transcode: Transcoder | undefined;
}

/** Reads the body of a request or response as one value. */
export function readBody<T>(preset: Preset, source: AnyRequest | Response, options?: object): Promise<T> {
  const settings = toSettings<T>(preset, options);
  return readValue(toMessage(source), settings);
}

/** Reads a message's body as one value. */
export async function readValue<T>(message: Message, settings: Settings<T>): Promise<T> {
  if (BODILESS.has(message.status)) return validated(undefined, settings);
  const content = contentOf(message, settings.formats);
  if (content.isSequence) {
    const reason = `Expected one document, not the stream ${content.mediaType}, which is for readStream`;
    fail('unsupported-format', reason, { status: 415 });
  }
  return validated(await readDocument(message, content, settings), settings, content.format);
}

/** Reads the records of a streamed request or response as they arrive. */
export async function* readStream<T>(
  preset: Preset,
  source: AnyRequest | Response,
  options?: object,
): AsyncGenerator<T, void, undefined> {
  const settings = toSettings<T>(preset, options);
  const message = toMessage(source);
  if (BODILESS.has(message.status)) return;
  const content = contentOf(message, settings.formats);
  const { format, isSequence, transcode } = content;
  if (!isSequence && !isStreamed(format) && !format.rows) {
    return yield await validated(await readDocument(message, content, settings), settings, format);
  }
  // Node's DecompressionStream runs far ahead of a slow reader, so nothing would bound the memory.
  compressionOf(message, false);
  const codec = readerFor(format, settings);
  const chunks = message.chunks();
  let record = 0;
  try {
    for await (const value of codec.decodeStream(transcode ? transcoded(chunks, transcode) : chunks)) {
      record++;
      yield await validated(value, settings, format);
    }
  } catch (error) {
    throw withClientStatus(
      error instanceof CodecError && error.code === 'validation' ? relocate(error, { record }) : error,
    );
  }
}

/** What the headers say that the body is. A refusal leaves the body unread, for the caller to look at. */
function contentOf(message: Message, formats: readonly BuiltinFormat[]): Content {
  const { type, parameters } = parse(message.header('content-type'));
  const where = message.status ? ` in a response with status ${message.status}` : '';
  const media = findMedia(type, formats) ?? refuseType(type, formats, where, 415);
  return { ...media, transcode: media.format.binary ? undefined : transcoderFor(parameters.charset) };
}

async function readDocument(message: Message, { format, transcode }: Content, settings: Settings): Promise<unknown> {
  const { maxBytes } = settings;
  const compression = compressionOf(message, true);
  const codec = readerFor(format, settings);
  // Content-Length may be absent or wrong, so `collect` counts too. A response is never refused by that header
  // alone, since its connection is freed only when reading starts and stops.
  if (!message.status) checkBodySize(Number(message.header('content-length')), maxBytes);
  const chunks = message.chunks();
  try {
    const sent = await collect(chunks, maxBytes);
    const bytes = compression && sent.length ? await inflate(sent, compression, maxBytes) : sent;
    if (!bytes.length && !format.mayBeEmpty) fail('truncated', 'The body is empty');
    return codec.decode(transcode ? transcode(bytes) + transcode() : bytes);
  } catch (error) {
    throw withClientStatus(error);
  }
}

async function* transcoded(chunks: AsyncIterable<Uint8Array>, transcode: Transcoder): AsyncGenerator<string, void> {
  for await (const chunk of chunks) yield transcode(chunk);
  yield transcode();
}

/** Checks a value that was read against the option `schema`, or the shape's. */
export async function validated<T>(value: unknown, settings: Settings<T>, format?: BuiltinFormat): Promise<T> {
  const schema = schemaOf(settings, format);
  try {
    return schema ? await validate(value, schema) : (value as T);
  } catch (error) {
    throw withClientStatus(error);
  }
}
