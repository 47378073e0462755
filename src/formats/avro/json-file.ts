import type { BuiltinFormat } from '../../builtin-format.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import type { Splitter } from '../../core/format/format.ts';
import { jsonFormat } from '../json/index.ts';
import { avro } from './avro.ts';
import { formatFrom } from './index.ts';
import type { AvroOptions } from './options.ts';

/** The command's name for Avro's JSON encoding. */
const AVRO_JSON = 'avro-json';

const [LINE_FEED, QUOTE, BACKSLASH] = [0x0a, 0x22, 0x5c];

/** Ends a record at a line break outside all brackets, since Avro's own tools can print one over several lines. */
function splitter(): Splitter {
  let depth = 0;
  let inString = false;
  let isEscaped = false;
  return {
    scan(chunk, start) {
      for (let index = start; index < chunk.length; index++) {
        const byte = chunk[index];
        // No string spans lines, so a record with a stray quote ends here, and its error has the right line.
        if (byte === LINE_FEED && (depth <= 0 || inString)) {
          [depth, inString, isEscaped] = [0, false, false];
          return index + 1;
        }
        if (isEscaped) isEscaped = false;
        else if (byte === QUOTE) inString = !inString;
        else if (inString) isEscaped = byte === BACKSLASH;
        else if (byte === 0x5b || byte === 0x7b) depth++;
        else if (byte === 0x5d || byte === 0x7d) depth--;
      }
      return -1;
    },
  };
}

/** Gives a format the command's name. It has no extension, since such files end in `.json` or `.jsonl`. */
function named(format: BuiltinFormat): BuiltinFormat {
  const { frame, isBlank } = jsonFormat.streams as NonNullable<BuiltinFormat['streams']>;
  const streams = { splitter, ...(frame && { frame }), ...(isBlank && { isBlank }) };
  return { ...format, name: AVRO_JSON, mediaTypes: [], extensions: [], binary: false, streams };
}

/** Places an error that has only a path on the first line of its record, to which the command adds the lines before. */
function withLine(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    throw error instanceof CodecError && error.line === undefined ? relocate(error, { line: 1 }) : error;
  }
}

/** The format that reads Avro's JSON encoding of a schema. */
export function jsonReader(options: AvroOptions): BuiltinFormat {
  const format = avro({ ...options, encoding: 'json' }) as BuiltinFormat;
  const bind: BuiltinFormat['bind'] = (rules, plain) => {
    const { encode, decode } = { ...plain, ...format.bind?.(rules, plain) };
    return { encode, decode: (text) => withLine(() => decode(text)) };
  };
  return named({ ...format, bind });
}

/** Refuses to read the encoding without its schema. */
export function needsSchema(): never {
  return fail('invalid-option', [`${AVRO_JSON} holds no schema`, 'give one with --writer-schema']);
}

/** The format before the command knows its schema. */
export const avroJsonFormat: BuiltinFormat = /* @__PURE__ */ named(
  formatFrom(() => ({ encode: needsSchema, decode: needsSchema })),
);
