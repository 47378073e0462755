import { type Limits, limitError } from '../../core/limits/limits.ts';

/** The texts of the symbols that a document, or a stream so far, has defined. */
export class Symbols {
  readonly #texts = new Map<number, string>();
  readonly #limits: Limits;
  #size = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get(id: number): string | undefined {
    return this.#texts.get(id);
  }

  /** The table outlives the records of a stream, so it has the bound of one record. */
  define(id: number, text: string): void {
    this.#size += text.length - (this.#texts.get(id)?.length ?? 0);
    if (this.#size > this.#limits.maxBytes) throw limitError('The text of all symbols', 'maxBytes', this.#limits);
    this.#texts.set(id, text);
  }
}
