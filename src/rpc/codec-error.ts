import type { AdapterExtras, DataAdapter } from '../core/adapters/adapter.ts';
import { CodecError, detailsOf, type ErrorCode, fail, prefixed, reasonOf } from '../core/errors/error.ts';
import { INSTANCE } from '../core/limits/budget.ts';
import { defineOwn, isPlainObject, keepSparse } from '../core/model/objects.ts';

const isStep = (step: unknown): boolean => typeof step === 'string' || typeof step === 'number';

/** Lets a caller catch the other side's `CodecError` as one, where the adapter of errors would give an `Error`. */
export const codecErrorAdapter: DataAdapter<CodecError, unknown> & AdapterExtras = {
  tag: 'tmc.CodecError',
  test: (value) => value instanceof CodecError,
  // An error takes much more memory than other instances, since the engine captures a stack trace for it.
  budgetCost: () => INSTANCE * 12,
  toData(error) {
    const { stack: _, ...fields } = error;
    const { message, reason, advice } = error;
    return { ...fields, message, reason, ...(advice && { advice }), ...('cause' in error && { cause: error.cause }) };
  },
  fromData(data) {
    const { code, path, message, reason, cause, ...fields } = isPlainObject(data) ? data : { code: undefined };
    if ([code, message, reason].some((text) => typeof text !== 'string') || !Array.isArray(path) || !path.every(isStep))
      return fail('invalid-payload', 'expected a map with a code, a path, a message and a reason');
    const error = new CodecError(code as ErrorCode, reason as string, { cause });
    Object.assign(error, { path, message, stack: `${error.name}: ${message}` });
    for (const [name, value] of Object.entries(fields)) {
      // These are private, and the other side may not set them.
      if (name === 'topic' || name === 'problem') continue;
      keepSparse(error, Number(name));
      defineOwn(error, name, value, name !== 'advice');
    }
    return error;
  },
};

/** Runs a step. With `what` as "read the call", its error starts with "Cannot read the call: ". `index` starts its path. */
export function withContext<T>(what: string, step: () => T, index?: number): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    const path = index === undefined ? error.path : [index, ...error.path];
    throw new CodecError(error.code, prefixed(`Cannot ${what}: `, reasonOf(error)), { ...detailsOf(error), path });
  }
}
