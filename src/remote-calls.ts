// What the clients of HTTP, RPC and schema registries share.

import { CodecError, fail } from './core/errors/error.ts';
import { traced, tracedAsync } from './core/errors/trace.ts';

/** The check of a callback. */
export const isFunction = (value: unknown): boolean => typeof value === 'function';

/** The check of a wait in milliseconds. `setTimeout` fires at once if it is given 2^31 or more. */
export const isDelay = (value: number): boolean => typeof value === 'number' && value >= 0 && value < 2 ** 31;

/** The check of a finite time-out. */
export const isTimeout = (value: number): boolean => isDelay(value) && value > 0;

/** Copies the option `headers`. The error has no cause, which would show a value that may be a secret. */
export function toHeaders(given: ConstructorParameters<typeof Headers>[0]): Headers {
  try {
    return new Headers(given);
  } catch {
    return fail('invalid-option', 'The option headers holds a name or a value that HTTP does not allow');
  }
}

/** Wraps the methods of an object, by default all, in `tracedAsync`. They must not use `this`. */
export function traceAsyncMethods<T extends object>(target: T, names = Object.keys(target) as (keyof T)[]): T {
  for (const name of names.filter((key) => isFunction(target[key]))) {
    const body = target[name] as (...args: unknown[]) => unknown;
    const method = (...args: unknown[]): Promise<unknown> => tracedAsync(method, () => body(...args));
    target[name] = Object.defineProperty(method, 'name', { value: name }) as T[keyof T];
  }
  return target;
}

/** Lines of a V8 trace that belong to the runtime, such as `process.processTicksAndRejections` or `Promise.all`. */
const RUNTIME_FRAMES = /\n +at .*(?:[ (](?:node|ext):.*|\((?:<anonymous>|index \d+)\))$/gm;

/**
 * Has a `CodecError`'s trace start at the line that called or awaits `callee`, an async function that has just caught it.
 * Unlike `tracedAsync`, this adds nothing to a call that succeeds. If no line awaits the call, the trace stays as it is.
 */
export function fromAwaiter<T>(error: T, callee: (...args: never[]) => unknown): T {
  if (!(error instanceof CodecError)) return error;
  const call: { stack?: string } = {};
  Error.captureStackTrace?.(call, callee);
  const stack = call.stack?.replace(RUNTIME_FRAMES, '');
  if (stack?.includes('\n')) error.stack = stack.replace(/^Error\b.*/, () => `${error}`);
  return error;
}

/** The same as `tracedAsync`, for a function that is called too often to note its caller each time. See `fromAwaiter`. */
export async function tracedLate<T>(callee: (...args: never[]) => unknown, body: () => Promise<T>): Promise<T> {
  const result = traced(callee, body);
  try {
    return await result;
  } catch (error) {
    throw fromAwaiter(error, tracedLate);
  }
}
