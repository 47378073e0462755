import { type Limits, limitError } from './limits.ts';

// `maxBytes` bounds what comes in, and the budget what it becomes. A unit is about a byte of memory or three
// nanoseconds, whichever a step needs more of. Writing draws as reading will, so what is written can be read.

/** What a list or a map costs. It is also what each byte of `maxBytes` adds, so plain data always fits. */
export const CONTAINER = 64;
/** What an object costs that the engine backs with more: bytes, a Set, a value of an unknown tag. */
export const INSTANCE = 256;
/** A value of a document that has references, where each is noted in case one leads to it. */
export const REFERENCE_TARGET = 384;

/** What one document may still cost. Whatever is costly draws on it before it spends. */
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
