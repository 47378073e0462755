import { brand } from '../model/brand.ts';
import { defineOwn, kindOf } from '../model/objects.ts';
import { clip, describe, formatPath, type Path } from './describe.ts';

/** What went wrong. Codes are stable; later releases may add more. */
export type ErrorCode =
  | 'unsupported-value'
  | 'invalid-value'
  | 'cycle'
  | 'syntax'
  | 'truncated'
  | 'encoding'
  | 'duplicate-key'
  | 'invalid-payload'
  | 'unknown-tag'
  | 'misspelt-tag'
  | 'invalid-reference'
  | 'limit'
  | 'validation'
  | 'invalid-option'
  | 'invalid-schema'
  | 'schema-mismatch'
  | 'incompatible-schema'
  | 'checksum'
  | 'unsupported-format'
  | 'not-found'
  | 'io'
  | 'timeout'
  | 'registry'
  | 'http';

/** The name of a limit. */
export type LimitName = 'maxDepth' | 'maxBytes' | 'maxDigits';

/** Why something failed: the problem alone, or with advice on what to do about it. A message joins them by a semicolon. */
export type Reason = string | readonly [problem: string, advice: string | undefined];

type PlaceField = 'path' | 'line' | 'column' | 'offset' | 'record' | 'file' | 'status' | 'limit';

/** Where an error arose, and from what: any of its fields, and its cause. */
export type ErrorDetails = { readonly [Name in PlaceField]?: CodecError[Name] | undefined } & {
  /** @internal Names a problem, such as `code-page`, for which the command gives advice of its own. */
  readonly topic?: string | undefined;
  /** The underlying error, or a validator's issues. */
  readonly cause?: unknown;
};

const PLACES = ['record', 'line', 'column', 'offset'] as const;

/**
 * The only error that escapes a codec.
 * @example const isBadInput = (error: unknown) => error instanceof CodecError && error.code === 'syntax';
 */
export class CodecError extends Error {
  /** What went wrong, for programs. */
  declare readonly code: ErrorCode;
  /** The message without its place. */
  declare readonly reason: string;
  /** What to do about it, where there is something to say. It is also the end of `reason`. */
  declare readonly advice?: string;
  /** @internal The reason without the advice. */
  declare readonly problem: string;
  /** @internal */
  declare readonly topic?: string;
  /** Keys without their tags, and indexes, from the root. Empty at the root, and where no path applies. */
  declare readonly path: Path;
  /** The line of a text document, from 1. */
  declare readonly line?: number;
  /** The column of a text document, from 1. */
  declare readonly column?: number;
  /** The byte of a binary document, from 0. */
  declare readonly offset?: number;
  /** The record of a stream, from 1. */
  declare readonly record?: number;
  /** The file being read or written. */
  declare readonly file?: string;
  /** The HTTP status that fits, or that a server sent. */
  declare readonly status?: number;
  /** With the code `limit`: the one of `limits` to raise, unless it is a bound that no option moves. */
  declare readonly limit?: LimitName;

  constructor(code: ErrorCode, why: Reason, details: ErrorDetails = {}) {
    const [problem, advice] = partsOf(why);
    const reason = textOf(why);
    const { path = [], cause, file, line, column } = details;
    const prefix = file ? `${[clip(file, 999), line, column].filter(Boolean).join(':')}: ` : '';
    const places = PLACES.filter((name) => details[name] !== undefined && !(file && /line|col/.test(name)));
    const place = places.map((name) => `${name} ${details[name]}`);
    if (path.length) place.unshift(formatPath(path));
    super(prefix + reason + (place.length ? ` (at ${place.join(', ')})` : ''), cause === undefined ? {} : { cause });
    Object.assign(this, { code, path: [...path] });
    // These repeat the message, so a log leaves them out.
    for (const [name, value] of Object.entries({ reason, problem, advice, topic: details.topic })) {
      defineOwn(this, name, value, false);
    }
    for (const name of [...PLACES, 'file', 'status', 'limit'] as const) {
      if (details[name] !== undefined) Object.assign(this, { [name]: details[name] });
    }
  }

  static {
    brand(CodecError, 'CodecError');
    CodecError.prototype.name = 'CodecError';
  }
}

/** A reason's problem and advice. */
export function partsOf(reason: Reason): Exclude<Reason, string> {
  // Plain JavaScript may pass anything as a reason.
  return Array.isArray(reason) ? [reason[0], reason[1]] : [reason as string, undefined];
}

/** A reason as a message has it. */
export function textOf(reason: Reason): string {
  const [problem, advice] = partsOf(reason);
  return advice ? `${problem}; ${advice}` : problem;
}

/** The reason that an error was made from. One that came from another process or release has its reason in one piece. */
export const reasonOf = (error: CodecError): Reason =>
  error.problem && error.problem !== error.reason ? [error.problem, error.advice] : error.reason;

/** The same reason, with some words before it. */
export function prefixed(words: string, reason: Reason): Reason {
  const [problem, advice] = partsOf(reason);
  return [words + problem, advice];
}

/** All that an error was made from, but its code and reason. */
export function detailsOf(error: CodecError): ErrorDetails {
  return { ...error, cause: error.cause, topic: error.topic };
}

/** The same error, with more known about its place. */
export function relocate(error: CodecError, details: ErrorDetails): CodecError {
  return new CodecError(error.code, reasonOf(error), { ...detailsOf(error), ...details });
}

/** Wraps what other code threw. A limit or a duplicate key keeps its code; an exhausted stack counts as a limit. */
export function wrap(cause: unknown, code: ErrorCode, lead: string, path?: Path): CodecError {
  const text = (cause as Error | undefined)?.message ?? cause;
  const message = typeof text === 'string' ? text : describe(text);
  // The stack may still be nearly full, and V8 aborts the process if it must compile a pattern there.
  if (message === 'Maximum call stack size exceeded') {
    return new CodecError('limit', `${lead}: ${message}`, { path, cause });
  }
  const inner =
    cause instanceof CodecError ? cause.code : /call stack|recursion|string length/.test(message) && 'limit';
  // An inner error that names a place is quoted whole, since its advice stands before that place.
  const [problem, advice] = partsOf(
    cause instanceof CodecError && message === cause.reason ? reasonOf(cause) : message,
  );
  const limit = inner === 'limit' ? (cause as CodecError).limit : undefined;
  const kept = inner === 'limit' || inner === 'duplicate-key' ? inner : code;
  return new CodecError(kept, [`${lead}: ${clip(problem, 300)}`, advice && clip(advice, 300)], { path, cause, limit });
}

/** Refuses the promise that a user's function has returned, and passes any other result on. */
export function synchronous<T>(result: T, name: string, code: ErrorCode = 'invalid-value', path?: Path): T {
  if (kindOf(result) !== 'Promise') return result;
  return fail(code, [`${name} returned a promise`, 'it must be synchronous'], { path });
}

/** Throws a `CodecError`, where an expression is wanted. */
export function fail(code: ErrorCode, reason: Reason, details?: ErrorDetails): never {
  throw new CodecError(code, reason, details);
}
