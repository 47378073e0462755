import { utf8 } from '../../core/text.ts';

/** Up to this length, a loop is faster than a call to `TextEncoder` or `TextDecoder`. */
export const SHORT_TEXT = 48;

const HALF_PAIR = /\p{Cs}/u;

/** One list of code units for each length, to pass to `String.fromCharCode`. */
const UNITS = /* @__PURE__ */ Array.from({ length: SHORT_TEXT + 1 }, (_, length) => new Array<number>(length).fill(0));

let encoder: InstanceType<typeof TextEncoder> | undefined;

/** How many bytes a text takes as UTF-8. */
export function utf8Length(text: string): number {
  let size = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > 0x7f) size += unit > 0x7ff && unit >> 11 !== 0x1b ? 2 : 1;
  }
  return size;
}

/** Writes text where there is room for it. Gives the index after it, or -1 if it holds half a surrogate pair. */
export function encodeUtf8(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
  if (length > SHORT_TEXT) {
    encoder ??= new TextEncoder();
    const { written } = encoder.encodeInto(text, bytes.subarray(start));
    return written !== length && HALF_PAIR.test(text) ? -1 : start + written;
  }
  let at = start;
  for (let index = 0; index < length; index++) {
    let code = text.charCodeAt(index);
    if (code < 0x80) {
      bytes[at++] = code;
      continue;
    }
    if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
    else {
      if (code >> 11 !== 0x1b) bytes[at++] = 0xe0 | (code >> 12);
      else {
        code = text.codePointAt(index++) as number;
        if (code < 0x10000) return -1;
        bytes[at++] = 0xf0 | (code >> 18);
        bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
      }
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (code & 0x3f);
  }
  return at;
}

/** Reads strict UTF-8, with any U+FEFF kept. Gives undefined if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  const units = UNITS[end - start];
  if (units) {
    let seen = 0;
    for (let index = 0; index < units.length; index++) seen |= units[index] = bytes[start + index] as number;
    if (seen < 0x80) return String.fromCharCode.apply(null, units);
  }
  try {
    return utf8(bytes.subarray(start, end));
  } catch (error) {
    if (error instanceof TypeError || (error as Error).name === 'TypeError') return undefined;
    throw error;
  }
}

/** The index of the first byte that starts no valid character (RFC 3629, section 4), or `end`. */
export function firstInvalidUtf8(bytes: Uint8Array, start: number, end: number): number {
  for (let at = start; at < end; ) {
    const lead = bytes[at] as number;
    const size = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (size > 1 && (lead < 0xc2 || lead > 0xf4 || at + size > end)) return at;
    let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    for (let index = 1; index < size; index++, low = 0x80, high = 0xbf) {
      const byte = bytes[at + index] as number;
      if (byte < low || byte > high) return at;
    }
    at += size;
  }
  return end;
}
