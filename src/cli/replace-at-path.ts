import { type Path, quote } from '../core/describe.ts';
import { fail } from '../core/error.ts';
import { ESCAPE } from '../core/keys.ts';
import { BARE } from '../core/pins.ts';
import { isPlainObject, setOwn } from '../core/realm.ts';
import { adapterFor, type Rules } from '../core/rules.ts';
import { Typed } from '../core/typed.ts';
import { EVERY, indexOf, type Step } from './path.ts';
import { spread, viewOf } from './views.ts';

/** The old value of a key or item that is not there yet. */
export const ABSENT: unique symbol = Symbol('absent');

/** Replaces the values at a path. Collections change in place, so that references to them hold. */
export class Setter {
  /** How many values it has replaced. */
  count = 0;
  readonly #steps: readonly Step[];
  readonly #rules: Rules;
  readonly #replace: (old: unknown, path: Path) => unknown;
  /** A path with a wildcard changes only what is there. */
  readonly #creates: boolean;

  constructor(steps: readonly Step[], rules: Rules, replace: (old: unknown, path: Path) => unknown) {
    this.#steps = steps;
    this.#rules = rules;
    this.#replace = replace;
    this.#creates = !steps.includes(EVERY);
  }

  /** Gives the value to put at `path`, which is a start of the whole path. */
  set(given: unknown, path: Path): unknown {
    const rules = this.#rules;
    const step = this.#steps[path.length];
    if (given instanceof Typed && given.tag === ESCAPE) return new Typed(ESCAPE, this.set(given.value, path));
    if (step === undefined) {
      this.count++;
      return this.#replace(given, path);
    }
    const value = spread(given, rules);
    const tag = value === given ? undefined : (given as Typed).tag;
    if (Array.isArray(value) || value instanceof Map || isPlainObject(value)) {
      const { count } = this;
      if (Array.isArray(value)) this.#list(value, step, path, tag);
      else this.#map(value, step, path, tag);
      return this.count === count ? given : value;
    }
    if (value instanceof Typed && value.tag !== BARE && !rules.registry.byTag.has(value.tag)) {
      return new Typed(value.tag, this.set(value.value, path));
    }
    const adapter = value === ABSENT ? undefined : adapterFor(value, rules);
    if (adapter && !adapter.isText) return adapter.read(this.set(adapter.write(value), path));
    if (!this.#creates) return value;
    if (value === ABSENT || value === null) return this.set(typeof step === 'number' ? [] : {}, path);
    return fail('invalid-value', `Cannot set a key inside a value of the type ${viewOf(value, rules).type}`, { path });
  }

  #list(list: unknown[], step: Step, path: Path, tag: string | undefined): void {
    for (const index of step === EVERY ? list.keys() : [indexOf(step, list.length) ?? -1]) {
      if (index in list) list[index] = this.set(list[index], [...path, index]);
      else if (!this.#creates) return;
      else if (index === list.length) list.push(this.set(this.#model(list, path, tag), [...path, index]));
      else fail('not-found', `This list has ${list.length} items, and none at ${quote(String(step))}`, { path });
    }
  }

  #map(map: Map<unknown, unknown> | Record<string, unknown>, step: Step, path: Path, tag: string | undefined): void {
    const nameOf = (key: unknown): string => (viewOf(key, this.#rules) as { text?: string }).text ?? '';
    const entries = map instanceof Map ? [...map] : Object.entries(map);
    const found = entries.filter(([key]) => step === EVERY || nameOf(key) === String(step));
    if (!found.length && this.#creates) {
      found.push([String(step), map instanceof Map ? this.#model([...map.values()], path, tag) : ABSENT]);
    }
    for (const [key, old] of found) {
      const item = this.set(old, [...path, nameOf(key)]);
      if (map instanceof Map) map.set(key, item);
      else setOwn(map, key as string, item);
    }
  }

  /** A new item takes the tag of its collection, or else the type that its neighbours share. */
  #model(items: readonly unknown[], path: Path, tag: string | undefined): unknown {
    if (path.length + 1 < this.#steps.length) return ABSENT;
    if (tag) return new Typed(tag, null);
    const views = items.map((item) => viewOf(item, this.#rules));
    const agree = views.length && views.every(({ shape, type }) => shape === 'scalar' && type === views[0]?.type);
    return agree ? items[0] : ABSENT;
  }
}
