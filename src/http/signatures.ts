// The types of the functions that `/http` and `/http/core` share. `Name` is the names that an entry point has for formats.
// Both entry points export these types, since a program's own declaration files may have to name them.
// biome-ignore-all lint/style/useShorthandFunctionType: at a call, editors show the comment of a call signature
import type { Codec, Giving, Taking } from '../core/codec.ts';
import type { Gives, Known, Takes } from '../core/shaper.ts';
import type { StandardSchema } from '../core/standard-schema.ts';
import type { ContentType, EncodedMessage } from './broker.ts';
import type { RequestOptions } from './client.ts';
import type { NodeResponse } from './connection.ts';
import type { FastifyReply } from './fastify.ts';
import type { AnyRequest } from './message.ts';
import type { Accept } from './negotiate.ts';
import type { BaseHttpOptions } from './options.ts';
import type { HonoContext } from './respond.ts';

type Options<Name> = BaseHttpOptions<unknown, Name> | Codec;
type ReadOptions<T, Name, More = unknown> =
  (BaseHttpOptions<T, Name> & Giving<T> & More) | StandardSchema<T> | (Codec & Gives<T>);
type WriteOptions<T, Name> = (BaseHttpOptions<unknown, Name> & Taking<T>) | (Codec & Takes<T>);

/** A value, or a stream of such values. */
type Sent<T> = Known<T> | AsyncIterable<Known<T>> | ReadableStream<Known<T>>;

export interface ReadBody<Name> {
  /**
   * Reads the body of a request or response, in the format that its Content-Type names. A response with status 204,
   * 205 or 304 gives `undefined`. Bad input rejects with a `CodecError` whose `status` is 400, 413 or 415.
   * @example await readBody(Response.json({ 'id|int': 7 })); // { id: 7n }
   */
  <T = unknown>(source: AnyRequest | Response, options?: ReadOptions<T, Name>): Promise<T>;
}

export interface ReadStream<Name> {
  /**
   * Reads the records of a streamed request or response as they arrive. `maxBytes` and `schema` apply to each record.
   * A single document counts as one record. Stopping early releases the body.
   * @example for await (const record of readStream(Response.json({ id: 7 }))) console.log(record);
   */
  <T = unknown>(source: AnyRequest | Response, options?: ReadOptions<T, Name>): AsyncGenerator<T, void, undefined>;
}

export interface Respond<Name> {
  /**
   * Makes a `Response` that holds a value in the format that the request prefers, or has status 406 if none fits.
   * An async iterable or `ReadableStream` is streamed. It throws a `CodecError` if the value cannot be written.
   * Given Hono's context in place of the request, it keeps the status and headers that are set there.
   * @example const handle = (request: Request) => respond(request, { now: new Date() });
   */
  <T = unknown>(request: AnyRequest | HonoContext, value: Sent<T>, options?: WriteOptions<T, Name>): Response;
}

export interface Send<Name> {
  /**
   * Does what `respond` does, on the response of Node or Express or on Fastify's reply, and keeps the status and
   * headers that it already has. It resolves when all is written or the client has left. If a stream fails after
   * its first chunk, the connection is broken off, so that the client cannot take a part for the whole.
   * @example const listener: import('node:http').RequestListener = (req, res) => send(req, res, { now: new Date() });
   */
  <T = unknown>(
    request: AnyRequest,
    response: NodeResponse | FastifyReply,
    value: Sent<T>,
    options?: WriteOptions<T, Name>,
  ): Promise<void>;
}

export interface Negotiate<Name, Choice> {
  /**
   * Chooses the format that `respond` would write a value in, from a request, its `Headers` or its Accept alone. It
   * gives `undefined` where nothing fits.
   * @example negotiate('text/html, application/json;q=0.5'); // { format: 'json', mediaType: 'application/json' }
   */
  (request: AnyRequest | Accept, options?: Options<Name>): Choice | undefined;
}

export interface ToUrlParam<Name> {
  /**
   * Packs a value for a URL, in the first of `formats` and in `alphabet`. Default: JSON, as unpadded base64url.
   * @example const link = `/orders?cursor=${toUrlParam({ after: 7n })}`;
   */
  <T = unknown>(value: Known<T>, options?: WriteOptions<T, Name>): string;
}

export interface FromUrlParam<Name> {
  /**
   * Unpacks what `toUrlParam` gave under the same options, or standard base64. A missing or bad parameter is a
   * `CodecError` whose `status` is 400, 413 past `maxBytes`, or 414 past `maxLength`.
   * @example fromUrlParam(toUrlParam({ after: 7n })); // { after: 7n }
   */
  <T = unknown>(text: string | null | undefined, options?: ReadOptions<T, Name>): T;
}

export interface FetchValue<Name> {
  /**
   * Sends `body`, if there is one, and gives the value of the reply, or `undefined` for an empty one. A status outside
   * 200 to 299 rejects with a `CodecError` whose `code` is `http`, with that `status` and with the reply as `cause`.
   * @example const order = () => fetchValue('https://shop.example/orders', { body: { due: new Date() } });
   */
  <T = unknown, Body = unknown>(url: string | URL, options?: ReadOptions<T, Name, RequestOptions<Body>>): Promise<T>;
}

export interface EncodeMessage<Name> {
  /**
   * Turns a value into a body and a content type for any broker, in the first of `formats`. Default: JSON.
   * @example const { body, contentType } = encodeMessage({ id: 7n });
   */
  <T = unknown>(value: Known<T>, options?: WriteOptions<T, Name>): EncodedMessage;
}

export interface DecodeMessage<Name> {
  /**
   * Reads a message in the format that its content type names. With no content type, `formats` must hold only one.
   * @example decodeMessage('{"id|int": 7}', 'application/json'); // { id: 7n }
   */
  <T = unknown>(body: Uint8Array | string, contentType: ContentType, options?: ReadOptions<T, Name>): T;
  /**
   * Reads a message of Kafka, whose body is `null` if it is a tombstone. That gives `null`, which `schema` does not see.
   * @example decodeMessage(null, undefined); // null
   */
  <T = unknown>(body: Uint8Array | string | null, contentType: ContentType, options?: ReadOptions<T, Name>): T | null;
}
