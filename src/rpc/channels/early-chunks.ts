import { backgroundTimer } from './channel.ts';

// A worker drops each message that comes before it has a listener, as when it awaits something before `connect(self)`.
// So a side keeps what it has posted, and asks now and then whether that was missed. Nobody posts a greeting, and only a
// side that did miss something answers, since a program may expect its own message to be the first on the port.

const FIRST_DELAY = 20;
const LONGEST_DELAY = 60_000;
/**
 * An early chunk after the first is a view that starts at this byte of its buffer. The mark must travel in the same
 * message as the chunk, and must leave it a plain `Uint8Array` for a side that runs an earlier release.
 */
const LATER_OFFSET = 1;

/** Whether a chunk must wait for those before it, if none has arrived. */
export const isLaterChunk = (chunk: Uint8Array): boolean => chunk.byteOffset === LATER_OFFSET;

/** The chunks that were posted before the other side was known to listen. The port's window bounds their size. */
export class EarlyChunks {
  readonly #ask: () => void;
  #chunks: Uint8Array[] | undefined = [];
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `ask` asks the other side whether it has missed them. */
  constructor(ask: () => void) {
    this.#ask = ask;
  }

  /** Keeps a chunk if it is early, and gives the bytes to post. */
  keep(chunk: Uint8Array): Uint8Array {
    if (!this.#chunks) return chunk;
    const offset = this.#chunks.length ? LATER_OFFSET : 0;
    if (this.#chunks.push(chunk) === 1) this.#askAfter(FIRST_DELAY);
    const copy = new Uint8Array(offset + chunk.length).subarray(offset);
    copy.set(chunk);
    return copy;
  }

  /** Gives the chunks that were kept, and keeps no more. */
  release(): Uint8Array[] {
    const chunks = this.#chunks ?? [];
    this.#chunks = undefined;
    clearTimeout(this.#timer);
    return chunks;
  }

  #askAfter(delay: number): void {
    this.#timer = backgroundTimer(() => {
      this.#askAfter(Math.min(delay * 1.25, LONGEST_DELAY));
      this.#ask();
    }, delay);
  }
}
