import { CodecError, type ErrorCode, type Reason } from '../../core/errors/error.ts';
import { decodeUtf8, firstInvalidUtf8 } from './utf8.ts';

// Numbers pass through this, since making a `DataView` of each input costs more than a small document does.
const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * Reads bytes in order. Every method checks its bounds, and throws a `CodecError` with the byte offset. Numbers are
 * big-endian unless `littleEndian` is given.
 */
export class ByteReader {
  declare readonly bytes: Uint8Array;
  /** The index of the next byte. */
  declare position: number;

  /** Starts at `position`, by default 0. */
  constructor(bytes: Uint8Array, position = 0) {
    this.bytes = bytes;
    this.position = position;
  }

  /** How many bytes are still to read. */
  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** Throws an error at `offset`, by default the position. */
  fail(code: ErrorCode, reason: Reason, offset = this.position): never {
    throw new CodecError(code, reason, { offset });
  }

  /** Refuses the length that the item at `start` declares, because the input is shorter. */
  refuseDeclared(length: number, start: number): never {
    const reason = `The input is cut short: a length of ${length} is declared, with ${this.remaining} bytes left`;
    return this.fail('truncated', reason, start);
  }

  /** Refuses the byte at `start`, where a value must begin and none can. */
  refuseHead(start: number): never {
    return this.fail('syntax', `No value starts with the byte 0x${this.bytes[start]?.toString(16)}`, start);
  }

  /** Checks that this many bytes are left. Call it with a declared length before allocating anything for it. */
  need(count: number): void {
    if (!(count <= this.bytes.length - this.position && count >= 0)) this.#refuseLength(count);
  }

  /** Steps over some bytes, and gives the index of the first. */
  skip(count: number): number {
    this.need(count);
    const start = this.position;
    this.position = start + count;
    return start;
  }

  /** Checks that nothing is left. */
  finish(): void {
    const { remaining } = this;
    if (!remaining) return;
    const reason: Reason = [`Found ${countBytes(remaining)} after the value`, 'use decodeStream for several'];
    throw new CodecError('syntax', reason, { offset: this.position, topic: 'several-documents' });
  }

  /** Checks that nothing is left after a document's root, and gives that root back. */
  finishWith<T>(root: T): T {
    this.finish();
    return root;
  }

  uint8(): number {
    if (this.position >= this.bytes.length) this.#refuseLength(1);
    return this.bytes[this.position++] as number;
  }

  uint16(littleEndian = false): number {
    const at = this.skip(2);
    const first = this.bytes[at] as number;
    const second = this.bytes[at + 1] as number;
    return littleEndian ? (second << 8) | first : (first << 8) | second;
  }

  int32(littleEndian = false): number {
    scratch.setInt32(0, this.#word(this.skip(4)));
    return scratch.getInt32(0, littleEndian);
  }

  uint32(littleEndian = false): number {
    return this.int32(littleEndian) >>> 0;
  }

  float32(littleEndian = false): number {
    scratch.setInt32(0, this.#word(this.skip(4)));
    return scratch.getFloat32(0, littleEndian);
  }

  float64(littleEndian = false): number {
    return this.#eight().getFloat64(0, littleEndian);
  }

  int64(littleEndian = false): bigint {
    return this.#eight().getBigInt64(0, littleEndian);
  }

  uint64(littleEndian = false): bigint {
    return this.#eight().getBigUint64(0, littleEndian);
  }

  /** The next bytes, sharing the input's memory. Never hand them to the user. */
  view(count: number): Uint8Array {
    return this.bytes.subarray(this.skip(count), this.position);
  }

  /** A copy of the next bytes. It is a plain `Uint8Array`, also where the input is a `Buffer`. */
  copy(count: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.view(count));
  }

  /** The next bytes as strict UTF-8, with any U+FEFF kept. */
  utf8(count: number): string {
    const start = this.skip(count);
    return decodeUtf8(this.bytes, start, start + count) ?? this.#refuseText(start);
  }

  #word(at: number): number {
    const { bytes } = this;
    const high = ((bytes[at] as number) << 8) | (bytes[at + 1] as number);
    return (high << 16) | ((bytes[at + 2] as number) << 8) | (bytes[at + 3] as number);
  }

  #eight(): DataView {
    const at = this.skip(8);
    scratch.setInt32(0, this.#word(at));
    scratch.setInt32(4, this.#word(at + 4));
    return scratch;
  }

  #refuseLength(count: number): never {
    if (!(count >= 0)) this.fail('syntax', `A length cannot be ${count}`);
    return this.fail('truncated', `The input is cut short: it needs ${countBytes(count)} and has ${this.remaining}`);
  }

  #refuseText(start: number): never {
    return this.fail('encoding', 'A string is not valid UTF-8', firstInvalidUtf8(this.bytes, start, this.position));
  }
}

function countBytes(count: number): string {
  return `${count} more byte${count === 1 ? '' : 's'}`;
}
