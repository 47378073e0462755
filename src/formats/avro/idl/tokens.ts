import { quote } from '../../../core/errors/describe.ts';
import { positionAt } from '../../../core/text/text.ts';
import { refuse, type SourceLocation } from '../sources/outline.ts';

const PART = '(?:`[\\p{XID_Start}_]\\p{XID_Continue}*`|[\\p{XID_Start}_]\\p{XID_Continue}*)';
const PATTERNS = {
  number: /[-+]?(?:(?:NaN|Infinity)(?![\p{XID_Continue}.-])|\.?\d(?:[eEpP][-+]|[\w.])*)/uy,
  word: /* @__PURE__ */ new RegExp(`${PART}(?:[.-]${PART})*`, 'uy'),
  string: /"[^"\\\n\r]*(?:\\.[^"\\\n\r]*)*"/y,
  sign: /[(){}[\]<>:;,@=?]/y,
};
const BLANK = /[ \t\n\r\f]+|\/\/[^\n\r]*/y;
/** Old editors end a file with this character, and Java reads no further. */
const END_OF_FILE = '\x1a';

/** The tokens of Avro IDL, one at a time. */
export class Tokens {
  kind: keyof typeof PATTERNS | 'end' = 'end';
  /** The token as it was written, so that a name in backticks is never a keyword. */
  text = '';
  /** The index at which it starts. */
  start = 0;
  /** The inside of the last doc comment between the token before and this one. */
  comment: string | undefined;
  readonly #source: string;
  readonly #file: string | undefined;

  constructor(source: string, file: string | undefined) {
    this.#source = source;
    this.#file = file;
    this.next();
  }

  /** The place of this token. */
  place(): SourceLocation {
    const { start } = this;
    return () => ({ file: this.#file, ...positionAt(this.#source, start) });
  }

  /** Moves on, and gives the token that it leaves. */
  next(): string {
    const { text } = this;
    const source = this.#source;
    this.start += text.length;
    this.#skipBlanks();
    [this.kind, this.text] = ['end', ''];
    if (this.start === source.length || source[this.start] === END_OF_FILE) return text;
    for (const kind in PATTERNS) {
      const pattern = PATTERNS[kind as 'word'];
      pattern.lastIndex = this.start;
      if (!pattern.test(source)) continue;
      [this.kind, this.text] = [kind as 'word', source.slice(this.start, pattern.lastIndex)];
      return text;
    }
    const [char = ''] = source.slice(this.start, this.start + 2);
    const reason =
      char === '"' ? 'This string does not end on its line' : `Avro IDL has no use for ${quote(char)} here`;
    return refuse(this.place(), reason, 'syntax');
  }

  /** Moves on if this is the token. */
  take(text: string): boolean {
    return this.text === text && this.next() === text;
  }

  /** Moves on from a token that must be this one. */
  need(text: string): void {
    if (!this.take(text)) this.expected(`"${text}"`);
  }

  /** Takes a name, without its backticks. */
  name(what: string): string {
    return this.kind === 'word' ? this.next().replaceAll('`', '') : this.expected(what);
  }

  /** Reads items with commas between them, up to and with a closing sign. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.take(close)) return items;
    do items.push(item());
    while (this.take(','));
    return this.take(close) ? items : this.expected(`"," or "${close}"`);
  }

  expected(what: string): never {
    return this.kind === 'end'
      ? refuse(this.place(), `Expected ${what}, but the IDL ends`, 'truncated')
      : refuse(this.place(), `Expected ${what} in IDL, found ${quote(this.text)}`, 'syntax');
  }

  #skipBlanks(): void {
    const source = this.#source;
    this.comment = undefined;
    for (;;) {
      BLANK.lastIndex = this.start;
      if (BLANK.test(source)) this.start = BLANK.lastIndex;
      else if (source.startsWith('/*', this.start)) {
        const end = source.indexOf('*/', this.start + 2);
        if (end < 0) refuse(this.place(), 'The IDL ends inside this comment', 'truncated');
        if (source[this.start + 2] === '*' && end > this.start + 2) this.comment = source.slice(this.start + 3, end);
        this.start = end + 2;
      } else return;
    }
  }
}
