import type { ConversionSupport } from './cli/capability.ts';
import type { SchemaTools } from './cli/schemas/capability.ts';
import type { CodecFormat } from './core/format/codec-format.ts';
import type { EditSupport } from './edit/capability.ts';
import type { FileSupport, FormatChoices } from './node/capability.ts';
import type { ShapeSupport } from './shapes/capability.ts';

/**
 * A format with its capabilities: what it offers to each part of the package beyond the public `Format`. A format
 * leaves out those that it has no use for, and a user's format has none.
 */
export interface BuiltinFormat<Wire extends string | Uint8Array = string | Uint8Array>
  extends CodecFormat<Wire>,
    FormatChoices {
  readonly shapes?: ShapeSupport<Wire>;
  readonly editing?: EditSupport;
  readonly files?: FileSupport;
  readonly conversion?: ConversionSupport;
  readonly schemas?: SchemaTools;
  /** Whether no bytes at all are a document, so that an empty HTTP body has a value. Default: `false`. */
  readonly mayBeEmpty?: boolean;
}

/** Whether a format can write and read streams. */
export function hasStreams(format: BuiltinFormat): boolean {
  return !!(format.streams ?? format.bind);
}

/**
 * Whether what goes by a format's own names can be read as a stream. It cannot where records are framed and have
 * names of their own: a JSON document may span lines, so it is no JSON Lines.
 */
export function isStreamed(format: BuiltinFormat): boolean {
  const { frame, mediaTypes, extensions } = format.streams ?? {};
  return hasStreams(format) && !(frame && (mediaTypes?.length || extensions?.length));
}
