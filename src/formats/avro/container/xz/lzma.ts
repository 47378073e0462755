import { damaged } from '../block-codec.ts';

// Where each table of probabilities starts. Those for lengths hold two choices, then trees for three ranges.
const IS_MATCH = 0;
const IS_LONG = IS_MATCH + 12 * 16;
const IS_REPEAT = IS_LONG + 12 * 16;
const IS_OLDER = IS_REPEAT + 12;
const SLOTS = IS_OLDER + 12 * 3;
const NEAR = SLOTS + 4 * 64;
const ALIGN = NEAR + 128;
const LENGTHS = ALIGN + 16;
const REPEAT_LENGTHS = LENGTHS + 514;
const LITERALS = REPEAT_LENGTHS + 514;

/** The states below this one follow a literal. */
const AFTER_MATCH = 7;

/** LZMA's model and range decoder, from one reset of the state to the next. The output is its own dictionary. */
export class Lzma {
  readonly #contextBits: number;
  readonly #literalMask: number;
  readonly #positionMask: number;
  readonly #odds: Uint16Array;
  /** The last four distances, less one, the latest first. */
  readonly #distances = [0, 0, 0, 0];
  #state = 0;
  #input: Uint8Array = new Uint8Array();
  #taken = 0;
  // Both are unsigned, but kept in signed form, which the engine holds without a box.
  #range = 0;
  #code = 0;

  /** `properties` packs the numbers that the specification calls lc, lp and pb. */
  constructor(properties: number) {
    const [lc, lp, pb] = [properties % 9, Math.floor(properties / 9) % 5, Math.floor(properties / 45)];
    if (lc + lp > 4 || pb > 4) damaged();
    this.#contextBits = lc;
    this.#literalMask = (1 << lp) - 1;
    this.#positionMask = (1 << pb) - 1;
    this.#odds = new Uint16Array(LITERALS + (0x300 << (lc + lp))).fill(1024);
  }

  /** Fills `output` from `start` to its end, with all of `input`. */
  decode(input: Uint8Array, output: Uint8Array, start: number): void {
    if (input.length < 5 || input[0]) damaged();
    this.#input = input;
    this.#taken = 5;
    this.#range = -1;
    this.#code = input.subarray(1, 5).reduce((code, byte) => (code << 8) | byte, 0);
    for (let at = start; at < output.length; ) {
      if (!this.#bit(IS_MATCH + this.#state * 16 + (at & this.#positionMask))) {
        output[at] = this.#literal(output, at);
        at++;
        continue;
      }
      const end = at + this.#match(at & this.#positionMask);
      let from = at - (this.#distances[0] as number) - 1;
      if (from < 0 || end > output.length) damaged();
      while (at < end) output[at++] = output[from++] as number;
    }
    if (this.#code || this.#taken !== input.length) damaged();
  }

  #literal(output: Uint8Array, at: number): number {
    const state = this.#state;
    const previous = at ? (output[at - 1] as number) : 0;
    const context = ((at & this.#literalMask) << this.#contextBits) + (previous >> (8 - this.#contextBits));
    const table = LITERALS + context * 0x300;
    let symbol = 1;
    if (state >= AFTER_MATCH) {
      // For as long as it agrees with the byte that would have continued the match, that byte chooses the table.
      const likely = output[at - (this.#distances[0] as number) - 1] as number;
      for (let shift = 7; shift >= 0; shift--) {
        const expected = (likely >> shift) & 1;
        symbol = symbol * 2 + this.#bit(table + (1 + expected) * 0x100 + symbol);
        if ((symbol & 1) !== expected) break;
      }
    }
    while (symbol < 0x100) symbol = symbol * 2 + this.#bit(table + symbol);
    this.#state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
    return symbol;
  }

  /** Gives the length of a match, and puts its distance first. */
  #match(phase: number): number {
    const state = this.#state;
    const distances = this.#distances;
    const followsLiteral = state < AFTER_MATCH;
    if (!this.#bit(IS_REPEAT + state)) {
      const length = this.#length(LENGTHS, phase);
      this.#promote(3, this.#distance(length));
      this.#state = followsLiteral ? 7 : 10;
      return length;
    }
    let age = 0;
    while (age < 3 && this.#bit(IS_OLDER + age * 12 + state)) age++;
    if (!age && !this.#bit(IS_LONG + state * 16 + phase)) {
      this.#state = followsLiteral ? 9 : 11;
      return 1;
    }
    this.#promote(age, distances[age] as number);
    this.#state = followsLiteral ? 8 : 11;
    return this.#length(REPEAT_LENGTHS, phase);
  }

  #promote(age: number, distance: number): void {
    const distances = this.#distances;
    for (let index = age; index > 0; index--) distances[index] = distances[index - 1] as number;
    distances[0] = distance;
  }

  #length(table: number, phase: number): number {
    if (!this.#bit(table)) return 2 + this.#tree(table + 2 + phase * 8, 3);
    if (!this.#bit(table + 1)) return 10 + this.#tree(table + 130 + phase * 8, 3);
    return 18 + this.#tree(table + 258, 8);
  }

  #distance(length: number): number {
    const slot = this.#tree(SLOTS + Math.min(length - 2, 3) * 64, 6);
    if (slot < 4) return slot;
    const width = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** width;
    if (slot < 14) return base + this.#reversed(NEAR + base - slot, width);
    let middle = 0;
    for (let left = width - 4; left > 0; left--) {
      this.#range >>>= 1;
      const bit = this.#code >>> 0 >= this.#range ? 1 : 0;
      if (bit) this.#code = (this.#code - this.#range) | 0;
      middle = middle * 2 + bit;
      this.#refill();
    }
    return base + middle * 16 + this.#reversed(ALIGN, 4);
  }

  #tree(table: number, width: number): number {
    let node = 1;
    for (let left = width; left > 0; left--) node = node * 2 + this.#bit(table + node);
    return node - (1 << width);
  }

  #reversed(table: number, width: number): number {
    let value = 0;
    for (let index = 0, node = 1; index < width; index++) {
      node = node * 2 + this.#bit(table + node);
      value |= (node & 1) << index;
    }
    return value;
  }

  #bit(index: number): number {
    const odds = this.#odds[index] as number;
    const bound = Math.imul(this.#range >>> 11, odds);
    const bit = this.#code >>> 0 >= bound >>> 0 ? 1 : 0;
    if (bit) this.#code = (this.#code - bound) | 0;
    this.#range = bit ? (this.#range - bound) | 0 : bound;
    this.#odds[index] = bit ? odds - (odds >> 5) : odds + ((2048 - odds) >> 5);
    this.#refill();
    return bit;
  }

  #refill(): void {
    if (this.#range >>> 24) return;
    this.#range <<= 8;
    this.#code = (this.#code << 8) | (this.#input[this.#taken++] ?? damaged());
  }
}
