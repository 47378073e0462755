import type { Span } from '../../../core/format/syntax.ts';
import { layOutFlow, type Piece } from '../../../edit/text/layout.ts';
import { lineStart, nextLine, startOfComments } from '../../../edit/text/lines.ts';
import type { Printer } from '../../../edit/text/print.ts';
import type { Statement, TomlPart } from '../parts.ts';

/**
 * Where the comments that open a file, directly above a header, start to be about that table. A licence stays at the top
 * whole, and so does all up to a directive such as `#:schema`.
 */
function endOfPreamble(comments: string): number {
  if (/copyright|\blicen[cs]e|©/i.test(comments)) return comments.length;
  const directive = [...comments.matchAll(/^#[:!]/gm)].at(-1);
  return directive ? nextLine(comments, directive.index) : 0;
}

/** The place of one statement, and what is to stand there. */
export class Row {
  readonly index: number;
  /** Whether the text has a `key = value` here, and not a header. */
  readonly hasValue: boolean;
  /** The blank lines before it, with the comments that belong to nothing. They stay when the statement moves. */
  gap = '';
  /** The comments directly above it. */
  comments = '';
  /** The statement, unless it is removed. */
  statement: Statement | undefined;
  /** The new lines that go above its comments, and directly below it. */
  readonly before: string[] = [];
  readonly after: string[] = [];
  /** The comments directly below it, if a blank line or the end follows them. */
  trailer = '';
  /** The text of whole tables that go above its comments, and below its trailer. */
  tablesBefore = '';
  tablesAfter = '';

  constructor(index: number, statement?: Statement) {
    this.index = index;
    this.hasValue = !!statement?.value;
    this.statement = statement;
  }
}

/** The statements of a document or of an inline table, while they are being changed. */
export class StatementList {
  /** New text for keys and values. */
  readonly replaced = new Map<Span, string>();
  /** A row for what goes before the first statement. */
  readonly top: Row = new Row(-1);
  readonly #printer: Printer;
  readonly #part: TomlPart;
  readonly #rows = new Map<Statement, Row>();
  readonly #foot: string = '';

  constructor(printer: Printer, part: TomlPart) {
    this.#printer = printer;
    this.#part = part;
    const { text, commentLine } = printer;
    const { statements = [] } = part;
    for (const statement of statements) this.#rows.set(statement, new Row(this.#rows.size, statement));
    if (part.form === 'inline') return;
    let previous = this.top;
    let index = 0;
    for (const row of [...this.#rows.values(), undefined]) {
      const line = row?.statement ? lineStart(text, row.statement.start) : text.length;
      let comments = row ? startOfComments(text, line, index, commentLine) : line;
      if (!comments) comments = row?.statement?.value ? line : endOfPreamble(text.slice(0, line));
      let gap = index;
      while (gap < comments && text.slice(gap, nextLine(text, gap)).trim()) gap = nextLine(text, gap);
      previous.trailer = text.slice(index, gap);
      if (!row) this.#foot = text.slice(gap);
      else {
        row.gap = text.slice(gap, comments);
        row.comments = text.slice(comments, line);
        previous = row;
        index = nextLine(text, (row.statement as Statement).end);
      }
    }
  }

  /** The rows of a value and of all that is inside it, in the order of the text. */
  rowsOf(part: TomlPart): Row[] {
    const rows: Row[] = [];
    const visit = (inner: TomlPart): void => {
      const row = this.rowOf(inner);
      if (row) rows.push(row);
      if (inner.form !== 'inline' || inner === this.#part) for (const { value } of inner.entries ?? []) visit(value);
    };
    visit(part);
    return rows.sort((a, b) => a.index - b.index);
  }

  /** The row of a value's own header or `key = value`. */
  rowOf({ statement }: TomlPart): Row | undefined {
    return statement && this.#rows.get(statement);
  }

  /** Takes a value out. The comments above it outlive it. */
  remove(part: TomlPart): void {
    this.rowsOf(part).forEach((row, index) => {
      row.statement = undefined;
      if (part.form === 'inline') return;
      if (index) row.comments = '';
      if (!(row.gap + row.comments).trim()) row.gap = '';
    });
  }

  /** Takes the comments above and on the lines of a value, for when it is written in another form. */
  takeComments(part: TomlPart): string[] {
    const { text } = this.#printer;
    return this.rowsOf(part).flatMap((row) => {
      const statement = row.statement as Statement;
      // Between its keys and scalars, a statement has only punctuation and comments.
      let rest = row.comments;
      let index = statement.start;
      for (const { start, end } of tokensOf(statement)) {
        rest += text.slice(index, start);
        index = end;
      }
      row.comments = '';
      return (rest + text.slice(index, nextLine(text, statement.end))).match(/#[^\r\n]*/g) ?? [];
    });
  }

  /** Takes the text of some rows out, to be put elsewhere. The gap before the first stays. */
  cut(rows: readonly Row[]): string {
    const texts = rows.map((row, index) => {
      const gap = index ? '' : row.gap;
      const text = this.#print(index ? row : { ...row, gap: '' });
      Object.assign(row, new Row(row.index), { gap, hasValue: row.hasValue });
      return text;
    });
    return texts.join('');
  }

  /** Takes the text of a table out, with a blank line before it. */
  cutTable(part: TomlPart): string {
    const rows = this.rowsOf(part);
    const text = this.cut(rows);
    const first = rows[0] as Row;
    if (!first.gap.trim()) first.gap = '';
    return this.#printer.eol + text;
  }

  /** The new text of the document or the inline table. */
  toString(): string {
    const { top } = this;
    const rows = [...this.#rows.values()];
    if (this.#part.form === 'inline') {
      const fresh = (text: string): Piece => ({ text });
      const pieces = [top, ...rows].flatMap(({ before, statement, after }) => [
        ...before.map(fresh),
        ...(statement ? [{ origin: this.#rows.get(statement)?.index, text: this.#source(statement, statement) }] : []),
        ...after.map(fresh),
      ]);
      const entries = this.#part.statements as TomlPart['entries'];
      return layOutFlow(this.#printer, { ...this.#part, entries }, pieces);
    }
    const { eol, text } = this.#printer;
    const body = rows.map((row) => this.#print(row)).join('');
    const lines = top.after.map((line) => line + eol).join('');
    const head = top.trailer + lines + top.tablesAfter + (lines && /^[[#]/.test(body) && !rows[0]?.hasValue ? eol : '');
    const whole = head + body + this.#foot;
    return /^\r?\n/.test(text) ? whole : whole.replace(/^\r?\n/, '');
  }

  #print({ gap, tablesBefore, before, comments, statement, after, trailer, tablesAfter }: Row): string {
    const { text, eol } = this.#printer;
    const margin = statement ? text.slice(lineStart(text, statement.start), statement.start) : '';
    const lines = (list: readonly string[]): string => list.map((line) => margin + line + eol).join('');
    const own = statement
      ? margin + this.#source(statement, { start: statement.start, end: nextLine(text, statement.end) })
      : '';
    return gap + tablesBefore + lines(before) + comments + own + lines(after) + trailer + tablesAfter;
  }

  #source({ keys, value }: Statement, { start, end }: Span): string {
    const { text } = this.#printer;
    let out = '';
    let index = start;
    for (const span of value ? [...keys, value] : keys) {
      out += text.slice(index, span.start) + (this.replaced.get(span) ?? text.slice(span.start, span.end));
      index = span.end;
    }
    return out + text.slice(index, end);
  }
}

/** The keys and scalars of a statement, in the order of the text. */
function tokensOf({ keys, value }: Statement): Span[] {
  const inside = (part: TomlPart): Span[] =>
    part.kind === 'scalar'
      ? [part]
      : (part.statements?.flatMap(tokensOf) ?? (part.entries ?? []).flatMap((item) => inside(item.value)));
  return value ? [...keys, ...inside(value)] : [...keys];
}
