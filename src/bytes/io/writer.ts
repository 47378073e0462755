import { fail } from '../../core/errors/error.ts';
import { DEFAULT_LIMITS, type Limits, limitError } from '../../core/limits/limits.ts';
import { utf8Length } from '../../core/text/text.ts';
import { encodeUtf8 } from './utf8.ts';

const FIRST_SIZE = 2 ** 12;
const LARGEST_SPARE = 2 ** 21;
const LARGEST_WEAK_SPARE = 2 ** 25;
/** Callers reserve room for their worst case, so a reservation may exceed `maxBytes` by this much. */
const SLACK = 2 ** 20;

/** The buffer of the last writer to finish. The next writer takes it away, so a nested writer allocates its own. */
let spare: DataView<ArrayBuffer> | undefined;
let spareBytes: Uint8Array<ArrayBuffer> | undefined;
/** A buffer past `LARGEST_SPARE` is kept only until the garbage collector wants it. */
let largeSpare: WeakRef<Uint8Array<ArrayBuffer>> | undefined;

/** Memory of a size between these two, which may hold old data. */
function allocate(size: number, most: number): Uint8Array<ArrayBuffer> {
  const large = largeSpare?.deref();
  if (!large || large.length < size || large.length > most) return new Uint8Array(size);
  largeSpare = undefined;
  return large;
}

/**
 * Writes one document into memory that grows. Making one is cheap. Numbers are big-endian unless `littleEndian` is
 * given. Its errors have no path, which the caller adds with `relocate`.
 */
export class ByteWriter {
  /** The memory, which growing replaces: read it again after `reserve`. It holds old data past the position. */
  declare bytes: Uint8Array<ArrayBuffer>;
  /** The same memory. */
  declare view: DataView<ArrayBuffer>;
  /** The index of the next byte. */
  declare position: number;
  declare readonly limits: Limits;

  /** It stops growing once past `limits.maxBytes`; the codec applies the exact limit. Default: `DEFAULT_LIMITS`. */
  constructor(limits = DEFAULT_LIMITS) {
    this.bytes = spareBytes ?? new Uint8Array(FIRST_SIZE);
    this.view = spare ?? new DataView(this.bytes.buffer);
    this.position = 0;
    this.limits = limits;
    spare = spareBytes = undefined;
  }

  /** Makes room for this many more bytes, to be written at the position. */
  reserve(count: number): void {
    if (this.position + count > this.bytes.length) this.#grow(count);
  }

  /** Steps over some bytes that the caller must fill, and gives the index of the first. */
  skip(count: number): number {
    this.reserve(count);
    const start = this.position;
    this.position = start + count;
    return start;
  }

  /** Opens a gap at `start`, for a header that turned out longer than was guessed. */
  insert(start: number, count: number): void {
    const end = this.skip(count);
    this.bytes.copyWithin(start + count, start, end);
  }

  /** Gives a copy of what was written, which nothing changes later. The writer must not be used again. */
  finish(): Uint8Array<ArrayBuffer> {
    this.release();
    return this.bytes.slice(0, this.position);
  }

  /** Leaves the memory to the next writer. This one must not be used again. */
  release(): void {
    if (this.bytes.length <= LARGEST_SPARE) {
      spare = this.view;
      spareBytes = this.bytes;
    } else if (this.bytes.length <= LARGEST_WEAK_SPARE && typeof WeakRef !== 'undefined')
      largeSpare = new WeakRef(this.bytes);
  }

  uint8(value: number): void {
    const at = this.skip(1);
    this.bytes[at] = value;
  }

  uint16(value: number, littleEndian = false): void {
    const at = this.skip(2);
    this.view.setUint16(at, value, littleEndian);
  }

  /** A negative number is written in two's complement, here as in the other widths. */
  uint32(value: number, littleEndian = false): void {
    const at = this.skip(4);
    this.view.setUint32(at, value, littleEndian);
  }

  uint64(value: bigint, littleEndian = false): void {
    const at = this.skip(8);
    this.view.setBigUint64(at, value, littleEndian);
  }

  float32(value: number, littleEndian = false): void {
    const at = this.skip(4);
    this.view.setFloat32(at, value, littleEndian);
  }

  float64(value: number, littleEndian = false): void {
    const at = this.skip(8);
    this.view.setFloat64(at, value, littleEndian);
  }

  /** Like `float64`, but with one fixed NaN. NaN has many bit patterns, and equal values must give equal bytes. */
  canonicalFloat64(value: number, littleEndian = false): void {
    if (Number.isNaN(value)) this.uint64(0x7ff8n << 48n, littleEndian);
    else this.float64(value, littleEndian);
  }

  /** Writes bytes as they are. */
  raw(bytes: Uint8Array): void {
    const at = this.skip(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Writes text as UTF-8, without a length, and gives the number of bytes. It refuses half a surrogate pair. */
  utf8(text: string): number {
    const worst = text.length * 3;
    this.reserve(this.position + worst <= this.limits.maxBytes + SLACK ? worst : utf8Length(text));
    const start = this.position;
    const end = encodeUtf8(text, this.bytes, start);
    if (end < 0)
      fail('invalid-value', ['UTF-8 cannot hold half a surrogate pair', 'mend the text, or use JSON or YAML']);
    this.position = end;
    return end - start;
  }

  #grow(count: number): void {
    const { limits, position } = this;
    const needed = position + count;
    const most = limits.maxBytes + SLACK;
    if (position > limits.maxBytes || needed > most) throw limitError('The document', 'maxBytes', limits);
    const bytes = allocate(Math.min(Math.max(needed + FIRST_SIZE, this.bytes.length * 2), most), most);
    bytes.set(this.bytes.subarray(0, position));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
