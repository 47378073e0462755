import { getSystemErrorMap } from 'node:util';
import { clip, printable } from '../core/errors/describe.ts';
import { CodecError, detailsOf, relocate, wrap } from '../core/errors/error.ts';
import { isObject, isPlainObject } from '../core/model/objects.ts';
import { type Issue, pathOf } from '../core/standard-schema.ts';
import { nextLine } from '../edit/text/lines.ts';

/** How many characters of a long line are shown on each side of the column. */
const CONTEXT = 60;

/** Turns what the system threw into a `CodecError` that names the file. */
export function fileError(cause: unknown, verb: string, file: string): CodecError {
  if (cause instanceof CodecError) return cause.file ? cause : relocate(cause, { file });
  const { code, errno = 0 } = cause as NodeJS.ErrnoException;
  const text = getSystemErrorMap().get(errno)?.[1];
  if (!text) return relocate(wrap(cause, 'io', `Cannot ${verb} the file`), { file });
  return new CodecError(code === 'ENOENT' ? 'not-found' : 'io', `Cannot ${verb} the file: ${text}`, { file, cause });
}

/** Runs a call, and passes what it throws through `fileError`. */
export async function guard<T>(verb: string, file: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw fileError(error, verb, file);
  }
}

/**
 * Names the file in an error, and shows the line under the message. `linesBefore` counts the lines of the file that
 * come before `text`.
 */
export function showSource(error: CodecError, file: string, text: string, linesBefore = 0): CodecError {
  const { line, column = 1 } = error;
  const placed = relocate(error, { file, line: line && line + linesBefore });
  if (!line) return placed;
  let start = 0;
  for (let count = 1; count < line; count++) start = nextLine(text, start);
  const index = start + column - 1;
  const show = (part: string): string => printable(part.replaceAll('\t', ' '));
  const left = (column > CONTEXT + 1 ? '…' : '') + show(text.slice(Math.max(start, index - CONTEXT), index));
  const rest = text.slice(index, index + CONTEXT + 1).replace(/[\r\n].*/s, '');
  const right = show(rest.slice(0, CONTEXT)) + (rest.length > CONTEXT ? '…' : '');
  const number = String(placed.line);
  const excerpt = `\n  ${number} | ${left}${right}\n  ${' '.repeat(number.length)} | ${' '.repeat(widthOf(left))}^`;
  return extend(placed, excerpt);
}

/** The columns that text takes in a terminal: two for East Asian characters and emoji, none for combining marks. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3ffff}\p{Emoji_Presentation}]/gu;
  return [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '').replace(wide, '..')].length;
}

/** The most problems that one message lists. */
const MOST_PROBLEMS = 100;

/** Adds a line to a validation error for each problem after its first. `place` gives a problem its file and line. */
export function listProblems(error: CodecError, place: (problem: CodecError) => CodecError): CodecError {
  const issues = (error.code === 'validation' && Array.isArray(error.cause) ? error.cause : []) as Issue[];
  const lines = issues
    .slice(1, MOST_PROBLEMS)
    .map(
      (issue) => `\n${place(new CodecError('validation', clip(issue.message, 300), { path: pathOf(issue) })).message}`,
    );
  return extend(error, lines.join(''));
}

const addedLines = /* @__PURE__ */ new WeakMap<Error, string>();

/** The excerpt and the further problems under an error's first line, each line after a line break. */
export const addedLinesOf = (error: Error): string => addedLines.get(error) ?? '';

/** The same error with other advice. */
export function withAdvice(error: CodecError, advice: string): CodecError {
  return extend(new CodecError(error.code, [error.problem, advice], detailsOf(error)), addedLinesOf(error));
}

/** Adds lines beneath the message of an error, and gives that error. */
export function extend(error: CodecError, text: string): CodecError {
  addedLines.set(error, addedLinesOf(error) + text);
  error.stack = error.stack?.replace(error.message, () => error.message + text);
  error.message += text;
  return error;
}

/** Adds a hint about shapes if a schema refused a value such as a `Date`, which it may itself have made from text. */
export function withShapeHint(error: unknown, value: unknown): unknown {
  if (!(error instanceof CodecError) || error.code !== 'validation') return error;
  const found = error.path.reduce((at, step) => (at as Record<string | number, unknown> | undefined)?.[step], value);
  const isRich = typeof found === 'bigint' || (isObject(found) && !Array.isArray(found) && !isPlainObject(found));
  return isRich
    ? extend(error, '\nIf the schema makes this value from text, let the option shape do that instead.')
    : error;
}
