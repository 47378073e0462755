import { isListOrMap, MAP, READ_TAGS } from '../../core/encode/nested-maps.ts';
import { BARE } from '../../core/encode/pins.ts';
import { type Path, quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { ESCAPE } from '../../core/model/keys.ts';
import { isPlainObject, setOwn } from '../../core/model/objects.ts';
import { Typed } from '../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';
import { type Replacement, replaceItems } from '../../edit/plan/list-tracker.ts';
import { type Choice, Finder } from '../../query/find.ts';
import { indexOf, keysAt, type Step } from '../../query/steps.ts';
import { changePayload } from './payload.ts';
import { relink } from './relink.ts';
import { lensOf } from './select.ts';
import { spread, viewOf } from './views.ts';

/** Stands for no value: where a new key is to go, and in place of one that is removed. */
export const ABSENT: unique symbol = Symbol('absent');

type Collection = unknown[] | Map<unknown, unknown> | Record<string, unknown>;

/** What a command does at the places that a path finds. */
export interface Action {
  /** Whether missing keys are made. */
  readonly creates: boolean;
  /** With `isNew`, `old` is at most an example of the type that the place should get. */
  replace(old: unknown, path: Path, isNew: boolean): unknown;
  /** Called when a key is made, with the keys beside it. */
  added?(name: string, others: readonly string[]): void;
}

/** The text tag under which a value was read, if it is a nested collection. */
function leafTagOf(value: unknown, { registry }: Rules): string | undefined {
  if (value instanceof Typed) {
    const isNested = isListOrMap(value.value) && [...value.value.values()].some(isListOrMap);
    return isNested && registry.byTag.get(value.tag)?.isText ? value.tag : undefined;
  }
  const tag = READ_TAGS.get(value as object);
  return tag === MAP ? undefined : tag;
}

/** Replaces the values at a path. Lists and maps are changed in place, so that references to them hold. */
export class Setter {
  /** How many values it has replaced. */
  count = 0;
  readonly #finder: Finder<unknown>;
  readonly #rules: Rules;
  readonly #action: Action;
  /** The objects that had to be built anew from their changed data. */
  readonly #rebuilt = new Map<unknown, unknown>();
  /** The text tag of the nested collection that the walk is inside. */
  #leafTag: string | undefined;

  constructor(steps: readonly Step[], rules: Rules, action: Action) {
    this.#finder = new Finder(steps, lensOf(rules));
    this.#rules = rules;
    this.#action = action;
  }

  /** Gives the changed value. */
  root(value: unknown): unknown {
    const next = this.#set(value, 0, []);
    return this.#rebuilt.size ? relink(next, this.#rebuilt, this.#rules) : next;
  }

  /**
   * Whether a missing key may be made at this step. It may not in a path with `*`, nor before a selector such as
   * `[id=1]`.
   */
  #creates(at: number): boolean {
    const { steps } = this.#finder;
    const isLastAppend = at === steps.length - 1 && steps[at]?.kind === 'append';
    const isOpen = steps.some(
      ({ kind }, index) => (kind === 'every' && !isLastAppend) || (kind === 'where' && index >= at),
    );
    return this.#action.creates && !isOpen;
  }

  #set(given: unknown, at: number, path: Path, isNew = false): unknown {
    const outer = this.#leafTag;
    this.#leafTag ??= leafTagOf(given, this.#rules);
    const next = this.#change(given, at, path, isNew);
    this.#leafTag = outer;
    return next;
  }

  #change(given: unknown, at: number, path: Path, isNew: boolean): unknown {
    const rules = this.#rules;
    const step = this.#finder.steps[at];
    if (given instanceof Typed && given.tag === ESCAPE) {
      const inner = this.#set(given.value, at, path, isNew);
      return inner === ABSENT ? inner : new Typed(ESCAPE, inner);
    }
    if (step === undefined) {
      this.count++;
      // In a nested collection, a list or Map is replaced by one with leaves of the same type.
      const old = this.#leafTag && isListOrMap(given) ? new Typed(this.#leafTag, given) : given;
      return this.#action.replace(old, path, isNew);
    }
    const { count } = this;
    const value = spread(given, rules);
    const isMap = value instanceof Map && viewOf(value, rules).form === 'map';
    if (Array.isArray(value) || isPlainObject(value) || isMap) {
      const tag = value === given ? undefined : (given as Typed).tag;
      this.#collection(value, at, path, tag);
      const isEmptied = tag !== undefined && !(value instanceof Map ? value.size : value.length);
      return this.count === count ? given : isEmptied ? new Typed(tag, value) : value;
    }
    if (value instanceof Typed && value.tag !== BARE && !rules.registry.byTag.has(value.tag)) {
      const payload = changePayload(value.value, rules, (data) => this.#set(data, at, path));
      return new Typed(value.tag, payload);
    }
    const adapter = value === ABSENT ? undefined : adapterFor(value, rules);
    if (adapter && !adapter.isText) {
      const data = this.#set(adapter.write(value), at, path);
      if (this.count === count) return value;
      this.#rebuilt.set(value, adapter.read(data));
      return this.#rebuilt.get(value);
    }
    if (!this.#creates(at)) return value;
    if (value === ABSENT || value === null) return this.#set(step.kind === 'key' ? {} : [], at, path);
    return fail('invalid-value', `Cannot set a key inside a value of the type ${viewOf(value, rules).type}`, { path });
  }

  #collection(value: Collection, at: number, path: Path, tag: string | undefined): void {
    const chosen = this.#finder.choose(value, at, path);
    const isNew = !chosen.length && this.#creates(at);
    if (isNew) chosen.push(this.#newPlace(value, at, path, tag));
    const items = new Map(chosen.map(([step, child, next]) => [step, this.#set(child, next, [...path, step], isNew)]));
    if (Array.isArray(value)) {
      const next: Replacement[] = Array.from(value, (item, from) => ({
        from,
        value: items.has(from) ? items.get(from) : item,
      }));
      if (items.has(value.length)) next.push({ value: items.get(value.length), isInserted: true });
      replaceItems(
        value,
        next.filter((item) => item.value !== ABSENT),
      );
    } else if (value instanceof Map) {
      const keys = new Map([...value.keys()].map((key) => [(viewOf(key, this.#rules) as { text: string }).text, key]));
      for (const [name, item] of items) {
        const key = keys.has(name as string) ? keys.get(name as string) : name;
        if (item === ABSENT) value.delete(key);
        else value.set(key, item);
      }
    } else {
      for (const [name, item] of items) {
        if (item === ABSENT) delete value[name];
        else setOwn(value, name as string, item);
      }
    }
  }

  #newPlace(value: Collection, at: number, path: Path, tag: string | undefined): Choice<unknown> {
    const { steps } = this.#finder;
    const step = steps[at] as Step;
    if (Array.isArray(value)) {
      if (indexOf(step, value.length) === value.length)
        return [value.length, this.#typeExample(value, at + 1, tag), at + 1];
      const wanted = quote(keysAt(steps, at)[0]?.[0] ?? '');
      return fail('not-found', `This list has ${value.length} items, and none at ${wanted}`, { path });
    }
    const { keys } = this.#rules;
    const readings = keysAt(steps, at);
    const [nested = fail('invalid-value', ['Cannot append to a map', 'name the new key'], { path })] = readings;
    const others = (lensOf(this.#rules).open(value)?.children ?? []).map(([name]) => String(name));
    // Beside `editor.fontSize`, the path `editor.tabSize` is one key too.
    const isFlat = others.some((name) => name.startsWith(`${nested[0]}.`));
    const withTag = readings.find(([key]) => keys.split(key).tag && !keys.split(key).name.includes('.'));
    const [wire, next] = (isFlat ? readings.at(-1) : withTag) ?? nested;
    const { name } = keys.split(wire);
    this.#action.added?.(name, others);
    return [name, value instanceof Map ? this.#typeExample([...value.values()], next, tag) : ABSENT, next];
  }

  /**
   * A value of the type that a new item should get: the tag of its collection, or else the type that all items share.
   */
  #typeExample(items: readonly unknown[], next: number, tag: string | undefined): unknown {
    const rules = this.#rules;
    const step = this.#finder.steps[next];
    if (this.#leafTag) return new Typed(this.#leafTag, !step ? null : step.kind === 'key' ? new Map() : []);
    if (step) return ABSENT;
    if (tag) return new Typed(tag, null);
    const views = items.map((item) => viewOf(item, rules));
    const agree = views.length && views.every(({ form, type }) => form === 'scalar' && type === views[0]?.type);
    // A tag in the format's own syntax, such as `!Ref`, says what one value means and not what the list holds.
    const [first] = items;
    return agree && !(first instanceof Typed && rules.native?.box?.(first.tag, '')) ? first : ABSENT;
  }
}
