import type { BuiltinFormat } from '../../builtin-format.ts';
import { codecFrom } from '../../core/codec.ts';
import { type CodecError, fail, relocate } from '../../core/errors/error.ts';
import type { Splitter } from '../../core/format/format.ts';
import type { Rules } from '../../core/rules.ts';
import { readRecords, writeRecords } from '../../core/streams/records.ts';
import { positionAt } from '../../core/text/text.ts';

const LF = 0x0a;
const QUOTE = 0x22;
const STAR = 0x2a;
const COMMA = 0x2c;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;

/**
 * Cuts one JSON list before each of its commas and before its closing bracket. So each record is an item after `[` or
 * a comma, and the last is what follows `]`. It knows comments, which files may have.
 */
class ItemSplitter implements Splitter {
  readonly overrun = 1;
  #depth = 0;
  #state: 'code' | 'string' | 'escape' | 'slash' | 'line' | 'block' | 'star' = 'code';

  scan(chunk: Uint8Array, start: number): number {
    let state = this.#state;
    for (let index = start; index < chunk.length; index++) {
      const byte = chunk[index] as number;
      if (state === 'string') state = byte === QUOTE ? 'code' : byte === BACKSLASH ? 'escape' : state;
      else if (state === 'code') {
        if (byte === QUOTE) state = 'string';
        else if (byte === SLASH) state = 'slash';
        else if ((byte | 0x20) === 0x7b) this.#depth++;
        else if ((byte | 0x20) === 0x7d ? --this.#depth === 0 : byte === COMMA && this.#depth === 1) {
          this.#state = state;
          return index + 1;
        }
      } else if (state === 'escape') state = 'string';
      else if (state === 'slash') state = byte === SLASH ? 'line' : byte === STAR ? 'block' : 'code';
      else if (state === 'line') state = byte === LF ? 'code' : state;
      else state = byte === STAR ? 'star' : state === 'star' && byte === SLASH ? 'code' : 'block';
    }
    this.#state = state;
    return -1;
  }
}

/** Follows the records of one list, and checks what stands between its items. */
class ListReader {
  #state: 'before' | 'inside' | 'last' | 'after' = 'before';
  readonly #blank: ((text: string) => string) | undefined;

  /** `blank` blanks the comments of a file, which may also have a comma after its last item. */
  constructor(blank?: (text: string) => string) {
    this.#blank = blank;
  }

  /** The text of a record's item, at the same lines and columns; nothing if it has none. */
  item(record: string): string | undefined {
    const isFirst = this.#state === 'before';
    const source = isFirst ? record : record.replace(/^[,\]]/, ' ');
    const text = this.#blank?.(source) ?? source;
    const start = isFirst ? text.search(/\S/) : 0;
    const mark = record[start];
    const rest = isFirst ? `${text.slice(0, start)} ${text.slice(start + 1)}` : text;
    const hasItem = /\S/.test(rest);
    const refuse = (reason: string): never => fail('syntax', reason, positionAt(record, Math.max(start, 0)));
    if (isFirst && mark !== '[') refuse('Expected a JSON list, to read it by item');
    if (this.#state === 'after' || (mark === ']' && hasItem)) refuse('Expected the end after the JSON list');
    const isStrayComma = mark === ',' && (this.#state === 'last' || !(hasItem || this.#blank));
    if (mark === '}' || isStrayComma) refuse('Expected an item or ] in the JSON list');
    this.#state = mark === ']' ? 'after' : hasItem ? 'inside' : 'last';
    return hasItem ? rest : undefined;
  }

  /** Refuses a list that has not ended. */
  finish(): void {
    if (this.#state !== 'after') fail('truncated', 'The JSON ends before its list does');
  }
}

/** Writes a list an item at a time. Gives the text for an item's document, or with none for the list's end. */
export function listItem(document: string | undefined, index: number, { indent, references }: Rules): string {
  const margin = indent ? `\n${' '.repeat(indent)}` : '';
  if (document === undefined) return index ? `${margin && '\n'}]\n` : '[]\n';
  // A reference's pointer starts at the item, but a reader of the whole file would follow it from the list.
  if (references && /js\.Ref":/.test(document)) {
    fail('invalid-reference', ['A record with references cannot be an item of a JSON list', 'write JSON Lines']);
  }
  return (index ? ',' : '[') + margin + document.trimEnd().replaceAll('\n', margin);
}

/** JSON whose streams are one list, with a record for each item. `blank` is as for `ListReader`. */
export function byItem(
  format: BuiltinFormat<string>,
  blank?: (text: string, rules: Rules) => string,
): BuiltinFormat<string> {
  // A spread leaves out a name that the format inherits.
  const named = { ...format, name: format.name };
  const changes: Partial<BuiltinFormat<string>> = {
    streams: undefined,
    bind(rules, plain) {
      const { encode, decode } = codecFrom(format, rules);
      // A pointer in an item starts at the list, which a stream never holds whole, so references are refused.
      const items = rules.references ? codecFrom(format, { ...rules, references: false }).decode : decode;
      return {
        ...format.bind?.(rules, plain),
        async *encodeStream(values) {
          let count = 0;
          const write = (value: unknown): string => listItem(encode(value) as string, count++, rules);
          yield* writeRecords(values, { ...named, streams: { splitter } }, rules, write) as AsyncGenerator<string>;
          yield listItem(undefined, count, rules);
        },
        async *decodeStream(chunks) {
          const list = new ListReader(blank && ((text) => blank(text, rules)));
          let item: string | undefined;
          /** The characters on its line before the current record, and before the next. */
          let [column, next] = [0, 0];
          function isBlank(record: string | Uint8Array): boolean {
            const lineStart = (record as string).lastIndexOf('\n') + 1;
            [column, next] = [next, (lineStart ? 0 : next) + record.length - lineStart];
            item = withColumnOffset(() => list.item(record as string), column);
            return item === undefined;
          }
          yield* readRecords(chunks, { ...named, streams: { splitter, isBlank } }, rules, () =>
            withColumnOffset(() => items(item as string), column),
          );
          list.finish();
        },
      };
    },
  };
  return Object.create(format, Object.getOwnPropertyDescriptors(changes));
}

/** Runs a step on a record that has `before` characters before it on its line, and moves an error's column by that. */
function withColumnOffset<T>(step: () => T, before: number): T {
  try {
    return step();
  } catch (error) {
    const { line, column = 1 } = error as CodecError;
    throw line === 1 ? relocate(error as CodecError, { column: column + before }) : error;
  }
}

const splitter = (): Splitter => new ItemSplitter();
