import { fromBase64, toBase64 } from '../core/base64.ts';
import type { BuiltinFormat } from '../core/builtin-format.ts';
import { describe } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { validateSync } from '../core/schema.ts';
import { blameSender } from './body.ts';
import { readerFor, writerFor } from './codecs.ts';
import type { Settings } from './options.ts';

/** Packs a value as unpadded base64url (RFC 4648, section 5). */
export function toUrlParam(value: unknown, { formats, codec, builtins }: Settings): string {
  const bytes = writerFor(formats[0] as BuiltinFormat, codec, builtins).encode(value);
  return toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Unpacks what `toUrlParam` gave. */
export function fromUrlParam<T>(text: string | null | undefined, settings: Settings<T>): T {
  const codec = readerFor(settings.formats[0] as BuiltinFormat, settings);
  try {
    if (text == null || text === '') fail('truncated', 'The URL parameter is missing or empty');
    // A space is a plus sign that a query parser has changed, and skipping it would shift every later byte.
    if (typeof text !== 'string' || !/^[\w-]+={0,2}$/.test(text)) {
      fail('syntax', `The URL parameter must be base64url, not ${describe(text)}`);
    }
    const value = codec.decode<T>(fromBase64(text));
    return settings.schema ? validateSync(value, settings.schema) : value;
  } catch (error) {
    throw blameSender(error);
  }
}
