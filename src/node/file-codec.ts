import { allAdapters } from '../builtins.ts';
import { buildCodec, type Codec } from '../core/codec.ts';
import { CodecError, relocate } from '../core/error.ts';
import type { BuiltinFormat } from '../core/format.ts';
import { checkSize } from '../core/limits.ts';
import type { CodecSettings } from '../core/options.ts';
import { createRules, type Rules } from '../core/rules.ts';
import { positionAt } from '../core/text.ts';
import { findPath, type Syntax } from './edit/outline.ts';
import { decodeText, type Encoding, encodeText, encodingName, encodingOf } from './encoding.ts';
import { fileError, showSource } from './errors.ts';

/** A format, and what editing its text needs, where that is known. */
export interface FileType {
  readonly format: BuiltinFormat;
  readonly syntax?: Syntax | undefined;
  /** The formats to write a changed file with, the most faithful first. Default: `format`. */
  readonly rewriters?: ((bytes: Uint8Array) => Promise<BuiltinFormat[]>) | undefined;
}

/** The codec's options, and the encoding of text that has no byte-order mark. */
export type FileCodecOptions = CodecSettings & { readonly encoding?: string | undefined };

/** A file's contents, read. `text` and `encoding` are absent for a binary format. */
export interface Contents {
  readonly bytes: Uint8Array;
  readonly text?: string;
  readonly encoding?: Encoding;
  readonly value: unknown;
}

/** Reads and writes the contents of one file, as people save them. Its errors name the file and show the line. */
export class FileCodec {
  readonly file: string;
  readonly type: FileType;
  readonly options: FileCodecOptions;
  readonly codec: Codec;
  readonly rules: Rules;

  constructor(file: string, type: FileType, options: FileCodecOptions) {
    const { encoding, ...rest } = options;
    if (encoding !== undefined) encodingName(encoding);
    this.file = file;
    this.type = type;
    this.options = options;
    // People read files, so JSON is indented here.
    const settings = { ...rest, format: type.format, indent: rest.indent ?? 2 };
    this.codec = buildCodec(settings, {}, allAdapters);
    this.rules = createRules(settings, allAdapters, type.format);
  }

  /** The same with other options. */
  with(options: FileCodecOptions): FileCodec {
    return new FileCodec(this.file, this.type, { ...this.options, ...options });
  }

  read(bytes: Uint8Array): Contents {
    if (this.type.format.binary) return { bytes, value: this.#guard(() => this.codec.decode(bytes)) };
    const [text, encoding] = this.textOf(bytes);
    return { bytes, text, encoding, value: this.parse(text) };
  }

  /** Turns bytes that start after `linesBefore` lines of the file into text. */
  textOf(bytes: Uint8Array, linesBefore = 0): [string, Encoding] {
    let encoding: Encoding | undefined;
    try {
      checkSize(bytes, this.rules.limits);
      encoding = encodingOf(bytes, this.options.encoding);
      return [decodeText(bytes, encoding), encoding];
    } catch (error) {
      const loose = encoding ? new TextDecoder(encoding.name).decode(bytes) : '';
      throw showSource(error as CodecError, this.file, loose, linesBefore);
    }
  }

  /** Reads text that starts after `linesBefore` lines of the file. */
  parse(text: string, linesBefore = 0): unknown {
    try {
      return this.codec.decode(this.prepare(text));
    } catch (error) {
      throw showSource(error as CodecError, this.file, text, linesBefore);
    }
  }

  /** Text as the codec reads it. */
  prepare(text: string): string {
    return this.type.syntax?.prepare?.(text, this.rules) ?? text;
  }

  /** Writes a value as a whole new file. */
  write(value: unknown): Uint8Array {
    return this.#guard(() => {
      const data = this.codec.encode(value);
      if (typeof data !== 'string') return data;
      const name = encodingName(this.options.encoding ?? 'utf-8');
      const text = this.type.syntax && !data.endsWith('\n') ? `${data}\n` : data;
      const bytes = encodeText(text, { name, marked: name.startsWith('utf-16') });
      checkSize(bytes, this.rules.limits);
      return bytes;
    });
  }

  /** Adds the file to an error about a value, and the line on which the text has that value. */
  place(error: unknown, text: string | undefined): unknown {
    const { syntax } = this.type;
    if (!(error instanceof CodecError)) return error;
    if (!syntax || text === undefined || error.code !== 'validation') return relocate(error, { file: this.file });
    const index = findPath(syntax.outline(`${text}\n`, this.rules), error.path, this.rules);
    return showSource(relocate(error, positionAt(text, Math.min(index, text.length))), this.file, text);
  }

  #guard<T>(run: () => T): T {
    try {
      return run();
    } catch (error) {
      throw fileError(error, 'use', this.file);
    }
  }
}
