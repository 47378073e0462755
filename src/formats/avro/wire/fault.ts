import type { Path } from '../../../core/errors/describe.ts';
import {
  CodecError,
  detailsOf,
  type ErrorCode,
  type ErrorDetails,
  type Reason,
  reasonOf,
  wrap,
} from '../../../core/errors/error.ts';

/**
 * An error inside the compiled readers and writers. Each level adds its step to the path while it unwinds, so that
 * success tracks no path. It is no `Error`, because unions try their branches and a stack trace costs more than a try.
 */
export class Fault {
  readonly code: ErrorCode;
  readonly reason: Reason;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, reason: Reason, details: ErrorDetails = {}) {
    this.code = code;
    this.reason = reason;
    this.details = details;
  }
}

/** Refuses a value that does not fit the schema. */
export function misfit(reason: Reason, path?: Path): never {
  throw new Fault('schema-mismatch', reason, { path });
}

/** Anything that was thrown, as a fault. What other code threw, such as a getter, becomes its cause. */
export function toFault(thrown: unknown): Fault {
  if (thrown instanceof Fault) return thrown;
  const error = thrown instanceof CodecError ? thrown : wrap(thrown, 'invalid-value', 'Cannot convert the value');
  const { path, offset, cause, limit, topic } = detailsOf(error);
  return new Fault(error.code, reasonOf(error), { path, offset, cause, limit, topic });
}

/** Puts a key or index before an error's path. A symbol such as `NEEDS_REFERENCES` passes unchanged. */
export function within(thrown: unknown, step: string | number): unknown {
  if (typeof thrown === 'symbol') return thrown;
  const { code, reason, details } = toFault(thrown);
  return new Fault(code, reason, { ...details, path: [step, ...(details.path ?? [])] });
}

/** The error that the user sees. */
export function toError(thrown: unknown, more?: ErrorDetails): CodecError {
  const { code, reason, details } = toFault(thrown);
  return new CodecError(code, reason, { ...details, ...more });
}
