import type { Sink } from './channels/channel.ts';
import { Queue } from './queue.ts';

interface Letter {
  readonly bytes: Uint8Array;
  readonly done: () => void;
}

/** Writes messages in order, each only when the last has been taken, so that one that still waits can be withdrawn. */
export class Outbox {
  readonly #sink: Sink;
  readonly #broke: (cause: unknown) => void;
  readonly #letters = new Queue<Letter>();
  #writing: Letter | undefined;
  #isClosed = false;

  constructor(sink: Sink, broke: (cause: unknown) => void) {
    this.#sink = sink;
    this.#broke = broke;
  }

  /** Calls `done` once the message is written, or never will be. It gives the function that withdraws the message. */
  send(bytes: Uint8Array, done: () => void): () => void {
    if (this.#isClosed) {
      done();
      return () => {};
    }
    const withdraw = this.#letters.push({ bytes, done });
    if (!this.#writing) this.#drain().catch(this.#broke);
    return withdraw;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#sink.close(!!this.#writing);
    this.#writing?.done();
    while (this.#letters.first) this.#letters.shift()?.done();
  }

  async #drain(): Promise<void> {
    while (this.#letters.first) {
      const letter = this.#letters.shift() as Letter;
      this.#writing = letter;
      await this.#sink.write(letter.bytes);
      if (this.#isClosed) return;
      this.#writing = undefined;
      letter.done();
      // What `done` sent has started a drain of its own.
      if (this.#writing) return;
    }
  }
}
