import { withChoices } from '../bytes/dialect.ts';
import { withFastPaths } from '../bytes/fast-path/bind.ts';
import { writingNatively } from '../bytes/native/to-native.ts';
import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { cborFormat, dialect } from '../formats/cbor/index.ts';
import { cborTimes } from '../formats/cbor/native.ts';

/** The options of `cbor`. */
export interface CborOptions {
  /** Whether a value takes CBOR's own type, and no tag of ours, wherever that reads back equal. Default: `false`. */
  readonly native?: boolean | undefined;
}

/**
 * CBOR, for the option `format`.
 * @example createCodec({ format: cbor({ native: true }) }).encode({ at: new Date(0) });
 */
export function cbor(options: CborOptions = {}): Format<Uint8Array<ArrayBuffer>> {
  const choices = traced(cbor, () => checkOptions(options, { native: isBoolean }));
  const format = withFastPaths(dialect, cborTimes, cborFormat);
  return withChoices(choices.native ? writingNatively(format) : format, choices);
}

export { createTokenReader, query, type Token, type TokenReader } from '../formats/cbor/tokens.ts';
