import { fromBase64, toBase64 } from '../core/base64.ts';
import { describe } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import type { BuiltinFormat } from '../core/format.ts';
import { validateSync } from '../core/schema.ts';
import { blameSender } from './body.ts';
import { readerFor, writerFor } from './codecs.ts';
import { type HttpOptions, type ReadOptions, toSettings } from './options.ts';

/** Packs a value as unpadded base64url (RFC 4648, section 5), in the first of `formats`. Default: JSON. */
export function toUrlParam(value: unknown, options?: HttpOptions): string {
  const { formats, codec } = toSettings(options);
  const bytes = writerFor(formats[0] as BuiltinFormat, codec).encode(value);
  return toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/**
 * Unpacks what `toUrlParam` gave under the same `formats`. A missing or bad parameter is a `CodecError` whose
 * `status` is 400, or 413 past `maxBytes`.
 */
export function fromUrlParam<T = unknown>(text: string | null | undefined, options?: ReadOptions<T>): T {
  const settings = toSettings(options);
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
