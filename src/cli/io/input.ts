import { closeSync, createReadStream, open, statSync } from 'node:fs';
import { promisify } from 'node:util';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { type CodecError, relocate } from '../../core/errors/error.ts';
import type { FormatOptions, Splitter, Streams } from '../../core/format/format.ts';
import { limitError } from '../../core/limits/limits.ts';
import { spreadPin } from '../../core/model/typed.ts';
import { readRecords } from '../../core/streams/records.ts';
import { toByteChunks } from '../../core/streams/sources.ts';
import { positionAt } from '../../core/text/text.ts';
import { committed } from '../../node/atomic-write/recovery.ts';
import type { Extent } from '../../node/atomic-write/transfer.ts';
import { fileError, withAdvice } from '../../node/errors.ts';
import { encodingOf } from '../../node/files/encoding.ts';
import { FileCodec, readBytes } from '../../node/files/file-codec.ts';
import { performSync } from '../../node/task.ts';
import type { Context } from '../context.ts';
import { itemsOf } from './items.ts';
import { type FileKind, kindsOf, resolveKind } from './kinds.ts';
import { peekBytes } from './peek.ts';

/** The text of one record, not yet read. */
export interface TextRecord {
  readonly linesBefore: number;
  /** Gives the text, or nothing if it holds only comments. Throws if it is not in the file's encoding. */
  text(): string | undefined;
  /** Gives the text, even if it holds only comments. */
  source(): string;
}

/** The bytes of a file, without any write that is unfinished. */
async function* chunksOf(path: string): AsyncGenerator<Uint8Array, void> {
  const fd = await promisify(open)(path, 'r');
  let extent: Extent | undefined;
  try {
    extent = committed(path, fd);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  const { size = Infinity, tail } = extent ?? {};
  if (size) yield* createReadStream(path, { fd, end: size - 1 });
  else closeSync(fd);
  if (tail?.length) yield tail;
}

/** A file or standard input, as a series of records. A file in a format without streams, or of JSON, is one record. */
export class Input {
  readonly kind: FileKind;
  file: FileCodec;
  /** How far the reading has come. */
  readonly progress = { bytes: 0, records: 0 };
  /** Where the bytes come from; `-` is standard input. */
  path: string;
  /** Whether each item of a top-level list is a record, as under `--split`. */
  splits: boolean;
  /** Whether even a small table is read a row at a time. */
  streamsRows = false;
  /** Whether a container is read only as far as its blocks are whole, as under `--rescue`. */
  rescues = false;
  readonly #context: Context;
  /** All the bytes of a pipe whose start `head` has read. */
  #peeked: AsyncIterable<Uint8Array> | undefined;

  private constructor(path: string, kind: FileKind, context: Context) {
    this.path = context.copies?.get(path) ?? path;
    this.kind = kind;
    const { options, shaping } = context;
    this.file = new FileCodec(
      path === '-' ? '<stdin>' : path,
      kind.format,
      shaping ? { ...options, shape: shaping.ofList } : options,
    );
    if (shaping && kind.format.rows) shaping.readsTable = true;
    this.splits = !!context.flags.split;
    this.#context = context;
  }

  static open(path: string, context: Context, kind = resolveKind(path, context.flags.from, '--from', context)): Input {
    return new Input(path, kind, context);
  }

  /** Opens an input for a command that takes records. Each row of a table is then a record. */
  static openRecords(path: string, context: Context): Input {
    const input = Input.open(path, context);
    input.splits ||= !!input.kind.format.rows;
    return input;
  }

  /** Whether the input may hold many records. */
  get hasRecords(): boolean {
    return this.kind.hasRecords || this.splits;
  }

  /** The size of a regular file. It is undefined for a pipe or a device, which can be read only once. */
  get size(): number | undefined {
    try {
      const stats = this.path === '-' ? undefined : statSync(this.path);
      return stats?.isFile() ? stats.size : undefined;
    } catch (error) {
      throw this.place(error);
    }
  }

  /** The first bytes: at least `size`, unless the input is shorter. `chunks` still starts with them. */
  async head(size: number): Promise<Uint8Array> {
    const [head, all] = await peekBytes(this.chunks(), size);
    if (this.size === undefined) this.#peeked = all;
    else for await (const _ of all) break;
    return head;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    if (this.#peeked) return yield* this.#peeked;
    this.progress.bytes = 0;
    try {
      for await (const chunk of this.path === '-' ? this.#context.io.stdin : chunksOf(this.path)) {
        this.progress.bytes += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw this.place(error);
    }
  }

  /** All the bytes, up to the limit for one document. */
  async bytes(source?: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
    const { size, file } = this;
    const { limits } = file.rules;
    try {
      if (size !== undefined && !source) return performSync(readBytes(file, {}, this.path));
      const chunks: Uint8Array[] = [];
      for await (const chunk of source ?? this.chunks()) {
        if (this.progress.bytes > limits.maxBytes) throw limitError('The file', 'maxBytes', limits);
        chunks.push(chunk);
      }
      return Buffer.concat(chunks);
    } catch (error) {
      throw this.place(error);
    }
  }

  /** The values of the records. Under `splits`, each item of a list is yielded on its own. */
  async *values(chunks?: AsyncIterable<Uint8Array>): AsyncGenerator<unknown, void> {
    this.progress.records = 0;
    try {
      const { splits: split } = this;
      const { items, whole } =
        split && !this.kind.hasRecords
          ? await itemsOf(this, this.file.options.shape && this.#context.options.shape)
          : {};
      for await (const value of items ??
        (this.file.format.binary && this.kind.hasRecords
          ? this.file.codec.decodeStream(this.#rescued(chunks ?? this.chunks()))
          : this.#parsed(whole))) {
        const list = split && !items ? spreadPin(value) : undefined;
        for (const item of Array.isArray(list) ? list : [value]) {
          this.progress.records++;
          yield item;
        }
      }
    } catch (error) {
      const isCodePage =
        (error as CodecError).code === 'encoding' && this.file.format.rows && !this.file.options.encoding;
      throw this.place(isCodePage ? relocate(error as CodecError, { topic: 'code-page' }) : error);
    }
  }

  /** Adds the file's name to an error. If the file could not be read at all, the error names no record. */
  place(cause: unknown): CodecError {
    const error = fileError(cause, 'read', this.file.file);
    const isUnread = !this.progress.bytes && (error.code === 'not-found' || error.code === 'io');
    return isUnread ? relocate(error, { record: undefined, offset: undefined }) : error;
  }

  #rescued(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    const { schemas } = this.kind.format;
    if (!this.rescues || !schemas) return chunks;
    const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
    return schemas.wholeBlocks(chunks, this.file.rules.limits, ({ records, offset, size, problem }) => {
      const outcome = `kept ${counted(records, 'record')}, and left out ${counted(size, 'byte')} from offset ${offset} on`;
      this.#context.notice('rescue', `${this.file.file}: ${problem}; ${outcome}`);
    });
  }

  async *#parsed(chunks?: AsyncIterable<Uint8Array>): AsyncGenerator<unknown> {
    if (this.file.format.binary) return yield this.file.read(await this.bytes()).value;
    for await (const record of this.texts(chunks)) {
      const text = record.text();
      if (text !== undefined) yield this.parse(text, record.linesBefore);
    }
  }

  /** Reads the text of a record. If JSON Lines seems to be named `.json`, or the reverse, the error says so. */
  parse(text: string, linesBefore: number): unknown {
    try {
      return this.file.parse(text, linesBefore);
    } catch (cause) {
      const error = cause as CodecError;
      const goesOn = error.topic === 'trailing-text' && error.column === 1;
      const [document, sequence] = kindsOf([this.kind.format]);
      const advice = !this.kind.isSequence
        ? goesOn && sequence && `for one value on each line, use --from ${sequence.name}`
        : goesOn
          ? 'a record must end with LF or CRLF, not CR alone'
          : !linesBefore &&
            error.code === 'truncated' &&
            `for one value over several lines, use --from ${document?.name}`;
      throw advice ? withAdvice(error, advice) : error;
    }
  }

  /** The records of a text format, cut apart but not read, so that one bad record need not hide the next. */
  async *texts(whole?: AsyncIterable<Uint8Array>): AsyncGenerator<TextRecord> {
    const { file } = this;
    if (!this.kind.hasRecords) {
      const bytes = await this.bytes(whole);
      const text = (): string => file.textOf(bytes)[0];
      yield { linesBefore: 0, text, source: text };
      return;
    }
    const streams = file.format.streams as Streams<string>;
    const splitter = (options: FormatOptions): Splitter => streams.splitter(options);
    const cutter: BuiltinFormat = { ...file.format, binary: true, streams: { splitter } };
    const comment = this.kind.isSequence ? file.format.syntax?.comment : undefined;
    const commentLine = comment && new RegExp(`^\\s*(?:${comment.source})\\s*$`, comment.flags.replace(/[gmy]/g, ''));
    // The records of a UTF-16 file arrive as UTF-8.
    let reader: FileCodec | undefined;
    async function* noting(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        reader ??= encodingOf(chunk, file.options.encoding ?? 'utf-8').name.startsWith('utf-')
          ? file.with({ encoding: 'utf-8' })
          : file;
        yield chunk;
      }
    }
    let lines = 0;
    const chunks = toByteChunks(noting(this.chunks()), true);
    for await (const record of readRecords(chunks, cutter, file.rules, (data) => data)) {
      const bytes = record as Uint8Array;
      const linesBefore = lines;
      lines +=
        positionAt(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1'), Infinity).line - 1;
      const source = (): string => (reader ?? file).textOf(bytes, linesBefore)[0];
      const text = (): string | undefined => {
        const all = source();
        return streams.isBlank?.(all) || commentLine?.test(all) || file.format.editing?.isEmptyRecord?.(all)
          ? undefined
          : all;
      };
      yield { linesBefore, text, source };
    }
  }
}
