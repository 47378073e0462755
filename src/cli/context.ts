import type { BuiltinFormat } from '../builtin-format.ts';
import type { Found } from '../node/files/detect-format.ts';
import type { FileCodecOptions } from '../node/files/file-codec.ts';
import type { Handling } from '../node/files/handling.ts';
import type { Flags } from './arguments/flags.ts';
import type { Output, Screen } from './io/output.ts';
import type { ReaderSettings } from './schemas/capability.ts';

/** The parts of `process` that the command uses. */
export interface Io {
  readonly stdin: AsyncIterable<Uint8Array> & { readonly isTTY?: boolean };
  readonly stdout: Screen;
  readonly stderr: Screen;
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
  /** How containers are read, where an option says. */
  readonly readAs?: ReaderSettings;
  /** The built-in formats, then those of `--adapters`. The first is printed by default, and values are given in it. */
  readonly formats: readonly [BuiltinFormat, ...BuiltinFormat[]];
  /** What `--shape` has given. */
  readonly shaping?: { readonly sawTag: boolean } | undefined;
  /** What standard input has been recognised as. */
  readonly stdin?: Found | undefined;
  /** Says something on standard error, but only the first thing of each kind. */
  notice(kind: string, message: string): void;
}

/** A command, which returns its exit code. */
export type Command = (operands: readonly string[], context: Context) => Promise<number>;

/** The command line is wrong, whatever the data: exit code 2. */
export class UsageError extends Error {}
