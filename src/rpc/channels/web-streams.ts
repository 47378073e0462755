import type { Sink, Tap } from './channel.ts';

/** What is used of the web's `ReadableStream`. */
export interface WebReadable {
  getReader(): {
    read(): Promise<{ done: boolean; value?: unknown }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** What is used of the web's `WritableStream`. */
export interface WebWritable {
  getWriter(): {
    write(chunk: Uint8Array<ArrayBuffer>): Promise<void>;
    close(): Promise<void>;
    abort(): Promise<void>;
    releaseLock(): void;
  };
}

/** A stream that has failed refuses to be closed, and the connection has heard of that failure or is over. */
const ignore = (): void => {};

/** Reads a stream of the web. */
export function webTap(stream: WebReadable): Tap {
  const reader = stream.getReader();
  return {
    read: async () => (await reader.read()).value,
    close() {
      reader.cancel().catch(ignore);
      reader.releaseLock();
    },
  };
}

/** Writes to a stream of the web. */
export function webSink(stream: WebWritable): Sink {
  const writer = stream.getWriter();
  return {
    write: (bytes) => writer.write(bytes as Uint8Array<ArrayBuffer>),
    close(isAbrupt) {
      (isAbrupt ? writer.abort() : writer.close()).catch(ignore);
      writer.releaseLock();
    },
  };
}
