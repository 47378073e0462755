/** A seeded random generator that hashes a counter. It uses only integers, so every engine gives the same values. */
export class SeededRandom {
  #counter = 0;
  readonly #key: number;

  constructor(seed: number) {
    this.#key = scramble(scramble(seed | 0) + Math.floor(seed / 2 ** 32));
  }

  /** A whole number from 0 to less than `count`, which is at most 2 ** 32. */
  below(count: number): number {
    return Math.floor(((scramble(scramble(++this.#counter) ^ this.#key) >>> 0) / 2 ** 32) * count);
  }

  pick<T>(list: ArrayLike<T>): T {
    return list[this.below(list.length)] as T;
  }

  /** A number of up to this many bits. Each size is as likely as any other. */
  unsigned(bits: number): bigint {
    const size = 1 + this.below(bits);
    let value = 0n;
    for (let left = size; left > 0; left -= 32) value = (value << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asUintN(size, value);
  }

  /** The same with a sign, which is one of the bits. */
  signed(bits: number): bigint {
    return this.below(2) ? this.unsigned(bits - 1) : ~this.unsigned(bits - 1);
  }

  /** A number with a fraction, which a float holds exactly and prints as it is. */
  fraction(): number {
    return (this.below(80_001) - 40_000) / 4;
  }

  digits(count: number, alphabet = '0123456789'): string {
    return Array.from({ length: count }, () => this.pick(alphabet)).join('');
  }

  word(): string {
    return this.digits(1 + this.below(8), 'abcdefghijklmnopqrstuvwxyz');
  }

  /** Mostly a word, at times none, or one with letters that take more bytes. */
  text(): string {
    const roll = this.below(8);
    return roll ? this.word() + (roll === 1 ? this.pick([' é', 'ß', '港', '🙂']) : '') : '';
  }

  bytes(count: number): Uint8Array {
    return new Uint8Array(count).map(() => this.below(256));
  }
}

function scramble(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}
