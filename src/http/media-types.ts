import type { BuiltinFormat } from '../core/format.ts';
import { FORMATS } from '../formats/index.ts';

/** What a media type stands for. */
export interface Media {
  readonly format: BuiltinFormat;
  readonly mediaType: string;
  /** Whether the type is for a sequence of records, and not for one document. */
  readonly isSequence: boolean;
}

interface Names {
  readonly mediaTypes: readonly string[];
  readonly extensions: readonly string[];
}

/**
 * The names of sequences that are no document of their format: JSON Lines, and CBOR sequences (RFC 8742).
 * The other formats' streams go by the format's own names.
 */
const SEQUENCES: Readonly<Record<string, Names>> = {
  json: {
    mediaTypes: ['application/x-ndjson', 'application/jsonl', 'application/ndjson', 'application/x-jsonlines'],
    extensions: ['.ndjson', '.jsonl'],
  },
  cbor: { mediaTypes: ['application/cbor-seq'], extensions: [] },
};

/** The names that a format has for its sequences alone. */
export function sequenceNames(format: BuiltinFormat): Names {
  const isBuiltin = Object.values(FORMATS).includes(format);
  return (isBuiltin && SEQUENCES[format.name]) || { mediaTypes: [], extensions: [] };
}

/** Every media type of a format, the preferred one first. */
export function mediaOf(format: BuiltinFormat): Media[] {
  const { mediaTypes } = sequenceNames(format);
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

/** Whether a format can write and read streams. */
export function hasStreams(format: BuiltinFormat): boolean {
  return !!(format.framing ?? format.bind);
}

/** The preferred media type of each format, for a message. */
export function listTypes(formats: readonly BuiltinFormat[]): string {
  return formats.flatMap((format) => format.mediaTypes.slice(0, 1)).join(', ');
}
