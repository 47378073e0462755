import { ByteReader } from '../../../bytes/io/reader.ts';
import { fail } from '../../../core/errors/error.ts';
import type { Limits } from '../../../core/limits/limits.ts';
import { Limiter } from './limiter.ts';

const halves = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Reads Avro's binary encoding. */
export class Input extends ByteReader {
  declare limiter: Limiter;
  /** The upper half of the last long. */
  declare high: number;

  constructor(bytes: Uint8Array, limits: Limits, position = 0) {
    super(bytes, position);
    this.limiter = new Limiter(limits, position);
    this.high = 0;
  }

  boolean(): boolean {
    const byte = this.uint8();
    if (byte > 1) this.fail('syntax', `A boolean cannot be the byte ${byte}`, this.position - 1);
    return byte === 1;
  }

  int(): number {
    const start = this.position;
    const value = this.long();
    if ((value | 0) !== value) this.fail('syntax', 'An int is beyond 32 bits', start);
    return value;
  }

  /** A long as a number, which is exact only where it is a safe integer. */
  long(): number {
    const first = this.bytes[this.position] as number;
    if (first < 0x80) {
      this.position++;
      return (first >> 1) ^ -(first & 1);
    }
    const low = this.#halves();
    return this.high === low >> 31 ? low : this.high * 2 ** 32 + (low >>> 0);
  }

  bigint(): bigint {
    halves.setInt32(0, this.#halves(), true);
    halves.setInt32(4, this.high, true);
    return halves.getBigInt64(0, true);
  }

  string(): string {
    return this.utf8(this.long());
  }

  /** Refuses data that its base type holds, but not its logical type. */
  failLogicalType(reason: string, offset: number): never {
    const advice = 'set baseTypes: true to read the base type';
    return fail('invalid-payload', [reason, advice], { offset, topic: 'base-types' });
  }

  /** The index of a union's branch or an enum's symbol. */
  index(count: number): number {
    const start = this.position;
    const index = this.long();
    if (index < 0 || index >= count) this.fail('syntax', `Found the index ${index} among ${count} choices`, start);
    return index;
  }

  /** The number of items in the next block of an array or map. It refuses more than the input could hold. */
  count(zeroWidth: boolean): number {
    let count = this.long();
    if (count < 0) {
      count = -count;
      this.need(this.long());
    }
    if (zeroWidth) this.limiter.spend(count, this.position);
    else this.need(count);
    return count;
  }

  /** Reads a zigzag varint. It gives the lower 32 bits and leaves the rest in `high`. */
  #halves(): number {
    const { bytes } = this;
    let at = this.position;
    let low = 0;
    let high = 0;
    for (let shift = 0, byte = 0x80; byte > 0x7f; shift += 7) {
      if (at >= bytes.length) this.fail('truncated', 'The input is cut short inside a number', at);
      byte = bytes[at++] as number;
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (shift === 63 && byte > 1) this.fail('syntax', 'A long is beyond 64 bits');
    }
    this.position = at;
    const sign = -(low & 1);
    this.high = (high >>> 1) ^ sign;
    return ((low >>> 1) | (high << 31)) ^ sign;
  }
}
