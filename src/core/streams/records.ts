import { CodecError, fail, relocate, wrap } from '../errors/error.ts';
import type { CodecFormat } from '../format/codec-format.ts';
import type { Streams } from '../format/format.ts';
import { checkSize, limitError } from '../limits/limits.ts';
import type { Rules } from '../rules.ts';
import { concat, positionAt, toText } from '../text/text.ts';

type Wire = string | Uint8Array;

function streamsOf(format: CodecFormat): Streams<Wire> {
  return format.streams ?? fail('unsupported-format', `The format ${format.name} has no streams`);
}

/** Writes each value as one record. */
export async function* writeRecords(
  values: AsyncIterable<unknown>,
  format: CodecFormat,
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
  format: CodecFormat,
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
    // A stream may end in a marker such as YAML's `---`, which the splitter sees only once a line break follows.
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
