import type { ErrorCode } from '../core/errors/error.ts';

/** The keys and indexes that lead to where a walk is. After an error, it still leads to the fault. */
export type Path = (string | number)[];

/** Marks the package's classes, so that `instanceof` works across its entry points. */
export const BRAND: unique symbol = Symbol.for('typed-map-codec');

/**
 * The only error that escapes a codec. It is also an instance of the main entry's `CodecError`.
 * @example const isBadInput = (error: unknown) => error instanceof CodecError && error.code === 'syntax';
 */
export class CodecError extends Error {
  /** What went wrong, for programs. */
  declare readonly code: ErrorCode;
  /** The message without its place. */
  declare readonly reason: string;
  /** What to do about it, where there is something to say. It is also the end of `reason`. */
  declare readonly advice?: string;
  /** Keys without their tags, and indexes, from the root. */
  declare readonly path: Readonly<Path>;

  constructor(code: ErrorCode, [problem, advice]: readonly [string, string?], path: Path = [], cause?: unknown) {
    const reason = printable(advice ? `${problem}; ${advice}` : problem);
    const place = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    super(place ? `${reason} (at ${printable(place.replace(/^\./, ''))})` : reason, cause ? { cause } : {});
    Object.assign(this, { code, reason, advice, path });
  }
}
Object.assign(CodecError.prototype, { name: 'CodecError', [BRAND]: 'CodecError' });

/** Shortens a text that may quote the document, and blanks what a terminal or a log would act on. */
function printable(text: string): string {
  return text.slice(0, 300).replace(/[\p{Cc}\p{Cf}]/gu, ' ');
}

/** Throws a `CodecError`, where an expression is wanted. The codec adds the path. */
export function fail(code: ErrorCode, problem: string, advice?: string): never {
  throw new CodecError(code, [problem, advice as string]);
}

/** Turns whatever was thrown into a `CodecError` at a path. An exhausted stack counts as a limit. */
export function located(thrown: unknown, code: ErrorCode, path: Path, lead = ''): CodecError {
  const error = Object(thrown) as CodecError & { [BRAND]?: string };
  const { advice, reason = error.message ?? String(thrown) } = error;
  const problem = lead + (advice ? reason.replace(`; ${advice}`, '') : reason);
  const isOurs = error[BRAND] === 'CodecError';
  const own = isOurs ? error.code : /call stack|recursion/.test(reason) ? 'limit' : code;
  return new CodecError(own, [problem, advice as string], path, isOurs ? error.cause : thrown);
}

/** Runs the body of the public function `callee`. An error gets the walk's path, and its trace starts at the caller. */
export function traced<T>(callee: (...args: never[]) => unknown, code: ErrorCode, body: (path: Path) => T): T {
  const path: Path = [];
  try {
    return body(path);
  } catch (thrown) {
    const error = located(thrown, code, path);
    Error.captureStackTrace?.(error, callee);
    throw error;
  }
}

/** Names the adapter for a tag such as `time.Duration`, or for a class such as `Duration`. */
export function adviceFor(type: string): string {
  if (type === 'js.Ref') return 'use typed-map-codec/core, with references: true';
  const known =
    /^(?:time\.|decimal\.|\*big\.|typedmap\.)?(Duration|Time|Decimal|Rat|ByteSize|Complex|complex(?:64)?|u?int\d*|float32)(?:128)?$/;
  const name = known.exec(type)?.[1]?.replace(/./, (first) => first.toLowerCase());
  const adapter = /^temporal\./i.test(type) ? 'temporalAdapters(Temporal)' : name && `${name}Adapter`;
  return adapter ? `add ${adapter} from typed-map-codec/adapters` : 'add an adapter for it';
}
