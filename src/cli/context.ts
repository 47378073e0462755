import type { BuiltinFormat } from '../builtin-format.ts';
import type { Shape } from '../core/options.ts';
import type { DetectedFormat } from '../node/files/detect-format.ts';
import type { FileCodecOptions } from '../node/files/file-codec.ts';
import type { Handling } from '../node/files/handling.ts';
import type { Guess } from '../shapes/guess/guess.ts';
import type { Flags } from './arguments/flags.ts';
import type { Output, OutputStream } from './io/output.ts';
import type { ReaderSettings } from './schemas/capability.ts';

/** The parts of `process` that the command uses. */
export interface Io {
  readonly stdin: AsyncIterable<Uint8Array> & { readonly isTTY?: boolean };
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** What a command works with. */
export interface Context {
  readonly io: Io;
  /** Standard output, buffered. */
  readonly out: Output;
  readonly flags: Flags;
  readonly options: FileCodecOptions;
  readonly handling: Handling;
  /** How Avro input is read, if a flag such as `--reader-schema` is given. */
  readonly readAs?: ReaderSettings;
  /** The built-in formats, then those of `--adapters`. The first, JSON, is the default for output and for VALUE. */
  readonly formats: readonly [BuiltinFormat, ...BuiltinFormat[]];
  /** Set under `--shape` and `--guess`. */
  readonly shaping?: Shaping | undefined;
  readonly guess?: Guess;
  /** For each pipe that is read more than once, the path of its copy. */
  readonly copies?: ReadonlyMap<string, string>;
  /** The format that the first bytes of standard input show. */
  readonly stdin?: DetectedFormat | undefined;
  /** Prints a warning on standard error. Only the first warning of each `kind` is printed. */
  notice(kind: string, message: string): void;
  /** The same for a format's warning, which names options and not flags. */
  warn(kind: string, message: string): void;
}

/** What goes with the shape in a context's options. */
export interface Shaping {
  /** Whether the input so far has spelt out any of the shape's tags. */
  sawTag: boolean;
  /** Whether an input is a table. */
  readsTable: boolean;
  /** The shape for a list that `--split` reads whole. That of the options is for an item. */
  readonly ofList: Shape;
  /** The shape with its validator, if it came from one. */
  readonly validated?: Shape | undefined;
  /** Names the paths that have matched nothing. */
  report?(): void;
}

/** A command, which returns its exit code. */
export type Command = (operands: readonly string[], context: Context) => Promise<number>;

/** The command line is wrong, whatever the data: exit code 2. */
export class UsageError extends Error {}
