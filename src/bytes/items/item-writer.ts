import type { Limits } from '../../core/limits/limits.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import { toHalf } from '../io/float16.ts';
import { encodeUtf8 } from '../io/utf8.ts';
import { ByteWriter } from '../io/writer.ts';
import { type Heads, Kind } from './heads.ts';

/** Writes the heads and the scalars of MessagePack or CBOR, each in its shortest form. */
export class ItemWriter extends ByteWriter {
  declare readonly firstByte: Int16Array;
  declare readonly shortCount: Uint8Array;

  constructor(heads: Heads, limits: Limits) {
    super(limits);
    this.firstByte = heads.firstByte;
    this.shortCount = heads.shortCount;
  }

  /** Writes a head, with an argument from 0 (the default) to 2^53. */
  head(kind: Kind, argument = 0): void {
    if (argument < (this.shortCount[kind] as number)) this.uint8((this.firstByte[kind * 16] as number) + argument);
    else if (argument < 2 ** 8 && this.#has(kind, 1)) this.#long(kind, 1, argument);
    else this.#long(kind, argument < 2 ** 16 ? 2 : argument < 2 ** 32 ? 4 : 8, argument);
  }

  /** Replaces the head between `start` and `end`, whose argument was guessed too low. */
  patchHead(start: number, end: number, kind: Kind, argument: number): void {
    if (argument < (this.shortCount[kind] as number)) {
      this.bytes[start] = (this.firstByte[kind * 16] as number) + argument;
    } else this.#widenHead(start, end, kind, argument);
  }

  /** Writes a string. It refuses half a surrogate pair. */
  text(text: string): void {
    const start = this.position;
    if (text.length < (this.shortCount[Kind.Text] as number)) {
      this.reserve(1 + text.length * 3);
      const end = encodeUtf8(text, this.bytes, start + 1);
      if (end > 0) {
        this.position = end;
        this.patchHead(start, start + 1, Kind.Text, end - start - 1);
        return;
      }
    }
    this.#anyText(text);
  }

  /** Writes a safe integer as an integer, and any other number as a float. */
  number(value: number): void {
    if (!isWholeNumber(value)) this.float(value);
    else if (value >= 0) this.head(Kind.Unsigned, value);
    else if (this.#has(Kind.Negative, 1)) this.head(Kind.Negative, -1 - value);
    // MessagePack's negative fixint is the number's own byte.
    else if (value >= -32) this.uint8(value);
    else this.#long(Kind.Signed, value >= -(2 ** 7) ? 1 : value >= -(2 ** 15) ? 2 : value >= -(2 ** 31) ? 4 : 8, value);
  }

  /** Writes an integer that the format can hold in 64 bits. */
  bigint(value: bigint): void {
    if (Number.isSafeInteger(Number(value))) this.number(Number(value));
    else {
      const kind = value >= 0n ? Kind.Unsigned : this.#has(Kind.Negative, 8) ? Kind.Negative : Kind.Signed;
      this.wideHead(kind, kind === Kind.Negative ? -1n - value : value);
    }
  }

  /** Writes a head whose argument takes all 64 bits. */
  wideHead(kind: Kind, argument: bigint): void {
    this.uint8(this.firstByte[kind * 16 + 8] as number);
    this.uint64(argument);
  }

  /**
   * Writes a float. In CBOR, which has half floats, the width has no meaning and the shortest exact one is preferred.
   * MessagePack's readers give each width its own type, so there a number is always a float 64.
   */
  float(value: number): void {
    const narrows = (Math.fround(value) === value || Number.isNaN(value)) && this.#has(Kind.Float, 2);
    const half = narrows ? toHalf(value) : -1;
    if (half >= 0) this.#long(Kind.Float, 2, half);
    else {
      this.uint8(this.firstByte[Kind.Float * 16 + (narrows ? 4 : 8)] as number);
      if (narrows) this.float32(value);
      else this.canonicalFloat64(value);
    }
  }

  #anyText(text: string): void {
    const start = this.position;
    this.head(Kind.Text, text.length);
    const end = this.position;
    const size = this.utf8(text);
    if (size !== text.length) this.patchHead(start, end, Kind.Text, size);
  }

  #widenHead(start: number, end: number, kind: Kind, argument: number): void {
    const last = this.position;
    this.head(kind, argument);
    const extra = this.position - last - (end - start);
    this.position = last;
    if (extra) this.insert(end, extra);
    this.position = start;
    this.head(kind, argument);
    this.position = last + extra;
  }

  #has(kind: Kind, width: number): boolean {
    return (this.firstByte[kind * 16 + width] as number) >= 0;
  }

  #long(kind: Kind, width: number, argument: number): void {
    const at = this.skip(1 + width);
    const { bytes, view } = this;
    bytes[at] = this.firstByte[kind * 16 + width] as number;
    if (width === 1) bytes[at + 1] = argument;
    else if (width === 2) view.setUint16(at + 1, argument);
    else {
      if (width === 8) view.setUint32(at + 1, Math.floor(argument / 2 ** 32));
      view.setUint32(at + width - 3, argument);
    }
  }
}
