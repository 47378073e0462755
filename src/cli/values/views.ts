import { Encoder } from '../../core/encode/encoder.ts';
import { BARE } from '../../core/encode/pins.ts';
import { spellScalar } from '../../core/errors/describe.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { isObject, isPlainObject } from '../../core/model/objects.ts';
import { Literal } from '../../core/model/tree.ts';
import { spreadPin, Typed } from '../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';
import { Carried, digitsOf } from './number-spellings.ts';
import { readPayload } from './payload.ts';

/** A value from an exact reading, as a person would see it. */
export type View = { readonly type: string } & (
  | { readonly shape: 'scalar'; readonly text: string; readonly value: unknown }
  | { readonly shape: 'list' | 'map'; readonly children: readonly (readonly [step: string | number, value: unknown])[] }
);

/** Turns a pinned list or map into a list or `Map` of pins, which is written the same. */
export function spread(value: unknown, { registry }: Rules): unknown {
  if (!(value instanceof Typed) || (value.tag !== BARE && !registry.byTag.get(value.tag)?.isText)) return value;
  if (!(value.value instanceof Map)) return spreadPin(value);
  return new Map([...value.value].map(([key, item]) => [key, new Typed(value.tag, item)]));
}

/** Opens a value: its type, and its text or its children. */
export function viewOf(value: unknown, rules: Rules): View {
  if (value instanceof Typed) return viewOfPin(value, rules);
  if (value instanceof Literal) return { type: typeof value.value, shape: 'scalar', text: value.text, value };
  const adapter = adapterFor(value, rules);
  if (adapter?.isText) return { type: adapter.tag, shape: 'scalar', text: adapter.write(value) as string, value };
  if (value instanceof Map && adapter?.tag === 'js.Map') {
    const keys = [...value.keys()].map((key) => viewOf(key, rules));
    if (keys.every(({ shape }) => shape === 'scalar')) {
      const children = [...value.values()].map(
        (item, index) => [(keys[index] as { text: string }).text, item] as const,
      );
      return { type: adapter.tag, shape: 'map', children };
    }
  }
  if (adapter) return { ...viewOf(adapter.write(value), rules), type: adapter.tag };
  if (Array.isArray(value)) return { type: 'list', shape: 'list', children: [...value.entries()] };
  if (isPlainObject(value)) return { type: 'map', shape: 'map', children: Object.entries(value) };
  return { type: value === null ? 'null' : typeof value, shape: 'scalar', text: spellScalar(value), value };
}

function viewOfPin(pin: Typed, rules: Rules): View {
  const { tag, value } = pin;
  if (tag === ESCAPE) return viewOf(value, rules);
  const items = spread(pin, rules);
  if (items !== pin) {
    const view = viewOf(items, rules);
    return tag === BARE ? view : { ...view, type: `${view.shape === 'map' ? 'map[string]' : '[]'}${tag}` };
  }
  if (tag === BARE && value instanceof Literal) {
    const type = typeof value.value === 'bigint' ? 'number' : typeof value.value;
    const spelling = value instanceof Carried ? value.source : value.text;
    return { type, shape: 'scalar', text: digitsOf(spelling) ? spelling : spellScalar(value.value), value: pin };
  }
  if (tag === BARE) return { type: 'number', shape: 'scalar', text: spellScalar(value), value: pin };
  const adapter = rules.registry.byTag.get(tag);
  if (adapter?.isText && value !== null)
    return { type: tag, shape: 'scalar', text: adapter.write(value) as string, value };
  return {
    ...viewOf(adapter || value instanceof Literal ? value : (readPayload(value, rules) ?? [value])[0], rules),
    type: tag,
  };
}

/** The size of a list or map in words, such as `2 keys`. */
export function sizeOf({ shape, children: { length } }: View & { shape: 'list' | 'map' }): string {
  return `${length} ${shape === 'map' ? 'key' : 'item'}${length === 1 ? '' : 's'}`;
}

/** A value without tags: numbers as numbers where a double holds them, and every other scalar as its text. */
export function toPlain(value: unknown, rules: Rules): unknown {
  // Shared values are copied out, so let the encoder refuse a cycle, or a result past the limits.
  const native = { bytes: false, number: () => true, literal: () => true, box: () => true };
  new Encoder({ ...rules, references: false, native }).root(value);
  const plain = (item: unknown): unknown => {
    if (typeof item === 'string' || typeof item === 'boolean' || item == null) return item ?? null;
    const view = viewOf(item, rules);
    if (view.shape === 'scalar') return plainScalar(view.value, view.text);
    if (view.shape === 'list') return view.children.map(([, child]) => plain(child));
    const map = Object.fromEntries(view.children.map(([key, child]) => [key, plain(child)]));
    // The keys 1 and '1' of a Map have one text.
    if (Object.keys(map).length === view.children.length || !(item instanceof Map)) return map;
    return [...item].map((pair) => pair.map(plain));
  };
  return plain(value);
}

function plainScalar(given: unknown, text: string): unknown {
  // It has been spelt for the format that it goes to.
  if (given instanceof Typed && given.value instanceof Carried && typeof given.value.value !== 'bigint')
    return given.value;
  const value = given instanceof Typed || given instanceof Literal ? given.value : given;
  if (typeof value === 'number') return Number.isFinite(value) ? value : text;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : text;
  return isObject(value) ? text : (value ?? null);
}
