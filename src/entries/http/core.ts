// The functions of `/http`, with no format but JSON and those that the caller passes, and with no `Decimal`.

import { coreAdapters } from '../../../adapters/dependency-free.ts';
import type { Codec } from '../../core/codec.ts';
import type { Preset } from '../../core/preset.ts';
import type { StandardSchema } from '../../core/standard-schema.ts';
import { jsonLinesFormat } from '../../formats/json/lines.ts';
import * as broker from '../../http/broker.ts';
import * as client from '../../http/client.ts';
import type { NodeResponse } from '../../http/connection.ts';
import type { FastifyReply } from '../../http/fastify.ts';
import type { AnyRequest } from '../../http/message.ts';
import { type Accept, negotiate as choose, type OwnChoice } from '../../http/negotiate.ts';
import { type OwnHttpOptions, toSettings } from '../../http/options.ts';
import * as read from '../../http/read.ts';
import { type HonoContext, respond as makeResponse } from '../../http/respond.ts';
import { send as write } from '../../http/send.ts';
import * as param from '../../http/url-param.ts';

export type { EncodedMessage } from '../../http/broker.ts';
export { publicView } from '../../http/view.ts';

const JSON_ONLY: Preset = { formats: { json: jsonLinesFormat }, builtins: coreAdapters };

/** The options of these functions, with those of `createCodec` beside them. `T` is what `schema` gives. */
export interface HttpOptions<T = unknown> extends OwnHttpOptions<T, 'json'> {}

/** The options of `fetchValue`. */
export interface FetchOptions<T = unknown> extends HttpOptions<T>, client.RequestOptions {}

/** What `negotiate` chose. */
export interface Choice extends OwnChoice<'json'> {}

/** What the functions that read take: options, or a schema or a codec alone. */
type ReadOptions<T> = HttpOptions<T> | StandardSchema<T> | Codec;

/** Reads the body of a request or response, in the format that its Content-Type names. */
export function readBody<T = unknown>(source: AnyRequest | Response, options?: ReadOptions<T>): Promise<T> {
  return read.readBody(source, options, JSON_ONLY);
}

/** Reads the records of a streamed request or response as they arrive. */
export function readStream<T = unknown>(
  source: AnyRequest | Response,
  options?: ReadOptions<T>,
): AsyncGenerator<T, void, undefined> {
  return read.readStream(source, options, JSON_ONLY);
}

/** Makes a `Response` that holds a value in the format that the request prefers, or has status 406. */
export function respond(request: AnyRequest | HonoContext, value: unknown, options?: HttpOptions | Codec): Response {
  return makeResponse(request, value, options, JSON_ONLY);
}

/** Does what `respond` does, on the response of Node or Express or on Fastify's reply. */
export function send(
  request: AnyRequest,
  response: NodeResponse | FastifyReply,
  value: unknown,
  options?: HttpOptions | Codec,
): Promise<void> {
  return write(request, response, value, options, JSON_ONLY);
}

/** Chooses the format that `respond` would write a value in. */
export function negotiate(request: AnyRequest | Accept, options?: HttpOptions | Codec): Choice | undefined {
  return choose(request, toSettings(JSON_ONLY, options));
}

/** Packs a value for a URL, in the first of `formats` and in `alphabet`. Default: JSON, as unpadded base64url. */
export function toUrlParam(value: unknown, options?: HttpOptions | Codec): string {
  return param.toUrlParam(value, toSettings(JSON_ONLY, options));
}

/** Unpacks what `toUrlParam` gave under the same `formats`. */
export function fromUrlParam<T = unknown>(text: string | null | undefined, options?: ReadOptions<T>): T {
  return param.fromUrlParam(text, toSettings<T>(JSON_ONLY, options));
}

/** Sends `body`, if there is one, and gives the value of the reply. A failed status rejects. */
export function fetchValue<T = unknown>(
  url: string | URL,
  options?: FetchOptions<T> | StandardSchema<T> | Codec,
): Promise<T> {
  return client.fetchValue(url, options, JSON_ONLY);
}

/** Turns a value into a body and a content type for any broker, in the first of `formats`. Default: JSON. */
export function encodeMessage(value: unknown, options?: HttpOptions | Codec): broker.EncodedMessage {
  return broker.encodeMessage(value, toSettings(JSON_ONLY, options));
}

/** Reads a message in the format that its content type names. With no content type, `formats` must hold only one. */
export function decodeMessage<T = unknown>(
  body: Uint8Array | string,
  contentType: broker.ContentType,
  options?: ReadOptions<T>,
): T {
  return broker.decodeMessage(body, contentType, toSettings<T>(JSON_ONLY, options));
}
