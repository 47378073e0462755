import type { BuiltinFormat } from '../../builtin-format.ts';
import { BARE } from '../../core/encode/pins.ts';
import { fail } from '../../core/errors/error.ts';
import { decodeTree } from '../../core/format/documents.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { Literal } from '../../core/model/tree.ts';
import { Typed } from '../../core/model/typed.ts';
import type { Rules } from '../../core/rules.ts';
import { ABSENT } from './replace-at-path.ts';
import { viewOf } from './views.ts';

/** The types that `--type` takes besides tags. */
export const UNTAGGED = ['string', 'number', 'boolean', 'null', 'json'];

/** The VALUE of `tmc set`, and the format in which it spells a list or map. */
interface ValueText {
  readonly text: string;
  readonly format: BuiltinFormat;
}

/** What YAML 1.1 takes for a boolean. */
const YAML_11_BOOLEAN = /^(?:yes|no|on|off)$/i;
/** The same, its dates and its grouped digits. Its base 60 is left out, since `22:22` is more often a pair of ports. */
const YAML_11_TYPES = [YAML_11_BOOLEAN, /^\d{4}-\d\d-\d\d(?:T[\d:.+-]+Z?)?$/, /^\d[\d_]*(?:\.[\d_]+)?$/];

const literalOf = (value: unknown): Literal | undefined =>
  value instanceof Typed && value.value instanceof Literal ? value.value : undefined;

/** A number or a boolean as it was typed, if the file's format reads that spelling as one: `3.10`, `0755`, `off`. */
function asTyped(type: string, text: string, { native }: Rules): Typed | undefined {
  if (!/^[\w.+-]+$/.test(text) || text === 'true' || text === 'false' || text === String(Number(text)))
    return undefined;
  const digits = text.replaceAll('_', '');
  const numbers = /^[-+]?\d{16,}$/.test(digits)
    ? []
    : [Number(digits), ...(/^[-+]?0[0-7]+$/.test(digits) ? [Number.parseInt(digits, 8)] : [])];
  const values = type === 'boolean' ? [true, false] : type === 'number' ? numbers.filter(Number.isFinite) : [];
  // If both booleans fit, the format has checked only the spelling, and the value is unknown.
  const fitting = values.filter((value) => native?.literal?.(text, value));
  return fitting.length && !(type === 'boolean' && fitting.length > 1)
    ? new Typed(BARE, new Literal(text, fitting[0] as number))
    : undefined;
}

/** Reads VALUE as a type: a tag, an untagged type, or `list` or `map`. */
export function readAs(type: string, { text, format }: ValueText, rules: Rules): unknown {
  const json = (): unknown => format.read(text, rules);
  if (type === 'string') return text;
  const typed = asTyped(type, text, rules);
  if (typed) return typed;
  if (UNTAGGED.includes(type) || type === 'list' || type === 'map') {
    const value = decodeTree(json(), rules);
    const found = viewOf(value, rules);
    const fits = type === 'json' || (type === 'list' || type === 'map' ? found.form : found.type) === type;
    return fits ? value : fail('invalid-payload', `found a ${found.type}`);
  }
  const adapter = rules.registry.byTag.get(type);
  const isData = adapter ? !adapter.isText : /^[[{]/.test(text);
  const read = (payload: unknown): unknown => decodeTree(rules.keys.box(type, payload), rules);
  try {
    return read(isData ? json() : text);
  } catch (error) {
    if (isData || !/^[[{]|^null$/.test(text)) throw error;
    return read(json());
  }
}

/**
 * Reads VALUE as the type of what it replaces, or with `isNew` of its neighbour. With nothing to go by, it is JSON if it
 * can be, else a string.
 */
export function readLike(old: unknown, given: ValueText, rules: Rules, isNew = false): unknown {
  const { text } = given;
  if (old === ABSENT || old === null || old === undefined) {
    try {
      const value = readAs('json', given, rules);
      // `1.10` stays text, since as a number it would print as `1.1`.
      const number = literalOf(value)?.value ?? value;
      return typeof number === 'number' && String(number) !== text ? text : value;
    } catch (error) {
      if (/^[[{]/.test(text)) throw error;
      return text;
    }
  }
  const view = viewOf(old, rules);
  // YAML 1.1 reads an unquoted `on` or `1_000` as no string. A like value in its place keeps that type.
  const word = literalOf(old)?.value;
  if (typeof word === 'string') {
    const isBoolean = YAML_11_BOOLEAN.test(word);
    if (isBoolean && (text === 'true' || text === 'false')) return text === 'true';
    const isAlike = !isNew && YAML_11_TYPES.some((pattern) => pattern.test(word) && pattern.test(text));
    if (isAlike && rules.native?.literal?.(text, text)) return new Typed(BARE, new Literal(text, text));
  }
  if (view.form === 'scalar') return readAs(view.type, given, rules);
  // A typed list or map takes its items as texts; any other Map is given as an object too.
  const types = new Set(view.children.map(([, child]) => viewOf(child, rules).type));
  const [tag = ''] = old instanceof Typed ? [old.tag] : types.size === 1 && !isPlainObject(old) ? types : [];
  const isTyped = rules.registry.byTag.get(tag)?.isText && !(old instanceof Set);
  return readAs(isTyped ? tag : view.type, given, rules);
}
