import { type ErrorCode, fail, type Reason } from '../../core/errors/error.ts';
import { positionAt } from '../../core/text/text.ts';
import { nextLine } from '../../edit/text/lines.ts';
import type { CsvOptions } from './options.ts';

const [LF, CR, SPACE, QUOTE] = [0x0a, 0x0d, 0x20, 0x22];

/** The advice for a quote that may be no more than a character. */
export const NO_QUOTES_ADVICE = 'if quotes mean nothing in this file, set the option quotes to false';

/** Cuts the text of one row into cells, by RFC 4180. A line may also end with LF or CR alone. */
export class Cells {
  readonly delimiter: string;
  /** Whether spaces after a delimiter are no part of the cell. */
  isPadded = false;
  /** The text of each cell, without its quotes. */
  texts: string[] = [];
  /** Where each cell starts. A last entry says where one more cell would start. */
  starts: number[] = [];
  /** The index after the row's line break. */
  end = 0;
  #source = '';
  readonly #options: CsvOptions;

  constructor(delimiter: string, options: CsvOptions) {
    this.delimiter = delimiter;
    this.#options = options;
  }

  /** Reads the row at `start`. A comment has no cells. */
  read(source: string, start: number): void {
    const delimiter = this.delimiter.charCodeAt(0);
    this.#source = source;
    this.texts = [];
    this.starts = [];
    const { comment, quotes = true } = this.#options;
    if (comment && source.startsWith(comment, start)) {
      this.end = nextLine(source, start);
      return;
    }
    let index = start;
    let code = 0;
    do {
      this.starts.push(index);
      while (this.isPadded && source.charCodeAt(index) === SPACE) index++;
      const first = index;
      const isQuoted = quotes && source.charCodeAt(index) === QUOTE;
      if (isQuoted) index = this.#quoted(index);
      const rest = index;
      for (; index < source.length; index++) {
        code = source.charCodeAt(index);
        if (code === delimiter || code === LF || code === CR) break;
      }
      if (!isQuoted) this.texts.push(source.slice(first, index));
      else if (index > rest && source.slice(rest, index).trim()) {
        const advice =
          source[rest - 2] === '\\'
            ? "if a backslash escapes a quote, set the option escape to '\\'"
            : `write a quote inside a cell twice, or ${NO_QUOTES_ADVICE}`;
        fail('syntax', ['Text follows the closing quote', advice], positionAt(source, rest));
      }
    } while (index++ < source.length && code === delimiter);
    this.starts.push(index);
    this.end = Math.min(code === CR && source.charCodeAt(index) === LF ? index + 1 : index, source.length);
  }

  /** A cell as it is written. */
  raw(index: number): string {
    return this.#source.slice(this.starts[index], (this.starts[index + 1] as number) - 1);
  }

  /** Whether the row has only delimiters and spaces, as spreadsheets save an empty one. */
  get isBlank(): boolean {
    return this.texts.every((text, index) => !text.trim() && !this.raw(index).trim());
  }

  /** Where a cell is. */
  position(index: number): { line: number; column: number } {
    return positionAt(this.#source, this.starts[index] as number);
  }

  fail(code: ErrorCode, reason: Reason, index = 0): never {
    return fail(code, reason, this.position(index));
  }

  /** Takes the quoted cell at `start`, and gives the index after it. */
  #quoted(start: number): number {
    const source = this.#source;
    const { escape: escapes } = this.#options;
    const end = escapes ? escapedEnd(source, start) : plainEnd(source, start);
    if (end < 0) fail('truncated', ['This quote is never closed', NO_QUOTES_ADVICE], positionAt(source, start));
    const text = source.slice(start + 1, end);
    this.texts.push(escapes ? text.replace(/\\(["\\])|"(")/g, '$1$2') : text.replaceAll('""', '"'));
    return end + 1;
  }
}

/** The index of the quote that closes the one at `start`, or -1. */
function plainEnd(source: string, start: number): number {
  let end = source.indexOf('"', start + 1);
  while (end >= 0 && source.charCodeAt(end + 1) === QUOTE) end = source.indexOf('"', end + 2);
  return end;
}

/** The same, where a backslash takes the next character with it. */
function escapedEnd(source: string, start: number): number {
  for (let index = start + 1; index < source.length; index++) {
    if (source[index] === '\\' || source.startsWith('""', index)) index++;
    else if (source[index] === '"') return index;
  }
  return -1;
}

/** Puts a cell in quotes. */
export function inQuotes(text: string, { escape: escapes }: CsvOptions): string {
  return `"${escapes ? text.replace(/["\\]/g, '\\$&') : text.replaceAll('"', '""')}"`;
}
