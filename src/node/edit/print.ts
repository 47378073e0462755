import type { Rules } from '../../core/rules.ts';
import { Box, type Node } from '../../core/tree.ts';
import { lineBreakOf, lineStart, marginAt, matchAt, nextLine } from './lines.ts';
import type { Entry, Part, Syntax } from './outline.ts';
import { isCollection, isMapNode } from './slots.ts';

/** How a new value should look. */
export interface Style {
  /** A scalar whose quoting to follow. */
  readonly like?: Part | undefined;
  /** Whether the value is under a text tag. */
  readonly tagged: boolean;
  /** The anchor to give it. */
  readonly anchor?: string | undefined;
}

/** Writes new values in the manner of the text around them. */
export class Printer {
  readonly text: string;
  readonly eol: string;
  /** One level of indentation. */
  readonly unit: string;
  /** How the text spaces its collections in brackets. */
  readonly spacing: { readonly colon: string; readonly comma: string };
  /** Matches white space and comments. */
  readonly trivia: RegExp;
  /** Matches comments that end a line. */
  readonly remark: RegExp;
  readonly #syntax: Syntax;
  readonly #rules: Rules;
  readonly #root: Part;
  readonly #avoidsBlocks: boolean;

  /** `avoidsBlocks` writes every value on one line, which no neighbouring line can change. */
  constructor(text: string, root: Part, syntax: Syntax, rules: Rules, avoidsBlocks: boolean) {
    this.text = text;
    this.#root = root;
    this.#syntax = syntax;
    this.#rules = rules;
    this.#avoidsBlocks = avoidsBlocks;
    this.eol = lineBreakOf(text);
    const comment = syntax.comment.source.replace('[\\s\\S]*?', '(?:(?!\\*/)[^])*');
    this.trivia = new RegExp(`(?:\\s|${comment})*`, 'y');
    this.remark = new RegExp(`(?:[ \\t]*(?:${comment}))+[ \\t]*(?=[\\r\\n])`, 'y');
    this.unit = this.#findUnit(root) ?? ' '.repeat(rules.indent || 2);
    const isTight =
      !syntax.block && root.entries.length > 0 && !/"[ \t]*:\s|,\s/.test(text.replace(/"(?:[^"\\]|\\.){0,999}"/g, '"'));
    this.spacing = isTight ? { colon: ':', comma: ',' } : { colon: ': ', comma: ', ' };
  }

  /** The indentation of the line that holds an index. */
  marginOfLine(index: number): string {
    return matchAt(/[ \t]*/y, this.text, lineStart(this.text, index));
  }

  /** The indentation of the entries between brackets, if each has its own line or, in an empty one, would have. */
  marginIn(part: Part): string | undefined {
    const { text } = this;
    const last = part.entries.at(-1);
    if (last) return marginAt(text, last.start);
    const spansLines = /[\r\n]/.test(text.slice(part.start, part.end));
    return spansLines ? this.marginOfLine(part.start) + this.unit : undefined;
  }

  /** Writes a key, quoted as the one that it replaces. */
  key(wire: string, like: Part | undefined, inFlow: boolean): string {
    return this.#syntax.scalar(wire, this.#source(like), false, inFlow);
  }

  /** Writes a value in brackets: on one line, or with each entry on its own if there is a margin. */
  flow(node: Node, style: Style, margin?: string, inFlow = true): string {
    const inner = margin === undefined ? margin : margin + this.unit;
    if (node instanceof Box) {
      const tag = this.#syntax.ownTag?.(node.tag);
      if (tag) return `${tag} ${this.flow(node.payload, { tagged: false }, margin, inFlow)}`;
      return this.flow(this.#rules.keys.box(node.tag, node.payload), style, margin);
    }
    if (!isCollection(node)) return this.#syntax.scalar(node, this.#source(style.like), style.tagged, inFlow);
    const isList = Array.isArray(node);
    const entries = Object.entries(node as object).map(([wire, item]) =>
      this.flowEntry(isList ? undefined : wire, item, { tagged: false }, inner),
    );
    const body =
      inner === undefined || !entries.length
        ? entries.join(this.spacing.comma)
        : `${this.eol}${inner}${entries.join(`,${this.eol}${inner}`)}${this.eol}${margin}`;
    return isList ? `[${body}]` : `{${body}}`;
  }

  /** Writes an item or entry of a collection in brackets. */
  flowEntry(wire: string | undefined, node: Node, style: Style, margin: string | undefined): string {
    return (
      (wire === undefined ? '' : this.key(wire, undefined, true) + this.spacing.colon) + this.flow(node, style, margin)
    );
  }

  /** Writes an item or entry of a block collection, from its dash or key to its last line break. */
  blockEntry(wire: string | undefined, node: Node, style: Style, column: number): string {
    if (this.#avoidsBlocks || ((wire ?? '').length < 200 && !this.#takesLines(node, style))) {
      const head = wire === undefined ? '-' : `${this.key(wire, undefined, false)}:`;
      return `${head} ${this.flow(node, style, undefined, false)}${this.eol}`;
    }
    return this.#lines(wire === undefined ? [node] : Object.fromEntries([[wire, node]]), column);
  }

  /** Replaces a value between brackets: the text from its `from` to its end. */
  replaceInFlow(part: Part, node: Node, style: Style, margin: string | undefined, inFlow = true): string {
    const wasOneLine = part.entries.length > 0 && this.marginIn(part) === undefined;
    const value = this.flow(node, style, wasOneLine ? undefined : margin, inFlow);
    const anchor = style.anchor && part.kind === 'alias' ? `&${style.anchor} ` : '';
    return this.#withoutTag(part) + (part.start === part.end ? ' ' : '') + anchor + value;
  }

  /** Replaces the value of an entry in block style: the text from the value's `from` to the entry's end. */
  replaceInBlock(entry: Entry, node: Node, style: Style, column: number, orphans = ''): string {
    const { text, eol } = this;
    const part = entry.value;
    if (!part.block && !this.#becomesBlock(part, node, style)) {
      return this.replaceInFlow(part, node, style, undefined, false) + text.slice(part.end, entry.end);
    }
    const lineEnd = part.block ? part.end : nextLine(text, part.end);
    const header = part.kind === 'scalar' && part.block ? text.slice(part.start, nextLine(text, part.start)) : '';
    const before = this.#withoutTag(part).replace(/[ \t]+$/, '');
    const remarks = `${before}${header.slice(1)}${part.block ? '' : text.slice(part.end, lineEnd)}`
      .split(/\r\n?|\n/)
      .map((line) => /(?:^|[ \t]+)#.*/.exec(line)?.[0] ?? '');
    const [remark = '', ...others] = remarks;
    const comments = others.map((line) => line && line + eol).join('') + orphans;
    const after = text.slice(lineEnd, entry.end);

    // Comments below a block scalar would become part of it.
    const isSafe = !this.#avoidsBlocks && (isCollection(node) || !(comments + after).trim());
    let lines = ` ${this.flow(node, style, undefined, false)}${eol}`;
    if (isSafe && this.#takesLines(node, style)) {
      lines =
        entry.key || style.anchor ? this.#lines({ k: node }, column).slice(2) : this.#lines([node], column).slice(1);
      if (header[0] === '>' && typeof node === 'string' && !/\n./.test(node)) lines = lines.replace('|', '>');
    } else if (
      isSafe &&
      header &&
      typeof node === 'string' &&
      /^\S(?:[^\p{C}\u2028\u2029]*\S)?$/u.test(node) &&
      !/\p{C}/u.test(node)
    ) {
      lines = ` ${header[0]}-${eol}${' '.repeat(column)}${this.unit}${node}${eol}`;
    }
    const split = lines.indexOf(eol);
    const anchor = style.anchor ? ` &${style.anchor}` : '';
    return anchor + lines.slice(0, split) + remark + eol + comments + lines.slice(split + eol.length) + after;
  }

  /** Replaces the whole document's value. */
  replaceRoot(node: Node, style: Style, orphans = ''): string {
    const { text, eol } = this;
    const root = this.#root;
    const isEmpty = root.start === root.end;
    const head = text.slice(0, root.from) + this.#withoutTag(root);
    const isFlow = !this.#syntax.block || (!root.block && !isEmpty && (root.entries.length || !isCollection(node)));
    if (isFlow) {
      const wasOneLine = root.entries.length > 0 && this.marginIn(root) === undefined;
      const margin = wasOneLine || this.#rules.indent === 0 ? undefined : '';
      return head + this.flow(node, style, margin, false) + text.slice(root.end);
    }
    const tail = text.slice(root.end);
    const remark = root.block || isEmpty ? '' : text.slice(root.end, nextLine(text, root.end));
    const lines = this.#avoidsBlocks ? this.flow(node, style) + eol : this.#lines(node, 0);
    const start = head.replace(/[ \t]+$/, '');
    const lead = (/[^\r\n]$/.test(start) ? eol : '') + orphans + (remark.trim() && remark.trimStart());
    return start + lead + lines + tail.slice(remark.length);
  }

  /** Whether a value that was written on one line gives way to one in block style. */
  #becomesBlock(part: Part, node: Node, style: Style): boolean {
    if (this.#avoidsBlocks || part.entries.length || !this.#takesLines(node, style)) return false;
    const wasEmptyCollection = part.kind === 'list' || part.kind === 'map';
    return !wasEmptyCollection || !isCollection(node) || Object.values(node as object).some(isCollection);
  }

  #takesLines(node: Node, style: Style): boolean {
    if (node instanceof Box)
      return !this.#syntax.ownTag?.(node.tag) || this.#takesLines(node.payload, { tagged: false });
    if (typeof node === 'string') return node.includes('\n') && this.#source(style.like)?.[0] !== '"';
    return isCollection(node) && Object.keys(node as object).length > 0;
  }

  #lines(node: Node, column: number): string {
    const document = this.#syntax.block?.(this.#writable(node), this.unit.length) ?? '';
    return document.replace(/\n(?=[^\n])/g, `\n${' '.repeat(column)}`).replaceAll('\n', this.eol);
  }

  /** A tree in which only the boxes that the format can spell are left. */
  #writable(node: Node): Node {
    if (node instanceof Box) {
      const payload = this.#writable(node.payload);
      return this.#syntax.ownTag?.(node.tag) ? new Box(node.tag, payload) : this.#rules.keys.box(node.tag, payload);
    }
    if (Array.isArray(node)) return node.map((item) => this.#writable(item));
    if (!isMapNode(node)) return node;
    return Object.fromEntries(Object.entries(node).map(([wire, item]) => [wire, this.#writable(item)]));
  }

  #source(part: Part | undefined): string | undefined {
    const source = part?.kind === 'scalar' ? this.text.slice(part.start, part.end) : undefined;
    // An unquoted model may have been the mistake: under `%YAML 1.1`, the text `no` cannot be written as `yes` was.
    return this.#avoidsBlocks && /^[^"']/.test(source ?? '') ? undefined : source;
  }

  /** What stands between a value's indicator and its content, less its YAML tag. */
  #withoutTag({ from, start, tag }: Part): string {
    if (!tag) return this.text.slice(from, start);
    return this.text.slice(from, tag[0]) + this.text.slice(tag[1], start).replace(/^[ \t]+(?=$|[^#\s])/, '');
  }

  #findUnit(part: Part): string | undefined {
    const margin = part.entries[0] && !part.block ? this.marginIn(part) : undefined;
    if (margin !== undefined) return margin.slice(this.marginOfLine(part.start).length) || undefined;
    for (const { start, key, value } of part.entries) {
      const inner = key && value.block && value.kind === 'map' ? value.entries[0]?.start : undefined;
      const width = inner === undefined ? 0 : inner - lineStart(this.text, inner) - start + lineStart(this.text, start);
      const unit = width > 0 ? ' '.repeat(width) : this.#findUnit(value);
      if (unit) return unit;
    }
    return undefined;
  }
}
