import { escapeUnit } from '../../core/errors/describe.ts';
import { checkDigits, DEFAULT_LIMITS, type Limits } from '../../core/limits/limits.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { OwnNative } from '../../core/rules.ts';

const DECIMAL = /^[-+]?(?:0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;
const PREFIXED = /^0(?:x[\da-fA-F]+|o[0-7]+|b[01]+)$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](?=\d)|$)/;
const TIME = /^((?:[01]\d|2[0-3]):[0-5]\d)(:(?:[0-5]\d|60)(?:\.\d+)?)?([Zz]|[-+](?:[01]\d|2[0-3]):[0-5]\d)?$/;

/** Reads a value that has no quotes or brackets. Gives nothing if it is not valid. */
export function readUnquoted(text: string, limits: Limits): Node | undefined {
  if (text === 'true' || text === 'false') return text === 'true';
  if (!/^[-+]?(?:nan|inf)$/.test(text)) return readNumber(text, limits) ?? readTime(text);
  return Number(text.replace('inf', 'Infinity'));
}

/** An integer beyond 2^53 is a bigint. A spelling such as `1.10` stays, for a tag to read. */
function readNumber(given: string, limits: Limits): Node | undefined {
  let text = given;
  if (text.includes('_')) {
    text = text.replace(text.startsWith('0x') ? /(?<=[\da-f])_(?=[\da-f])/gi : /(?<=\d)_(?=\d)/g, '');
  }
  const decimal = DECIMAL.exec(text);
  if (!decimal && !PREFIXED.test(text)) return undefined;
  const value = Number(text);
  if (decimal?.[1] ?? decimal?.[2]) return String(value) === text ? value : new Literal(text, value);
  if (Number.isSafeInteger(value)) return String(value) === text ? value : new Literal(text, value || 0);
  // Letters count as digits too.
  checkDigits(decimal ? text : '0'.repeat(text.length), limits);
  return new Literal(text, BigInt(text));
}

/** A time with an offset is an instant. The three local kinds take the tags of their Temporal types. */
function readTime(text: string): Box<string> | undefined {
  const date = DATE.exec(text);
  if (date) {
    const [year, month, day] = date.slice(1).map(Number) as [number, number, number];
    // The calendar repeats every 400 years, and a day that does not exist runs over into another month.
    if (new Date(Date.UTC(2000 + (year % 400), month - 1, day)).getUTCMonth() !== month - 1) return undefined;
    if (text.length === 10) return new Box('temporal.PlainDate', text);
  }
  const [, minutes, seconds = ':00', offset = ''] = TIME.exec(date ? text.slice(11) : text) ?? [];
  if (!minutes || (offset && !date)) return undefined;
  if (!date) return new Box('temporal.PlainTime', minutes + seconds);
  const tag = offset ? 'time.Time' : 'temporal.PlainDateTime';
  return new Box(tag, `${text.slice(0, 10)}T${minutes}${seconds}${offset.toUpperCase()}`);
}

/** Writes a number. One that is no safe integer must look like a float, or it would come back as a bigint. */
export function writeNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (Object.is(value, -0)) return '-0.0';
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? value.toExponential() : String(value);
}

/** Writes a basic string, on one line. */
export function writeString(text: string): string {
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff]/g, escapeUnit);
}

/** Writes a basic string with its line breaks as they are. */
export function writeLines(text: string): string {
  const lines = text.split('\n').map((line) => writeString(line).slice(1, -1));
  return `"""\n${lines.join('\n')}"""`;
}

/** Writes one part of a key, with quotes if it needs them. */
export function writeKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : writeString(key);
}

/** Writes a date or time with no tag, if that reads back the same. Python and others have no year 0. */
export function writeNative(tag: string, text: Node): string | undefined {
  if (typeof text !== 'string') return undefined;
  const time = readTime(text);
  return time?.tag === tag && time.payload === text && !text.startsWith('0000') ? text : undefined;
}

/** Whether a value is an integer that TOML readers need not take. */
export function isTooLong(value: unknown): boolean {
  return typeof value === 'bigint' && BigInt.asIntN(64, value) !== value;
}

/** What TOML holds beyond JSON. */
export const tomlNative: OwnNative = {
  scalar: (tag, text) => writeNative(tag, text) !== undefined,
  box: (tag, payload) => writeNative(tag, payload) !== undefined,
  number: (value) => typeof value === 'number' || (!Number.isSafeInteger(Number(value)) && !isTooLong(value)),
  spell: writeNumber,
  literal(text, value) {
    const again = readNumber(text, DEFAULT_LIMITS);
    return Object.is(again instanceof Literal ? again.value : again, value);
  },
};
