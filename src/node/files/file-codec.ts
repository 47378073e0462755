import { statSync } from 'node:fs';
import { allAdapters } from '../../../adapters/all.ts';
import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Path } from '../../core/errors/describe.ts';
import { CodecError, relocate, wrap } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import { checkSize, limitError } from '../../core/limits/limits.ts';
import { toWirePath } from '../../core/model/wire-paths.ts';
import type { CodecSettings } from '../../core/options.ts';
import type { Builtins } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { DocumentCodec } from '../../edit/document-codec.ts';
import { findPath } from '../../edit/text/find.ts';
import { readCommitted } from '../atomic-write/recovery.ts';
import { fileError, listProblems, showSource } from '../errors.ts';
import { performSync, type Task } from '../task.ts';
import { decodeText, type Encoding, encodeText, encodingName, encodingOf } from './encoding.ts';
import type { Handling } from './handling.ts';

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
export class FileCodec extends DocumentCodec {
  readonly file: string;
  readonly options: FileCodecOptions;

  constructor(file: string, format: BuiltinFormat, options: FileCodecOptions, builtins: Builtins = allAdapters) {
    const { encoding, ...settings } = options;
    if (encoding !== undefined) encodingName(encoding);
    super(format, settings, builtins);
    this.file = file;
    this.options = options;
  }

  /** The same with other options, or in another format. */
  with(options: FileCodecOptions, format = this.format): FileCodec {
    return new FileCodec(this.file, format, { ...this.options, ...options }, this.builtins);
  }

  read(bytes: Uint8Array): Contents {
    if (this.format.binary) return { bytes, value: this.guard(() => this.codec.decode(bytes)) };
    const [text, encoding] = this.textOf(bytes);
    return { bytes, text, encoding, value: this.parse(text) };
  }

  /** Turns bytes that start after `linesBefore` lines of the file into text. */
  textOf(bytes: Uint8Array, linesBefore = 0): [string, Encoding] {
    let encoding: Encoding | undefined;
    try {
      checkSize(bytes, this.rules.limits);
      encoding = encodingOf(bytes, this.options.encoding ?? this.format.files?.charset?.of(bytes));
      return [decodeText(bytes, encoding), encoding];
    } catch (error) {
      const loose = encoding ? new TextDecoder(encoding.name).decode(bytes) : '';
      throw showSource(error as CodecError, this.file, loose, linesBefore);
    }
  }

  /** Reads text that starts after `linesBefore` lines of the file. */
  parse(text: string, linesBefore = 0): unknown {
    try {
      return this.decode(text);
    } catch (cause) {
      let error = cause instanceof CodecError ? cause : wrap(cause, 'syntax', `Cannot read ${this.format.name}`);
      // An error with a path is about a value, so the syntax is sound and the value's line can be found.
      if (error.path.length && !error.line && !this.format.locate)
        error = relocate(error, { ...this.finder(text)(error.path) });
      throw showSource(error, this.file, text, linesBefore);
    }
  }

  /** Writes a value as a whole new file. */
  write(value: unknown): Uint8Array {
    return this.guard(() => this.bytesOf(this.codec.encode(value)));
  }

  /** `read`, where the reading may take time. */
  async load(bytes: Uint8Array): Promise<Contents> {
    return this.read(bytes);
  }

  /** `write`, where the writing may take time. */
  store(value: unknown): Uint8Array | Promise<Uint8Array> {
    return this.write(value);
  }

  /** The bytes of a whole new file. */
  protected bytesOf(data: string | Uint8Array): Uint8Array {
    if (typeof data !== 'string') return data;
    const name = encodingName(this.options.encoding ?? 'utf-8');
    const declared = (!name.startsWith('utf') && this.format.files?.charset?.declare(data, name)) || data;
    const text = this.format.syntax && data && !data.endsWith('\n') ? `${declared}\n` : declared;
    const bytes = encodeText(text, { name, hasBom: name.startsWith('utf-16') });
    checkSize(bytes, this.rules.limits);
    return bytes;
  }

  /** Adds the file to an error about a value, and the line on which the text has each value that a schema refused. */
  place(error: unknown, text: string | undefined): unknown {
    if (!(error instanceof CodecError)) return error;
    const { file } = this;
    const find = text !== undefined && error.code === 'validation' ? this.finder(text) : undefined;
    const at = (problem: CodecError): CodecError => relocate(problem, { file, ...find?.(problem.path) });
    return listProblems(find ? showSource(at(error), file, text as string) : at(error), at);
  }

  /** Finds where a valid text has the value at a path of names, if the format can say. */
  finder(text: string): (path: Path) => Position | undefined {
    const { format, rules } = this;
    const { syntax } = format;
    if (syntax) {
      const root = syntax.outline(`${text}\n`, rules);
      return (path) => positionAt(text, Math.min(findPath(root, path, syntax, rules), text.length));
    }
    const tree = format.locate && format.read(text, rules);
    return (path) => format.locate?.(text, toWirePath(tree, path, rules).wirePath, rules);
  }

  /** Runs a step, and names the file in its error. */
  guard<T>(run: () => T): T {
    try {
      return run();
    } catch (error) {
      throw fileError(error, 'use', this.file);
    }
  }
}

/** Reads a file's bytes from the disk, and refuses more than `maxBytes`. */
export function* readBytes(file: FileCodec, handling: Handling, path = file.file): Task<Uint8Array> {
  const { limits } = file.rules;
  try {
    const bytes = yield* readCommitted(path, limits.maxBytes, handling);
    if (!bytes) throw limitError('The file', 'maxBytes', limits);
    return bytes;
  } catch (error) {
    throw fileError(error, 'read', file.file);
  }
}

/** Adds to new contents what the file on disk has besides its value, such as the body after front matter. */
export function keepingRest(file: FileCodec, bytes: Uint8Array): Uint8Array {
  const keep = file.format.files?.keepRest;
  try {
    if (!keep || !statSync(file.file, { throwIfNoEntry: false })?.isFile()) return bytes;
    const [old, encoding] = file.textOf(performSync(readBytes(file, {})));
    return encodeText(keep(file.textOf(bytes)[0], old), encoding);
  } catch (error) {
    throw fileError(error, 'read', file.file);
  }
}
