import { isObject, isPlainObject } from '../model/objects.ts';

/** The keys and indexes that lead from the root to a value. */
export type Path = readonly (string | number)[];

/** Spells one UTF-16 code unit as JSON and YAML escape it. */
export function escapeUnit(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Escapes what a terminal or a log would act on: controls, line separators and direction overrides. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu, escapeUnit);
}

/** Shortens text for a message, and makes it printable. */
export function clip(text: string, length = 60): string {
  return printable(text.length > length ? `${text.slice(0, length)}…` : text);
}

/** Quotes users' text for a message. */
export function quote(text: string): string {
  return `"${clip(text)}"`;
}

/** `String(value)`, but with the sign of -0. */
export const spellScalar = (value: unknown): string => (Object.is(value, -0) ? '-0' : String(value));

/** Names a value for a message, without its contents. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'number' || typeof value === 'boolean' || value == null) return spellScalar(value);
  if (!isObject(value)) return `a ${typeof value}`;
  const name = Object.getPrototypeOf(value)?.constructor?.name ?? 'Object';
  if (name === 'Object' && !isPlainObject(value)) return 'an object with a prototype of its own';
  return name === 'Object' ? 'a map' : name === 'Array' ? 'a list' : `an instance of ${clip(name || 'a class')}`;
}

/** Spells a path as code would, such as `lines[1].sku`. The middle of a very long one is left out. */
export function formatPath(path: Path): string {
  const steps = path.map((step, index) => {
    if (typeof step === 'number') return `[${step}]`;
    return /^[\p{L}_$][\p{L}\d_$-]{0,59}$/u.test(step) ? (index ? '.' : '') + step : `[${quote(step)}]`;
  });
  if (steps.length > 16) steps.splice(8, steps.length - 16, '…');
  return steps.join('') || 'the root';
}
