import { ByteReader } from '../../bytes/io/reader.ts';
import { ByteWriter } from '../../bytes/io/writer.ts';

/** The low three bits of a field's tag, by the guide "Encoding" at protobuf.dev. */
export enum WireType {
  Varint = 0,
  I64 = 1,
  Len = 2,
  StartGroup = 3,
  EndGroup = 4,
  I32 = 5,
}

/** A field's number and wire type, as they are written. */
export const tagOf = (number: number, type: WireType): number => number * 8 + type;

/** Reads the parts of a message. `end` is always the index after the message that is being read. */
export class WireReader extends ByteReader {
  /** A varint, rounded if it is beyond 2^53. */
  varint(): number {
    const start = this.position;
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.uint8();
      if (scale === 2 ** 63 && byte > 1) this.fail('syntax', 'A varint has more than 64 bits', start);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** An exact varint. */
  bigVarint(): bigint {
    const start = this.position;
    const rounded = this.varint();
    if (Number.isSafeInteger(rounded)) return BigInt(rounded);
    let value = 0n;
    for (let at = this.position - 1; at >= start; at--)
      value = (value << 7n) | BigInt((this.bytes[at] as number) & 127);
    return value;
  }

  /** The tag of the next field, or 0 at the end. */
  tag(end: number): number {
    const start = this.position;
    if (start === end) return 0;
    if (start > end) this.fail('syntax', 'A field goes on past the end of its message', end);
    const tag = this.varint();
    if (tag < 8 || tag >= 2 ** 32 || tag % 8 > WireType.I32) this.fail('syntax', `No field has the tag ${tag}`, start);
    return tag;
  }

  /** Reads a length, and gives the index after what it measures. */
  endOfPart(end: number): number {
    const start = this.position;
    const length = this.varint();
    if (length > this.remaining) this.refuseDeclared(length, start);
    if (this.position + length > end) this.fail('syntax', 'A field goes on past the end of its message', start);
    return this.position + length;
  }

  string(end: number): string {
    return this.utf8(this.endOfPart(end) - this.position);
  }

  /** Steps over the value of a field. Gives the index after it, or for a group that of its closing tag. */
  skipValue(tag: number, end: number): number {
    const groups: number[] = [];
    for (let next = tag, start = this.position; ; start = this.position, next = this.tag(end)) {
      const type = next % 8;
      if (!next) this.fail('truncated', 'A group has no end');
      if (type === WireType.Varint) this.varint();
      else if (type === WireType.Len) this.position = this.endOfPart(end);
      else if (type === WireType.StartGroup) groups.push(next + 1);
      else if (type !== WireType.EndGroup) this.skip(type === WireType.I64 ? 8 : 4);
      else if (groups.pop() !== next) this.fail('syntax', 'A group ends that has not started', start);
      if (!groups.length) return type === WireType.EndGroup ? start : this.position;
    }
  }
}

/** Writes the parts of a message. */
export class WireWriter extends ByteWriter {
  /** Writes a safe integer from 0 up. */
  varint(value: number): void {
    let rest = value;
    for (; rest > 127; rest = Math.floor(rest / 128)) this.uint8((rest % 128) | 128);
    this.uint8(rest);
  }

  /** Writes 64 bits, in two's complement. */
  bigVarint(value: bigint): void {
    let rest = BigInt.asUintN(64, value);
    for (; rest > Number.MAX_SAFE_INTEGER; rest >>= 7n) this.uint8(Number(rest & 127n) | 128);
    this.varint(Number(rest));
  }

  string(text: string): void {
    const start = this.open();
    this.utf8(text);
    this.close(start);
  }

  /** Leaves a byte for the length of what follows. `close` takes the result. */
  open(): number {
    return this.skip(1);
  }

  /** Fills in a length, and makes more room for one that needs it. */
  close(start: number): void {
    const length = this.position - start - 1;
    let extra = 0;
    for (let rest = length; rest > 127; rest = Math.floor(rest / 128)) extra++;
    if (extra) this.insert(start + 1, extra);
    const end = this.position;
    this.position = start;
    this.varint(length);
    this.position = end;
  }
}
