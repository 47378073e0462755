import type { ByteSink, ByteSource } from './channel.ts';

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

/** Closing a failed stream rejects. That can be ignored, since the connection has seen the failure or has ended. */
const ignore = (): void => {};

/** Reads a stream of the web. */
export function webSource(stream: WebReadable): ByteSource {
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
export function webSink(stream: WebWritable): ByteSink {
  const writer = stream.getWriter();
  return {
    write: (bytes) => writer.write(bytes as Uint8Array<ArrayBuffer>),
    close(isAbrupt) {
      (isAbrupt ? writer.abort() : writer.close()).catch(ignore);
      writer.releaseLock();
    },
  };
}
