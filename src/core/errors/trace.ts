import { CodecError } from './error.ts';

// An error arises many calls deep in the library, where the ten frames of a stack trace never reach the user's code.
// So each public function has the trace start at the line that called it. The outermost such function has the last word.

/** A function or a class. */
type Callee = ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown);

/** Has a `CodecError`'s trace start at the call of `callee`, which must be running. It gives the error back. */
export function fromCaller<T>(error: T, callee: Callee): T {
  if (error instanceof CodecError) Error.captureStackTrace?.(error, callee);
  return error;
}

/** Runs the body of the public function `callee`. */
export function traced<T>(callee: Callee, body: () => T): T {
  try {
    return body();
  } catch (error) {
    throw fromCaller(error, callee);
  }
}

/** Notes where `callee` was called, and gives a function that throws a later error with that trace. */
function rememberCall(callee: Callee): (error: unknown) => never {
  const call: { stack?: string } = {};
  Error.captureStackTrace?.(call, callee);
  return (error) => {
    // V8 starts a trace with a line for the error, and other engines start with the first frame.
    if (error instanceof CodecError && call.stack) error.stack = call.stack.replace(/^Error\b.*/, () => `${error}`);
    throw error;
  };
}

/** Runs the body of a public function that gives a promise. Whatever the body throws rejects that promise. */
export function tracedAsync<T>(callee: Callee, body: () => T | PromiseLike<T>): Promise<T> {
  return new Promise<T>((resolve) => resolve(body())).catch(rememberCall(callee));
}

/** Runs the body of a public function that gives a stream. */
export function tracedStream<T extends AsyncGenerator<unknown>>(callee: Callee, body: () => T): T {
  const stream = traced(callee, body);
  const [next, rethrow] = [stream.next.bind(stream), rememberCall(callee)];
  stream.next = () => next().catch(rethrow);
  return stream;
}

/** Makes some methods of a class or its prototype into public functions in this sense. */
export function traceMethods<Name extends string>(
  target: Record<Name, (...args: never[]) => unknown>,
  ...names: Name[]
): void {
  for (const name of names) {
    const body = target[name];
    function method(this: unknown, ...args: never[]): unknown {
      return traced(method, () => body.apply(this, args));
    }
    target[name] = Object.defineProperty(method, 'name', { value: name });
  }
}
