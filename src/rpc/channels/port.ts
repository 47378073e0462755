import { kindOf } from '../../core/model/objects.ts';
import { Queue } from '../queue.ts';
import { type ByteSink, type ByteSource, type Emitter, listen } from './channel.ts';
import { EarlyChunks, isLaterChunk } from './early-chunks.ts';

/** What is used of the web's event targets. */
interface Target {
  addEventListener(event: string, listener: (event: unknown) => void): void;
  removeEventListener(event: string, listener: (event: unknown) => void): void;
}

/** What is used of a `MessagePort`, a `Worker` or a worker's `self`, in Node or on the web. */
export type Port = { postMessage(message: unknown, transfer: ArrayBuffer[]): void } & (Emitter | Target);

/** The members that only some ports have. */
interface OptionalMembers {
  /** A `MessagePort` alone. A worker's `self` has `close` too, which would end the worker. */
  start?(): void;
  close(): void;
  /** A `Worker` alone. */
  readonly terminate?: unknown;
  /** In Node, -1 once a worker has exited. */
  readonly threadId?: number;
}

// A port has no back-pressure, and in browsers does not say when it closes. So besides bytes, each side posts a map
// with this key: a count of what it has taken, or one of these words.
const KEY = 'typed-map-codec/rpc';
/** This side has closed. The map also holds its early chunks, which it can no longer be asked for. */
const END = 'end';
/** Has the other side missed the early chunks? */
const ASK = 'ask';
/** This side has missed them. */
const MISSED = 'missed';
/** How much may be posted and not yet taken. */
const WINDOW = 2 ** 20;
const costOf = (bytes: Uint8Array): number => bytes.length + 256;
const isChunk = (data: unknown): data is Uint8Array => kindOf(data) === 'Uint8Array';

/** Makes a port into a pair of streams. Other messages on it are left to other listeners. */
export function openPort(port: Port, onFailure: (cause: unknown) => void): [ByteSource, ByteSink] {
  const extras = port as Port & OptionalMembers;
  const chunks = new Queue<Uint8Array>();
  let [posted, taken, hasEnded] = [0, 0, false];
  let [hasReceived, hasCounted] = [false, false];
  let wakeReader = (): void => {};
  let wakeWriter = (): void => {};
  const postControl = (control: number | string, more?: object): void =>
    void (hasEnded || port.postMessage({ [KEY]: control, ...more }, []));
  const postChunk = (chunk: Uint8Array): void => port.postMessage(chunk, [chunk.buffer as ArrayBuffer]);
  const early = new EarlyChunks(() => {
    try {
      postControl(ASK);
    } catch (cause) {
      early.release();
      onFailure(cause);
    }
  });

  function postCount(): void {
    postControl(taken);
    taken = 0;
    hasCounted = true;
  }

  function receive(data: unknown): void {
    const control = (data as Record<string, unknown> | null | undefined)?.[KEY];
    if (isChunk(data)) {
      hasReceived ||= !isLaterChunk(data);
      if (hasReceived) chunks.push(data);
    } else if (typeof control === 'number') {
      posted -= control;
      early.release();
    } else if (control === ASK && !hasReceived) postControl(MISSED);
    else if (control === MISSED) for (const chunk of early.release()) postChunk(chunk);
    else if (control === END) {
      const { chunks: missed } = data as { chunks?: unknown };
      if (!hasReceived && Array.isArray(missed)) for (const chunk of missed.filter(isChunk)) chunks.push(chunk);
      end();
    }
    wakeReader();
    if (posted <= WINDOW) wakeWriter();
  }

  function end(): void {
    hasEnded = true;
    early.release();
    stop();
    wakeReader();
    wakeWriter();
  }

  const isNode = 'on' in port;
  const emitter: Emitter = isNode
    ? port
    : { on: port.addEventListener.bind(port), off: port.removeEventListener.bind(port) };
  const stop = listen(emitter, {
    message: isNode ? receive : (event) => receive((event as { data: unknown }).data),
    close: end,
    ...(extras.terminate ? { exit: end, error: onFailure } : {}),
  });
  extras.start?.();
  if (extras.threadId === -1) end();

  async function read(): Promise<Uint8Array | undefined> {
    while (!chunks.first && !hasEnded) {
      await new Promise<void>((resolve) => {
        wakeReader = resolve;
      });
    }
    const chunk = chunks.shift();
    taken += chunk ? costOf(chunk) : 0;
    if (taken >= WINDOW / 4) postCount();
    return chunk;
  }

  async function write(bytes: Uint8Array): Promise<void> {
    // An error here would close the connection before all that has arrived is read.
    if (hasEnded) return;
    posted += costOf(bytes);
    // The first count tells the other side that its early chunks have arrived.
    if (hasReceived && !hasCounted) postCount();
    postChunk(early.keep(bytes));
    if (posted <= WINDOW) return;
    await new Promise<void>((resolve) => {
      wakeWriter = resolve;
    });
  }

  function close(): void {
    postControl(END, { chunks: early.release() });
    end();
    if (extras.start) extras.close();
  }

  return [
    { read, close() {} },
    { write, close },
  ];
}
