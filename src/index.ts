import { allAdapters } from './builtins.ts';
import { buildCodec, type Codec } from './core/codec.ts';
import type { Format, WireOf } from './core/format.ts';
import type { BaseOptions } from './core/options.ts';
import { FORMATS, type FormatName } from './formats/index.ts';

export { Decimal } from 'decimal.js';
export { temporalAdapters } from '../adapters/temporal.ts';
export * from './api.ts';
export type { FormatName };

/** The options of `createCodec`. */
export type CodecOptions<F extends FormatName | Format = FormatName | Format> = BaseOptions<F>;

/** Makes a codec. With no options it writes JSON, with every built-in adapter. */
export function createCodec<F extends FormatName | Format = 'json'>(options?: CodecOptions<F>): Codec<WireOf<F>>;
/** Makes a codec for a text format that is written in place. */
export function createCodec(options: CodecOptions<Format<string>>): Codec<string>;
/** Makes a codec for a binary format that is written in place. */
export function createCodec(options: CodecOptions<Format<Uint8Array>>): Codec<Uint8Array>;
export function createCodec(options: CodecOptions = {}): Codec {
  return buildCodec(options, FORMATS, allAdapters);
}
