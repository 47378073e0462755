/** Thrown where the text is wrong, or uses what only the `yaml` package reads. */
export const UNSUPPORTED: unique symbol = /* @__PURE__ */ Symbol();

const TAB = 0x09;
const LF = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;
const COLON = 0x3a;

/** Whether a code unit is white space, or past the end. */
export const isBlank = (code: number): boolean => !(code > SPACE);
/** Whether a code unit is a comma, a bracket or a brace. */
export const isFlowIndicator = (code: number): boolean =>
  code === 0x2c || (code | 0x20) === 0x7b || (code | 0x20) === 0x7d;

/** Moves through a text whose only control characters are tabs and line feeds. */
export class Scanner {
  readonly text: string;
  index = 0;
  lineStart = 0;
  /** Whether only indentation is on the line before the index. */
  isFirst = true;

  constructor(text: string) {
    this.text = text;
  }

  /** The code unit at the index, or some way after it. */
  code(ahead = 0): number {
    return this.text.charCodeAt(this.index + ahead);
  }

  /** The column of the index; -1 at the end of the document. */
  get column(): number {
    return this.index >= this.text.length || (this.index === this.lineStart && this.isMarker(this.index))
      ? -1
      : this.index - this.lineStart;
  }

  /** Whether the line that starts here has `---` or `...`. */
  isMarker(index: number): boolean {
    const { text } = this;
    return (text.startsWith('---', index) || text.startsWith('...', index)) && isBlank(text.charCodeAt(index + 3));
  }

  /** Whether this character stands at the index, before white space. */
  isIndicator(code: number): boolean {
    return this.code() === code && isBlank(this.code(1));
  }

  /** Steps over some characters of a token. */
  take(count: number): void {
    this.index += count;
    this.isFirst = false;
  }

  /** Steps over what a sticky pattern must match. */
  match(pattern: RegExp): string {
    pattern.lastIndex = this.index;
    const token = pattern.exec(this.text)?.[0];
    if (token === undefined) throw UNSUPPORTED;
    this.take(token.length);
    return token;
  }

  skipSpaces(): void {
    while (this.code() === SPACE) this.index++;
  }

  /** Steps over white space and comments. A tab may only come after the last token of its line. */
  skip(): void {
    const { text } = this;
    let { index } = this;
    let hasTab = false;
    for (; ; index++) {
      const code = text.charCodeAt(index);
      if (code === SPACE) continue;
      if (code === LF) {
        this.lineStart = index + 1;
        this.isFirst = true;
        hasTab = false;
      } else if (code === TAB && !this.isFirst) hasTab = true;
      else if (code === HASH && isBlank(text.charCodeAt(index - 1))) index = this.endOfLine(index) - 1;
      else if (code === TAB || (hasTab && index < text.length)) throw UNSUPPORTED;
      else break;
    }
    this.index = index;
  }

  /** The index of the next line break, or of the end. */
  endOfLine(from: number): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  /** Reads as much of an unquoted scalar as is on this line. */
  plainLine(inFlow: boolean): string {
    const { text, index: start } = this;
    let end = start;
    for (let index = start; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === SPACE || code === TAB) continue;
      if (code === LF || (code === HASH && end < index) || (inFlow && isFlowIndicator(code))) break;
      if (code === COLON) {
        const next = text.charCodeAt(index + 1);
        if (isBlank(next) || (inFlow && isFlowIndicator(next))) break;
      }
      end = index + 1;
    }
    this.take(end - start);
    return text.slice(start, end);
  }
}
