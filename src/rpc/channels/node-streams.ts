import { type ByteSink, type ByteSource, backgroundTimer, type Emitter, listen } from './channel.ts';

interface NodeStream extends Emitter {
  readonly destroyed: boolean;
  readonly errored?: unknown;
  destroy(): unknown;
}

/** What is used of Node's `Readable`. */
export interface NodeReadable extends NodeStream {
  readonly readableEnded: boolean;
  read(): unknown;
}

/** What is used of Node's `Writable`. */
export interface NodeWritable extends NodeStream {
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(): unknown;
}

/** How many milliseconds one half of a duplex stream stays open after the other has ended. */
const LINGER = 30_000;

/** Listens until the stream closes. An error can come up to then, and with no listener would end the process. */
function untilClosed(stream: NodeStream, listeners: Parameters<typeof listen>[1], closed: () => void): void {
  if (stream.destroyed) return;
  const stop = listen(stream, {
    ...listeners,
    close() {
      stop();
      closed();
    },
  });
}

/** Reads a stream of Node. Its iterator would destroy a socket at the end of the input, with replies still to send. */
export function nodeSource(stream: NodeReadable, isDuplex: boolean, onFailure: (cause: unknown) => void): ByteSource {
  let hasEnded = stream.destroyed || stream.readableEnded;
  let wake = (): void => {};
  function end(): void {
    hasEnded = true;
    wake();
  }
  untilClosed(stream, { readable: () => wake(), end, error: onFailure }, end);
  return {
    async read() {
      for (;;) {
        const chunk = stream.read();
        if (chunk !== null) return chunk;
        if (stream.errored) throw stream.errored;
        if (hasEnded) return undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    },
    close() {
      end();
      if (!isDuplex) return void stream.destroy();
      // A socket that is destroyed with input unread resets the connection, and the other side loses what it has not read.
      wake = () => {
        while (stream.read() !== null);
      };
      wake();
    },
  };
}

/**
 * By default a socket ends its output as soon as its input has ended, and a request just before that would get no
 * response. This keeps it open, but not for ever: the other side may be gone, and a handler may never finish.
 */
function delayEnd(stream: NodeWritable & { allowHalfOpen?: boolean }): boolean {
  if (stream.allowHalfOpen !== false) return false;
  stream.allowHalfOpen = true;
  let timer: ReturnType<typeof setTimeout> | undefined;
  function end(): void {
    timer = backgroundTimer(() => stream.end(), LINGER);
  }
  untilClosed(stream, { end }, () => clearTimeout(timer));
  return true;
}

/** Writes to a stream of Node. */
export function nodeSink(stream: NodeWritable, isDuplex: boolean, onFailure: (cause: unknown) => void): ByteSink {
  let abandon: ((error: Error) => void) | undefined;
  // A child process's input closes when it exits, while its last replies may be unread. So closing fails only a write.
  untilClosed(stream, { error: onFailure }, () => abandon?.(new Error('the stream was closed')));
  // Otherwise TCP holds a small message back until the last one is acknowledged.
  (stream as { setNoDelay?(): unknown }).setNoDelay?.();
  return {
    endsEarly: isDuplex && delayEnd(stream),
    write: (bytes) =>
      new Promise((resolve, reject) => {
        abandon = reject;
        stream.write(bytes, (error) => (error ? reject(error) : resolve()));
      }),
    close(isAbrupt) {
      if (isAbrupt) return void stream.destroy();
      stream.end();
      if (!isDuplex || stream.destroyed) return;
      const timer = setTimeout(() => stream.destroy(), LINGER);
      untilClosed(stream, {}, () => clearTimeout(timer));
    },
  };
}
