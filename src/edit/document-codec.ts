import type { BuiltinFormat } from '../builtin-format.ts';
import { type Codec, codecFrom } from '../core/codec.ts';
import type { CodecSettings } from '../core/options.ts';
import { type Builtins, createRules, type Rules } from '../core/rules.ts';

/** A codec for files that people read and edit, with the format and settings that it was made from. */
export class DocumentCodec {
  readonly format: BuiltinFormat;
  readonly settings: CodecSettings;
  readonly builtins: Builtins;
  readonly rules: Rules;
  readonly codec: Codec;

  constructor(format: BuiltinFormat, settings: CodecSettings, builtins: Builtins) {
    this.format = format;
    this.settings = settings;
    this.builtins = builtins;
    // People read these, so they are indented.
    this.rules = createRules({ ...settings, indent: settings.indent ?? 2 }, builtins, format);
    this.codec = codecFrom(format, this.rules);
  }

  /** Text as the codec reads it. */
  prepare(text: string): string {
    return this.format.syntax?.prepare?.(text, this.rules) ?? text;
  }

  /** Reads a document. */
  decode(data: string | Uint8Array): unknown {
    return this.codec.decode(typeof data === 'string' ? this.prepare(data) : data);
  }
}
