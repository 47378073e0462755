/** The index at which the line of `index` starts. */
export function lineStart(text: string, index: number): number {
  let start = index;
  while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
  return start;
}

/** What a sticky pattern matches at an index, or nothing. */
export function matchAt(pattern: RegExp, text: string, index: number): string {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0] ?? '';
}

/** The index after the line break that ends the line of `index`. */
export function nextLine(text: string, index: number): number {
  return index + matchAt(/[^\r\n]*(?:\r\n?|\n)?/y, text, index).length;
}

/** The white space before `index`, if nothing else is on its line before it. */
export function marginAt(text: string, index: number): string | undefined {
  let start = index;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return start === 0 || text[start - 1] === '\n' || text[start - 1] === '\r' ? text.slice(start, index) : undefined;
}

/** The line break that a text uses. */
export function lineBreakOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

/** The start of the lines that `comment` matches directly before the line at `line`, and not before `limit`. */
export function startOfComments(text: string, line: number, limit: number, comment: RegExp): number {
  let start = line;
  while (start > limit) {
    const previous = lineStart(text, start - (text.startsWith('\r\n', start - 2) ? 2 : 1));
    if (previous < limit || !matchAt(comment, text, previous)) break;
    start = previous;
  }
  return start;
}
