import type { BuiltinFormat } from '../builtin-format.ts';
import { quote } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';

/** What a media type stands for. */
export interface Media {
  readonly format: BuiltinFormat;
  readonly mediaType: string;
  /** Whether the type is for a sequence of records, and not for one document. */
  readonly isSequence: boolean;
}

/** Every media type of a format, the preferred one first. */
export function mediaOf(format: BuiltinFormat): Media[] {
  const { mediaTypes = [] } = format.streams ?? {};
  return [...format.mediaTypes, ...mediaTypes].map((type) => ({
    format,
    mediaType: type.toLowerCase(),
    isSequence: mediaTypes.includes(type),
  }));
}

/** Finds a lower-case media type among the formats, by name, or else by its suffix (RFC 6838, section 4.2.8). */
export function findMedia(type: string, formats: readonly BuiltinFormat[]): Media | undefined {
  const all = formats.flatMap(mediaOf);
  const find = (name: string): Media | undefined => all.find(({ mediaType }) => mediaType === name);
  const suffix = /^[^\s/,]+\/[^\s/,]+\+([^\s/,+]+)$/.exec(type.slice(0, 256))?.[1];
  return find(type) ?? (suffix ? find(`application/${suffix}`) : undefined);
}

/** The preferred media type of each format, for a message. */
export function listTypes(formats: readonly BuiltinFormat[]): string {
  return formats.flatMap((format) => format.mediaTypes.slice(0, 1)).join(', ');
}

/** Only `text/*` needs a charset. JSON and YAML define none for their own types (RFC 8259, RFC 9512). */
export function contentTypeOf({ mediaType }: Media): string {
  return mediaType.startsWith('text/') ? `${mediaType}; charset=utf-8` : mediaType;
}

/** The Content-Type of a format, where the other side has asked for none. */
export function preferredTypeOf(format: BuiltinFormat): string {
  return contentTypeOf(
    mediaOf(format)[0] ?? fail('invalid-option', `The format ${quote(format.name)} has no media type`),
  );
}

/** Refuses a Content-Type that none of the formats has. `where` follows the type in the message. */
export function refuseType(type: string, formats: readonly BuiltinFormat[], where = '', status?: number): never {
  const what = type ? `the Content-Type ${quote(type)}` : 'a body without a Content-Type';
  return fail('unsupported-format', [`Cannot read ${what}${where}`, `use ${listTypes(formats)}`], { status });
}
