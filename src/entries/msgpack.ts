import { withChoices } from '../bytes/dialect.ts';
import { writingNatively } from '../bytes/native/to-native.ts';
import { traced } from '../core/errors/trace.ts';
import type { Format } from '../core/format/format.ts';
import { checkOptions, isBoolean } from '../core/options.ts';
import { dialectOf, msgpackFormat } from '../formats/msgpack/index.ts';

/** The options of `msgpack`. */
export interface MsgpackOptions {
  /** Whether a value takes MessagePack's own type, and no tag, wherever that reads back equal. Default: `false`. */
  readonly native?: boolean | undefined;
  /** Whether a string that is not UTF-8 reads as bytes, instead of being an error. Default: `false`. */
  readonly rawStrings?: boolean | undefined;
}

/**
 * MessagePack, for the option `format`.
 * @example createCodec({ format: msgpack({ native: true }) }).encode({ at: new Date(0) });
 */
export function msgpack(options: MsgpackOptions = {}): Format<Uint8Array<ArrayBuffer>> {
  const choices = traced(msgpack, () => checkOptions(options, { native: isBoolean, rawStrings: isBoolean }));
  const format = msgpackFormat(dialectOf(choices));
  return withChoices(choices.native ? writingNatively(format) : format, choices);
}

export { msgpAdapters } from '../formats/msgpack/msgp.ts';
export { createTokenReader, query, type Token, type TokenReader } from '../formats/msgpack/tokens.ts';
