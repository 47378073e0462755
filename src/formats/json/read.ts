import { type Path, quote } from '../../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../../core/errors/error.ts';
import { type Budget, CONTAINER } from '../../core/limits/budget.ts';
import { type Limits, limitError, maxNesting } from '../../core/limits/limits.ts';
import { orBigint, readNumber } from '../../core/model/numbers.ts';
import { setOwn, trimmed } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { positionAt } from '../../core/text/text.ts';

/** A number in JSON's grammar, at the start of a text. */
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/;

/** The key of a box has an equals sign, perhaps escaped. */
const MAY_BE_BOX = /\{\s*"[^"=\\]*[=\\]/y;

// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON refuses these in a string
const NEEDS_PARSING = /[\\\0-\x1f]/;

const isSpace = (code: number): boolean => code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09;

/** Whether a whole text is a number in JSON's grammar. */
export function isJsonNumber(text: string): boolean {
  return JSON_NUMBER.exec(text)?.[0] === text;
}

/** The index after the string that opens at `start`, or 0 if it never closes. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end > 0; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text.charCodeAt(end - slashes - 1) === 0x5c) slashes++;
    if (slashes % 2 === 0) return end + 1;
  }
  return 0;
}

/** A text of 1 MiB can hold this many lists and maps. */
const FEW_CONTAINERS = 2 ** 19;

/** Counts a character, but no further than `FEW_CONTAINERS`. */
function countOf(char: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0 && count < FEW_CONTAINERS; at = text.indexOf(char, at + 1)) count++;
  return count;
}

/** `checkNesting`, unless the text has so few brackets that `JSON.parse` builds little. The decoder checks the depth. */
export function checkIfCrowded(text: string, rules: { limits: Limits; budget?: Budget }): string {
  const isCrowded = text.length >= 2 ** 20 && countOf('[', text) + countOf('{', text) >= FEW_CONTAINERS;
  return isCrowded ? checkNesting(text, rules) : text;
}

/** Refuses a long text that nests too deeply or costs too much, which `JSON.parse` would build in full first. */
export function checkNesting(text: string, { limits, budget }: { limits: Limits; budget?: Budget }): string {
  if (text.length < 2 ** 20) return text;
  /** For each open list or map, the depth outside it. A box adds no level. */
  const open: number[] = [];
  let depth = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0x22) index = (endOfString(text, index) || text.length) - 1;
    else if (code === 0x5d || code === 0x7d) depth = open.pop() as number;
    else if (code === 0x5b || code === 0x7b) {
      budget?.spend(CONTAINER);
      if (open.push(depth) > maxNesting(limits) || depth > limits.maxDepth + 1) {
        throw limitError('Nesting', 'maxDepth', limits, positionAt(text, index));
      }
      MAY_BE_BOX.lastIndex = index;
      if (code === 0x5b || !MAY_BE_BOX.test(text)) depth++;
    }
  }
  return text;
}

/** Parses JSON with its numbers' digits kept, and says where it is wrong. `visit` is told where each value starts. */
export function parseJson(
  text: string,
  limits: Limits,
  visit?: (path: Path, index: number) => void,
  unsafeAsBigint = false,
): Node {
  const path: (string | number)[] = [];
  let index = 0;

  const peek = (): string | undefined => {
    while (isSpace(text.charCodeAt(index))) index++;
    return text[index];
  };
  const take = (char: string): boolean => peek() === char && ++index > 0;
  const expected = (what: string, topic?: string): never =>
    index < text.length
      ? fail('syntax', `Expected ${what} in JSON, found ${quote(text.slice(index, index + 12))}`, { topic })
      : fail('truncated', `Expected ${what}, but the JSON ends`);

  function string(): string {
    const end = peek() === '"' ? endOfString(text, index) : expected('a quoted key');
    if (!end) fail('truncated', 'The JSON ends inside this string');
    try {
      // V8 copies a slice this short, where a longer one would keep the whole text alive.
      const short = end - index < 15 ? text.slice(index + 1, end - 1) : undefined;
      const value = short === undefined || NEEDS_PARSING.test(short) ? JSON.parse(text.slice(index, end)) : short;
      index = end;
      return value;
    } catch {
      return fail('syntax', 'This JSON string has a bad escape or control character');
    }
  }

  function value(): Node {
    const first = peek();
    visit?.(path, index);
    if (first === '"') return string();
    if (first === '[' || first === '{') return container(first === '[' ? ']' : '}');
    const rest = text.slice(index);
    const word = /^(?:true|false|null)/.exec(rest)?.[0];
    const token = word ?? JSON_NUMBER.exec(rest)?.[0] ?? expected('a value');
    const node = word ? JSON.parse(word) : orBigint(readNumber(token, limits), unsafeAsBigint);
    index += token.length;
    return node;
  }

  function container(close: string): Node {
    if (path.length >= maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits);
    const out: Node[] | Record<string, Node> = close === ']' ? [] : {};
    index++;
    if (take(close)) return out;
    do {
      const step = Array.isArray(out) ? out.length : string();
      if (close === '}' && !take(':')) expected('a colon');
      path.push(step);
      if (Array.isArray(out)) out.push(value());
      else setOwn(out, step as string, value());
      path.pop();
    } while (take(','));
    if (!take(close)) expected(`a comma or ${close}`);
    return Array.isArray(out) ? trimmed(out) : out;
  }

  try {
    const root = value();
    return peek() === undefined ? root : expected('the end', 'trailing-text');
  } catch (error) {
    const place = positionAt(text, Math.min(index, text.trimEnd().length));
    throw error instanceof CodecError ? relocate(error, { path, ...place }) : error;
  }
}
