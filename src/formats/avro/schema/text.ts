import { CodecError } from '../../../core/errors/error.ts';
import { type Limits, limitError, maxNesting } from '../../../core/limits/limits.ts';
import { isObject, toObject } from '../../../core/model/objects.ts';
import { Literal } from '../../../core/model/tree.ts';
import { byKey } from '../../../core/model/typed.ts';
import { checkNesting, endOfString, parseJson } from '../../json/read.ts';

/** Raises `maxDepth` for JSON: a level of a value takes several levels of schema, each up to three of JSON. */
const withRoom = (limits: Limits): Limits => ({ ...limits, maxDepth: maxNesting(limits) * 3 });

/** Replaces the comments that Java takes in a schema by spaces, so that lines and columns stay. */
export function withoutComments(text: string): string {
  if (!text.includes('/')) return text;
  let result = '';
  let copied = 0;
  for (let index = 0; index < text.length; index++) {
    const next = text[index] === '/' ? text[index + 1] : undefined;
    if (text[index] === '"') index = (endOfString(text, index) || text.length) - 1;
    else if (next === '/' || next === '*') {
      const mark = next === '*' ? /\*\//g : /(?=[\r\n])|$/g;
      mark.lastIndex = index + 2;
      if (!mark.test(text)) break;
      result += text.slice(copied, index) + text.slice(index, mark.lastIndex).replace(/[^\r\n]+/g, blank);
      copied = mark.lastIndex;
      index = copied - 1;
    }
  }
  return result + text.slice(copied);
}

const blank = ({ length }: string): string => ' '.repeat(length);

/** Parses the JSON of a schema, which may have comments. An integer that a double would change is a bigint. */
export function parseExactly(text: string, limits: Limits): unknown {
  return parseDatum(withoutComments(text), limits);
}

/** The same for JSON that has no comments. */
export function parseDatum(text: string, limits: Limits): unknown {
  const roomy = withRoom(limits);
  try {
    if (!/\d{16}/.test(text)) return JSON.parse(checkNesting(text, { limits: roomy }));
  } catch {
    // Our own parser says where the syntax is wrong.
  }
  try {
    return withoutLiterals(parseJson(text, roomy));
  } catch (error) {
    const isDeep = error instanceof CodecError && error.limit === 'maxDepth';
    throw isDeep ? limitError('Nesting', 'maxDepth', limits, { line: error.line, column: error.column }) : error;
  }
}

/**
 * The keys of each object in the order of the text, which an object forgets where they look like integers. It is empty
 * if none does. `root` is what `parseDatum` made of the text.
 */
export function keyOrders(text: string, root: unknown, limits: Limits): Map<unknown, Set<string>> {
  const orders = new Map<unknown, Set<string>>();
  if (!/"(\d|\\u003\d){1,10}"\s*:/.test(text)) return orders;
  const parents = [root];
  parseJson(text, withRoom(limits), (path) => {
    const step = path.at(-1);
    if (step === undefined) return;
    const parent = parents[path.length - 1];
    // Where a key occurs twice, the parts of its first value are not in the root.
    const isKept = isObject(parent) && Object.hasOwn(parent, step);
    parents[path.length] = isKept ? (parent as Record<string, unknown>)[step] : undefined;
    if (isKept && typeof step === 'string') orders.set(parent, (orders.get(parent) ?? new Set()).add(step));
  });
  return orders;
}

function withoutLiterals(node: unknown): unknown {
  if (node instanceof Literal) return node.value;
  // A large integer such as 1152921504606847000 may print as it was written, though the double has another value.
  if (typeof node === 'number' && Math.abs(node) >= 2 ** 53 && Math.abs(node) < 1e21) return BigInt(String(node));
  if (Array.isArray(node)) return node.map(withoutLiterals);
  if (!isObject(node)) return node;
  return toObject(Object.entries(node).map(([key, item]) => [key, withoutLiterals(item)]));
}

/** Prints the JSON of a schema or datum, with bigints, `-0`, and the numbers that JSON lacks as Java spells them. */
export function printExactly(node: unknown, sorts = false, indent = 0, margin = '\n'): string {
  if (typeof node === 'bigint') return String(node);
  if (Object.is(node, -0)) return '-0.0';
  if (typeof node === 'number' && !Number.isFinite(node)) return `"${node}"`;
  if (!isObject(node)) return JSON.stringify(node) ?? 'null';
  const inner = indent ? margin + ' '.repeat(indent) : '';
  const print = (item: unknown): string => printExactly(item, sorts, indent, inner);
  const join = (parts: string[]): string => (parts.length ? inner + parts.join(`,${inner}`) + (inner && margin) : '');
  if (Array.isArray(node)) return `[${join(Array.from(node, print))}]`;
  const entries = (node instanceof Map ? [...node] : Object.entries(node)).filter(([, item]) => item !== undefined);
  if (sorts) entries.sort(byKey);
  return `{${join(entries.map(([key, item]) => `${JSON.stringify(key)}:${inner && ' '}${print(item)}`))}}`;
}
