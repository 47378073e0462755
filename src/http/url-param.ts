import type { BuiltinFormat } from '../builtin-format.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import type { Preset } from '../core/preset.ts';
import { validateSync } from '../core/standard-schema.ts';
import { fromBase64, toBase64 } from '../core/text/base64.ts';
import { withClientStatus } from './body.ts';
import { boundedWriterFor, readerFor } from './codecs.ts';
import { type Settings, schemaOf, toSettings } from './options.ts';

const ALPHABETS = {
  base64url: {
    maxLength: Infinity,
    pattern: /^[\w+/ -]+={0,2}$/,
    write: (bytes: Uint8Array) => toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', ''),
    // A space is a plus sign that a query parser has changed, and skipping it would shift every later byte.
    read: (text: string) => fromBase64(text.replaceAll(' ', '+')),
  },
  base62: { maxLength: 4096, pattern: /^[0-9A-Za-z]+$/, write: toBase62, read: fromBase62 },
};

function checkLength(length: number, { alphabet, maxLength }: Settings, status?: number): void {
  const most = maxLength ?? ALPHABETS[alphabet].maxLength;
  if (length > most) fail('limit', `The URL parameter exceeds maxLength (${most} characters)`, { status });
}

/** Packs a value as unpadded base64url (RFC 4648, section 5), or as base62. */
export function toUrlParam(preset: Preset, value: unknown, options?: object): string {
  const settings = toSettings(preset, options);
  const bytes = boundedWriterFor(settings.formats[0] as BuiltinFormat, settings).encode(value);
  // The text is never shorter than the bytes, so this check spares a slow conversion whose result would be refused.
  checkLength(bytes.length, settings);
  const text = ALPHABETS[settings.alphabet].write(bytes);
  checkLength(text.length, settings);
  return text;
}

/** Unpacks what `toUrlParam` gave, and standard base64 in place of base64url. */
export function fromUrlParam<T>(preset: Preset, text: string | null | undefined, options?: object): T {
  const settings = toSettings<T>(preset, options);
  const codec = readerFor(settings.formats[0] as BuiltinFormat, settings);
  const { pattern, read } = ALPHABETS[settings.alphabet];
  if (typeof text === 'string') checkLength(text.length, settings, 414);
  try {
    if (text == null || text === '') fail('truncated', 'The URL parameter is missing or empty');
    if (typeof text !== 'string' || !pattern.test(text)) {
      fail('syntax', `The URL parameter must be ${settings.alphabet}, not ${describe(text)}`);
    }
    const value = codec.decode<T>(read(text));
    const schema = schemaOf(settings, settings.formats[0]);
    return schema ? validateSync(value, schema) : value;
  } catch (error) {
    throw withClientStatus(error);
  }
}

// In base62 the bytes are one big-endian number, and each leading zero byte is a leading "0", as in the base-x package.
// The time grows with the square of the length, so callers bound the length first.
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** Writes bytes with letters and digits alone. */
export function toBase62(bytes: Uint8Array): string {
  let number = bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const digits: string[] = [];
  for (; number > 0n; number /= 62n) digits.push(DIGITS[Number(number % 62n)] as string);
  for (let index = 0; bytes[index] === 0; index++) digits.push('0');
  return digits.reverse().join('');
}

/** Reads text that holds only letters and digits. */
export function fromBase62(text: string): Uint8Array {
  let number = [...text].reduce((sum, digit) => sum * 62n + BigInt(DIGITS.indexOf(digit)), 0n);
  const bytes: number[] = [];
  for (; number > 0n; number >>= 8n) bytes.push(Number(number & 0xffn));
  for (let index = 0; text[index] === '0'; index++) bytes.push(0);
  return Uint8Array.from(bytes.reverse());
}
