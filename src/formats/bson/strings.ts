import type { ByteReader } from '../../bytes/io/reader.ts';
import type { ByteWriter } from '../../bytes/io/writer.ts';

/** Ends a key in which `%00` stands for U+0000, which BSON's keys cannot hold, and `%25` for `%`. */
const ESCAPED = '|bson.Key';

/** A key as it is written. */
export function escapeKey(key: string): string {
  return key.includes('\0') || key.endsWith(ESCAPED) ? key.replace(/[%\0]/g, encodeURIComponent) + ESCAPED : key;
}

/** Undoes `escapeKey`. */
export function unescapeKey(name: string): string {
  return name.endsWith(ESCAPED) ? name.slice(0, -ESCAPED.length).replace(/%00|%25/g, decodeURIComponent) : name;
}

/** Reads text that ends at a zero, as keys do. */
export function readName(input: ByteReader): string {
  const { bytes, position } = input;
  let end = position;
  while (bytes[end]) end++;
  const text = input.utf8(end - position);
  input.skip(1);
  return text;
}

/** Writes text that holds no U+0000, and a zero. */
export function writeName(output: ByteWriter, text: string): void {
  output.utf8(text);
  output.uint8(0);
}

/** Reads text that has its length before it, and a zero after it. */
export function readString(input: ByteReader): string {
  const start = input.position;
  const size = input.int32(true);
  if (size < 1) input.fail('syntax', `A string cannot have the length ${size}`, start);
  const text = input.utf8(size - 1);
  if (input.uint8()) input.fail('syntax', 'A string does not end where its length says', start);
  return text;
}

/** Writes text with its length before it, and a zero after it. */
export function writeString(output: ByteWriter, text: string): void {
  const start = output.skip(4);
  const size = output.utf8(text) + 1;
  output.uint8(0);
  output.view.setInt32(start, size, true);
}
