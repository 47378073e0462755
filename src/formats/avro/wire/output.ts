import { ByteWriter } from '../../../bytes/io/writer.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { Limiter } from './limiter.ts';

const halves = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** How many bytes a length takes. */
const widthOf = (length: number): number => (length < 64 ? 1 : Math.ceil((33 - Math.clz32(length)) / 7));

/** Writes Avro's binary encoding. Its callers check that numbers are in range. */
export class Output extends ByteWriter {
  declare limiter: Limiter;

  constructor(limits: Limits, room = limits) {
    super(room);
    this.limiter = new Limiter(limits, 0);
  }

  /** Writes an int, or a long that is a safe integer. */
  long(value: number): void {
    if (value >= 0 && value < 64) this.uint8(value << 1);
    else this.#halves(value | 0, Math.floor(value / 2 ** 32));
  }

  bigint(value: bigint): void {
    halves.setBigInt64(0, value, true);
    this.#halves(halves.getInt32(0, true), halves.getInt32(4, true));
  }

  /** Writes bytes after their length. */
  blob(bytes: Uint8Array): void {
    this.long(bytes.length);
    this.raw(bytes);
  }

  string(text: string): void {
    // The length comes first but is known last, so guess that each character takes one byte.
    const guess = widthOf(text.length);
    const start = this.skip(guess);
    const size = this.utf8(text);
    const width = widthOf(size);
    if (width > guess) this.insert(start, width - guess);
    if (width === 1) this.bytes[start] = size << 1;
    else this.#varint(start, size << 1, 0);
  }

  #halves(low: number, high: number): void {
    const sign = high >> 31;
    this.reserve(10);
    this.position = this.#varint(this.position, (low << 1) ^ sign, ((high << 1) | (low >>> 31)) ^ sign);
  }

  #varint(start: number, lower: number, upper: number): number {
    const { bytes } = this;
    let at = start;
    let low = lower;
    for (let high = upper; high || low >>> 7; high >>>= 7) {
      bytes[at++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
    }
    bytes[at] = low;
    return at + 1;
  }
}
