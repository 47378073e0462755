import type { Path } from '../../../core/errors/describe.ts';
import type { CodecError } from '../../../core/errors/error.ts';
import type { Position } from '../../../core/format/format.ts';
import type { Issue } from '../../../core/standard-schema.ts';
import type { FileCodec } from '../../files/file-codec.ts';

/** What one settings file gives. */
export interface FileLayer {
  readonly from: 'file';
  readonly file: FileCodec;
  /** The file's bytes, unless it is missing. */
  readonly bytes: Uint8Array | undefined;
  readonly text: string | undefined;
  /** Its value, migrated and with its types, less what could not be read. */
  readonly value: unknown;
  /** What could not be read. */
  readonly errors: readonly CodecError[];
  /** Whether not even its syntax could be read, so that nothing is known of its values. */
  readonly isUnreadable: boolean;
  /** The trees of all that it has, with what could not be read, before and after a migration. */
  trees(): unknown[];
  /** Where the value at a path is written, or the nearest one above it. */
  positionOf(path: Path): Position | undefined;
  /** Whether a key has nothing after its colon. */
  isBlank(holder: object, key: string): boolean;
}

/** What one variable or override gives. */
export interface Assignment {
  readonly from: 'variable' | 'override';
  /** The variable's name, or the override's key. */
  readonly name: string;
  readonly path: Path;
  /** The text or the value, before it has the setting's type. */
  readonly given: unknown;
  /** The same with that type, once it has been read without fault. */
  value?: unknown;
}

/** Something that gives settings. */
export type Layer = FileLayer | Assignment;

/** The `topic` of an error whose message has only names of settings and variables, and no value. */
export const NAMES = 'names';

/** One thing that is wrong with the settings. */
export interface Problem {
  readonly error: CodecError;
  /** The layer that is at fault, if any is. */
  readonly layer?: Layer | undefined;
  /** What the validator said, if it found this. */
  readonly issue?: Issue | undefined;
}
