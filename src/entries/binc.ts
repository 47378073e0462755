import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { bincFormat, makeBinc } from '../formats/binc/index.ts';

/** The options of `binc`. */
export interface BincOptions {
  /** Whether each key's text is written once in a document, and a number stands for it after that. Default: `false`. */
  readonly symbols?: boolean | undefined;
}

const withSymbols = /* @__PURE__ */ makeBinc(true);

/**
 * Binc, for the option `format`.
 * @example createCodec({ format: binc({ symbols: true }) }).encode([{ id: 1 }, { id: 2 }]);
 */
export function binc(options: BincOptions = {}): Format<Uint8Array<ArrayBuffer>> {
  const { symbols } = traced(binc, () => checkOptions(options, { symbols: isBoolean }));
  return (symbols ? withSymbols : bincFormat) as Format as Format<Uint8Array<ArrayBuffer>>;
}
