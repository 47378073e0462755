import { type Limits, limitError } from './limits.ts';

// `maxBytes` bounds a document's size, but a few bytes can ask for much work: `1e9999` as a fraction has 10,000 digits.
// So each document also has a budget. A unit is about a byte of memory or three nanoseconds, whichever a step needs more
// of. Writing is charged what reading will be, so that whatever a codec writes, it can read.

/** What a list or a map costs. It is also what each byte of `maxBytes` adds, so plain data always fits. */
export const CONTAINER = 64;
/** What a heavier object costs, such as a `Uint8Array`, a Set or a `Typed`. */
export const INSTANCE = 256;
/** What each value costs in a document that has references, where the decoder notes it in case one leads there. */
export const REFERENCE_TARGET = 384;

/** What one document may still cost. A costly step calls `spend` before it does its work. */
export class Budget {
  /** Infinite between documents. */
  left = Infinity;
  readonly #limits: Limits;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Starts a document. Past 32 MiB the budget grows slowly, as large documents are not dense and heaps are small. */
  open(): void {
    const { maxBytes } = this.#limits;
    this.left = Math.max(Math.min(maxBytes * CONTAINER, 2 ** 31), maxBytes * 8, 2 ** 26);
  }

  /** Reads or writes one document. One that an adapter starts meanwhile counts as part of it. */
  run<From, To>(task: (input: From) => To, input: From): To {
    if (this.left < Infinity) return task(input);
    this.open();
    try {
      return task(input);
    } finally {
      this.left = Infinity;
    }
  }

  spend(cost: number): void {
    this.left -= cost;
    if (this.left < 0) throw limitError("The document's cost", 'maxBytes', this.#limits);
  }
}
