import { quote } from '../core/errors/describe.ts';
import { CodecError } from '../core/errors/error.ts';

/** The calls that wait on each signal. They share one listener, since Node warns of a leak at the eleventh. */
const waiting = new WeakMap<object, Set<() => void>>();

function onAbort(this: AbortSignal): void {
  for (const abort of [...(waiting.get(this) ?? [])]) abort();
}

function listen(signal: AbortSignal, abort: () => void): () => void {
  const calls = waiting.get(signal) ?? new Set();
  if (!calls.size) signal.addEventListener('abort', onAbort);
  waiting.set(signal, calls.add(abort));
  return () => {
    if (calls.delete(abort) && !calls.size) signal.removeEventListener('abort', onAbort);
  };
}

/** Calls `giveUp` when a call's time is over or its signal aborts. It gives the function that stops watching. */
export function watch(
  method: string,
  timeout: number,
  signal: AbortSignal | undefined,
  giveUp: (reason: unknown) => void,
): () => void {
  const expire = (): void => {
    const problem = `The call of ${quote(method)} took over ${timeout} ms`;
    giveUp(new CodecError('timeout', [problem, 'raise timeout if need be']));
  };
  const timer = timeout === Infinity ? undefined : setTimeout(expire, timeout);
  const forget = signal && listen(signal, () => giveUp(signal.reason));
  return () => {
    clearTimeout(timer);
    forget?.();
  };
}
