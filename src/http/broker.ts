import { parse } from 'content-type';
import type { BuiltinFormat } from '../builtin-format.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { validateSync } from '../core/standard-schema.ts';
import { toBytes } from '../core/text/text.ts';
import { transcoderFor } from './body.ts';
import { boundedWriterFor, readerFor } from './codecs.ts';
import { findMedia, preferredTypeOf, refuseType } from './media-types.ts';
import { schemaOf, toSettings } from './options.ts';

/** A value as a broker carries it. */
export interface EncodedMessage {
  readonly body: Uint8Array<ArrayBuffer>;
  /** The media type of the body, for the message's content type property or header. */
  readonly contentType: string;
}

/** Kafka's clients give a header as bytes, or as a list if it was set several times. AMQP's give text. */
export type ContentType = string | Uint8Array | readonly (string | Uint8Array)[] | null | undefined;

/** Writes a value in the first of the formats. */
export function encodeMessage(preset: Preset, value: unknown, options?: object): EncodedMessage {
  const settings = toSettings(preset, options);
  const format = settings.formats[0] as BuiltinFormat;
  const contentType = preferredTypeOf(format);
  return { body: boundedWriterFor(format, settings).encode(value), contentType };
}

/** Reads a body in the format that its content type names. Kafka's tombstone, which has neither, gives `null`. */
export function decodeMessage<T>(
  preset: Preset,
  body: Uint8Array | string | null,
  type: ContentType,
  options?: object,
): T | null {
  const settings = toSettings<T>(preset, options);
  if (body === null) return null;
  const { type: mediaType, parameters } = parse(textOf(Array.isArray(type) ? type.at(-1) : type));
  const format = formatOf(mediaType, settings.formats);
  const transcode = typeof body === 'string' || format.binary ? undefined : transcoderFor(parameters.charset);
  const value = readerFor(format, settings).decode<T>(transcode ? transcode(toBytes(body)) + transcode() : body);
  const schema = schemaOf(settings, format);
  return schema ? validateSync(value, schema) : value;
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
