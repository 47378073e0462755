import type { Codec } from '../core/codec.ts';
import type { StandardSchema } from '../core/standard-schema.ts';
import * as broker from '../http/broker.ts';
import * as client from '../http/client.ts';
import type { NodeResponse } from '../http/connection.ts';
import type { FastifyReply } from '../http/fastify.ts';
import type { AnyRequest } from '../http/message.ts';
import { type Accept, negotiate as choose, type OwnChoice } from '../http/negotiate.ts';
import { type OwnHttpOptions, toSettings } from '../http/options.ts';
import * as read from '../http/read.ts';
import { type HonoContext, respond as makeResponse } from '../http/respond.ts';
import { send as write } from '../http/send.ts';
import * as param from '../http/url-param.ts';
import { type FormatName, NAMED } from './common/named-formats.ts';

export type { EncodedMessage } from '../http/broker.ts';
export { publicView } from '../http/view.ts';

/** The options of these functions, with those of `createCodec` beside them. `T` is what `schema` gives. */
export interface HttpOptions<T = unknown> extends OwnHttpOptions<T, FormatName> {}

/** The options of `fetchValue`. */
export interface FetchOptions<T = unknown> extends HttpOptions<T>, client.RequestOptions {}

/** What `negotiate` chose. */
export interface Choice extends OwnChoice<FormatName> {}

/** What the functions that read take: options, or a schema or a codec alone. */
type ReadOptions<T> = HttpOptions<T> | StandardSchema<T> | Codec;

/**
 * Reads the body of a request or response, in the format that its Content-Type names. A response with status 204,
 * 205 or 304 gives `undefined`. Bad input rejects with a `CodecError` whose `status` is 400, 413 or 415.
 */
export function readBody<T = unknown>(source: AnyRequest | Response, options?: ReadOptions<T>): Promise<T> {
  return read.readBody(source, options, NAMED);
}

/**
 * Reads the records of a streamed request or response as they arrive. `maxBytes` and `schema` apply to each record.
 * A single document counts as one record. Stopping early releases the body.
 */
export function readStream<T = unknown>(
  source: AnyRequest | Response,
  options?: ReadOptions<T>,
): AsyncGenerator<T, void, undefined> {
  return read.readStream(source, options, NAMED);
}

/**
 * Makes a `Response` that holds a value in the format that the request prefers, or has status 406 if none fits.
 * An async iterable or `ReadableStream` is streamed. It throws a `CodecError` if the value cannot be written.
 * Given Hono's context in place of the request, it keeps the status and headers that are set there.
 */
export function respond(request: AnyRequest | HonoContext, value: unknown, options?: HttpOptions | Codec): Response {
  return makeResponse(request, value, options, NAMED);
}

/**
 * Does what `respond` does, on the response of Node or Express or on Fastify's reply, and keeps the status and
 * headers that it already has. It resolves when all is written or the client has left. If a stream fails after
 * its first chunk, the connection is broken off, so that the client cannot take a part for the whole.
 */
export function send(
  request: AnyRequest,
  response: NodeResponse | FastifyReply,
  value: unknown,
  options?: HttpOptions | Codec,
): Promise<void> {
  return write(request, response, value, options, NAMED);
}

/**
 * Chooses the format that `respond` would write a value in, from a request, its `Headers` or its Accept alone. It
 * gives `undefined` where nothing fits.
 */
export function negotiate(request: AnyRequest | Accept, options?: HttpOptions | Codec): Choice | undefined {
  return choose(request, toSettings(NAMED, options));
}

/** Packs a value for a URL, in the first of `formats` and in `alphabet`. Default: JSON, as unpadded base64url. */
export function toUrlParam(value: unknown, options?: HttpOptions | Codec): string {
  return param.toUrlParam(value, toSettings(NAMED, options));
}

/**
 * Unpacks what `toUrlParam` gave under the same options, or standard base64. A missing or bad parameter is a
 * `CodecError` whose `status` is 400, 413 past `maxBytes`, or 414 past `maxLength`.
 */
export function fromUrlParam<T = unknown>(text: string | null | undefined, options?: ReadOptions<T>): T {
  return param.fromUrlParam(text, toSettings<T>(NAMED, options));
}

/**
 * Sends `body`, if there is one, and gives the value of the reply, or `undefined` for an empty one. A status outside
 * 200 to 299 rejects with a `CodecError` whose `code` is `http`, with that `status` and with the reply as `cause`.
 */
export function fetchValue<T = unknown>(
  url: string | URL,
  options?: FetchOptions<T> | StandardSchema<T> | Codec,
): Promise<T> {
  return client.fetchValue(url, options, NAMED);
}

/** Turns a value into a body and a content type for any broker, in the first of `formats`. Default: JSON. */
export function encodeMessage(value: unknown, options?: HttpOptions | Codec): broker.EncodedMessage {
  return broker.encodeMessage(value, toSettings(NAMED, options));
}

/** Reads a message in the format that its content type names. With no content type, `formats` must hold only one. */
export function decodeMessage<T = unknown>(
  body: Uint8Array | string,
  contentType: broker.ContentType,
  options?: ReadOptions<T>,
): T {
  return broker.decodeMessage(body, contentType, toSettings<T>(NAMED, options));
}
