import type { BuiltinFormat } from '../builtin-format.ts';
import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { validateSync } from '../core/standard-schema.ts';
import { fromBase64, toBase64 } from '../core/text/base64.ts';
import { fromBase62, toBase62 } from './base62.ts';
import { blameSender } from './body.ts';
import { readerFor, writerFor } from './codecs.ts';
import type { Settings } from './options.ts';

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
export function toUrlParam(value: unknown, settings: Settings): string {
  const bytes = writerFor(settings.formats[0] as BuiltinFormat, settings).encode(value);
  // No text is shorter than its bytes, and this spares a long conversion that could only fail.
  checkLength(bytes.length, settings);
  const text = ALPHABETS[settings.alphabet].write(bytes);
  checkLength(text.length, settings);
  return text;
}

/** Unpacks what `toUrlParam` gave, and standard base64 in place of base64url. */
export function fromUrlParam<T>(text: string | null | undefined, settings: Settings<T>): T {
  const codec = readerFor(settings.formats[0] as BuiltinFormat, settings);
  const { pattern, read } = ALPHABETS[settings.alphabet];
  if (typeof text === 'string') checkLength(text.length, settings, 414);
  try {
    if (text == null || text === '') fail('truncated', 'The URL parameter is missing or empty');
    if (typeof text !== 'string' || !pattern.test(text)) {
      fail('syntax', `The URL parameter must be ${settings.alphabet}, not ${describe(text)}`);
    }
    const value = codec.decode<T>(read(text));
    return settings.schema ? validateSync(value, settings.schema) : value;
  } catch (error) {
    throw blameSender(error);
  }
}
