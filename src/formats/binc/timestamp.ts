import { parseInstant } from '../../../adapters/rfc3339.ts';
import type { ByteReader } from '../../bytes/io/reader.ts';
import type { ByteWriter } from '../../bytes/io/writer.ts';
import { timestamp } from '../../bytes/native/scalars.ts';
import type { Box } from '../../core/model/tree.ts';
import { readInteger, Type, writeInteger } from './descriptors.ts';

// After the descriptor comes a byte ABCDDDEE. A, B and C say whether there are seconds, nanoseconds and an offset.
// The first take DDD + 1 bytes, the second EE + 1, and the offset 14 bits of minutes after two about summer time.

const [HAS_SECONDS, HAS_NANOSECONDS, HAS_OFFSET] = [0x80, 0x40, 0x20];

/** Reads a timestamp of `size` bytes, whose descriptor was at `start`. */
export function readTimestamp(input: ByteReader, size: number, start: number): Box {
  const parts = input.uint8();
  const secondsSize = parts & HAS_SECONDS ? ((parts >> 2) & 7) + 1 : 0;
  const nanosecondsSize = parts & HAS_NANOSECONDS ? (parts & 3) + 1 : 0;
  if (size !== 1 + secondsSize + nanosecondsSize + (parts & HAS_OFFSET ? 2 : 0)) {
    input.fail('syntax', 'The parts of a timestamp do not fill its length', start);
  }
  const seconds = readInteger(input, secondsSize, true);
  const nanoseconds = readInteger(input, nanosecondsSize);
  const offset = parts & HAS_OFFSET ? (input.uint16() << 18) >> 18 : 0;
  if (nanoseconds >= 1e9) input.fail('invalid-payload', 'A timestamp has more than 999999999 nanoseconds', start);
  if (Math.abs(offset) >= 1440) input.fail('invalid-payload', 'The offset of a timestamp is a day or more', start);
  return timestamp(seconds, nanoseconds, start, offset);
}

/** Writes the text of a time, with its descriptor. */
export function writeTimestamp(output: ByteWriter, text: string): void {
  const [milliseconds, extra, offset] = parseInstant(text);
  const seconds = Math.floor(milliseconds / 1000);
  const nanoseconds = (milliseconds - seconds * 1000) * 1e6 + extra;
  const start = output.skip(2);
  /** Writes a part unless it is zero, and gives its bits. */
  function part(value: number, flag: number, shift: number): number {
    if (!value) return 0;
    let size = 1;
    while (value >= 2 ** (size * 8 - 1) || value < -(2 ** (size * 8 - 1))) size++;
    writeInteger(output, value, size);
    return flag | ((size - 1) << shift);
  }
  const parts = part(seconds, HAS_SECONDS, 2) | part(nanoseconds, HAS_NANOSECONDS, 0);
  if (offset) output.uint16(offset & 0x3fff);
  output.bytes[start] = (Type.Timestamp << 4) | (output.position - start - 1);
  output.bytes[start + 1] = parts | (offset ? HAS_OFFSET : 0);
}
