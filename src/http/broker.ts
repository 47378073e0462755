import { parse } from 'content-type';
import type { BuiltinFormat } from '../builtin-format.ts';
import { describe, quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { validateSync } from '../core/standard-schema.ts';
import { toBytes } from '../core/text/text.ts';
import { transcoderFor } from './body.ts';
import { readerFor, writerFor } from './codecs.ts';
import { contentTypeOf, findMedia, mediaOf, refuseType } from './media-types.ts';
import { type Settings, toSettings } from './options.ts';

/** A value as a broker carries it. */
export interface EncodedMessage {
  readonly body: Uint8Array<ArrayBuffer>;
  /** The media type of the body, for the message's content type property or header. */
  readonly contentType: string;
}

/** Kafka's clients give a header as bytes, and AMQP's as text. */
export type ContentType = string | Uint8Array | null | undefined;

/** Writes a value in the first of the formats. */
export function encodeMessage(preset: Preset, value: unknown, options?: object): EncodedMessage {
  return encodeAs(value, toSettings(preset, options));
}

/** Writes a value in one format, and names its media type. */
export function encodeAs(
  value: unknown,
  settings: Settings,
  format = settings.formats[0] as BuiltinFormat,
): EncodedMessage {
  const media = mediaOf(format)[0] ?? fail('invalid-option', `The format ${quote(format.name)} has no media type`);
  return { body: writerFor(format, settings).encode(value), contentType: contentTypeOf(media) };
}

/** Reads a body in the format that its content type names. */
export function decodeMessage<T>(preset: Preset, body: Uint8Array | string, type: ContentType, options?: object): T {
  const settings = toSettings<T>(preset, options);
  const { type: mediaType, parameters } = parse(textOf(type));
  const format = formatOf(mediaType, settings.formats);
  const transcode = typeof body === 'string' || format.binary ? undefined : transcoderFor(parameters.charset);
  const value = readerFor(format, settings).decode<T>(transcode ? transcode(toBytes(body)) + transcode() : body);
  return settings.schema ? validateSync(value, settings.schema) : value;
}

function textOf(contentType: ContentType): string {
  if (contentType == null || typeof contentType === 'string') return contentType ?? '';
  if (ArrayBuffer.isView(contentType)) return new TextDecoder().decode(contentType);
  return fail('invalid-value', `A content type is text or bytes, not ${describe(contentType)}`);
}

function formatOf(type: string, formats: readonly BuiltinFormat[]): BuiltinFormat {
  // Many producers name no type. With one format there is nothing to guess.
  if (!type && formats.length === 1) return formats[0] as BuiltinFormat;
  const media = findMedia(type, formats);
  return media && !media.isSequence ? media.format : refuseType(type, formats);
}
