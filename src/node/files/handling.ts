import { CodecError, type Reason } from '../../core/errors/error.ts';
import { fileError } from '../errors.ts';

/** How long a wait lasts by default. It is well past the time after which a silent holder loses its lock. */
export const TIMEOUT_MS = 60_000;

/** The options that concern the file, and not its contents. */
export interface Handling {
  readonly inPlace?: boolean | undefined;
  readonly timeout?: number | undefined;
  /** Whether aliases follow their anchors in an update. Default: `false`. */
  readonly follows?: boolean | undefined;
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
