/** Where a connection's bytes come from. */
export interface ByteSource {
  /** The next chunk, or nothing at the end. */
  read(): Promise<unknown>;
  /** Releases the stream. A read in progress ends. */
  close(): void;
}

/** Where a connection's bytes go. */
export interface ByteSink {
  /** Resolves when a stream that is still connecting can take bytes. */
  readonly opened?: Promise<unknown> | undefined;
  /** Resolves when the bytes, which it may keep, have been taken. There is one write at a time. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends the stream. With `isAbrupt` a write is in progress, which the other side may never take. */
  close(isAbrupt: boolean): void;
  /** Whether the stream was made to end with its input, and so stays open after that only for responses. */
  readonly endsEarly?: boolean;
}

/** What is used of Node's event emitters. */
export interface Emitter {
  on(event: string, listener: (value: unknown) => void): unknown;
  off(event: string, listener: (value: unknown) => void): unknown;
}

/** Listens to some events, and gives the function that stops. */
export function listen(emitter: Emitter, listeners: Record<string, (value: unknown) => void>): () => void {
  const entries = Object.entries(listeners);
  for (const [event, listener] of entries) emitter.on(event, listener);
  return () => {
    for (const [event, listener] of entries) emitter.off(event, listener);
  };
}

/** Sets a timer that does not keep the process alive. */
export function backgroundTimer(run: () => void, delay: number): ReturnType<typeof setTimeout> {
  const timer = setTimeout(run, delay);
  (timer as { unref?(): unknown }).unref?.();
  return timer;
}
