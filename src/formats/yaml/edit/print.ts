import type { Span } from '../../../core/format/syntax.ts';
import { Box, Literal, type Node } from '../../../core/model/tree.ts';
import { type Member, toMap } from '../../../edit/plan/plan.ts';
import { isCollection } from '../../../edit/plan/slots.ts';
import { nextLine } from '../../../edit/text/lines.ts';
import { Printer, type Style } from '../../../edit/text/print.ts';
import { yamlTagOf } from '../scalars.ts';
import type { YamlEntry, YamlPart } from './parts.ts';
import { needsBlock, Spellings, speltKey, staysText } from './spellings.ts';

/** Text that a block scalar can hold as its only line: printable, with no white space at either end. */
const ONE_BLOCK_LINE = /^(?!\s)[^\p{C}\u2028\u2029]+(?<!\s)$/u;

/** How a new value should look, and the anchor to give it. */
export type YamlStyle = Style & { readonly anchor?: string | undefined };

/** Writes new values, also in block style. On a second try it keeps each on one line, whose meaning no neighbour changes. */
export class YamlPrinter extends Printer<YamlPart> {
  override spacing = { colon: ': ', comma: ', ' };
  readonly #spellings = new Spellings(this.work.rules, this.work.root.keys, this.text, this.work.isClosing);

  override flow(given: Node, style: Style, margin?: string, inBrackets = true): string {
    const node = this.writable(given);
    if (node instanceof Box) {
      return `${yamlTagOf(node.tag)} ${this.flow(node.payload, { tagged: false }, margin, inBrackets)}`;
    }
    const isQuoted = /^["']/.test(this.source(style.like) ?? '');
    if (typeof node === 'string' && !isQuoted && staysText(node, this.work.rules)) return node;
    const isUnsafe = node instanceof Literal && inBrackets && needsBlock(node.text);
    return super.flow(isUnsafe ? node.value : node, style, margin, inBrackets);
  }

  override key(wire: string, like: Span | undefined, inBrackets: boolean): string {
    // Only quotes are taken over: a key that replaces `on` must not become a boolean too.
    return speltKey(wire) ?? super.key(wire, /^["']/.test(this.source(like) ?? '') ? like : undefined, inBrackets);
  }

  /** A member's key, marked if it is to stand unquoted in this map. */
  keyIn(parent: YamlPart, { from, key }: Member): string | undefined {
    if (key === undefined) return key;
    if (key === from) return this.#spellings.oldKey(key);
    return this.#spellings.newKey(key, () => parent.entries.map((entry) => entry.key?.text ?? ''));
  }

  override writable(node: Node): Node {
    return this.#spellings.writable(node);
  }

  protected override source(span: Span | undefined): string | undefined {
    const source = super.source(span);
    // Copying an unquoted neighbour may be why the first try failed:
    // under `%YAML 1.1`, the text `no` cannot be written as `yes` was.
    return this.work.cautious && /^[^"']/.test(source ?? '') ? undefined : source;
  }

  /** Writes an item or entry of a block collection, from its dash or key to its last line break. */
  blockEntry(wire: string | undefined, node: Node, style: YamlStyle, column: number): string {
    if (this.work.cautious || ((wire ?? '').length < 200 && !this.#takesLines(node, style))) {
      const head = wire === undefined ? '-' : `${this.key(wire, undefined, false)}:`;
      return `${head} ${this.flow(node, style, undefined, false)}${this.eol}`;
    }
    return this.#lines(wire === undefined ? [node] : toMap([{ key: wire, plan: { node } }]), column);
  }

  /** Replaces a value between brackets: the text from its `from` to its end. */
  replaceInFlow(part: YamlPart, node: Node, style: YamlStyle, margin: string | undefined, inFlow = true): string {
    const value = this.flow(node, style, this.isOneLine(part) ? undefined : margin, inFlow);
    const anchor = style.anchor && part.isAlias ? `&${style.anchor} ` : '';
    return this.#withoutTag(part) + (part.start === part.end ? ' ' : '') + anchor + value;
  }

  /** Replaces the value of an entry in block style: the text from the value's `from` to the entry's end. */
  replaceInBlock(entry: YamlEntry, node: Node, style: YamlStyle, column: number, orphans = ''): string {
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
    const isSafe = !this.work.cautious && (isCollection(node) || !(comments + after).trim());
    let lines = ` ${this.flow(node, style, undefined, false)}${eol}`;
    if (isSafe && this.#takesLines(node, style)) {
      lines =
        entry.key || style.anchor ? this.#lines({ k: node }, column).slice(2) : this.#lines([node], column).slice(1);
      if (header[0] === '>' && typeof node === 'string' && !/\n./.test(node)) lines = lines.replace('|', '>');
    } else if (isSafe && header && typeof node === 'string' && ONE_BLOCK_LINE.test(node)) {
      lines = ` ${header[0]}-${eol}${' '.repeat(column)}${this.unit}${node}${eol}`;
    }
    const split = lines.indexOf(eol);
    const anchor = style.anchor ? ` &${style.anchor}` : '';
    return anchor + lines.slice(0, split) + remark + eol + comments + lines.slice(split + eol.length) + after;
  }

  /** Replaces the whole document's value. */
  replaceRoot(node: Node, style: YamlStyle, orphans = ''): string {
    const { text, eol } = this;
    const root = this.work.root;
    const isEmpty = root.start === root.end;
    const head = text.slice(0, root.from) + this.#withoutTag(root);
    const isFlow = !root.block && !isEmpty && (root.entries.length || !isCollection(node));
    if (isFlow) {
      const margin = this.isOneLine(root) || this.work.rules.indent === 0 ? undefined : '';
      return head + this.flow(node, style, margin, false) + text.slice(root.end);
    }
    const tail = text.slice(root.end);
    const remark = root.block || isEmpty ? '' : text.slice(root.end, nextLine(text, root.end));
    const lines = this.work.cautious ? this.flow(node, style) + eol : this.#lines(node, 0);
    const start = head.replace(/[ \t]+$/, '');
    const lead = (/[^\r\n]$/.test(start) ? eol : '') + orphans + (remark.trim() && remark.trimStart());
    return start + lead + lines + tail.slice(remark.length);
  }

  /** Whether a value that was written on one line gives way to one in block style. */
  #becomesBlock(part: YamlPart, node: Node, style: YamlStyle): boolean {
    if (this.work.cautious || part.entries.length || !this.#takesLines(node, style)) return false;
    const wasEmptyCollection = part.kind === 'list' || part.kind === 'map';
    return !wasEmptyCollection || !isCollection(node) || Object.values(node as object).some(isCollection);
  }

  #takesLines(given: Node, style: YamlStyle): boolean {
    const node = this.writable(given);
    if (node instanceof Box) return this.#takesLines(node.payload, { tagged: false });
    if (typeof node === 'string') return node.includes('\n') && this.source(style.like)?.[0] !== '"';
    return isCollection(node) && Object.keys(node as object).length > 0;
  }

  #lines(node: Node, column: number): string {
    const document = this.#spellings.write(node, this.unit.length);
    return document.replace(/\n(?=[^\n])/g, `\n${' '.repeat(column)}`).replaceAll('\n', this.eol);
  }

  /** What stands between a value's indicator and its content, less its YAML tag. */
  #withoutTag({ from, start, tag }: YamlPart): string {
    if (!tag) return this.text.slice(from, start);
    return this.text.slice(from, tag[0]) + this.text.slice(tag[1], start).replace(/^[ \t]+(?=$|[^#\s])/, '');
  }
}
