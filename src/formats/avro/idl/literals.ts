import { quote } from '../../../core/errors/describe.ts';
import { type Budget, CONTAINER } from '../../../core/limits/budget.ts';
import { type Limits, limitError } from '../../../core/limits/limits.ts';
import { setOwn } from '../../../core/model/objects.ts';
import { type Json, refuse } from '../sources/outline.ts';
import type { Tokens } from './tokens.ts';

// The values of defaults and annotations are JSON, but with Java's spellings of numbers and escapes.

const ESCAPES: Json = { n: '\n', r: '\r', b: '\b', f: '\f', t: '\t', '\\': '\\', '/': '/', "'": "'", '"': '"' };
const WORDS: Json = { true: true, false: false, null: null };

/** Reads a string. */
export function readString(tokens: Tokens): string {
  if (tokens.kind !== 'string') tokens.expected('a string');
  const place = tokens.place();
  const restore = (whole: string, hex?: string, octal?: string): string => {
    if (hex ?? octal) return String.fromCharCode(Number.parseInt((hex ?? octal) as string, hex ? 16 : 8));
    const char = ESCAPES[whole.slice(1)] as string | undefined;
    return char ?? refuse(place, `This string has the bad escape ${quote(whole)}`, 'syntax');
  };
  const inside = tokens.next().slice(1, -1);
  return inside.replace(/\\(?:u([\da-fA-F]{4})|([0-3][0-7]{2}|[0-7]{1,2})|.)/g, restore);
}

/** Reads a number. A large integer is a bigint, and what JSON cannot hold is text, as Java writes it. */
export function readNumber(tokens: Tokens): number | bigint | string {
  if (tokens.kind !== 'number') tokens.expected('a number');
  const place = tokens.place();
  const text = tokens.next();
  const bad = (why: string): never => refuse(place, `${quote(text)} is ${why}`, 'syntax');
  const sign = text[0] === '-' ? -1 : 1;
  const bare = text.replace(/^[-+]/, '');
  if (bare === 'NaN' || bare === 'Infinity') return String(sign * Number(bare));

  const [, digits] = /^(0x[\da-f]+|0[0-7]*|[1-9]\d*)l?$/i.exec(bare) ?? [];
  if (digits) {
    const whole = digits.length > 99 ? 2n ** 64n : BigInt(digits.replace(/^0(?=\d)/, '0o')) * BigInt(sign);
    if (BigInt.asIntN(64, whole) !== whole) bad('beyond the 64 bits of a long');
    return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
  }
  const [, head, tail = '', power] = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([-+]?\d+)[fd]?$/i.exec(bare) ?? [];
  if (!power && !/^(?!\d+$)(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?[fd]?$/i.test(bare)) bad('no number');
  const size = power
    ? (Number.parseInt(head + tail, 16) / 16 ** tail.length) * 2 ** Number(power)
    : Number.parseFloat(bare);
  return Number.isFinite(size) ? sign * size : bad('beyond the range of a double');
}

/** Reads any value. */
export function readValue(tokens: Tokens, limits: Limits, budget: Budget, depth = 0): unknown {
  budget.spend(CONTAINER);
  if (tokens.kind === 'string') return readString(tokens);
  if (tokens.kind === 'number') return readNumber(tokens);
  if (Object.hasOwn(WORDS, tokens.text)) return WORDS[tokens.next()];
  if (depth >= limits.maxDepth) throw limitError('Nesting', 'maxDepth', limits, tokens.place()());
  const item = (): unknown => readValue(tokens, limits, budget, depth + 1);
  if (tokens.take('[')) return tokens.list(']', item).slice();
  if (!tokens.take('{')) tokens.expected('a JSON value');
  const object: Json = {};
  tokens.list('}', () => {
    const place = tokens.place();
    const key = readString(tokens);
    if (Object.hasOwn(object, key)) refuse(place, `The key ${quote(key)} occurs twice`, 'duplicate-key');
    tokens.need(':');
    setOwn(object, key, item());
  });
  return object;
}

/** The text of a doc comment, without the stars or the indentation that all of its lines share. */
export function docOf(comment: string): string {
  const lines = comment.trim().split(/\r\n?|\n/);
  const trimmed = lines.map((line) => line.trimStart());
  const stars = ['**', '*'].find((start) => trimmed.every((line) => line.startsWith(start)));
  if (stars) return trimmed.map((line) => line.slice(stars.length).replace(/^[ \t]/, '')).join('\n');
  const indented = lines.slice(1).filter((line) => line.trim());
  const margin = indented.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return lines.map((line, index) => (index ? line.slice(margin) : line)).join('\n');
}
