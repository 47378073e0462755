import { DEFAULT_LIMITS } from '../../core/limits/limits.ts';
import { utf8 } from '../../core/text/text.ts';
import { narrow } from '../io/bigint.ts';
import { fromHalf } from '../io/float16.ts';
import { ByteReader } from '../io/reader.ts';
import { ByteWriter } from '../io/writer.ts';
import { type Head, type Heads, INDEFINITE, Kind, kindOfHead, shortArgument, widthOf } from './heads.ts';

/** Reads the heads and the numbers of MessagePack or CBOR. After `head`, one other method reads the argument. */
export class ItemReader extends ByteReader {
  declare readonly byByte: Int32Array;

  constructor(bytes: Uint8Array, heads: Heads) {
    super(bytes);
    this.byByte = heads.byByte;
  }

  /** Reads an item's first byte. */
  head(): Head {
    return this.byByte[this.uint8()] as Head;
  }

  /** The kind of the next item, which is left to read. */
  peek(): Kind {
    this.need(1);
    return kindOfHead(this.byByte[this.bytes[this.position] as number] as Head);
  }

  /** The argument, rounded if it is beyond 2^53. */
  argument(head: Head): number {
    const width = widthOf(head);
    if (width === 0) return shortArgument(head);
    if (width === 1) return this.uint8();
    if (width === 2) return this.uint16();
    return width === 4 ? this.uint32() : this.uint32() * 2 ** 32 + this.uint32();
  }

  /** The exact argument: a number where that is safe. */
  unsigned(head: Head): number | bigint {
    const value = this.argument(head);
    if (value <= Number.MAX_SAFE_INTEGER) return value;
    this.position -= 8;
    return this.uint64();
  }

  /** The value of an item whose kind comes before `Text`. */
  scalar(head: Head): number | bigint | boolean | null {
    switch (kindOfHead(head)) {
      case Kind.Unsigned:
        return this.unsigned(head);
      case Kind.Signed:
        return this.#signed(head);
      case Kind.Negative:
        return this.#negative(head);
      case Kind.Float:
        return this.#float(head);
      case Kind.Null:
        return null;
      case Kind.False:
        return false;
      case Kind.True:
        return true;
      default:
        return this.refuseHead(this.position - 1);
    }
  }

  /** The length of a string, list or map, or `INDEFINITE`. It refuses more items than there are bytes left. */
  length(head: Head): number {
    const start = this.position - 1;
    const length = this.argument(head);
    if (length * (kindOfHead(head) === Kind.Map ? 2 : 1) > this.remaining) this.refuseDeclared(length, start);
    return length;
  }

  /** The value of a `Text` or `Bytes` item. */
  string(head: Head): string | Uint8Array {
    const kind = kindOfHead(head);
    const length = this.length(head);
    if (length !== INDEFINITE) return kind === Kind.Text ? this.utf8(length) : this.copy(length);

    // RFC 8949, section 3.2.3: chunks of the same type and of definite length, and no character spans two.
    const whole = new ByteWriter({ ...DEFAULT_LIMITS, maxBytes: Infinity });
    while (this.hasMore(INDEFINITE, 0)) {
      const start = this.position;
      const chunk = this.head();
      const size = kindOfHead(chunk) === kind ? this.length(chunk) : INDEFINITE;
      if (size === INDEFINITE) this.fail('syntax', 'A chunk of a string must be a definite string of its type', start);
      if (kind === Kind.Text) whole.utf8(this.utf8(size));
      else if (size) whole.raw(this.view(size));
    }
    return kind === Kind.Text ? utf8(whole.finish()) : whole.finish();
  }

  /** Whether a list or map goes on after `done` entries. It reads the break that ends one of indefinite length. */
  hasMore(length: number, done: number): boolean {
    if (length !== INDEFINITE) return done < length;
    if (this.peek() !== Kind.Break) return true;
    this.position++;
    return false;
  }

  #signed(head: Head): number | bigint {
    const width = widthOf(head);
    if (width === 8) return narrow(this.int64());
    const unused = width && 32 - width * 8;
    return (this.argument(head) << unused) >> unused;
  }

  #negative(head: Head): number | bigint {
    const size = this.unsigned(head);
    return typeof size === 'number' && size < Number.MAX_SAFE_INTEGER ? -1 - size : -1n - BigInt(size);
  }

  #float(head: Head): number {
    const width = widthOf(head);
    return width === 8 ? this.float64() : width === 4 ? this.float32() : fromHalf(this.uint16());
  }
}
