import { parse } from 'content-type';
import type { BuiltinFormat } from '../builtin-format.ts';
import { clip, describe, quote } from '../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../core/errors/error.ts';
import { isObject } from '../core/model/objects.ts';
import { checkOptions, OPTION_CHECKS, type Shape } from '../core/options.ts';
import { type Preset, toOptions } from '../core/preset.ts';
import type { Known, Takes } from '../core/shaper.ts';
import { iterate } from '../core/streams/sources.ts';
import { isFunction } from '../remote-calls.ts';
import { collect } from './body.ts';
import { writerFor } from './codecs.ts';
import { findMedia, preferredTypeOf } from './media-types.ts';
import { type Message, toMessage } from './message.ts';
import { HTTP_CHECKS, headersOf, type Settings, toSettings } from './options.ts';
import { readValue, validated } from './read.ts';

/** The options that only `fetchValue` has. `Body` is what `bodyShape` takes. */
export interface RequestOptions<Body = unknown> {
  /** The value to send, in the first of `formats`. With GET or HEAD, `null` means none. Default: none. */
  readonly body?: Known<Body>;
  /** The shape of `body`, where `shape` is that of the reply. Default: `shape`, without its validator. */
  readonly bodyShape?: (Shape & Takes<Body>) | undefined;
  /** Default: POST with a `body`, and GET without. */
  readonly method?: string | undefined;
  /** Stops the request, which then rejects with the signal's reason. Default: none. */
  readonly signal?: AbortSignal | null | undefined;
  /** Makes the request. Wrap `fetch` to give it more options, or to see the response. Default: the global one. */
  readonly fetch?: ((url: string, init: RequestInit) => Response | Promise<Response>) | undefined;
}

const CHECKS = {
  body: () => true,
  bodyShape: OPTION_CHECKS.shape as (value: never) => boolean,
  method: (value: unknown) => typeof value === 'string',
  signal: (value: unknown) => value === null || isObject(value),
  fetch: isFunction,
};

/** Sends a value, and reads the reply. */
export async function fetchValue<T>(preset: Preset, url: string | URL, options?: object): Promise<T> {
  if (typeof url !== 'string' && !(url instanceof URL)) fail('invalid-value', `Expected a URL, not ${describe(url)}`);
  const given = checkOptions<RequestOptions>(toOptions(options ?? {}), { ...CHECKS, ...HTTP_CHECKS });
  const { body, bodyShape, method: verb, signal = null, fetch: request = fetch, ...rest } = given;
  const settings = toSettings<T>(preset, rest);
  const method = (verb ?? (body === undefined ? 'GET' : 'POST')).toUpperCase();
  const isBodiless = /^(GET|HEAD)$/.test(method);
  if (isBodiless && body != null) fail('invalid-option', `A ${method} request cannot have a body`);
  const ofBody = bodyShape ? { codec: { ...settings.codec, shape: bodyShape } } : { isUnchecked: true };
  const init = { method, signal, ...contentOf(isBodiless ? undefined : body, { ...settings, ...ofBody }) };
  // A query or a password may be a secret, and messages go to logs.
  const hide = (text: string): string => clip(text.replace(/[?#]\S*/g, '').replace(/\/\/[^/\s]*@/g, '//'), 200);
  const name = `${clip(method)} ${hide(String(url))}`;

  let response: Response;
  try {
    response = await request(String(url), init);
  } catch (cause) {
    signal?.throwIfAborted();
    const inner = ((cause as Error | undefined)?.cause ?? cause) as { message?: string; code?: string } | undefined;
    return fail('io', `${name} failed: ${hide(String(inner?.message || (inner?.code ?? inner)))}`, { cause });
  }

  const message = toMessage(response);
  const { status } = response;
  try {
    if (response.ok) return await readReply(message, method, settings);
    const cause = await readFailure(message, settings);
    return fail('http', `${name} was answered with status ${status}`, { cause });
  } catch (error) {
    signal?.throwIfAborted();
    throw error instanceof CodecError ? relocate(error, { status }) : error;
  } finally {
    // A body that is left unread would hold its connection.
    if (!response.bodyUsed) response.body?.cancel().catch(() => {});
  }
}

/** The headers and the body of a request. A Content-Type that the caller gave chooses the format. */
function contentOf(value: unknown, settings: Settings): RequestInit {
  const headers = headersOf(settings);
  const types = settings.formats.flatMap((format) => format.mediaTypes.slice(0, 1));
  if (!headers.has('accept')) headers.set('accept', types.map((type, at) => (at ? `${type};q=0.9` : type)).join(', '));
  if (value === undefined) return { headers };
  const given = headers.get('content-type');
  const format = given ? formatNamed(given, settings) : (settings.formats[0] as BuiltinFormat);
  headers.set('content-type', given || preferredTypeOf(format));
  const body = writerFor(format, settings).encode(value);
  // Node 20's `fetch` can send bytes only once, and so could not follow a 307 or 308.
  return { headers, body: new Blob([body]) };
}

function formatNamed(contentType: string, { formats }: Settings): BuiltinFormat {
  const { type, parameters } = parse(contentType);
  const media = findMedia(type, formats);
  if (media && !media.isSequence && /^utf-?8$/i.test(parameters.charset ?? 'utf-8')) return media.format;
  return fail('invalid-option', `Cannot write the Content-Type ${quote(contentType)}`);
}

/** Reads a successful reply. An empty one gives `undefined`, since many servers answer 200, 201 or 202 with no body. */
async function readReply<T>(message: Message, method: string, settings: Settings<T>): Promise<T> {
  const { type } = parse(message.header('content-type'));
  const media = findMedia(type, settings.formats);
  const isWanted = media ? !media.isSequence : !type || message.header('content-length') === '0';
  if (!isWanted && method !== 'HEAD') return readValue(message, settings);
  const bytes = await collect(message.chunks(), settings.maxBytes);
  const hasValue = bytes.length > 0 || (media?.format.mayBeEmpty && method !== 'HEAD');
  return hasValue ? readBytes(message, bytes, settings) : validated(undefined, settings);
}

/** The value of a failed response, or else its text. It never rejects, since that would hide the status. */
async function readFailure(message: Message, settings: Settings): Promise<unknown> {
  const bytes = await collect(message.chunks(), settings.maxBytes).catch(() => undefined);
  if (!bytes?.length) return undefined;
  return readBytes(message, bytes, { ...settings, schema: undefined, isUnchecked: true }).catch(() =>
    new TextDecoder().decode(bytes),
  );
}

function readBytes<T>(message: Message, bytes: Uint8Array, settings: Settings<T>): Promise<T> {
  return readValue({ ...message, chunks: () => iterate([bytes]) }, settings);
}
