import { clip, type Path } from './errors/describe.ts';
import { CodecError, fail, wrap } from './errors/error.ts';
import { isObject } from './model/objects.ts';

/** One problem that a schema has found. */
export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Result<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A validator that follows Standard Schema, version 1: one from zod, valibot or arktype. */
export interface StandardSchema<T = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Result<T> | Promise<Result<T>>;
    readonly types?: { readonly output: T } | undefined;
  };
}

/** Whether a value is a Standard Schema. */
export function isSchema(value: unknown): boolean {
  return !!(value as StandardSchema | undefined)?.['~standard'];
}

/**
 * Whether the second argument of `deserialize` is a validator, even one that `validate` will refuse. Callers also pass
 * what is none: `list.map` an index, and NestJS the options of its transport.
 */
export function isMeantAsSchema(value: unknown): value is StandardSchema {
  const { parse, validate: check } = Object(value);
  return isSchema(value) || [value, parse, check].some((each) => typeof each === 'function');
}

/** Validates a value, and gives a promise only if the schema does. */
export function validate<T>(value: unknown, schema: StandardSchema<T>): T | Promise<T> {
  if (!isSchema(schema)) fail('invalid-option', 'The schema must be a Standard Schema');
  const broke = (cause: unknown): never => {
    throw wrap(cause, 'validation', 'The schema threw');
  };
  let result: Result<T> | Promise<Result<T>>;
  try {
    result = schema['~standard'].validate(value);
  } catch (cause) {
    return broke(cause);
  }
  return 'then' in result ? result.then(accept, broke) : accept(result);
}

/** Validates a value with a schema that must answer at once. */
export function validateSync<T>(value: unknown, schema: StandardSchema<T>): T {
  const result = validate(value, schema);
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  return fail('invalid-option', ['The schema is asynchronous', 'decode first, then await it']);
}

/** Where a problem is. */
export function pathOf(issue: Issue | undefined): Path {
  return Array.from(issue?.path ?? [], (given) => {
    const step = isObject(given) ? given.key : given;
    return typeof step === 'number' ? step : String(step);
  });
}

function accept<T>(result: Result<T>): T {
  if (!result.issues) return result.value;
  const [first, ...rest] = result.issues;
  throw new CodecError(
    'validation',
    clip(first?.message ?? 'Invalid', 300) + (rest.length ? `, and ${rest.length} more` : ''),
    {
      path: pathOf(first),
      cause: result.issues,
    },
  );
}
