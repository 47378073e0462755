import { fail } from '../../../core/errors/error.ts';
import type { Budget } from '../../../core/limits/budget.ts';
import { loadFflate } from '../../../packages/avro.ts';
import { type BuiltinCodec, checkBlockSize, damaged, TABLE_COST } from './block-codec.ts';

/** Two bits can stand for 258 bytes, and no more. */
const BEST_RATIO = 1032;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** A Huffman code: for each length in bits, its symbols in order. */
type Code = number[][];

function codeOf(lengths: readonly number[]): Code {
  const code: Code = Array.from({ length: 16 }, () => []);
  for (const [symbol, length] of lengths.entries()) code[length]?.push(symbol);
  return code;
}

/** Adds up what a deflate stream holds (RFC 1951), which refuses a bomb far sooner than inflating it would. */
class SizeScanner {
  readonly #data: Uint8Array;
  readonly #budget: Budget | undefined;
  /** In bits. */
  #position = 0;
  #fixed: [Code, Code] | undefined;

  constructor(data: Uint8Array, budget: Budget | undefined) {
    this.#budget = budget;
    this.#data = data;
  }

  size(maxBytes: number): number {
    let size = 0;
    for (let last = 0; !last; ) {
      last = this.#bits(1);
      const type = this.#bits(2);
      if (type === 0) {
        this.#position = Math.ceil(this.#position / 8) * 8;
        const length = this.#bits(16);
        this.#position += 16 + length * 8;
        size += length;
      } else {
        const [literals, distances] = this.#codes(type);
        for (let symbol = this.#symbol(literals); symbol !== 256 && size <= maxBytes; symbol = this.#symbol(literals)) {
          size += symbol < 256 ? 1 : this.#match(symbol - 257, distances);
        }
      }
      checkBlockSize(size, maxBytes);
    }
    return size;
  }

  #match(index: number, distances: Code): number {
    const extra = (index >> 2) - 1;
    const length = index < 8 ? index + 3 : index === 28 ? 258 : ((4 + (index & 3)) << extra) + 3 + this.#bits(extra);
    this.#bits((this.#symbol(distances) >> 1) - 1);
    return length;
  }

  #codes(type: number): [Code, Code] {
    if (type === 3) damaged();
    if (type === 1) {
      this.#fixed ??= [
        codeOf(Array.from({ length: 288 }, (_, at) => (at < 144 || at > 279 ? 8 : at < 256 ? 9 : 7))),
        codeOf(Array(30).fill(5)),
      ];
      return this.#fixed;
    }
    this.#budget?.spend(TABLE_COST);
    const [literals, distances, given] = [this.#bits(5) + 257, this.#bits(5) + 1, this.#bits(4) + 4];
    const widths = Array<number>(19).fill(0);
    for (const symbol of LENGTH_ORDER.slice(0, given)) widths[symbol] = this.#bits(3);
    const code = codeOf(widths);
    const lengths: number[] = [];
    while (lengths.length < literals + distances) {
      const symbol = this.#symbol(code);
      const length = symbol < 16 ? symbol : symbol === 16 ? (lengths.at(-1) ?? 0) : 0;
      let times = symbol < 16 ? 1 : symbol < 18 ? 3 + this.#bits(symbol - 14) : 11 + this.#bits(7);
      while (times--) lengths.push(length);
    }
    return [codeOf(lengths.slice(0, literals)), codeOf(lengths.slice(literals, literals + distances))];
  }

  #symbol(code: Code): number {
    for (let length = 1, rank = 0; length < 16; length++) {
      const symbols = code[length] as number[];
      rank = rank * 2 + this.#bits(1);
      if (rank < symbols.length) return symbols[rank] as number;
      rank -= symbols.length;
    }
    return damaged();
  }

  #bits(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++, this.#position++) {
      const byte = this.#data[Math.floor(this.#position / 8)] ?? fail('syntax', 'it is cut short');
      value |= ((byte >> (this.#position & 7)) & 1) << bit;
    }
    return value;
  }
}

/** Raw deflate, without zlib's header or checksum. */
export const deflate: BuiltinCodec = {
  name: 'deflate',
  compress: (data) => loadFflate().deflateSync(data),
  decompress(data, maxBytes, budget) {
    // The library cannot stop at a size, so a block that could be large is measured first.
    if (data.length * BEST_RATIO <= maxBytes) {
      // Tables take a dozen bytes at least.
      budget?.spend((data.length / 12) * TABLE_COST);
      return loadFflate().inflateSync(data);
    }
    return loadFflate().inflateSync(data, { out: new Uint8Array(new SizeScanner(data, budget).size(maxBytes)) });
  },
};
