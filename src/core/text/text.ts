import { describe } from '../errors/describe.ts';
import { fail, type Reason } from '../errors/error.ts';
import { kindOf } from '../model/objects.ts';
import { fromBase64, toBase64 } from './base64.ts';

let strictUtf8: InstanceType<typeof TextDecoder> | undefined;

/** Views any binary data as a `Uint8Array` of this realm. */
export function toBytes(data: unknown): Uint8Array {
  if (data instanceof Uint8Array) return data;
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (kindOf(data) === 'ArrayBuffer') return new Uint8Array(data as ArrayBuffer);
  return fail('invalid-value', [`Cannot decode ${describe(data)}`, 'pass bytes, or a string for a text format']);
}

/** Joins pieces of bytes. A single piece is returned as it is. */
export function concat(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0] as Uint8Array;
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

// Jest's jsdom has neither `TextDecoder` nor `TextEncoder`. The functions for URLs are as strict about UTF-8.

/** Reads bytes as UTF-8, with any U+FEFF kept. Throws if they are not UTF-8. */
export function utf8(bytes: Uint8Array): string {
  if (typeof TextDecoder === 'undefined') return decodeURIComponent(escape(atob(toBase64(bytes))));
  strictUtf8 ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  return strictUtf8.decode(bytes);
}

/** Writes well-formed text as UTF-8. */
export function toUtf8(text = ''): Uint8Array<ArrayBuffer> {
  if (typeof TextEncoder === 'undefined') return fromBase64(btoa(unescape(encodeURIComponent(text))));
  return new TextEncoder().encode(text);
}

/** Tells a document's encoding from its byte-order mark, or from where its ASCII characters leave zero bytes. */
export function detectEncoding(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    fail('encoding', ['The encoding is UTF-32, or the data is not text', 'save it as UTF-8']);
  }
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (!bytes.subarray(0, 1024).includes(0)) return 'utf-8';
  // In UTF-16, each space, line break, colon and quote has a zero byte beside it. One stray zero in UTF-8 is not enough.
  let score = 0;
  for (let index = 0; index < Math.min(bytes.length - 1, 1024); index += 2) {
    const [first, second] = [bytes[index] as number, bytes[index + 1] as number];
    if (!(first && second) && '\n :"'.includes(String.fromCharCode(first | second))) score += first ? 1 : -1;
  }
  if (Math.abs(score) > 1) return score > 0 ? 'utf-16le' : 'utf-16be';
  if ((a !== 0 && b !== 0) || !(bytes.length === 2 || bytes.includes(0, 2))) return 'utf-8';
  return a ? 'utf-16le' : 'utf-16be';
}

/** Turns a document into text, without its byte-order mark. */
export function toText(data: string | Uint8Array, knownEncoding?: string): string {
  let text = data as string;
  if (typeof data !== 'string') {
    const encoding = knownEncoding ?? detectEncoding(data);
    try {
      text =
        encoding === 'utf-8' ? utf8(data) : new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(data);
    } catch (cause) {
      const loose = new TextDecoder(encoding).decode(data);
      const reason: Reason = [
        `The encoding is not valid ${encoding.toUpperCase()}, perhaps a legacy code page`,
        'save it as UTF-8',
      ];
      fail('encoding', reason, { ...positionAt(loose, loose.indexOf('\ufffd')), cause });
    }
  }
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

/** The line and column, from 1, of an index into text. */
export function positionAt(text: string, index: number): { line: number; column: number } {
  const breaks = /\r\n?|\n/g;
  let line = 1;
  let start = 0;
  while (breaks.test(text) && breaks.lastIndex <= index) {
    line++;
    start = breaks.lastIndex;
  }
  return { line, column: index - start + 1 };
}

/** How many bytes a text takes as UTF-8. */
export function utf8Length(text: string): number {
  let size = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > 0x7f) size += unit > 0x7ff && unit >> 11 !== 0x1b ? 2 : 1;
  }
  return size;
}
