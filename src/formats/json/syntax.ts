import { quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import type { Entry, Part, Syntax } from '../../core/format/syntax.ts';
import { type Limits, limitError, maxNesting } from '../../core/limits/limits.ts';
import type { Node } from '../../core/model/tree.ts';
import { positionAt } from '../../core/text/text.ts';
import { matchAt } from '../../edit/text/lines.ts';
import { endOfString, isJsonNumber } from './read.ts';
import { writeJson } from './write.ts';

const COMMENT = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y;

function keyText(token: string): string {
  try {
    return token.includes('\\') ? JSON.parse(token) : token.slice(1, -1);
  } catch {
    // The parser says what is wrong with it.
    return token;
  }
}

/** Blanks comments and trailing commas, and refuses a repeated key, which `JSON.parse` would let win silently. */
export function prepare(text: string, { limits }: { readonly limits: Limits }): string {
  const pieces: string[] = [];
  let copied = 0;
  const blank = (start: number, end: number): number => {
    const place = pieces.push(text.slice(copied, start), text.slice(start, end).replace(/[^\r\n]/g, ' '));
    copied = end;
    return place - 1;
  };
  /** For each open collection, the keys so far; a list has none. */
  const open: (Set<string> | undefined)[] = [];
  let last = '';
  /** A comma that may yet turn out to be trailing: its index, and its piece once a comment has followed it. */
  let comma = -1;
  let commaPiece = -1;
  for (let index = 0; index < text.length; index++) {
    const char = text[index] as string;
    if (char <= ' ') continue;
    if (char === '/') {
      const { length } = matchAt(COMMENT, text, index);
      if (!length && text[index + 1] === '*') fail('truncated', 'This comment never ends', positionAt(text, index));
      if (!length) break;
      if (comma >= copied) {
        commaPiece = blank(comma, comma + 1);
        pieces[commaPiece] = ',';
      }
      blank(index, index + length);
      index += length - 1;
      continue;
    }
    if (char === '"') {
      const end = endOfString(text, index);
      if (!end) break;
      const names = last === '{' || last === ',' ? open.at(-1) : undefined;
      const name = names ? keyText(text.slice(index, end)) : '';
      if (names?.has(name)) {
        fail('duplicate-key', [`The key ${quote(name)} occurs twice`, 'remove one'], positionAt(text, index));
      }
      names?.add(name);
      index = end - 1;
    } else if (char === '{' || char === '[') {
      if (open.push(char === '{' ? new Set() : undefined) > maxNesting(limits)) {
        throw limitError('Nesting', 'maxDepth', limits, positionAt(text, index));
      }
    } else if (char === '}' || char === ']') {
      open.pop();
      if (comma >= copied) blank(comma, comma + 1);
      else if (comma >= 0) pieces[commaPiece] = ' ';
    }
    comma = char === ',' && last !== '[' && last !== '{' ? index : -1;
    last = char;
  }
  return pieces.join('') + text.slice(copied);
}

function outline(source: string, options: { readonly limits: Limits }): Part {
  const text = prepare(source, options);
  const skip = (index: number): number => index + matchAt(/\s*/y, text, index).length;

  function value(from: number): Part {
    const start = skip(from);
    const first = text[start];
    if (first !== '[' && first !== '{') {
      const end = first === '"' ? endOfString(text, start) : start + matchAt(/[^\s,\]}]+/y, text, start).length;
      return { kind: 'scalar', start, end };
    }
    const entries: Entry[] = [];
    let index = skip(start + 1);
    while (text[index] !== ']' && text[index] !== '}') {
      const end = first === '{' ? endOfString(text, index) : undefined;
      const key = end === undefined ? end : { start: index, end, text: keyText(text.slice(index, end)) };
      const item = value(key ? skip(key.end) + 1 : index);
      entries.push({ start: index, end: item.end, key, value: item });
      index = skip(item.end);
      if (text[index] === ',') index = skip(index + 1);
    }
    return { kind: first === '[' ? 'list' : 'map', start, end: index + 1, entries };
  }

  return value(0);
}

/** JSON as people keep it in files: with comments and trailing commas. */
export const jsonSyntax: Syntax<Node> = {
  // Inside a longer pattern, the lazy form could run on past the comment's end.
  comment: /\/\/[^\r\n]*|\/\*(?:(?!\*\/).)*\*\//s,
  prepare,
  outline,
  scalar(node, { like, tagged }) {
    const staysBare = tagged && typeof node === 'string' && /^[-\d]/.test(like ?? '');
    return staysBare && isJsonNumber(node) ? node : writeJson(node);
  },
};
