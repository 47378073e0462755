import type { Part, Place, Span } from '../../core/format/syntax.ts';
import { Box, type Node } from '../../core/model/tree.ts';
import { isCollection, isMapNode } from '../plan/slots.ts';
import type { Work } from '../work.ts';
import { lineBreakOf, lineStart, marginAt, matchAt } from './lines.ts';

/** How a new value should look. */
export interface Style {
  /** A scalar whose quoting to follow. */
  readonly like?: Part | undefined;
  /** A key whose quoting to follow. Default: the first of the text. */
  readonly likeKey?: Span | undefined;
  /** Whether the value is under a text tag. */
  readonly tagged: boolean;
}

/** Writes new values in the manner of the text around them. */
export class Printer<P extends Part = Part> {
  readonly text: string;
  readonly eol: string;
  /** One level of indentation. */
  readonly unit: string;
  /** How the text spaces its collections in brackets. */
  spacing: { readonly colon: string; readonly comma: string };
  /** Matches white space and comments. */
  readonly trivia: RegExp;
  /** Matches comments that end a line. */
  readonly remark: RegExp;
  /** Matches a line that starts with a comment. */
  readonly commentLine: RegExp;
  /** The keys and indexes that lead to the collection in which new text goes. */
  readonly path: (string | number)[] = [];
  protected readonly work: Work<P>;

  constructor(work: Work<P>) {
    const { text, root, syntax, rules } = work;
    this.work = work;
    this.text = text;
    this.eol = lineBreakOf(text);
    const { source: comment, flags } = syntax.comment;
    const sticky = (source: string): RegExp => new RegExp(source, `${flags.replace(/[gy]/g, '')}y`);
    this.trivia = sticky(`(?:\\s|${comment})*`);
    this.remark = sticky(`(?:[ \\t]*(?:${comment}))+[ \\t]*(?=[\\r\\n])`);
    this.commentLine = sticky(`[ \\t]*(?:${comment})`);
    this.unit = this.#findUnit(root) ?? ' '.repeat(rules.indent || 2);
    const isTight = !!root.entries?.length && this.#isTight(root);
    this.spacing = isTight ? { colon: ':', comma: ',' } : { colon: ': ', comma: ', ' };
  }

  /** The indentation of the line that holds an index. */
  marginOfLine(index: number): string {
    return matchAt(/[ \t]*/y, this.text, lineStart(this.text, index));
  }

  /** The indentation of the entries between brackets, if each has its own line or, in an empty one, would have. */
  marginIn(part: Part): string | undefined {
    const { text } = this;
    const last = part.entries?.at(-1);
    if (last) return marginAt(text, last.start);
    const spansLines = /[\r\n]/.test(text.slice(part.start, part.end));
    return spansLines ? this.marginOfLine(part.start) + this.unit : undefined;
  }

  /** Whether a collection in brackets has entries, and has them on one line. */
  isOneLine(part: Part | undefined): boolean {
    return !!part?.entries?.length && this.marginIn(part) === undefined;
  }

  /** Writes a key, quoted as the one that it replaces. */
  key(wire: string, like: Span | undefined, inBrackets: boolean): string {
    return this.work.syntax.scalar(wire, this.#place({ like, tagged: false }, inBrackets, true));
  }

  /** Writes a value in brackets: on one line, or with each entry on its own if there is a margin. */
  flow(node: Node, style: Style, margin?: string, inBrackets = true): string {
    const { syntax, rules } = this.work;
    if (node instanceof Box && !this.isNative(node))
      return this.flow(rules.keys.box(node.tag, node.payload), style, margin);
    if (!isCollection(node)) return syntax.scalar(node, this.#place(style, inBrackets));
    const inner = margin === undefined ? margin : margin + this.unit;
    const isList = Array.isArray(node);
    const entries = Object.entries(node as object).map(([wire, item]) =>
      this.entry(isList ? undefined : wire, item, { tagged: false }, inner),
    );
    const body =
      inner === undefined || !entries.length
        ? entries.join(this.spacing.comma)
        : `${this.eol}${inner}${entries.join(`,${this.eol}${inner}`)}${this.eol}${margin}`;
    return isList ? `[${body}]` : `{${body}}`;
  }

  /** Writes an item or entry, without a last line break. */
  entry(wire: string | undefined, node: Node, style: Style, margin: string | undefined, inBrackets = true): string {
    const own = this.work.syntax.entry?.(wire, this.writable(node), this.#place(style, inBrackets));
    if (own !== undefined) return own.replace(/\r?\n/g, this.eol + (margin ?? ''));
    const head = wire === undefined ? '' : this.key(wire, this.modelKey(style), inBrackets) + this.spacing.colon;
    return head + this.flow(node, style, margin, inBrackets);
  }

  /** A tree in which only the boxes that the format can spell are left. */
  writable(node: Node): Node {
    if (node instanceof Box) {
      const payload = this.writable(node.payload);
      return this.isNative(node) ? new Box(node.tag, payload) : this.work.rules.keys.box(node.tag, payload);
    }
    if (Array.isArray(node)) return node.map((item) => this.writable(item));
    if (!isMapNode(node)) return node;
    return Object.fromEntries(Object.entries(node).map(([wire, item]) => [wire, this.writable(item)]));
  }

  /** The key that a new one follows in its quoting. */
  protected modelKey({ likeKey }: Style): Span | undefined {
    return this.work.syntax.followsKeys ? (likeKey ?? this.work.root.entries?.[0]?.key) : undefined;
  }

  /** Whether the format has its own syntax for a tag and its payload. */
  protected isNative({ tag, payload }: Box<Node>): boolean {
    const { native } = this.work.rules;
    return !!((typeof payload === 'string' && native?.scalar?.(tag, payload)) || native?.box?.(tag, payload));
  }

  /** The text of a key or another scalar. */
  protected source(span: Span | undefined): string | undefined {
    const isScalar = span && ((span as Partial<Part>).kind ?? 'scalar') === 'scalar';
    return isScalar ? this.text.slice(span.start, span.end) : undefined;
  }

  #place({ like, tagged }: { like?: Span | undefined; tagged: boolean }, inBrackets: boolean, isKey = false): Place {
    return { path: this.path, inBrackets, isKey, tagged, like: this.source(like) };
  }

  /** Whether no white space follows any colon or comma. */
  #isTight({ block, entries = [] }: Part): boolean {
    const isSpaced = ({ start }: Span): boolean => /\s/.test(this.text[start - 1] as string);
    return (
      !block &&
      entries.every(
        (entry, index) =>
          !(index && isSpaced(entry)) && !(entry.key && isSpaced(entry.value)) && this.#isTight(entry.value),
      )
    );
  }

  #findUnit(part: Part): string | undefined {
    const margin = part.entries?.[0] && !part.block ? this.marginIn(part) : undefined;
    if (margin !== undefined) return margin.slice(this.marginOfLine(part.start).length) || undefined;
    for (const { start, key, value } of part.entries ?? []) {
      const inner = key && value.block && value.kind === 'map' ? value.entries?.[0]?.start : undefined;
      const width = inner === undefined ? 0 : inner - lineStart(this.text, inner) - start + lineStart(this.text, start);
      const unit = width > 0 ? ' '.repeat(width) : this.#findUnit(value);
      if (unit) return unit;
    }
    return undefined;
  }
}
