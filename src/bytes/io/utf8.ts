import { utf8 } from '../../core/text/text.ts';

/** Up to this length, a loop is faster than a call to `TextEncoder` or `TextDecoder`. */
const SHORT_TEXT = 48;
/** Up to this length, a loop also reads text that is mostly not ASCII, at which Node's `TextDecoder` is slow. */
const LOOPED_TEXT = 4096;
const MOST_ARGUMENTS = 128;

/** The code units of a text, and one list for each length in which to pass them to `String.fromCharCode`. */
const UNITS = /* @__PURE__ */ new Uint16Array(LOOPED_TEXT);
const ARGUMENTS: number[][] = /* @__PURE__ */ Array.from({ length: MOST_ARGUMENTS + 1 }, () => []);

let encoder: InstanceType<typeof TextEncoder> | undefined;

/** Writes text where there is room for it. Gives the index after it, or -1 if it holds half a surrogate pair. */
export function encodeUtf8(text: string, bytes: Uint8Array, start: number): number {
  return text.length > SHORT_TEXT && typeof TextEncoder !== 'undefined'
    ? encodeLong(text, bytes, start)
    : encodeShort(text, bytes, start);
}

function encodeLong(text: string, bytes: Uint8Array, start: number): number {
  encoder ??= new TextEncoder();
  const { written } = encoder.encodeInto(text, bytes.subarray(start));
  return written === text.length || isWellFormed(text) ? start + written : -1;
}

/** Older browsers lack the method, which is several times as fast as the pattern. */
function isWellFormed(text: string): boolean {
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !/\p{Cs}/u.test(text);
}

function encodeShort(text: string, bytes: Uint8Array, start: number): number {
  const { length } = text;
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
  const length = end - start;
  const loops = length <= SHORT_TEXT || (length <= LOOPED_TEXT && seemsWide(bytes, start, length));
  if (!loops) return decodeAny(bytes, start, end);
  return (length <= SHORT_TEXT && decodeAscii(bytes, start, end)) || decodeByLoop(bytes, start, end);
}

/** Whether either of two sample bytes is beyond ASCII. */
function seemsWide(bytes: Uint8Array, start: number, length: number): boolean {
  return ((bytes[start + (length >> 2)] as number) | (bytes[start + (length >> 1)] as number)) > 0x7f;
}

/** Reads a short text in one pass. Gives undefined unless it is ASCII. */
function decodeAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const codes = ARGUMENTS[end - start] as number[];
  for (let at = start; at < end; at++) {
    const code = bytes[at] as number;
    if (code > 0x7f) return undefined;
    codes[at - start] = code;
  }
  return String.fromCharCode.apply(null, codes);
}

function decodeByLoop(bytes: Uint8Array, start: number, end: number): string | undefined {
  const units = UNITS;
  let count = 0;
  for (let at = start; at < end; ) {
    let code = bytes[at++] as number;
    if (code >= 0x80) {
      if (code < 0xc2 || code > 0xf4 || at + (code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3) > end) return undefined;
      // Each further byte has six bits. RFC 3629 allows only the shortest form, and no surrogates.
      const second = (bytes[at++] as number) ^ 0x80;
      const third = code < 0xe0 ? 0 : (bytes[at++] as number) ^ 0x80;
      const fourth = code < 0xf0 ? 0 : (bytes[at++] as number) ^ 0x80;
      if ((second | third | fourth) > 0x3f) return undefined;
      if (code < 0xe0) code = ((code & 0x1f) << 6) | second;
      else if (code < 0xf0) {
        code = ((code & 0x0f) << 12) | (second << 6) | third;
        if (code < 0x800 || code >> 11 === 0x1b) return undefined;
      } else {
        code = ((code & 0x07) << 18) | (second << 12) | (third << 6) | fourth;
        if (code < 0x10000 || code > 0x10ffff) return undefined;
        units[count++] = 0xd7c0 + (code >> 10);
        code = 0xdc00 | (code & 0x3ff);
      }
    }
    units[count++] = code;
  }
  if (count > MOST_ARGUMENTS) return Reflect.apply(String.fromCharCode, null, units.subarray(0, count));
  const exact = ARGUMENTS[count] as number[];
  for (let index = 0; index < count; index++) exact[index] = units[index] as number;
  return String.fromCharCode.apply(null, exact);
}

function decodeAny(bytes: Uint8Array, start: number, end: number): string | undefined {
  try {
    return utf8(bytes.subarray(start, end));
  } catch (error) {
    if (/^(Type|URI)Error$/.test((error as Error).name)) return undefined;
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
