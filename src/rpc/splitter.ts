import type { Splitter } from '../core/format/format.ts';
import { concat } from '../core/text/text.ts';

/** The bytes of one message, or the start of one that is too large. */
export interface Received {
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
}

/** How many bytes are kept of a message that is too large: enough for its type and id in their longest encodings. */
const START = 32;

/** Cuts chunks into messages. One that is too large is stepped over, so that only its own call fails. */
export class MessageSplitter {
  readonly #splitter: Splitter;
  readonly #maxBytes: number;
  /** What has come of the current message. It is a copy, since a source may use its buffer again. */
  #buffer: Uint8Array = new Uint8Array();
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
        const first = concat([this.#release().subarray(0, START), piece.subarray(0, START)]);
        yield { bytes: first.subarray(0, START), isWhole: false };
      } else {
        this.#append(piece, size);
        if (end >= 0) yield { bytes: this.#release(), isWhole: true };
      }
    }
  }

  #append(piece: Uint8Array, size: number): void {
    if (size > this.#buffer.length) {
      const old = this.#buffer;
      this.#buffer = new Uint8Array(Math.max(size, Math.min(this.#length * 2, this.#maxBytes)));
      this.#buffer.set(old);
    }
    this.#buffer.set(piece, this.#length);
    this.#length = size;
  }

  #release(): Uint8Array {
    const bytes = this.#buffer.subarray(0, this.#length);
    this.#buffer = new Uint8Array();
    this.#length = 0;
    return bytes;
  }
}
