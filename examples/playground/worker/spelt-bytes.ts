import type { Spot } from '../messages.ts';
import { Refusal, spotAt } from './problems.ts';

/** Bytes that were entered as text. */
export interface SpeltBytes {
  readonly bytes: Uint8Array;
  readonly spelling: 'hex' | 'base64';
  /** Where a byte stands in the text. */
  spotOf(offset: number): Spot;
}

const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** Pairs of digits with spaces between them, and a line break after each `perLine`. */
export function toHex(bytes: Uint8Array, perLine = bytes.length): string {
  const lines: string[] = [];
  for (let start = 0; start < bytes.length; start += perLine) {
    lines.push(Array.from(bytes.subarray(start, start + perLine), (byte) => PAIRS[byte]).join(' '));
  }
  return lines.join('\n');
}

function spotOfDigit(text: string, digit: number): Spot {
  const pattern = /\S/g;
  let index = 0;
  for (let seen = 0; seen <= digit && pattern.test(text); seen++) index = pattern.lastIndex - 1;
  return spotAt(text, index);
}

function fromHex(text: string): SpeltBytes {
  const digits = text.replace(/\s+/g, '');
  if (digits.length % 2) {
    throw new Refusal('The hex has an odd number of digits, and a byte takes two.', spotOfDigit(text, digits.length));
  }
  const bytes = new Uint8Array(digits.length / 2).map((_, at) => Number.parseInt(digits.slice(at * 2, at * 2 + 2), 16));
  return { bytes, spelling: 'hex', spotOf: (offset) => spotOfDigit(text, offset * 2) };
}

function fromBase64(text: string): SpeltBytes {
  let binary: string;
  try {
    binary = atob(text.replace(/\s+/g, '').replaceAll('-', '+').replaceAll('_', '/'));
  } catch {
    throw new Refusal('The base64 is cut short, or has = before its end.', spotOfDigit(text, text.length));
  }
  const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
  return { bytes, spelling: 'base64', spotOf: (offset) => spotOfDigit(text, Math.floor((offset * 4) / 3)) };
}

/** Reads hex, also as `0x81, 0xa1` or `\x81\xa1` or `81:a1`; or base64 in either alphabet. */
export function readSpeltBytes(text: string): SpeltBytes {
  // Spaces take the place of what is no digit, so that every position stays.
  const digits = text.replace(/\b0x|\\x|[,:]/g, (mark) => ' '.repeat(mark.length));
  const notHex = digits.search(/[^\s\da-f]/i);
  if (notHex < 0) return fromHex(digits);
  // Base64 has no such short groups, so this is hex with a slip in it.
  const stray = /^\s*[\da-f]{2} +\w\w\s/i.test(digits) ? notHex : text.search(/[^\s\w+/=-]/);
  if (stray < 0) return fromBase64(text);
  const found = JSON.stringify(String.fromCodePoint(text.codePointAt(stray) as number));
  throw new Refusal(`A binary format is entered as hex or base64, but the text has ${found}.`, spotAt(text, stray));
}
