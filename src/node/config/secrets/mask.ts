import { inspect } from 'node:util';
import { printable } from '../../../core/errors/describe.ts';
import { attempt } from '../../task.ts';
import { isSecretName } from './secret-paths.ts';

/** What stands in place of a secret. */
export const MASK = '***';

type Range = readonly [start: number, end: number];

/** A shorter secret, such as `a`, is also a part of many innocent words. */
const SHORTEST = 4;
const WORD = /[\p{L}\d]/u;
const PROSE = /[\p{L}\d .-]/u;

/** A password may have `@`, `/` or `#` without an escape, which is often why its URL is refused. So the last `@` counts. */
const IN_URL = /(?<=:\/\/[^\s:/@"]{0,200}:)(?!\d{1,5}(?:\/@|\/[^@]{0,1000}\/|[\s",]))(?:(?!:\/\/)[^\n]){1,1000}(?=@)/g;
/** `user:pw@host` with no scheme, as Go's MySQL driver takes it. */
const IN_ADDRESS = /(?<=(?:^|[\s"'=])(?!mailto:|sips?:)[\w.-]{1,100}:)(?!\/\/)[^\s@]{1,1000}(?=@(?!sha\d+:)[\w[(])/g;
/** A URL's user that is too long to be a name, as in `https://TOKEN@host`. */
const AS_USER = /(?<=:\/\/)[\w%-]{20,1000}(?=@)/g;
const IN_HEADER = /(?<=\b(?:Bearer|Basic) )(?![a-z]+\b)[\w+/=.~-]{8,}/g;
const PRIVATE_KEY = /(?<=-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----)[^-]+/g;
/** A name in a query, a connection string or a line that is not the YAML it was meant to be: `password=`, `token:`. */
const NAME = /(?<![\w-])([\w-]{2,100})(?:"?\s?=\s?|:(?![\s/])|":\s?)/g;
const VALUE = /"(?:[^"\\]|\\.)*"?|'[^']*'?|[^&;="]{1,200}(?=;)|[^\s&;"]+/y;

function passwordRanges(text: string): Range[] {
  if (!/[:=]|B[ae]|---/.test(text)) return [];
  const ranges = [IN_URL, IN_ADDRESS, AS_USER, IN_HEADER, PRIVATE_KEY].flatMap((pattern) =>
    Array.from(text.matchAll(pattern), ({ index, 0: found }): Range => [index, index + found.length]),
  );
  for (const { index, 0: lead, 1: name } of text.matchAll(NAME)) {
    VALUE.lastIndex = index + lead.length;
    if (isSecretName(name as string) && VALUE.test(text)) ranges.push([index + lead.length, VALUE.lastIndex]);
  }
  return ranges;
}

/** The passwords inside a text, such as that of a URL. */
export function passwordsIn(text: string): string[] {
  return passwordRanges(text).map(([start, end]) => text.slice(start, end).replace(/^(["'])(.+)\1$/s, '$2'));
}

/** The ways in which a message or a URL may spell a text. */
function spellingsOf(text: string): string[] {
  const coded = [encodeURIComponent, decodeURIComponent].map((convert) => attempt(() => convert(text)) ?? text);
  const quoted = [JSON.stringify(text), inspect(text)].map((each) => each.slice(1, -1));
  const lines = text.split(/[\r\n]+/).filter(({ length }) => length >= SHORTEST * 4);
  return [text, text.trim(), printable(text), ...quoted, ...coded, ...lines].filter(Boolean);
}

function hide(text: string, ranges: readonly Range[]): string {
  let [result, done] = ['', -1];
  for (const [start, end] of ranges.toSorted(([a], [b]) => a - b)) {
    if (start > done) result += text.slice(Math.max(done, 0), start) + MASK;
    done = Math.max(done, end);
  }
  return result + text.slice(Math.max(done, 0));
}

/** Where a text has another. A short one counts only where no character of `joins` is beside it. */
function* occurrences(text: string, part: string, joins: RegExp, short = SHORTEST): Generator<Range> {
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) {
    const end = at + part.length;
    if (part.length >= short || !joins.test(text.charAt(at - 1) + text.charAt(end))) yield [at, end];
  }
}

/** Hides secrets in text: those that it is given, and any password that shows by its form. */
export class Mask {
  readonly #secrets: readonly string[];

  constructor(secrets: Iterable<string>) {
    this.#secrets = [...new Set([...new Set(secrets)].flatMap(spellingsOf))];
  }

  /** The same with more secrets. */
  with(secrets: Iterable<string>): Mask {
    return new Mask([...this.#secrets, ...secrets]);
  }

  /** Whether a text has one of the given secrets, and not by chance, as `latest` has `test`. */
  isIn(text: string): boolean {
    return this.#secrets.some(
      (secret) => !occurrences(text, secret, secret.length < SHORTEST ? PROSE : WORD, SHORTEST * 2).next().done,
    );
  }

  /** Whether a text has a password, or any piece of a secret that is long enough to tell something. */
  touches(text: string): boolean {
    return this.apply(text, true) !== text;
  }

  /**
   * Hides each whole secret, and the start of one that a message has cut short. `isDerived` marks text that a user's
   * code has made, which may have any long piece of one: an error of `JSON.parse` quotes ten characters.
   */
  apply(text: string, isDerived = false): string {
    const ranges = [...passwordRanges(text), ...(isDerived ? this.#pieces(text, SHORTEST * 2) : [])];
    const cuts = Array.from(text.matchAll(/…|\.\.\./g), ({ index }) => index);
    for (const secret of this.#secrets) {
      ranges.push(...occurrences(text, secret, PROSE));
      for (const end of cuts) {
        let start = Math.max(0, end - secret.length);
        while (start < end && !secret.startsWith(text.slice(start, end))) start++;
        if (start < end) ranges.push([start, end]);
      }
    }
    return hide(text, ranges);
  }

  /** Hides every piece of a secret too, for a message that may quote any part of one. */
  applyToPieces(text: string): string {
    const short = this.#secrets.filter(({ length }) => length < SHORTEST);
    const words = short.flatMap((secret) => [...occurrences(text, secret, WORD)]);
    return hide(text, [...passwordRanges(text), ...words, ...this.#pieces(text, SHORTEST)]);
  }

  #pieces(text: string, length: number): Range[] {
    const all = this.#secrets.join('\0').toLowerCase();
    const ranges: Range[] = [];
    for (let at = 0; at + length <= text.length; at++) {
      if (all.includes(text.slice(at, at + length).toLowerCase())) ranges.push([at, at + length]);
    }
    return ranges;
  }
}
