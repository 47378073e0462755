import type { Splitter } from '../core/format/format.ts';
import { concat } from '../core/text/text.ts';

/** The bytes of one message, or the start of one that is too large. */
export interface Received {
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
}

/** Enough for a message's type and id, in their longest spellings. */
const START = 32;

/** Cuts chunks into messages. One that is too large is stepped over, so that only its own call fails. */
export class Records {
  readonly #splitter: Splitter;
  readonly #maxBytes: number;
  /** What has come of the current message. It is a copy, since a source may use its buffer again. */
  #held: Uint8Array = new Uint8Array();
  #length = 0;
  #isSkipping = false;

  constructor(splitter: Splitter, maxBytes: number) {
    this.#splitter = splitter;
    this.#maxBytes = maxBytes;
  }

  /** Whether the last chunk ended inside a message. */
  get isInside(): boolean {
    return this.#length > 0 || this.#isSkipping;
  }

  *take(chunk: Uint8Array): Generator<Received, void> {
    for (let start = 0; start < chunk.length; ) {
      const end = this.#splitter.scan(chunk, start);
      const piece = chunk.subarray(start, end < 0 ? chunk.length : end);
      start += piece.length;
      const size = this.#length + piece.length;
      if (this.#isSkipping) this.#isSkipping = end < 0;
      else if (size > this.#maxBytes && (size >= START || end >= 0)) {
        this.#isSkipping = end < 0;
        yield {
          bytes: concat([this.#release().subarray(0, START), piece.subarray(0, START)]).subarray(0, START),
          isWhole: false,
        };
      } else {
        this.#hold(piece, size);
        if (end >= 0) yield { bytes: this.#release(), isWhole: true };
      }
    }
  }

  #hold(piece: Uint8Array, size: number): void {
    if (size > this.#held.length) {
      const held = this.#held;
      this.#held = new Uint8Array(Math.max(size, Math.min(this.#length * 2, this.#maxBytes)));
      this.#held.set(held);
    }
    this.#held.set(piece, this.#length);
    this.#length = size;
  }

  #release(): Uint8Array {
    const bytes = this.#held.subarray(0, this.#length);
    this.#held = new Uint8Array();
    this.#length = 0;
    return bytes;
  }
}
