import { hasStreams } from '../core/builtin-format.ts';
import { wrap } from '../core/error.ts';
import type { Preset } from '../core/preset.ts';
import { isPlainObject } from '../core/realm.ts';
import { writerFor } from './codecs.ts';
import { listTypes, type Media, mediaOf } from './media-types.ts';
import { type AnyRequest, type Message, toMessage } from './message.ts';
import { choose } from './negotiate.ts';
import { type Settings, toSettings } from './options.ts';
import { BODILESS } from './read.ts';
import { type Feed, isStreamable, openFeed, toBody } from './stream.ts';

/** A response before it takes the form of a runtime. */
export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Uint8Array<ArrayBuffer> | ReadableStream<Uint8Array> | null;
  /** Whether no format was acceptable. A status of 406 does not tell, since the caller may have chosen it. */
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
  // If no format can hold the value, the fault is the caller's, and writing says so.
  const formats = feed || fitting.length ? fitting : settings.formats;
  const media = choose(request, formats, settings);
  if (!media) {
    // The caller's headers describe the value, and could have a cache keep this refusal.
    const refusal = new Headers({ vary: headers.get('vary') as string, 'content-type': 'text/plain; charset=utf-8' });
    const body = new TextEncoder().encode(`Not acceptable. Available: ${listTypes(formats)}\n`);
    return { status: 406, headers: refusal, body: isHead ? null : body, isRefusal: true };
  }

  const writer = writerFor(media.format, settings.codec, settings.builtins);
  headers.set('content-type', contentTypeOf(feed ? forStream(media) : media));
  if (feed) return { status, headers, body: isHead ? null : toBody(writer.encodeStream(feed.values), feed) };
  const body = media.isSequence ? writer.encodeRecord(value) : writer.encode(value);
  headers.set('content-length', String(body.length));
  return { status, headers, body: isHead ? null : body };
}

function startHeaders(settings: Settings, vary: string): Headers {
  let headers: Headers;
  try {
    headers = new Headers(settings.headers);
  } catch (cause) {
    throw wrap(cause, 'invalid-option', 'The option headers is not valid');
  }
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

/** Only `text/*` needs a charset. JSON and YAML define none for their own types (RFC 8259, RFC 9512). */
function contentTypeOf({ mediaType }: Media): string {
  return mediaType.startsWith('text/') ? `${mediaType}; charset=utf-8` : mediaType;
}
