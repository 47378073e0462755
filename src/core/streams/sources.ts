import { describe } from '../errors/describe.ts';
import { CodecError, fail, wrap } from '../errors/error.ts';
import { isObject } from '../model/objects.ts';
import { concat, detectEncoding, toBytes, toText, toUtf8 } from '../text/text.ts';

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
      if (broken >= 0) fail('encoding', ['The text holds half a surrogate pair', 'escape it']);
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
  if (half) fail('encoding', ['The text holds half a surrogate pair', 'escape it']);
  yield head ? toUtf8(toText(head)) : fromUtf16();
}
