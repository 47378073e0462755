import type { Splitter } from '../../core/format/format.ts';
import { type Limits, limitError } from '../../core/limits/limits.ts';
import { EMPTY_SIZE } from './elements.ts';

/** Finds where each document ends by its length. An impossible one ends the record, so that decoding says so. */
export class BsonSplitter implements Splitter {
  readonly #limits: Limits;
  /** How many bytes of the length have come, and their value. */
  #count = 0;
  #size = 0;
  /** The bytes of the document that are still to come. */
  #left = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  scan(chunk: Uint8Array, start: number): number {
    let at = start;
    while (this.#count < 4) {
      if (at === chunk.length) return -1;
      this.#size |= (chunk[at++] as number) << (8 * this.#count++);
      this.#left = this.#size < EMPTY_SIZE ? 0 : this.#size - 4;
    }
    if (this.#size > this.#limits.maxBytes) {
      throw limitError('The declared length', 'maxBytes', this.#limits, { offset: 0 });
    }
    const end = at + this.#left;
    this.#left = end - chunk.length;
    if (end > chunk.length) return -1;
    this.#count = this.#size = 0;
    return end;
  }
}
