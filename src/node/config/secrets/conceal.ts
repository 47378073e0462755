import { inspect } from 'node:util';
import type { Path } from '../../../core/errors/describe.ts';
import { CodecError, detailsOf, type Reason } from '../../../core/errors/error.ts';
import { isObject, isPlainObject, toObject } from '../../../core/model/objects.ts';
import { type Issue, pathOf } from '../../../core/standard-schema.ts';
import { NAMES } from '../layers/layer.ts';
import type { Setup } from '../setup.ts';
import { MASK, type Mask } from './mask.ts';

/** Hides secrets in one text. */
export type Hide = (text: string) => string;

/** What is known of the secrets: their places and their values. */
export interface Secrets {
  readonly setup: Setup;
  readonly mask: Mask;
}

const IN_FULL = { depth: 8, showHidden: true, maxStringLength: null, maxArrayLength: null, breakLength: Infinity };

/** A path that tells nothing. A key may be a whole `password:hunter2`, and the keys of a secret map may be tokens. */
export function concealPath(path: Path, { setup, mask }: Secrets): Path {
  const { secrets, root } = setup;
  const depth = secrets.listedDepth(path) || Infinity;
  return path.map((step, at) => {
    if (typeof step === 'number' || root.at(path.slice(0, at))?.fields.has(step)) return step;
    return at < depth ? mask.apply(step) : MASK;
  });
}

/** What other code threw, or if that shows a secret anywhere, an error with only its name and its masked message. */
export function concealThrown(thrown: unknown, hide: Hide): unknown {
  if (thrown === undefined) return thrown;
  const shown = inspect(thrown, IN_FULL);
  if (hide(shown) === shown) return thrown;
  const { name, message } = Object(thrown) as Partial<Error>;
  const error = new Error(hide(String(message ?? (isObject(thrown) ? '' : thrown))));
  if (typeof name === 'string') error.name = name;
  return error;
}

/** A validator's issue without the values that it has looked at. valibot's has the whole input in each step of its path. */
export function concealIssue(issue: Issue, hide: Hide, secrets: Secrets): Issue {
  const plain = (value: unknown, depth: number): unknown => {
    if (typeof value === 'string') return hide(value);
    if (!isObject(value))
      return typeof value === 'function' || hide(String(value)) !== String(value) ? undefined : value;
    if (depth > 4) return undefined;
    if (Array.isArray(value)) return value.map((item) => plain(item, depth + 1));
    return isPlainObject(value) ? fieldsOf(value, depth + 1) : undefined;
  };
  const fieldsOf = (object: object, depth: number): Record<string, unknown> =>
    toObject(
      Object.entries(object)
        .filter(([name]) => !/^(?:input|data|value|ctx)$/.test(name))
        .map(([name, value]) => [name, name === 'code' ? value : plain(value, depth)] as const)
        .filter(([, value]) => value !== undefined),
    );
  const given = [...(issue.path ?? [])];
  const path = concealPath(pathOf(issue), secrets).map((key, at) => (isObject(given[at]) ? { key } : key));
  return { ...fieldsOf(issue, 0), message: hide(String(issue.message)), path };
}

/** An error with its texts masked, and without any lines of a file beneath its message. */
export function concealError(error: CodecError, secrets: Secrets): CodecError {
  const { setup, mask } = secrets;
  const hide: Hide = (text) => (setup.secrets.isMasked(error.path) ? mask.applyToPieces(text) : mask.apply(text));
  const { problem = error.reason, advice, cause } = error;
  const reason: Reason = error.topic === NAMES ? [problem, advice] : [hide(problem), advice && hide(advice)];
  return new CodecError(error.code, reason, {
    ...detailsOf(error),
    path: concealPath(error.path, secrets),
    cause: concealThrown(cause, hide),
  });
}
