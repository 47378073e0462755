import { type BuiltinFormat, hasStreams, isStreamed } from '../../builtin-format.ts';
import type { Path } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import type { Builtins } from '../../core/rules.ts';
import { concat, positionAt } from '../../core/text/text.ts';
import { cut, listOf, type Piece } from '../../edit/pieces.ts';
import { fileError } from '../errors.ts';
import { type Contents, FileCodec, type FileCodecOptions } from './file-codec.ts';

// The classes here read and write a file under the option `documents`, whose value is the list of its documents.

const linesIn = ({ data }: Piece): number => (typeof data === 'string' ? positionAt(data, Infinity).line - 1 : 0);

/** A file that can be cut into its documents, so that each is read and edited alone. */
export class CutFile extends FileCodec {
  override read(bytes: Uint8Array): Contents & { readonly pieces: Piece[] } {
    const [text, encoding] = this.format.binary ? [] : this.textOf(bytes);
    const detach = this.format.files?.detacher?.(this.rules);
    const pieces: Piece[] = [];
    const value: unknown[] = [];
    let [lines, offset] = [0, 0];
    for (const piece of this.guard(() => cut(this, text ?? bytes))) {
      const data = detach ? this.guard(() => detach(piece.data as Uint8Array)) : piece.data;
      pieces.push(data === piece.data ? piece : { ...piece, data });
      if (!piece.isEmpty)
        value.push(typeof data === 'string' ? this.parse(data, lines) : this.#decode(data, offset, value.length));
      [lines, offset] = [lines + linesIn(piece), offset + piece.data.length];
    }
    return { bytes, text, encoding, value, pieces };
  }

  override write(value: unknown): Uint8Array {
    const { frame = (data: string | Uint8Array) => data } = this.format.streams ?? {};
    const records = this.guard(() => listOf(value)).map((item, index) => {
      try {
        return frame(this.codec.encode(item));
      } catch (error) {
        throw relocate(fileError(error, 'use', this.file), { record: index + 1 });
      }
    });
    return this.guard(() => this.bytesOf(this.format.binary ? concat(records as Uint8Array[]) : records.join('')));
  }

  override finder(text: string): (path: Path) => Position | undefined {
    const pieces = cut(this, text);
    return ([index, ...path]) => {
      const piece = pieces.filter(({ isEmpty }) => !isEmpty)[index as number];
      const found = piece && super.finder(piece.data as string)(path);
      if (!found || !('line' in found)) return undefined;
      const before = pieces.slice(0, pieces.indexOf(piece)).reduce((sum, each) => sum + linesIn(each), 0);
      return { line: found.line + before, column: found.column };
    };
  }

  #decode(data: Uint8Array, before: number, index: number): unknown {
    try {
      return this.codec.decode(data);
    } catch (error) {
      const offset = ((error as CodecError).offset ?? 0) + before;
      throw relocate(error as CodecError, { file: this.file, record: index + 1, offset });
    }
  }
}

/** A file that always holds one document. */
export class SingleFile extends FileCodec {
  override read(bytes: Uint8Array): Contents {
    const contents = super.read(bytes);
    return { ...contents, value: [contents.value] };
  }

  override write(value: unknown): Uint8Array {
    return super.write(this.only(value));
  }

  override finder(text: string): (path: Path) => Position | undefined {
    const find = super.finder(text);
    return (path) => find(path.slice(1));
  }

  /** The one document of a list. */
  only(value: unknown): unknown {
    const list = this.guard(() => listOf(value));
    if (list.length === 1) return list[0];
    return fail('invalid-value', `A ${this.format.name} file holds one document, not ${list.length}`, {
      file: this.file,
    });
  }
}

/** A file whose documents come only through a stream, as those of an Avro container do. */
export class StreamedFile extends FileCodec {
  override read(): never {
    return fail('invalid-option', `The documents of ${this.format.name} need the functions that are not Sync`, {
      file: this.file,
    });
  }

  override write(): never {
    return this.read();
  }

  override async load(bytes: Uint8Array): Promise<Contents> {
    const value: unknown[] = [];
    try {
      for await (const item of this.codec.decodeStream([bytes])) value.push(item);
    } catch (error) {
      throw fileError(error, 'read', this.file);
    }
    return { bytes, value };
  }

  override async store(value: unknown): Promise<Uint8Array> {
    const chunks: (string | Uint8Array)[] = [];
    try {
      const list = listOf(value);
      const { codec } = this.with({}, this.format.files?.fittedTo?.(list, this.settings));
      for await (const chunk of codec.encodeStream(list)) chunks.push(chunk);
      return this.bytesOf(this.format.binary ? concat(chunks as Uint8Array[]) : chunks.join(''));
    } catch (error) {
      throw fileError(error, 'write', this.file);
    }
  }
}

/** The format whose documents are a stream's whole records, such as a protobuf message with its length before it. */
function ofRecords(format: BuiltinFormat): BuiltinFormat {
  const { streams, files } = format;
  if (!format.binary || !streams?.frame) return format;
  const frame = streams.frame.bind(streams);
  const unframe = files?.unframe ?? ((record: Uint8Array) => record);
  function inRecord(record: string | Uint8Array, read: (document: Uint8Array) => unknown): unknown {
    const document = unframe(record as Uint8Array);
    try {
      return read(document);
    } catch (error) {
      if (!(error instanceof CodecError) || error.offset === undefined) throw error;
      throw relocate(error, { offset: error.offset + record.length - document.length });
    }
  }
  const changes: Partial<BuiltinFormat> = {
    // A format with a schema works only on values, so its records cannot go through `write` and `read`.
    bind(rules, plain) {
      if (!format.shapes?.isTyped) return {};
      const { encode, decode } = { ...plain, ...format.bind?.(rules, plain) };
      return { encode: (value) => frame(encode(value)), decode: (record) => inRecord(record, decode) };
    },
    streams: Object.create(streams, { frame: { value: undefined } }),
    write: (tree, rules) => frame(format.write(tree, rules)),
    read: (record, rules) => inRecord(record, (document) => format.read(document, rules)),
    locate(record, wirePath, rules) {
      const document = unframe(record as Uint8Array);
      const { offset = 0 } = (format.locate?.(document, wirePath, rules) ?? {}) as { offset?: number };
      return { offset: offset + record.length - document.length };
    },
  };
  // A spread would lose the members that a format inherits.
  return Object.create(format, Object.getOwnPropertyDescriptors(changes));
}

/** The codec for a file's documents. `mayBeSequence` says that its name does not promise a single one. */
export function documentsFile(
  file: string,
  format: BuiltinFormat,
  options: FileCodecOptions,
  builtins: Builtins,
  mayBeSequence: boolean,
): FileCodec {
  const isSequence = !isStreamed(format);
  if (!hasStreams(format) || (isSequence && !mayBeSequence)) return new SingleFile(file, format, options, builtins);
  if (!format.streams) return new StreamedFile(file, format, options, builtins);
  return new CutFile(file, ofRecords(format), isSequence ? { ...options, indent: 0 } : options, builtins);
}
