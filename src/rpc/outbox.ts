import type { ByteSink } from './channels/channel.ts';
import { Queue } from './queue.ts';

interface QueuedWrite {
  readonly bytes: Uint8Array;
  readonly done: () => void;
}

/** Writes messages in order, each only when the last has been taken, so that one that still waits can be withdrawn. */
export class Outbox {
  readonly #sink: ByteSink;
  readonly #onFailure: (cause: unknown) => void;
  readonly #queue = new Queue<QueuedWrite>();
  #writing: QueuedWrite | undefined;
  #isOpening: boolean;
  #isClosed = false;

  constructor(sink: ByteSink, onFailure: (cause: unknown) => void) {
    this.#sink = sink;
    this.#onFailure = onFailure;
    this.#isOpening = !!sink.opened;
    sink.opened
      ?.then(() => {
        this.#isOpening = false;
        return this.#drain();
      })
      .catch(onFailure);
  }

  /** Calls `done` once the message is written, or never will be. It gives the function that withdraws the message. */
  send(bytes: Uint8Array, done: () => void): () => void {
    if (this.#isClosed) {
      done();
      return () => {};
    }
    const withdraw = this.#queue.push({ bytes, done });
    if (!this.#writing && !this.#isOpening) this.#drain().catch(this.#onFailure);
    return withdraw;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#sink.close(!!this.#writing);
    this.#writing?.done();
    while (this.#queue.first) this.#queue.shift()?.done();
  }

  async #drain(): Promise<void> {
    while (this.#queue.first) {
      const next = this.#queue.shift() as QueuedWrite;
      this.#writing = next;
      await this.#sink.write(next.bytes);
      if (this.#isClosed) return;
      this.#writing = undefined;
      next.done();
      // What `done` sent has started a drain of its own.
      if (this.#writing) return;
    }
  }
}
