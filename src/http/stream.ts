import { CodecError } from '../core/errors/error.ts';
import { isObject } from '../core/model/objects.ts';
import { publicView } from './view.ts';

/** The values of a streamed response. */
export interface Feed {
  readonly values: AsyncIterable<unknown>;
  /** Tells the source that no more is wanted, whether it has started, is waiting for a value or has ended. */
  release(): void;
}

type Streamable = Partial<AsyncIterable<unknown> & Pick<ReadableStream<unknown>, 'getReader'> & { destroy(): void }>;

/** Whether a value is sent record by record: an async iterable or a web stream, unless it has a public view. */
export function isStreamable(value: unknown): value is Streamable {
  return (
    isObject(value) && !(publicView in value) && (Symbol.asyncIterator in value || value instanceof ReadableStream)
  );
}

/**
 * Starts to iterate a source. `release` calls the source directly: a generator's `return` waits for its pending `next`,
 * so a call through the codec's generators would never reach a source that is idle.
 */
export function openFeed(source: Streamable): Feed {
  const reader = source.getReader?.();
  const iterator = reader
    ? ({ next: () => reader.read(), return: () => reader.cancel() as Promise<never> } as AsyncIterator<unknown>)
    : (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  let released = false;
  async function stop(): Promise<void> {
    // A Node stream's iterator is a generator too, so only `destroy` stops an idle one.
    if ('readableObjectMode' in source) source.destroy?.();
    await iterator.return?.();
  }
  return {
    values: { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) },
    release() {
      if (!released) stop().catch(() => {});
      released = true;
    },
  };
}

/** Makes a body that pulls a chunk only when its reader asks for one. If the chunks fail, the body fails. */
export function toBody(chunks: AsyncIterator<Uint8Array>, feed: Feed): ReadableStream<Uint8Array> {
  let cancelled = false;
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          const { done, value } = await chunks.next();
          if (cancelled) return;
          if (done) controller.close();
          else controller.enqueue(value);
        } catch (cause) {
          feed.release();
          // Some servers send this message to the client, so what happened is only in the cause.
          controller.error(new CodecError('io', 'The response stream failed', { cause }));
        }
      },
      cancel() {
        cancelled = true;
        feed.release();
        chunks.return?.().catch(() => {});
      },
    },
    { highWaterMark: 0 },
  );
}
