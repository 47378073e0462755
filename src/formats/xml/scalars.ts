import { spellScalar } from '../../core/errors/describe.ts';
import { checkDigits, DEFAULT_LIMITS, type Limits } from '../../core/limits/limits.ts';
import { isWholeNumber } from '../../core/model/numbers.ts';
import { Literal, type Node } from '../../core/model/tree.ts';
import type { OwnNative } from '../../core/rules.ts';

const INTEGER = /^[-+]?\d+$/;
const FLOAT = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const FLOAT_WORDS = new Map(Object.entries({ NaN: NaN, '+Inf': Infinity, '-Inf': -Infinity }));

/** Go puts the text of an element on a line of its own. */
const PADDED = /^\n.*\n[ \t]*$/s;

/** Whether a text must say `xml:space="preserve"`, so that its white space is not taken for layout. */
export const isPadded = (text: string): boolean => PADDED.test(text);

/** A text without the line breaks and indentation that Go puts around it. */
export function withoutPadding(text: string): string {
  return isPadded(text) ? text.slice(0, text.lastIndexOf('\n')).replace(/^\n[ \t]*/, '') : text;
}

function readInteger(text: string, limits: Limits): Node | undefined {
  if (!INTEGER.test(text)) return undefined;
  const value = Number(checkDigits(text, limits));
  if (!Number.isSafeInteger(value)) return new Literal(text, BigInt(text));
  return String(value) === text ? value : new Literal(text, value || 0);
}

function readFloat(text: string): Node | undefined {
  if (!FLOAT.test(text)) return FLOAT_WORDS.get(text);
  return String(Number(text)) === text ? Number(text) : new Literal(text, Number(text));
}

/** How each `type` but `string` is read. A text that is not valid gives `undefined`. The booleans are Go's. */
export const READERS: Readonly<Record<string, (text: string, limits: Limits) => Node | undefined>> = {
  int: readInteger,
  uint: (text, limits) => (text[0] === '-' ? undefined : readInteger(text, limits)),
  float: readFloat,
  bool: (text) =>
    /^(?:[1tT]|true|True|TRUE)$/.test(text) || (/^(?:[0fF]|false|False|FALSE)$/.test(text) ? false : undefined),
  null: (text) => (text ? undefined : null),
};

/** The `type` and the text of a value that is no list or map. */
export function spell(node: Node): [type: string, text: string] {
  if (node === null) return ['null', ''];
  if (typeof node === 'string') return ['string', node];
  if (typeof node === 'boolean') return ['bool', String(node)];
  const value = node instanceof Literal ? node.value : node;
  const text = spellScalar(node);
  const isInteger = typeof value === 'bigint' || (isWholeNumber(value) && INTEGER.test(text));
  return [isInteger ? 'int' : 'float', text];
}

/** What XML holds beyond JSON: `-0`, and integers of any size. */
export const xmlNative: OwnNative = {
  number: (value) => (typeof value === 'bigint' ? !Number.isSafeInteger(Number(value)) : Number.isFinite(value)),
  literal(text, value) {
    const again = readInteger(text, DEFAULT_LIMITS) ?? readFloat(text);
    return FLOAT.test(text) && Object.is(again instanceof Literal ? again.value : again, value);
  },
};
