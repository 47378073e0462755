// tRPC calls its transformer once the procedures have run, for a whole batch, where an error fails every call in it.
// A middleware runs inside each call. So this one tries the transformer early, on all that tRPC will hand to it later.

import { describe, type Path } from '../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../core/errors/error.ts';
import { traced } from '../core/errors/trace.ts';
import { isPlainObject } from '../core/model/objects.ts';

/** What is used of a codec, which may be one of `/mini`. */
interface Transformer {
  serialize(value: never): unknown;
}

/** What `t.procedure.use` takes. */
export type TrpcMiddleware = <Result>(call: { readonly type: string; next(): Promise<Result> }) => Promise<Result>;

interface Observer {
  next?(value: unknown): void;
  error?(error: unknown): void;
  complete?(): void;
}

interface Observable {
  subscribe(observer: Observer): { unsubscribe(): void };
}

const has = (value: unknown, method: string | symbol): boolean => typeof Object(value)[method] === 'function';
const isPromise = (value: unknown): value is Promise<unknown> => has(value, 'then') && has(value, 'catch');
const isStream = (value: unknown): value is AsyncIterable<unknown> => has(value, Symbol.asyncIterator);
const comesLater = (value: unknown): boolean => isPromise(value) || isStream(value);
const ignore = (): void => {};

/** Checks the result of a query or mutation. tRPC streams a promise or an iterable that is the result, or a property of it. */
function checkResult(value: unknown, transformer: Transformer, path: Path): unknown {
  const check = (later: unknown): unknown => checkResult(later, transformer, path);
  if (isStream(value)) return mapStream(value, (step) => check(step.value));
  if (isPromise(value)) {
    const checked = value.then(check);
    // Nobody awaits it if the link does not stream.
    checked.catch(ignore);
    return checked;
  }
  const later = (isPlainObject(value) ? Object.entries(value) : [])
    .filter(([, item]) => comesLater(item))
    .map(([key, item]) => [key, checkResult(item, transformer, [...path, key])] as const);
  const replacing = (entries: typeof later): unknown =>
    entries.length ? { ...(value as object), ...Object.fromEntries(entries) } : value;
  try {
    transformer.serialize(replacing(later.map(([key]) => [key, null])) as never);
  } catch (error) {
    throw path.length && error instanceof CodecError ? relocate(error, { path: [...path, ...error.path] }) : error;
  }
  return replacing(later);
}

/** Checks each event of a subscription. */
function checkSubscription(events: unknown, transformer: Transformer): unknown {
  function check(event: unknown): unknown {
    // `tracked(id, data)` gives a list that ends in a symbol.
    const isTracked = Array.isArray(event) && event.length === 3 && typeof event[2] === 'symbol';
    try {
      transformer.serialize((isTracked ? event[1] : event) as never);
      return event;
    } catch (cause) {
      // A client subscribes again after any code that means a server's fault. tRPC knows its own errors by their name.
      const error = new Error((cause as Error).message, { cause });
      throw Object.assign(error, { name: 'TRPCError', code: 'UNPROCESSABLE_CONTENT' });
    }
  }
  if (has(events, 'subscribe')) return checkObservable(events as Observable, check);
  return isStream(events) ? mapStream(events, ({ done, value }) => (done ? value : check(value))) : events;
}

/** Maps the values of a stream. A generator in its place would pass `return` on only after the next value. */
function mapStream(stream: AsyncIterable<unknown>, map: (step: IteratorResult<unknown>) => unknown): unknown {
  const source = stream[Symbol.asyncIterator]();
  const mapped: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => mapped,
    return: async (value) => (await source.return?.(value)) ?? { done: true, value },
    async next() {
      const step = await source.next();
      try {
        return { ...step, value: map(step) };
      } catch (error) {
        await mapped.return?.().catch(ignore);
        throw error;
      }
    },
  };
  return mapped;
}

/** Ends an observable with the error of the first value that fails. That is not thrown at whoever emitted the value. */
function checkObservable(source: Observable, check: (value: unknown) => void): Observable {
  function subscribe(observer: Observer): ReturnType<Observable['subscribe']> {
    let hasFailed = false;
    const subscription = source.subscribe({
      next(value) {
        if (hasFailed) return;
        try {
          check(value);
        } catch (error) {
          hasFailed = true;
          // The first value may come before `subscribe` has returned.
          queueMicrotask(() => subscription.unsubscribe());
          return observer.error?.(error);
        }
        observer.next?.(value);
      },
      error: (error) => hasFailed || observer.error?.(error),
      complete: () => hasFailed || observer.complete?.(),
    });
    return subscription;
  }
  return Object.create(source, { subscribe: { value: subscribe } });
}

/**
 * Makes a tRPC middleware under which a result that `transformer` cannot write fails its own call, with its path.
 * Without it, such a result fails its whole batch, and makes a subscription start again without end.
 * @example
 * const transformer = createCodec();
 * const middleware = trpcMiddleware(transformer); // for initTRPC.create({ transformer }).procedure.use(middleware)
 */
export function trpcMiddleware(transformer: Transformer): TrpcMiddleware {
  traced(trpcMiddleware, () => {
    if (has(transformer, 'serialize')) return;
    fail('invalid-option', [`Expected a codec, not ${describe(transformer)}`, 'pass the one that is the transformer']);
  });
  return async ({ type, next }) => {
    const result = await next();
    const { ok, data } = result as { ok: boolean; data: unknown };
    if (!ok) return result;
    const checked = type === 'subscription' ? checkSubscription(data, transformer) : checkResult(data, transformer, []);
    return { ...result, data: checked };
  };
}
