import type { BuiltinFormat } from '../builtin-format.ts';
import type { Conversion } from '../core/adapters/adapter.ts';
import { hasBuiltin } from '../core/adapters/adapter-registry.ts';
import { spellScalar } from '../core/errors/describe.ts';
import { isJsonSafeNumber } from '../core/model/numbers.ts';
import { Literal, type Node } from '../core/model/tree.ts';
import { adapterFor, type Rules } from '../core/rules.ts';
import { NOT_FINITE, NUMBER } from './spellings/numbers.ts';

// Single values under a shape, as a format's other users write them.

/** The codec and format that a shape is applied for. Without a format, the tree is JSON-safe. */
export interface Target {
  readonly rules: Rules;
  readonly format: Pick<BuiltinFormat, 'shapes' | 'untyped' | 'rows'> | undefined;
  /** Whether a shape's tag counts as a written one under `exact`, and so gives a pin. */
  readonly pins?: boolean | undefined;
}

/** Whether a type is one that needs no tag. */
export const isPlainType = (type: string): boolean => type === 'string' || type === 'number' || type === 'boolean';
/** Whether a tag is one of the integers. */
export const isIntegerTag = (tag: string): boolean => /^(?:u?int\d*|\*big\.Int)$/.test(tag);
/** Whether a tag is one of the floats. */
export const isFloatTag = (tag: string): boolean => tag === 'float64' || tag === 'float32';

/** The node for a text adapter's text: bare digits, the format's own exact type, or the text. */
export function toUntagged(tag: string, text: string, { rules, format }: Target): Node {
  const { native, registry } = rules;
  const isInteger = isIntegerTag(tag);
  if (format?.untyped) return text;
  if (!(isInteger || isFloatTag(tag)) || !hasBuiltin(registry, tag))
    return format?.shapes?.toNative?.(tag, text, rules) ?? text;
  const value = Number(text.replace('Inf', 'Infinity'));
  if (!isInteger) {
    if (isJsonSafeNumber(value)) return format?.shapes?.toNative?.(tag, text, rules) ?? value;
    return native?.number?.(value) ? value : text;
  }
  if (Number.isSafeInteger(value)) return value;
  const big = BigInt(text);
  if (native?.number?.(big)) return big;
  return native?.literal?.(text, value) ? new Literal(text, big) : text;
}

/** An adapter's text for a number that would take another tag or none, if that gives the same number back. */
export function textFor(adapter: Conversion, value: unknown): string | undefined {
  try {
    const text = adapter.accepts(value) ? (adapter.write(value) as string) : undefined;
    return text !== undefined && Object.is(adapter.read(text), value) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** The value of an adapter's text, if that would be written with another tag or none: 8080 for `uint16`. */
export function unpinned(
  adapter: Conversion,
  text: string,
  rules: Rules,
): { value: unknown; adapter: Conversion | undefined } | undefined {
  if (!/^(?:u?int|float|complex|\*big\.Int)/.test(adapter.tag)) return undefined;
  try {
    const value = adapter.read(text);
    const natural = adapterFor(value, rules);
    return natural === adapter ? undefined : { value, adapter: natural };
  } catch {
    // The walk says what is wrong with it.
    return undefined;
  }
}

const TRUE = /^(?:yes|on|y)$/i;
const FALSE = /^(?:no|off|n)$/i;
/** The same where every value is text, as in a table. */
const TRUE_TEXT = /^\s*(?:true|yes|on|[yt1])\s*$/i;
const FALSE_TEXT = /^\s*(?:false|no|off|[nf0])\s*$/i;

/** A node as `string`, `number` or `boolean`, if it is one. `isText` says that its source has no types. */
export function asPlain(type: string, node: unknown, isText: boolean): Node | undefined {
  const value = node instanceof Literal ? node.value : node;
  if (typeof value === 'object') return undefined;
  if (type === 'string') return node instanceof Literal ? node.text : spellScalar(value);
  if (typeof value === type) return node as Node;
  if (typeof value !== 'string') return undefined;
  if (type === 'boolean') {
    if (isText) return TRUE_TEXT.test(value) ? true : FALSE_TEXT.test(value) ? false : undefined;
    // Quoted, `true` is text where a format has types; the other words are text to YAML 1.2 even with no quotes.
    return TRUE.test(value) ? true : FALSE.test(value) ? false : undefined;
  }
  const text = value.trim();
  if (!isText) return undefined;
  if (!NUMBER.test(text)) return NOT_FINITE.test(text) ? Number(text.replace(/i.*/i, 'Infinity')) : undefined;
  const number = Number(text);
  if (!Number.isFinite(number)) return undefined;
  // A double keeps any 15 digits. A longer number keeps its spelling, so that a conversion can tell what it would lose.
  if (text.length <= 15 || spellScalar(number) === text) return number;
  return /^[-+]?\d+$/.test(text) && !Number.isSafeInteger(number) ? undefined : new Literal(text, number);
}
