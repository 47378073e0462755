import { describe } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import type { Streams } from '../core/format/format.ts';
import { spreadPin } from '../core/model/typed.ts';
import { concat, toUtf8, utf8 } from '../core/text/text.ts';
import type { DocumentCodec } from './document-codec.ts';
import type { Data } from './source.ts';
import type { OwnSyntax } from './work.ts';

/** One record of a file of several, with all the text up to the next. */
export interface Piece {
  readonly data: Data;
  /** Whether it has no value, but only markers, comments or white space. */
  readonly isEmpty: boolean;
}

/** Cuts a file into its records. Joined, they give the file again. */
export function cut({ format, rules }: DocumentCodec, data: Data): Piece[] {
  const streams = format.streams as Streams<Data>;
  const splitter = streams.splitter(rules);
  const isText = typeof data === 'string';
  // The last marker may end with the file instead of a line break.
  const bytes = isText ? toUtf8(`${data}\n`) : data;
  const length = bytes.length - Number(isText);
  const pieces: Piece[] = [];
  for (let start = 0, scanned = 0; start < length; ) {
    scanned = scanned < bytes.length ? splitter.scan(bytes, scanned) : -1;
    const end = scanned < 0 ? length : Math.min(scanned - (splitter.overrun ?? 0), length);
    const record = isText ? utf8(bytes.subarray(start, end)) : bytes.subarray(start, end);
    const isEmpty =
      streams.isBlank?.(record) || (typeof record === 'string' && format.editing?.isEmptyRecord?.(record));
    pieces.push({ data: record, isEmpty: !!isEmpty });
    start = end;
  }
  return pieces;
}

/** Joins records. A record that would run into the one before it gets the format's separator, such as `---`. */
export function join(document: DocumentCodec, records: readonly Data[], eol: string): Data {
  if (document.format.binary) return concat(records as Uint8Array[]);
  const streams = document.format.streams as Streams<Data>;
  const ended = (text: string): string =>
    (document.format.syntax as OwnSyntax | undefined)?.closeEnd?.(text, document.rules) ?? text;
  const texts = (records as string[]).map((text, index) =>
    index < records.length - 1 && /[^\r\n]$/.test(text) ? ended(text + eol) : text,
  );
  let previous = '';
  return texts
    .map((text) => {
      const isApart = !previous || streams.isBlank?.(previous) || cut(document, previous + text)[0]?.data === previous;
      previous = isApart ? text : ((streams.frame?.(text) ?? text) as string).replace(/(?<!\r)\n/g, eol);
      return previous;
    })
    .join('');
}

/** A value that must be a list of documents. */
export function listOf(value: unknown): unknown[] {
  const list = spreadPin(value);
  return Array.isArray(list)
    ? list
    : fail('invalid-value', `With documents: true the value is a list of documents, not ${describe(value)}`);
}
