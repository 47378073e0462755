import { Encoder } from '../../core/encode/encoder.ts';
import { BARE } from '../../core/encode/pins.ts';
import { spellScalar } from '../../core/errors/describe.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { isObject, isPlainObject } from '../../core/model/objects.ts';
import { Literal } from '../../core/model/tree.ts';
import { spreadPin, Typed } from '../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';
import { digitsOf, Respelt } from './number-spellings.ts';
import { readPayload } from './payload.ts';

/** A value that was read with `exact`, as a person sees it: a type, and a text or children. */
export type View = { readonly type: string } & (
  | { readonly form: 'scalar'; readonly text: string; readonly value: unknown }
  | { readonly form: 'list' | 'map'; readonly children: readonly (readonly [step: string | number, value: unknown])[] }
);

/** Moves a pin from a list or map to its items: `typed('int', [1, 2])` becomes two pins, which are written the same. */
export function spread(value: unknown, { registry }: Rules): unknown {
  if (!(value instanceof Typed) || (value.tag !== BARE && !registry.byTag.get(value.tag)?.isText)) return value;
  if (!(value.value instanceof Map)) return spreadPin(value);
  return new Map([...value.value].map(([key, item]) => [key, new Typed(value.tag, item)]));
}

/** Opens a value: its type, and its text or its children. */
export function viewOf(value: unknown, rules: Rules): View {
  if (value instanceof Typed) return viewOfPin(value, rules);
  if (value instanceof Literal) return { type: typeof value.value, form: 'scalar', text: value.text, value };
  const adapter = adapterFor(value, rules);
  if (adapter?.isText) return { type: adapter.tag, form: 'scalar', text: adapter.write(value) as string, value };
  if (value instanceof Map && adapter?.tag === 'js.Map') {
    const keys = [...value.keys()].map((key) => viewOf(key, rules));
    if (keys.every(({ form }) => form === 'scalar')) {
      const children = [...value.values()].map(
        (item, index) => [(keys[index] as { text: string }).text, item] as const,
      );
      return { type: adapter.tag, form: 'map', children };
    }
  }
  if (adapter) return { ...viewOf(adapter.write(value), rules), type: adapter.tag };
  if (Array.isArray(value)) return { type: 'list', form: 'list', children: [...value.entries()] };
  if (isPlainObject(value)) return { type: 'map', form: 'map', children: Object.entries(value) };
  return { type: value === null ? 'null' : typeof value, form: 'scalar', text: spellScalar(value), value };
}

function viewOfPin(pin: Typed, rules: Rules): View {
  const { tag, value } = pin;
  if (tag === ESCAPE) return viewOf(value, rules);
  const items = spread(pin, rules);
  if (items !== pin) {
    const view = viewOf(items, rules);
    return tag === BARE ? view : { ...view, type: `${view.form === 'map' ? 'map[string]' : '[]'}${tag}` };
  }
  if (tag === BARE && value instanceof Literal) {
    const type = typeof value.value === 'bigint' ? 'number' : typeof value.value;
    const spelling = value instanceof Respelt ? value.source : value.text;
    return { type, form: 'scalar', text: digitsOf(spelling) ? spelling : spellScalar(value.value), value: pin };
  }
  if (tag === BARE) return { type: 'number', form: 'scalar', text: spellScalar(value), value: pin };
  const adapter = rules.registry.byTag.get(tag);
  if (adapter?.isText && value !== null)
    return { type: tag, form: 'scalar', text: adapter.write(value) as string, value };
  return {
    ...viewOf(adapter || value instanceof Literal ? value : (readPayload(value, rules) ?? [value])[0], rules),
    type: tag,
  };
}

/** The size of a list or map in words, such as `2 keys`. */
export function sizeOf({ form, children: { length } }: View & { form: 'list' | 'map' }): string {
  return `${length} ${form === 'map' ? 'key' : 'item'}${length === 1 ? '' : 's'}`;
}

/** A value without tags: numbers as numbers where a double holds them, and every other scalar as its text. */
export function toPlain(value: unknown, rules: Rules): unknown {
  // Shared values are copied out, so let the encoder refuse a cycle, or a result past the limits.
  const native = { bytes: false, number: () => true, literal: () => true, box: () => true };
  new Encoder({ ...rules, references: false, native }).root(value);
  const plain = (item: unknown): unknown => {
    if (typeof item === 'string' || typeof item === 'boolean' || item == null) return item ?? null;
    const view = viewOf(item, rules);
    if (view.form === 'scalar') return plainScalar(view.value, view.text);
    if (view.form === 'list') return view.children.map(([, child]) => plain(child));
    const map = Object.fromEntries(view.children.map(([key, child]) => [key, plain(child)]));
    // The keys 1 and '1' of a Map have one text.
    if (Object.keys(map).length === view.children.length || !(item instanceof Map)) return map;
    return [...item].map((pair) => pair.map(plain));
  };
  return plain(value);
}

function plainScalar(given: unknown, text: string): unknown {
  // The number is already spelt for the output's format, so it keeps that spelling.
  if (given instanceof Typed && given.value instanceof Respelt && typeof given.value.value !== 'bigint')
    return given.value;
  const value = given instanceof Typed || given instanceof Literal ? given.value : given;
  if (typeof value === 'number') return Number.isFinite(value) ? value : text;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : text;
  return isObject(value) ? text : (value ?? null);
}
