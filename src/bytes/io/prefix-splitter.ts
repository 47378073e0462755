import type { Splitter } from '../../core/format/format.ts';
import { type Limits, limitError } from '../../core/limits/limits.ts';

/** Finds where each record of a stream ends, in a format whose records start with their length. */
export abstract class PrefixSplitter implements Splitter {
  /** The declared length, as far as its bytes have come. */
  protected length = 0;
  readonly #limits: Limits;
  /** How many bytes of the length have come. */
  #count = 0;
  /** The record's bytes that are still to come, or -1 until the length is complete. */
  #left = -1;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  scan(chunk: Uint8Array, start: number): number {
    let at = start;
    while (this.#left < 0) {
      if (at === chunk.length) return -1;
      this.#left = this.addByte(chunk[at++] as number, this.#count++);
    }
    const end = at + this.#left;
    this.#left = end > chunk.length ? end - chunk.length : -1;
    if (end > chunk.length) return -1;
    this.length = this.#count = 0;
    return end;
  }

  /** Adds a byte to `length`. After the last one it gives how many bytes of the record follow, and before that -1. */
  protected abstract addByte(byte: number, index: number): number;

  protected checkLength(): void {
    const limits = this.#limits;
    if (this.length > limits.maxBytes) throw limitError('The declared length', 'maxBytes', limits, { offset: 0 });
  }
}
