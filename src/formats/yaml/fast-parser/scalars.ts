import { endOfString } from '../../json/read.ts';
import { isFlowIndicator, type Scanner, UNSUPPORTED } from './scanner.ts';

// The scalars that may span lines (YAML 1.2, chapters 7 and 8). `indent` is the column of the block around them.

// biome-ignore format: a table
const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0', a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r', e: '\x1b', N: '\x85', _: '\xa0', L: '\u2028', P: '\u2029',
  ' ': ' ', '"': '"', '/': '/', '\\': '\\', '\t': '\t',
};
const IN_DOUBLE_QUOTES = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|\n[ \t]*|.)|[ \t\n]+/gs;
/** What JSON's strings lack: a raw tab or line break, or an escape such as `\e`. */
const BEYOND_JSON = /[\t\n]|(?<!\\)(?:\\\\)*\\[^"\\/bfnrtu]/;

/** One line break in white space becomes a space, and of several the first is dropped. */
function fold(space: string): string {
  const breaks = space.split('\n').length - 1;
  return breaks ? '\n'.repeat(breaks - 1) || ' ' : space;
}

function unescapeOrFold(token: string): string {
  if (token[0] !== '\\') return token === ' ' ? token : fold(token);
  if (token[1] === '\n') return '';
  if (token.length > 2) {
    const code = Number.parseInt(token.slice(2), 16);
    if (code <= 0x10ffff) return String.fromCodePoint(code);
  } else if (Object.hasOwn(ESCAPES, token[1] as string)) return ESCAPES[token[1] as string] as string;
  throw UNSUPPORTED;
}

/** Reads the text between double quotes. `JSON.parse` is far faster, and each of its escapes means the same in YAML. */
function unescaped(body: string): string {
  if (BEYOND_JSON.test(body)) return body.replace(IN_DOUBLE_QUOTES, unescapeOrFold);
  try {
    return JSON.parse(`"${body}"`);
  } catch {
    throw UNSUPPORTED;
  }
}

/** Reads a scalar in single or double quotes. */
export function readQuoted(scanner: Scanner, indent: number): string {
  const { text, index: start } = scanner;
  const isDouble = text[start] === '"';
  let end = isDouble ? endOfString(text, start) : text.indexOf("'", start + 1) + 1;
  while (!isDouble && end && text[end] === "'") end = text.indexOf("'", end + 1) + 1;
  if (!end) throw UNSUPPORTED;
  const body = text.slice(start + 1, end - 1);
  const spansLines = body.includes('\n');
  if (spansLines) {
    for (const { 0: margin, index } of body.matchAll(/\n */g)) {
      scanner.lineStart = start + index + 2;
      const isEmpty = body[index + margin.length] === '\n';
      if ((!isEmpty && margin.length - 1 <= indent) || scanner.isMarker(scanner.lineStart)) throw UNSUPPORTED;
    }
  }
  scanner.take(end - start);
  if (isDouble) return spansLines || body.includes('\\') ? unescaped(body) : body;
  return (spansLines ? body.replace(/[ \t\n]+/g, fold) : body).replaceAll("''", "'");
}

/** Reads the further lines of an unquoted scalar, if it has any. */
export function continuePlain(scanner: Scanner, first: string, indent: number, inFlow: boolean): string {
  const { text } = scanner;
  for (let value = first; ; ) {
    let index = scanner.index;
    let breaks = 0;
    let lineStart = 0;
    for (let code = text.charCodeAt(index); code <= 0x20; code = text.charCodeAt(++index)) {
      if (code === 0x09 && breaks) throw UNSUPPORTED;
      if (code !== 0x0a) continue;
      breaks++;
      lineStart = index + 1;
    }
    const code = text.charCodeAt(index);
    // In brackets, the package wants a comment after an unquoted scalar to be indented.
    if (inFlow && breaks && code === 0x23 && index === lineStart) throw UNSUPPORTED;
    if (!breaks || index >= text.length || index - lineStart <= indent || code === 0x23) return value;
    if ((inFlow && isFlowIndicator(code)) || scanner.isMarker(lineStart)) return value;
    scanner.index = index;
    scanner.lineStart = lineStart;
    const line = scanner.plainLine(inFlow);
    if (!line) throw UNSUPPORTED;
    value += ('\n'.repeat(breaks - 1) || ' ') + line;
  }
}

/** Reads a literal or folded scalar, and stops before its last line break. */
export function readBlockScalar(scanner: Scanner, indent: number): string {
  const { text } = scanner;
  const header = scanner.match(/[|>](?:[-+][1-9]?|[1-9][-+]?)?(?= *\n| +#)/y);
  const stated = /\d/.exec(header)?.[0];
  if (indent < 0) throw UNSUPPORTED;
  let margin = stated ? indent + Number(stated) : undefined;
  let widestEmpty = 0;
  const lines: string[] = [];
  /** How many lines there are up to the last that is not empty. */
  let count = 0;
  let end = scanner.endOfLine(scanner.index);
  for (let start = end + 1; start < text.length; start = end + 1) {
    let content = start;
    while (text.charCodeAt(content) === 0x20) content++;
    const width = content - start;
    const isEmpty = content >= text.length || text[content] === '\n';
    if (!isEmpty) {
      if (width < (margin ?? indent + 1)) break;
      margin ??= width;
    }
    end = scanner.endOfLine(content);
    lines.push(margin === undefined ? '' : text.slice(start + margin, end));
    if (isEmpty) {
      widestEmpty = Math.max(widestEmpty, width);
      continue;
    }
    if (!count && widestEmpty > (margin as number)) throw UNSUPPORTED;
    count = lines.length;
    widestEmpty = 0;
  }
  // The package decides the rare cases: lines of spaces at either end, and `|+` with no last line break.
  const keeps = header.includes('+');
  if (!count ? keeps || lines.length : widestEmpty > (margin as number) || (keeps && end === text.length))
    throw UNSUPPORTED;
  scanner.index = end;
  const body = header[0] === '|' ? lines.slice(0, count).join('\n') : foldLines(lines.slice(0, count));
  return header.includes('-') || !count ? body : body + '\n'.repeat(keeps ? lines.length - count + 1 : 1);
}

/** Breaks are folded between lines of text, and kept around those that are indented further. */
function foldLines(lines: readonly string[]): string {
  let value = '';
  let breaks = 0;
  let wasText = false;
  for (const line of lines) {
    if (line) {
      const isText = line[0] !== ' ' && line[0] !== '\t';
      value += (wasText && isText ? '\n'.repeat(breaks - 1) || ' ' : '\n'.repeat(breaks)) + line;
      wasText = isText;
      breaks = 0;
    }
    breaks++;
  }
  return value;
}
