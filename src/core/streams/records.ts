import { describe } from '../errors/describe.ts';
import { CodecError, fail, relocate, wrap } from '../errors/error.ts';
import type { BuiltinFormat } from '../format/builtin-format.ts';
import type { Streams } from '../format/format.ts';
import { checkSize, limitError } from '../limits/limits.ts';
import { isObject } from '../model/objects.ts';
import type { Rules } from '../rules.ts';
import { concat, detectEncoding, positionAt, toBytes, toText, toUtf8 } from '../text/text.ts';

/** The part of a web `ReadableStream` that is needed. Not every browser can iterate one. */
interface WebStream<T> {
  getReader(): {
    read(): Promise<{ done: boolean; value?: T | undefined }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** Where a stream's items come from: any iterable, async iterable or web `ReadableStream`. */
export type Source<T> = Iterable<T> | AsyncIterable<T> | WebStream<T>;

type Wire = string | Uint8Array;

/** Iterates a source, and releases it when the consumer stops. What the source throws becomes an error's cause. */
export async function* iterate<T>(source: Source<T>): AsyncGenerator<T, void> {
  const isIterable = isObject(source) && (Symbol.asyncIterator in source || Symbol.iterator in source);
  const web = source as Partial<WebStream<T>> | undefined;
  let reader: ReturnType<WebStream<T>['getReader']> | undefined;
  try {
    if (!isIterable) {
      reader =
        web?.getReader?.() ??
        fail('invalid-value', `A stream needs an iterable or a ReadableStream, not ${describe(source)}`);
    }
    if (!reader) return yield* source as AsyncIterable<T>;
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value as T;
  } catch (cause) {
    throw cause instanceof CodecError ? cause : wrap(cause, 'io', 'The source failed');
  } finally {
    reader?.cancel().catch(() => {});
    reader?.releaseLock();
  }
}

/**
 * Makes a stream release its source as soon as the consumer stops. A generator alone would not do so before its
 * first item is asked for, nor while it waits for a source that is idle.
 */
export function releasing<In, Out>(
  source: Source<In>,
  start: (source: Source<In>) => AsyncGenerator<Out, void>,
): AsyncGenerator<Out, void> {
  const { getReader, destroy } = (source ?? {}) as Partial<WebStream<In>> & { destroy?(): void };
  let reader: ReturnType<WebStream<In>['getReader']> | undefined;
  const web = getReader && {
    getReader() {
      reader ??= getReader.call(source);
      return reader;
    },
  };
  const stream = start(web ?? source);
  for (const name of ['return', 'throw'] as const) {
    const finish = stream[name].bind(stream);
    stream[name] = async (value: never) => {
      web
        ?.getReader()
        .cancel()
        .catch(() => {});
      destroy?.call(source);
      return finish(value);
    };
  }
  return stream;
}

/** Iterates a source as bytes; text comes out as UTF-8. A whole document stands for a source of one chunk. */
export async function* toByteChunks(source: Source<unknown>, isText: boolean): AsyncGenerator<Uint8Array, void> {
  /** The first half of a surrogate pair that a chunk was cut after. */
  let half = '';
  /** The first bytes, until there are enough to tell the encoding by. */
  let head: Uint8Array | undefined = isText ? new Uint8Array() : undefined;
  let utf16: InstanceType<typeof TextDecoder> | undefined;
  const fromUtf16 = (bytes?: Uint8Array): Uint8Array => {
    try {
      return toUtf8(utf16?.decode(bytes, { stream: !!bytes }));
    } catch (cause) {
      return fail('encoding', 'The text is not valid UTF-16', { cause });
    }
  };

  for await (const chunk of typeof source === 'string' || ArrayBuffer.isView(source) ? [source] : iterate(source)) {
    if (isText && typeof chunk === 'string') {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      const whole = half ? text.slice(0, -1) : text;
      const broken = whole.search(/\p{Cs}/u);
      yield toUtf8(broken < 0 ? whole : whole.slice(0, broken));
      if (broken >= 0) fail('encoding', 'The text holds half a surrogate pair; escape it');
      continue;
    }
    let bytes = toBytes(chunk);
    if (head) {
      bytes = concat([head, bytes]);
      // A short first record must not wait for the next one, so only a zero or a mark asks for four bytes.
      head = bytes.length < (bytes.some((byte) => !byte || byte > 0xfd) ? 4 : 2) ? bytes : undefined;
      if (head) continue;
      const encoding = detectEncoding(bytes);
      if (encoding !== 'utf-8') utf16 = new TextDecoder(encoding, { fatal: true });
    }
    yield utf16 ? fromUtf16(bytes) : bytes;
  }
  if (half) fail('encoding', 'The text holds half a surrogate pair; escape it');
  yield head ? toUtf8(toText(head)) : fromUtf16();
}

function streamsOf(format: BuiltinFormat): Streams<Wire> {
  return format.streams ?? fail('unsupported-format', `The format ${format.name} has no streams`);
}

/** Writes each value as one record. */
export async function* writeRecords(
  values: AsyncIterable<unknown>,
  format: BuiltinFormat,
  rules: Rules,
  encode: (value: unknown) => Wire,
): AsyncGenerator<Wire, void> {
  const streams = streamsOf(format);
  let record = 0;
  for await (const value of values) {
    let document: Wire;
    try {
      record++;
      document = streams.frame ? streams.frame(encode(value)) : encode(value);
      checkSize(document, rules.limits);
    } catch (error) {
      throw relocate(
        error instanceof CodecError ? error : wrap(error, 'invalid-value', `Cannot write ${format.name}`),
        { record },
      );
    }
    yield document;
  }
}

/** Cuts chunks into records and reads each. Errors count lines and bytes from the start of the stream. */
export async function* readRecords(
  chunks: AsyncIterable<Uint8Array>,
  format: BuiltinFormat,
  rules: Rules,
  decode: (data: Wire) => unknown,
): AsyncGenerator<unknown, void> {
  const streams = streamsOf(format);
  const splitter = streams.splitter(rules);
  const { limits } = rules;
  // What has come of the current record. It is a copy, since a source may use its buffer again.
  let held = new Uint8Array();
  let length = 0;
  let record = 1;
  /** The lines of text, or the bytes, before the current record. */
  let before = 0;

  function hold(piece: Uint8Array): void {
    const needed = length + piece.length;
    // The slack is for the start of the next record; `decode` applies the exact limit.
    if (needed > limits.maxBytes + 8) throw limitError('The record', 'maxBytes', limits);
    if (needed > held.length)
      held = concat([held.subarray(0, length), new Uint8Array(Math.max(piece.length, length))]) as typeof held;
    held.set(piece, length);
    length = needed;
  }

  /** The values of a record: one, or none if it is blank. */
  function read(bytes: Uint8Array): unknown[] {
    const data = format.binary ? bytes : toText(bytes, 'utf-8');
    const values = !bytes.length || streams.isBlank?.(data) ? [] : [decode(data)];
    record += values.length;
    before += typeof data === 'string' ? positionAt(data, Infinity).line - 1 : bytes.length;
    return values;
  }

  try {
    for await (const chunk of chunks) {
      for (let start = 0, end = 0; start < chunk.length; start = end) {
        end = splitter.scan(chunk, start);
        if (end < 0) {
          hold(chunk.subarray(start));
          break;
        }
        const overrun = splitter.overrun ?? 0;
        let bytes = chunk.subarray(start, end);
        if (length || overrun) {
          hold(bytes);
          bytes = held.slice(0, length - overrun);
          held.copyWithin(0, length - overrun, length);
          length = overrun;
        }
        for (const value of read(bytes)) yield value;
      }
    }
    // The next record's marker may end with the stream instead of a line break.
    const marker =
      !format.binary && splitter.scan(Uint8Array.of(0x0a), 0) > 0 && splitter.overrun ? splitter.overrun - 1 : 0;
    for (const value of read(held.subarray(0, length - marker))) yield value;
    for (const value of read(held.subarray(length - marker, length))) yield value;
  } catch (cause) {
    const error = cause instanceof CodecError ? cause : wrap(cause, 'syntax', `Cannot read ${format.name}`);
    // An error with a record already is the source's own.
    if (error.record) throw error;
    const { line, offset } = error;
    throw relocate(error, {
      record,
      line: line && line + before,
      offset: offset === undefined ? offset : offset + before,
    });
  }
}
