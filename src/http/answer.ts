import { parse } from 'content-type';
import { hasStreams } from '../builtin-format.ts';
import { isPlainObject } from '../core/model/objects.ts';
import type { Preset } from '../core/preset.ts';
import { writerFor } from './codecs.ts';
import { callbacksOf, isCallback, toScript } from './jsonp.ts';
import { contentTypeOf, findMedia, listTypes, type Media, mediaOf } from './media-types.ts';
import { type AnyRequest, type Message, toMessage } from './message.ts';
import { choose } from './negotiate.ts';
import { headersOf, type Settings, toSettings } from './options.ts';
import { BODILESS } from './read.ts';
import { type Feed, isStreamable, openFeed, toBody } from './stream.ts';

/** A response, before it is turned into a web `Response` or written to Node's or Fastify's. */
export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Uint8Array<ArrayBuffer> | ReadableStream<Uint8Array> | null;
  /** Whether the value was withheld. The status does not tell, since the caller may have chosen it. */
  readonly isRefusal?: boolean;
}

/** The headers that describe a value or let a cache keep it, and so must not stay on an answer that lacks the value. */
export const VALUE_HEADERS: readonly string[] = [
  'cache-control',
  'cdn-cache-control',
  'surrogate-control',
  'x-accel-expires',
  'expires',
  'etag',
  'last-modified',
  'content-digest',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-length',
  'content-location',
  'content-range',
  'repr-digest',
];

/** Works out the answer to a request. The last argument is what middleware has set so far. */
export function answer(
  request: AnyRequest,
  value: unknown,
  options: object | undefined,
  preset: Preset,
  { status = 200, vary = '' } = {},
): Answer {
  const feed = isStreamable(value) ? openFeed(value) : undefined;
  let result: Answer | undefined;
  try {
    const settings = toSettings(preset, options);
    const headers = startHeaders(settings, vary);
    result = represent(toMessage(request), value, feed, settings, { status: settings.status ?? status, headers });
    return result;
  } finally {
    if (!(result?.body instanceof ReadableStream)) feed?.release();
  }
}

function represent(
  request: Message,
  value: unknown,
  feed: Feed | undefined,
  settings: Settings,
  { status, headers }: Omit<Answer, 'body'>,
): Answer {
  const isHead = request.method === 'HEAD';
  if (BODILESS.has(status)) return { status, headers, body: null };

  const isTable = Array.isArray(value) && value.every(isPlainObject);
  const fitting = settings.formats.filter((format) =>
    feed ? hasStreams(format) || format.rows : isTable || !format.rows,
  );
  // If no format can hold the value, as with `5` and only CSV, that is no 406: the writer throws for the server's mistake.
  const formats = feed || fitting.length ? fitting : settings.formats;
  const [callback, another] = callbacksOf(request, settings);
  if (callback !== undefined && (another !== undefined || !isCallback(callback))) {
    return refusal(400, 'Give one JSONP callback, with a name such as app.onData', headers, isHead);
  }
  // A script is one call, so it cannot hold a stream.
  const media = callback ? !feed && findMedia('application/json', formats) : choose(request, formats, settings);
  if (!media) return refusal(406, `Not acceptable. Available: ${listTypes(formats)}`, headers, isHead);

  // A shape's schema describes a successful answer, and not the report of a failure.
  const writer = writerFor(media.format, status < 400 ? settings : { ...settings, isUnchecked: true });
  const type = labelOf(feed ? forStream(media) : media, headers.get('content-type'));
  headers.set('content-type', callback ? 'text/javascript; charset=utf-8' : type);
  if (feed) return { status, headers, body: isHead ? null : toBody(writer.encodeStream(feed.values), feed) };
  const document = media.isSequence ? writer.encodeRecord(value) : writer.encode(value);
  const body = callback ? toScript(callback, document) : document;
  headers.set('content-length', String(body.length));
  return { status, headers, body: isHead ? null : body };
}

/**
 * The Content-Type of a body. The caller's own stays where it is a more exact name for the same thing, as
 * `application/problem+json` and `application/json; version=2` are for JSON. Any other would mislead the client.
 */
function labelOf(media: Media, given: string | null): string {
  if (!given) return contentTypeOf(media);
  const { type, parameters } = parse(given);
  const isSame = findMedia(type, [media.format])?.mediaType === media.mediaType;
  return isSame && /^utf-?8$/i.test(parameters.charset ?? 'utf-8') ? given : contentTypeOf(media);
}

/** Makes a plain-text error response. Of the caller's headers only Vary stays, since the others could get it cached. */
function refusal(status: number, text: string, given: Headers, isHead: boolean): Answer {
  const headers = new Headers({ vary: given.get('vary') as string, 'content-type': 'text/plain; charset=utf-8' });
  return { status, headers, body: isHead ? null : new TextEncoder().encode(`${text}\n`), isRefusal: true };
}

function startHeaders(settings: Settings, vary: string): Headers {
  const headers = headersOf(settings);
  const names = `${vary},${headers.get('vary') ?? ''},Accept`.match(/[^\s,]+/g) as string[];
  const lower = names.map((name) => name.toLowerCase());
  const distinct = names.filter((name, index) => lower.indexOf(name.toLowerCase()) === index);
  headers.set('vary', names.includes('*') ? '*' : distinct.join(', '));
  // A browser must not take users' text in the body for a page.
  headers.set('x-content-type-options', 'nosniff');
  headers.delete('content-length');
  return headers;
}

/** JSON Lines are not JSON, so a stream is labelled as what it is, whichever of the format's types was asked for. */
function forStream(media: Media): Media {
  return media.isSequence ? media : (mediaOf(media.format).find((other) => other.isSequence) ?? media);
}
