import { CodecError } from '../../core/errors/error.ts';
import { Queue } from '../queue.ts';
import type { ByteSink, ByteSource } from './channel.ts';

/** What is used of the standard `WebSocket`, and of that of the `ws` package. */
export interface WebSocketLike {
  readonly readyState: number;
  readonly bufferedAmount: number;
  binaryType: string;
  send(data: Uint8Array<ArrayBuffer>): void;
  close(code?: number): void;
  addEventListener(event: 'open' | 'message' | 'error' | 'close', listener: (event: unknown) => void): void;
}

/** The members that only the `ws` package has. */
interface Pausable {
  readonly isPaused?: boolean;
  pause?(): void;
  resume?(): void;
}

/** A binary message. It is a `Blob` if other code has set `binaryType` back. */
type Frame = ArrayBuffer | Uint8Array | Blob;

const CONNECTING = 0;
const OPEN = 1;
const CLOSED = 3;
const NORMAL_CLOSURE = 1000;
/** The close codes of RFC 6455 that mean no failure: a normal closure, a page or server that goes away, and no code. */
const CLEAN_CODES = [NORMAL_CLOSURE, 1001, 1005];

/** How much may wait to be sent before writing waits, and to be read before a socket that can pause does so. */
const WINDOW = 2 ** 20;
/** How much may wait to be read from a socket that cannot pause. */
const MAX_BACKLOG = 2 ** 26;
/** A WebSocket does not announce that its buffer has drained. It is asked, at least once in this many milliseconds. */
const LONGEST_WAIT = 100;

const costOf = (frame: Frame): number => ('size' in frame ? frame.size : frame.byteLength) + 256;
const sleep = (delay: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, delay));

/** Makes a WebSocket into a pair of streams. Its text messages are left to other listeners. */
export function openWebSocket(socket: WebSocketLike, onFailure: (cause: unknown) => void): [ByteSource, ByteSink] {
  const flow = socket as Pausable;
  let frames = new Queue<Frame>();
  let backlog = 0;
  let hasEnded = socket.readyState === CLOSED;
  /** Why the socket failed. It is thrown once the messages that came before have been read. */
  let failure: unknown;
  let wake = (): void => {};

  function resume(): void {
    if (flow.isPaused) flow.resume?.();
  }

  function end(cause?: unknown): void {
    if (!hasEnded) failure = cause;
    hasEnded = true;
    wake();
  }

  function stopReading(): void {
    frames = new Queue();
    backlog = 0;
    end();
    // A paused socket would never see the other side's half of the closing handshake.
    resume();
  }

  function receive(event: unknown): void {
    const { data } = event as { data: Frame | string };
    if (hasEnded || typeof data === 'string') return;
    // The first message may be as large as `limits.maxBytes` allows, so only those behind it count.
    if (!flow.pause && frames.first && backlog - costOf(frames.first) > MAX_BACKLOG) {
      const advice = 'send with call instead of notify, and await the results';
      stopReading();
      onFailure(new CodecError('limit', ['Over 64 MiB wait to be read from a WebSocket that cannot pause', advice]));
      return;
    }
    frames.push(data);
    backlog += costOf(data);
    if (backlog > WINDOW) flow.pause?.();
    wake();
  }

  async function read(): Promise<unknown> {
    while (!frames.first && !hasEnded) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    const frame = frames.shift();
    if (!frame) return failure ? Promise.reject(failure) : undefined;
    backlog -= costOf(frame);
    if (backlog <= WINDOW) resume();
    return 'arrayBuffer' in frame ? frame.arrayBuffer() : frame;
  }

  async function write(bytes: Uint8Array): Promise<void> {
    if (socket.readyState === OPEN) socket.send(bytes as Uint8Array<ArrayBuffer>);
    // A socket that is closing takes nothing. The write then outlasts the socket, so that a notification rejects.
    for (let delay = 1; socket.readyState !== OPEN || socket.bufferedAmount > WINDOW; delay *= 2) {
      const isLastWait = hasEnded;
      await sleep(Math.min(delay, LONGEST_WAIT));
      if (isLastWait) return;
    }
  }

  socket.binaryType = 'arraybuffer';
  // The listeners stay to the end: the `ws` package throws an error that has none, as when it is closed while it connects.
  socket.addEventListener('message', receive);
  // Browsers do not say what went wrong, and Node 22 fires no `close` after a failure to connect.
  socket.addEventListener('error', (event) => {
    end((event as { error?: unknown }).error ?? new Error('the WebSocket could not connect, or was cut off'));
  });
  socket.addEventListener('close', (event) => {
    const { code, reason } = event as { code: number; reason: string };
    const message = `the WebSocket was closed with code ${code}${reason && `: ${reason}`}`;
    end(CLEAN_CODES.includes(code) ? undefined : Object.assign(new Error(message), { code, reason }));
  });
  resume();
  const opened =
    socket.readyState === CONNECTING ? new Promise((resolve) => socket.addEventListener('open', resolve)) : undefined;

  return [
    { read, close: stopReading },
    { opened, write, close: () => socket.close(NORMAL_CLOSURE) },
  ];
}
