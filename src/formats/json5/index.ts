import type { BuiltinFormat } from '../../builtin-format.ts';
import type { Place } from '../../core/format/syntax.ts';
import { Budget } from '../../core/limits/budget.ts';
import { DEFAULT_LIMITS } from '../../core/limits/limits.ts';
import { staysBigint } from '../../core/model/numbers.ts';
import { Literal, type Node } from '../../core/model/tree.ts';
import type { OwnSyntax } from '../../edit/work.ts';
import { jsonSyntax } from '../json/syntax.ts';
import { writeJson } from '../json/write.ts';
import { parseJson5, toNumber } from './parse.ts';

/** `writeJson` prints a `Literal` as it is, and JSON5 has words for the numbers that JSON lacks. */
function spellNonFinite(node: Node): Node {
  if (typeof node === 'number') return Number.isFinite(node) ? node : new Literal(String(node), node);
  if (typeof node !== 'object' || node === null || node instanceof Literal) return node;
  if (Array.isArray(node)) return node.map(spellNonFinite);
  return Object.fromEntries(Object.entries(node).map(([key, item]) => [key, spellNonFinite(item)]));
}

function scalar(node: Node, place: Place): string {
  const { like = '"', isKey } = place;
  if (isKey && !/^["']/.test(like) && /^[a-zA-Z_$][\w$]*$/.test(node as string)) return node as string;
  const text = jsonSyntax.scalar(spellNonFinite(node), place);
  if (like[0] !== "'" || text[0] !== '"') return text;
  return `'${text.slice(1, -1).replace(/\\.|'/g, (token) => (token === '\\"' ? '"' : token === "'" ? "\\'" : token))}'`;
}

const syntax: OwnSyntax = {
  comment: jsonSyntax.comment,
  followsKeys: true,
  outline: (text, { limits }) => parseJson5(text, { limits, budget: new Budget(limits) }, true).root,
  scalar,
};

/** JSON5, for files. A whole new file is written as JSON, which every JSON5 reader takes. */
export const json5Format: BuiltinFormat<string> = {
  name: 'json5',
  mediaTypes: ['application/json5'],
  extensions: ['.json5'],
  read: (text, rules) => parseJson5(text, rules).tree,
  write: (tree, { indent }) => writeJson(spellNonFinite(tree), indent),
  native: {
    number: (value) => typeof value === 'number' || staysBigint(value),
    hasBareFloats: true,
    literal: (text) => toNumber(text, { limits: { ...DEFAULT_LIMITS, maxDigits: Infinity } }) !== undefined,
  },
  syntax,
};
