import { quote } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import type { Entry, Part } from '../../core/format/syntax.ts';
import { CONTAINER } from '../../core/limits/budget.ts';
import { checkDigits, limitError, maxNesting } from '../../core/limits/limits.ts';
import { orBigint, readNumber } from '../../core/model/numbers.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import { Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { positionAt } from '../../core/text/text.ts';
import { matchAt } from '../../edit/text/lines.ts';

// The grammar of https://spec.json5.org. The `json5` package rounds large integers and lets a repeated key win.

const SPACE = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const WORD = /(?:[\p{ID_Start}$_]|\\u[\da-fA-F]{4})(?:[\p{ID_Continue}$\u200c\u200d]+|\\u[\da-fA-F]{4})*/uy;
const NUMBER = /[-+]?(?:Infinity|NaN|0[xX][\da-fA-F]+|(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)/y;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|(\r\n?|[\n\u2028\u2029])|(0(?!\d)|[^\dxu])|)/g;
const ESCAPED: Readonly<Record<string, string>> = { 0: '\0', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function unescaped(text: string): string {
  return text.replace(ESCAPE, (_, byte?: string, unit?: string, lineBreak?: string, char?: string) => {
    if (byte ?? unit) return String.fromCharCode(Number.parseInt((byte ?? unit) as string, 16));
    return lineBreak ? '' : char ? (ESCAPED[char] ?? char) : fail('syntax', 'This JSON5 string has a bad escape');
  });
}

/** Reads a whole token as a number, if it is one. */
export function toNumber(token: string, { limits }: Pick<Rules, 'limits'>): number | Literal | undefined {
  if (!token || matchAt(NUMBER, token, 0) !== token) return undefined;
  const sign = token[0] === '-' ? -1 : 1;
  const size = token.replace(/^[-+]/, '');
  if (/^[IN]/.test(size)) return sign * Number(size);
  if (!/^0x/i.test(size)) return readNumber(token, limits);
  checkDigits(size.replace(/[a-f]/gi, '0'), limits);
  const value = BigInt(sign) * BigInt(size);
  return new Literal(token, Number.isSafeInteger(Number(value)) ? sign * Number(size) : value);
}

/** Parses JSON5 into its tree, and with `outlines` also finds where each value is written. */
export function parseJson5(
  text: string,
  rules: Pick<Rules, 'limits' | 'budget'> & Partial<Pick<Rules, 'unsafeAsBigint'>>,
  outlines = false,
): { tree: Node; root: Part } {
  const { limits, budget } = rules;
  const path: (string | number)[] = [];
  let index = 0;
  /** Where the value that was read last is written. */
  let part: Part = { kind: 'scalar', start: 0, end: 0 };

  function peek(): string | undefined {
    while (text.charCodeAt(index) <= 0x2f || text.charCodeAt(index) > 0x7f) {
      const { length } = matchAt(SPACE, text, index);
      if (!length) break;
      index += length;
    }
    return text.startsWith('/*', index) ? fail('truncated', 'This comment never ends') : text[index];
  }
  const take = (char: string): boolean => peek() === char && ++index > 0;
  const expected = (what: string): never =>
    index < text.length
      ? fail('syntax', `Expected ${what} in JSON5, found ${quote(text.slice(index, index + 12))}`)
      : fail('truncated', `Expected ${what}, but the JSON5 ends`);

  function string(): string {
    let end = index + 1;
    for (; text[end] !== text[index]; end++) {
      if (end >= text.length) fail('truncated', 'The JSON5 ends inside this string');
      if (text[end] === '\n' || text[end] === '\r')
        fail('syntax', 'This JSON5 string has a line break with no backslash');
      if (text[end] === '\\') end += text.startsWith('\r\n', end + 1) ? 2 : 1;
    }
    const value = unescaped(text.slice(index + 1, end));
    index = end + 1;
    return value;
  }

  function key(): string {
    if (text[index] === '"' || text[index] === "'") return string();
    const word = matchAt(WORD, text, index) || expected('a key');
    index += word.length;
    return unescaped(word);
  }

  function scalar(): Node {
    if (text[index] === '"' || text[index] === "'") return string();
    const word = matchAt(/true|false|null/y, text, index);
    const token = word || matchAt(NUMBER, text, index) || expected('a value');
    const node = word ? JSON.parse(word) : orBigint(toNumber(token, rules), rules.unsafeAsBigint);
    index += token.length;
    return node;
  }

  function value(): Node {
    const first = peek();
    const start = index;
    if (first !== '[' && first !== '{') {
      const node = scalar();
      if (outlines) part = { kind: 'scalar', start, end: index };
      return node;
    }
    if (path.length >= maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits);
    budget.spend(CONTAINER);
    const [close, out] = first === '[' ? [']', [] as Node[]] : ['}', {} as Record<string, Node>];
    const entries: Entry[] = [];
    for (index++; !take(close); ) {
      const from = index;
      const step = Array.isArray(out) ? out.length : key();
      const name = typeof step === 'string' ? { start: from, end: index, text: step } : undefined;
      if (name && Object.hasOwn(out, step)) {
        index = from;
        fail('duplicate-key', [`The key ${quote(name.text)} occurs twice`, 'remove one']);
      }
      if (name && !take(':')) expected('a colon');
      path.push(step);
      if (Array.isArray(out)) out.push(value());
      else setOwn(out, step as string, value());
      path.pop();
      if (outlines) entries.push({ start: from, end: index, key: name, value: part });
      if (!take(',') && peek() !== close) expected(`a comma or ${close}`);
    }
    if (outlines) part = { kind: first === '[' ? 'list' : 'map', start, end: index, entries };
    return Array.isArray(out) ? trimmed(out) : out;
  }

  try {
    const tree = value();
    return peek() === undefined ? { tree, root: part } : expected('the end');
  } catch (error) {
    const place = positionAt(text, Math.min(index, text.trimEnd().length));
    throw error instanceof CodecError ? relocate(error, { path, ...place }) : error;
  }
}
