import type { Part } from '../../core/format/syntax.ts';
import { lineStart, marginAt, matchAt, startOfComments } from './lines.ts';
import type { Printer } from './print.ts';

/** The new text of an item or entry, and the index of the entry that it continues. */
export interface Piece {
  readonly origin?: number | undefined;
  readonly text: string;
  /** Whether a comma or a bracket must not touch its end. */
  readonly needsSpace?: boolean;
}

/**
 * Assigns the pieces to the positions of the old entries. Blank lines stay at their position, and comments move with
 * their entry. A position without a piece is that of a removed entry.
 */
function* arrange(count: number, pieces: readonly Piece[]): Generator<{ place?: number; piece?: Piece }> {
  const stays = new Set(pieces.map(({ origin }) => origin));
  let place = 0;
  for (const piece of [...pieces, undefined]) {
    while (place < count && !stays.has(place)) yield { place: place++ };
    if (piece) yield piece.origin === undefined ? { piece } : { place: place++, piece };
  }
}

/** The column of a block collection's entries. */
export function columnOf(text: string, part: Part): number {
  const { start } = part.entries?.[0] ?? part;
  return start - lineStart(text, start);
}

/** The text of a block collection with these entries. Comments on their own lines outlive a removed entry. */
export function layOutBlock({ text, commentLine }: Printer, part: Part, pieces: readonly Piece[]): string {
  const { entries = [] } = part;
  const margin = ' '.repeat(columnOf(text, part));
  const isCompact = marginAt(text, part.start) === undefined;
  const above = entries.map(({ start }, index) => {
    if (isCompact && !index) return { gap: '', comments: '' };
    const previous = entries[index - 1]?.end ?? part.start;
    const line = lineStart(text, start);
    const split = startOfComments(text, line, previous, commentLine);
    return { gap: text.slice(previous, split), comments: text.slice(split, line) };
  });
  let out = '';
  for (const { place = -1, piece } of arrange(above.length, pieces)) {
    out += (above[place]?.gap ?? '') + (above[piece ? (piece.origin ?? -1) : place]?.comments ?? '');
    if (piece) out += margin + piece.text;
  }
  return isCompact ? out.replace(/^[ \t\r\n]+/, '') : out;
}

/** What stands around an entry between brackets. */
interface Surroundings {
  /** The white space before it and its comments. */
  readonly gap: string;
  readonly comments: string;
  /** What stands between it and its comma. */
  readonly middle: string;
  /** The rest of its line, if that is only a comment. */
  readonly remark: string;
}

/** The text of a collection in brackets with these entries. */
export function layOutFlow(printer: Printer, part: Part, pieces: readonly Piece[]): string {
  const { text, eol, trivia, remark } = printer;
  const opening = matchAt(remark, text, part.start + 1);
  let index = part.start + 1 + opening.length;
  let trailingComma = false;
  const around = (part.entries ?? []).map(({ start, end }): Surroundings => {
    const gap = matchAt(/\s*/y, text, index);
    const comments = text.slice(index + gap.length, start);
    const middle = matchAt(trivia, text, end);
    trailingComma = text[end + middle.length] === ',';
    index = trailingComma ? end + middle.length + 1 : end;
    const rest = matchAt(remark, text, index);
    index += rest.length;
    return { gap, comments, middle: trailingComma ? middle : '', remark: rest };
  });
  const closing = text.slice(index, part.end);
  const margin = printer.marginIn(part);
  // This is lazy, since finding the line's start for every collection in a one-line file would take quadratic time.
  const lineBreak = (): string => eol + (margin ?? printer.marginOfLine(part.start) + printer.unit);
  const second = around[1]?.gap ?? printer.spacing.comma.slice(1);
  const separator = margin !== undefined ? lineBreak() : /[\r\n]/.test(second) ? ' ' : second;

  let out = text[part.start] + opening;
  /** Whether the line so far ends in a comment, so that the next thing needs a line of its own. */
  let closed = !!opening;
  const add = (addition: string, closes: boolean): void => {
    out += closed && !/^[ \t]*[\r\n]/.test(addition) ? lineBreak() + addition.trimStart() : addition;
    closed = closes;
  };
  let count = 0;
  for (const { place = -1, piece } of arrange(around.length, pieces)) {
    const own = around[piece ? (piece.origin ?? -1) : place];
    if (!piece) {
      if (own && /[\r\n]/.test(own.comments)) add(own.gap + own.comments.trimEnd(), true);
      continue;
    }
    const ownGap = place > 0 ? around[place]?.gap : undefined;
    const keepsGap = ownGap !== undefined && (count > 0 || (closed && /[\r\n]/.test(ownGap)));
    const gap = keepsGap ? ownGap : count || !around[0] ? separator : around[0].gap;
    const comma = ++count < pieces.length || trailingComma ? ',' : '';
    const tail = (own?.middle ?? '') + comma + (own?.remark ?? '');
    const space = piece.needsSpace && /^\S/.test(tail || closing) ? ' ' : '';
    add(gap + (own?.comments ?? '') + piece.text + space + tail, !!own?.remark);
  }
  if (out.length === 1 && closing.trim().length === 1) return out + closing.trim();
  add(closing, false);
  return out;
}
