import { quote } from '../../core/errors/describe.ts';
import { type ErrorCode, fail, type Reason } from '../../core/errors/error.ts';
import { positionAt } from '../../core/text/text.ts';

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: TOML forbids these in comments and strings
const COMMENT = /#[^\0-\x08\n-\x1f\x7f]*/y;
const BASIC = /[^"\\\0-\x08\n-\x1f\x7f]*/y;
const LITERAL = /[^'\0-\x08\n-\x1f\x7f]*/y;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: as above
const LINE_BREAK = /\r?\n/y;
const CODE_POINT = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})/y;
// biome-ignore format: a table
const ESCAPES: Record<string, string> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', e: '\x1b', '"': '"', '\\': '\\' };

/** Characters that a message must name, since they do not show. */
const INVISIBLE: Record<string, string> = { '\r': 'a CR with no LF', '\u00a0': 'a no-break space' };

/** Moves through the white space, comments and strings of a text. */
export class Scanner {
  readonly text: string;
  index = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Steps over a character if it comes next. */
  take(char: string): boolean {
    return this.text[this.index] === char && ++this.index > 0;
  }

  /** Steps over what a sticky pattern matches, and gives it. */
  match(pattern: RegExp): string {
    const start = this.index;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.index = pattern.lastIndex;
    return this.text.slice(start, this.index);
  }

  spaces(): void {
    while (this.take(' ') || this.take('\t'));
  }

  /** Steps over the rest of a line if that is only a comment, and says whether a line break came. */
  lineEnd(): boolean {
    this.spaces();
    if (this.text[this.index] === '#') this.match(COMMENT);
    return this.take('\n') || (this.text[this.index] === '\r' && !!this.match(LINE_BREAK));
  }

  blankLines(): void {
    while (this.lineEnd());
  }

  /** Reads a string if one comes next. A key cannot span lines. */
  string(isKey: boolean): string | undefined {
    const { text, index: start } = this;
    const mark = text[start];
    if (mark !== '"' && mark !== "'") return undefined;
    const isLong = !isKey && text[start + 1] === mark && text[start + 2] === mark;
    this.index += isLong ? 3 : 1;
    if (isLong) this.match(LINE_BREAK);
    let value = '';
    for (;;) {
      value += this.match(mark === '"' ? BASIC : LITERAL);
      if (text[this.index] === mark) {
        let count = 0;
        // Up to two quotes may stand just before the closing three.
        while (count < (isLong ? 5 : 1) && this.take(mark)) count++;
        if (!isLong) return value;
        if (count >= 3) return value + mark.repeat(count - 3);
        value += mark.repeat(count);
      } else if (text[this.index] === '\\') value += this.#escape(isLong);
      else if (isLong && this.match(LINE_BREAK)) value += '\n';
      else if (this.index === text.length) this.fail('truncated', 'The TOML ends inside this string', start);
      else this.expected('a closing quote');
    }
  }

  #escape(isLong: boolean): string {
    const start = this.index;
    const simple = ESCAPES[this.text[start + 1] as string];
    if (simple) {
      this.index += 2;
      return simple;
    }
    if (isLong && this.match(/\\[ \t]*\r?\n/y)) {
      while (this.match(/[ \t\n]+|\r\n/y));
      return '';
    }
    const code = Number.parseInt(this.match(CODE_POINT).slice(2), 16);
    if (code < 0xd800 || (code > 0xdfff && code <= 0x10ffff)) return String.fromCodePoint(code);
    return this.fail('syntax', ['This is no TOML escape', 'double the backslash, or use single quotes'], start);
  }

  expected(what: string): never {
    const found = this.text.slice(this.index, this.index + 12);
    if (!found) this.fail('truncated', `Expected ${what}, but the TOML ends`);
    const name = /^\r?\n/.test(found) ? 'the end of the line' : INVISIBLE[found[0] as string];
    return this.fail('syntax', `Expected ${what} in TOML, found ${name || quote(found)}`);
  }

  fail(code: ErrorCode, reason: Reason, index = this.index): never {
    return fail(code, reason, positionAt(this.text, index));
  }
}
