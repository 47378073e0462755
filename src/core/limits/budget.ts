import { type Limits, limitError } from './limits.ts';

// `maxBytes` bounds a document's size, but a few bytes can ask for much work: `1e9999` as a fraction has 10,000 digits.
// So each document also has a budget. A unit is about a byte of memory or up to ten nanoseconds, whichever a step needs
// more of. Writing is charged what reading will be, so that whatever a codec writes, it can read.

/** What a list or a map costs. It is also what each byte of `maxBytes` adds, so plain data always fits. */
export const CONTAINER = 64;
/** What a `Map` costs on top of that. */
export const MAP_COST = 192;
/** What a heavier object costs, such as a `Uint8Array`, a Set or a `Typed`. */
export const INSTANCE = 256;
/** What each value costs in a document that has references, where the decoder notes it in case one leads there. */
export const REFERENCE_TARGET = 384;

/** What one document may still cost. A costly step calls `spend` before it does its work. */
export class Budget {
  /** Infinite between documents. A step that is tried and then undone puts back what it found here. */
  left = Infinity;
  readonly #limits: Limits;
  /** The texts that `spendOnce` has charged for, and their sum. It is kept out of `left`, so that no undoing refunds it. */
  #paidFor: Set<string> | undefined;
  #paid = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** The whole budget of a document. Only a large one gets more than 2 Gi, so a high `maxBytes` gives a small one little. */
  #allowance(bytes: number): number {
    const { maxBytes } = this.#limits;
    return Math.max(Math.min(maxBytes * CONTAINER, Math.max(bytes * CONTAINER * 4, 2 ** 31)), maxBytes * 8, 2 ** 26);
  }

  /** Starts a document, of this size if that is known. */
  open(bytes = 0): void {
    this.left = this.#allowance(bytes);
    this.#paidFor = undefined;
    this.#paid = 0;
  }

  /** Reads or writes one document. One that an adapter starts meanwhile counts as part of it. */
  run<From, To>(task: (input: From) => To, input: From, bytes = 0): To {
    if (this.left < Infinity) return task(input);
    this.open(bytes);
    try {
      return task(input);
    } finally {
      this.left = Infinity;
      this.#paidFor = undefined;
    }
  }

  /** Cuts the budget of a document that was opened as infinitely large, once its size is known. */
  resize(bytes: number): void {
    this.spend(this.#allowance(Infinity) - this.#allowance(bytes) || 0);
  }

  spend(cost: number): void {
    this.left -= cost;
    if (this.left < this.#paid) throw limitError("The document's cost", 'maxBytes', this.#limits);
  }

  /** Charges for a text the first time that the document has it. */
  spendOnce(text: string, costOf: (text: string) => number): void {
    if (this.left === Infinity || this.#paidFor?.has(text)) return;
    const cost = costOf(text);
    this.spend(cost);
    this.left += cost;
    this.#paid += cost;
    this.#paidFor ??= new Set();
    this.#paidFor.add(text);
  }
}
