import { CodecError } from '../../../core/error.ts';
import { type Limits, limitError, maxNesting } from '../../../core/limits.ts';
import { isObject } from '../../../core/realm.ts';
import { Literal } from '../../../core/tree.ts';
import { byKey } from '../../../core/typed.ts';
import { checkNesting, parseJson } from '../../json/read.ts';

/** Parses the JSON of a schema or datum. An integer that a double would change is a bigint. */
export function parseExactly(text: string, limits: Limits): unknown {
  // A level of a value takes several levels of schema, and each of those up to three of JSON.
  const roomy = { ...limits, maxDepth: maxNesting(limits) * 3 };
  try {
    if (!/\d{16}/.test(text)) return JSON.parse(checkNesting(text, roomy));
  } catch {
    // Our own parser says where the syntax is wrong.
  }
  try {
    return withoutLiterals(parseJson(text, roomy));
  } catch (error) {
    const isDeep = error instanceof CodecError && error.reason.includes('maxDepth');
    throw isDeep ? limitError('Nesting', 'maxDepth', limits, { line: error.line, column: error.column }) : error;
  }
}

function withoutLiterals(node: unknown): unknown {
  if (node instanceof Literal) return node.value;
  // Such a number prints as it was written, but its exact value may have other digits.
  if (typeof node === 'number' && Math.abs(node) > 2 ** 53 && Math.abs(node) < 1e21) return BigInt(String(node));
  if (Array.isArray(node)) return node.map(withoutLiterals);
  if (!isObject(node)) return node;
  return Object.fromEntries(Object.entries(node).map(([key, item]) => [key, withoutLiterals(item)]));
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
