import * as fs from 'node:fs';
import { CodecError, type Reason } from '../../core/errors/error.ts';
import { fileError } from '../errors.ts';
import { hasCode } from '../task.ts';

/** How long a wait lasts by default. It is well past the time after which a silent holder loses its lock. */
export const TIMEOUT_MS = 60_000;

/** The options that concern the file, and not its contents. */
export interface Handling {
  readonly inPlace?: boolean | undefined;
  readonly timeout?: number | undefined;
  /** Whether aliases follow their anchors in an update. Default: `false`. */
  readonly follows?: boolean | undefined;
  /**
   * Arranges for a clean-up to run if a signal ends the process, and gives the function that calls this off. Only the
   * command sets it, since a library must leave the signals to its host.
   */
  readonly onInterrupt?: (cleanUp: () => void) => () => void;
  /** What advice calls the options. Default: their names in the library. */
  readonly names?: { readonly inPlace: string; readonly timeout: string };
}

/** The error for a wait that has timed out. `obstacle` starts the message, which goes on with "for 5 ms". */
export function timedOut(obstacle: string, { timeout = TIMEOUT_MS, names }: Handling): CodecError {
  const cause = Object.assign(new Error('Timed out'), { code: 'ETIMEDOUT' });
  const reason: Reason = [
    `${obstacle} for ${timeout} ms`,
    `raise ${names?.timeout ?? 'the timeout option'} to wait longer`,
  ];
  return new CodecError('io', reason, { cause });
}

/** The error for a file that no new one can replace, but that could be overwritten. */
export function irreplaceable(why: string, file: string, { names }: Handling, cause?: unknown): CodecError {
  const lead = cause ? fileError(cause, 'replace', file).reason : 'Cannot replace the file';
  const advice = `use ${names?.inPlace ?? 'the inPlace option'} to overwrite it, which is not atomic`;
  return new CodecError('io', [`${lead}. ${why}`, advice], { cause });
}

/** Whether an error says that nothing can be made in the folder. */
export function isUnwritableFolder(error: unknown): boolean {
  return hasCode(error, 'EACCES', 'EROFS', 'EPERM');
}

/** Adds advice to an error from making something beside a file, if the file itself could be written. */
export function siblingError(error: unknown, target: string, handling: Handling): unknown {
  if (!isUnwritableFolder(error)) return error;
  try {
    fs.accessSync(target, fs.constants.W_OK);
  } catch {
    return error;
  }
  return irreplaceable('Its folder is not writable', target, handling, error);
}
