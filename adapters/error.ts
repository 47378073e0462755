import type { AdapterExtras, DataAdapter } from '../src/core/adapters/adapter.ts';
import { describe } from '../src/core/errors/describe.ts';
import { fail } from '../src/core/errors/error.ts';
import { INSTANCE } from '../src/core/limits/budget.ts';
import { defineOwn, isPlainObject, keepSparse, kindOf, toObject } from '../src/core/model/objects.ts';

const CLASSES = [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError, AggregateError];
const NAMES = CLASSES.map((type) => type.prototype.name);
/** Own properties that the built-in constructors make, and that `Object.keys` does not list. */
const HIDDEN = ['cause', 'errors'];

/** The nearest built-in class, of any realm: the last prototype but `Error`'s own to have a built-in name. */
function nearestClass(error: Error): string {
  const chain: { name?: string }[] = [];
  for (let link = error; link; link = Object.getPrototypeOf(link)) chain.unshift(link);
  const name = chain.length > 3 && Object.getOwnPropertyDescriptor(chain[2], 'name')?.value;
  return NAMES.includes(name) ? name : 'Error';
}

function emptyError(payload: unknown): Error {
  const data = isPlainObject(payload) ? payload : {};
  const type = CLASSES[NAMES.indexOf((data.class ?? data.name) as string)] ?? Error;
  // Capturing a stack is most of what an error costs, and `fromData` replaces it. Where `Error` is frozen, nothing is set.
  const limit: unknown = Reflect.get(Error, 'stackTraceLimit');
  const isOff = typeof limit === 'number' && Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return Reflect.construct(Error, [], type);
  } finally {
    if (isOff) Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

/** Any `Error` as `js.Error`: `name`, `message`, and where they apply `class`, `cause`, `errors` and `fields`. */
export const errorAdapter: DataAdapter<Error, unknown> & AdapterExtras = {
  tag: 'js.Error',
  class: Error,
  test: (value) => value instanceof Error || kindOf(value) === 'Error',
  budgetCost: () => INSTANCE * 3,
  empty: emptyError,
  toData(error) {
    const data: Record<string, unknown> = { name: error.name, message: error.message };
    const type = nearestClass(error);
    if (type !== (NAMES.includes(error.name) ? error.name : 'Error')) data.class = type;
    for (const name of HIDDEN) {
      if (Object.getOwnPropertyDescriptor(error, name)?.enumerable === false) data[name] = error[name as 'cause'];
    }
    const fields = Object.entries(error).filter(([name]) => name !== 'stack');
    if (fields.length) data.fields = toObject(fields);
    return data;
  },
  fromData(data, error = emptyError(data)) {
    const { class: _, fields = {}, ...rest } = isPlainObject(data) ? data : { fields: 0 };
    if (!isPlainObject(fields) || !Object.hasOwn(rest, 'message')) {
      return fail('invalid-payload', 'expected a map with a name and a message');
    }
    for (const [name, value] of Object.entries(rest)) {
      const standard = name === 'name' || name === 'message';
      if (!standard && !HIDDEN.includes(name)) fail('invalid-payload', `${describe(name)} belongs under fields`);
      if (!standard || error[name] !== value) defineOwn(error, name, value, false);
    }
    // The stack of the code that decodes would only mislead.
    error.stack = [error.name, error.message].filter((part) => typeof part === 'string').join(': ');
    // In Bun the assignment makes `stack` enumerable. Without it, Node would format the old stack before replacing it.
    defineOwn(error, 'stack', error.stack, false);
    for (const [name, value] of Object.entries(fields)) {
      keepSparse(error, Number(name));
      defineOwn(error, name, value, true);
    }
    return error;
  },
};
