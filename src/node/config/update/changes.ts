import type { Path } from '../../../core/errors/describe.ts';
import { isObject, isPlainArray, isPlainObject, kindOf, setOwn, toObject } from '../../../core/model/objects.ts';
import { align, comparing, INSERTED, type Known } from '../../../edit/plan/align.ts';
import { knownOrigins } from '../../../edit/plan/item-origins.ts';
import { ListTracker, replaceItems } from '../../../edit/plan/list-tracker.ts';
import type { Trees } from '../../../edit/trees.ts';
import { own, type Settings } from '../layers/merge.ts';

/** A setting that an update gives another value. A section is never a change itself; the settings in it are. */
export interface Change {
  readonly path: Path;
  readonly old: unknown;
  readonly next: unknown;
  /** Whether the value is as it was, and only equal items have changed places, as those of `[3.1, 3.10]` can. */
  readonly isSwap?: boolean;
}

const isMap = (value: unknown): value is Map<unknown, unknown> => kindOf(value) === 'Map';

/** The values of two maps that stand under the same keys. */
function pairsOf(a: unknown, b: unknown): [unknown, unknown][] {
  if (isMap(a) && isMap(b)) return Array.from(a, ([key, item]) => [item, b.get(key)]);
  return isPlainObject(a) && isPlainObject(b) ? Object.entries(a).map(([key, item]) => [item, own(b, key)]) : [];
}

/** Follows the lists of the reading that a callback gets, beside an equal reading that stays as it is. */
export class SettingLists {
  readonly tracker = new ListTracker();
  readonly #given = new Map<unknown, unknown[]>();

  constructor(before: unknown, given: unknown) {
    this.#add(before, given);
  }

  /** Which item of `old`, a list of the reading that stayed, each item of `next` is. */
  between(old: unknown[], next: unknown[]): Known {
    return knownOrigins(this.tracker, this.#given.get(old) ?? [], next);
  }

  /** Whether the items of some list have changed places, between two values that are equal. */
  hasSwap(old: unknown, next: unknown, seen = new Set<unknown>()): boolean {
    if (!isObject(old) || seen.size === seen.add(old).size) return false;
    if (!isPlainArray(old) || !isPlainArray(next)) return pairsOf(old, next).some(([a, b]) => this.hasSwap(a, b, seen));
    const known = this.between(old, next);
    if (known.every((from) => typeof from === 'number') && known.some((from, index) => from !== index)) return true;
    return old.some((item, index) => this.hasSwap(item, next[index], seen));
  }

  #add(before: unknown, given: unknown): void {
    if (isPlainArray(before) && isPlainArray(given) && !this.#given.has(before)) {
      this.#given.set(before, given);
      this.tracker.add(given);
      for (const [index, item] of before.entries()) this.#add(item, given[index]);
    } else if (isObject(before) && !this.#given.has(before)) {
      this.#given.set(before, []);
      for (const [item, other] of pairsOf(before, given)) this.#add(item, other);
    }
  }
}

/** The settings that differ between two readings, less those that are removed. */
export function changesOf(
  before: Settings,
  after: Settings,
  trees: Trees,
  lists: SettingLists,
  path: Path = [],
): Change[] {
  return Object.entries(after).flatMap(([key, next]) => {
    const old = own(before, key);
    if (isPlainObject(old) && isPlainObject(next)) return changesOf(old, next, trees, lists, [...path, key]);
    if (next === undefined) return [];
    const isSwap = trees.same(old, next);
    return isSwap && !lists.hasSwap(old, next) ? [] : [{ path: [...path, key], old, next, isSwap }];
  });
}

/** Makes changes in a file's own settings. */
export function applyChanges(changes: readonly Change[], file: Settings, trees: Trees, lists: SettingLists): void {
  for (const { path, old, next, isSwap } of changes) {
    if (isSwap && path.reduce(own, file) === undefined) continue;
    let section = file;
    for (const key of path.slice(0, -1) as string[]) {
      if (!isPlainObject(own(section, key))) setOwn(section, key, {});
      section = own(section, key) as Settings;
    }
    const key = path.at(-1) as string;
    setOwn(section, key, rebased(own(section, key), old, next, trees, lists));
  }
}

/** Removes from a file's own settings the keys that `before` has and `after` lacks. Gives whether it had any. */
export function removeFrom(file: unknown, before: Settings, after: Settings): boolean {
  let hasChanged = false;
  const gainsKey = Object.keys(after).some((key) => !Object.hasOwn(before, key));
  for (const [key, old] of Object.entries(before)) {
    const next = own(after, key);
    if (!isPlainObject(file) || !Object.hasOwn(file, key)) continue;
    // The key may have been renamed. The editor then keeps its value's spelling, but only if that has been read.
    if (next === undefined && gainsKey) own(file, key);
    if (next === undefined) hasChanged = delete file[key];
    else if (isPlainObject(old) && isPlainObject(next)) hasChanged = removeFrom(file[key], old, next) || hasChanged;
  }
  return hasChanged;
}

/**
 * What the file must hold to give `next`, if `stored` gave `old`. What the schema dropped stays in the file, and what
 * it added stays out.
 */
function rebased(stored: unknown, old: unknown, next: unknown, trees: Trees, lists: SettingLists): unknown {
  if (stored !== undefined && trees.same(old, next) && !lists.hasSwap(old, next)) return stored;
  if (isMap(stored) && isMap(old) && isMap(next)) {
    return new Map(
      Array.from(next, ([key, item]) => [key, rebased(stored.get(key), old.get(key), item, trees, lists)]),
    );
  }
  if (isPlainObject(stored) && isPlainObject(old) && isPlainObject(next)) {
    removeFrom(stored, old, next);
    applyChanges(changesOf(old, next, trees, lists), stored, trees, lists);
    return stored;
  }
  if (!isPlainArray(stored) || !isPlainArray(old) || !isPlainArray(next) || stored.length !== old.length) {
    return stored !== undefined && trees.same(old, next) ? stored : withoutUndefined(next);
  }
  const compare = comparing(trees.identities, trees.rules);
  const open = (item: unknown) => compare({ node: trees.of(item) });
  const known = lists.between(old, next);
  const { origins, guesses } = align(old.map(open), next.map(open), known);
  // A guess is not passed on, so that the editor can refuse it if it would show.
  const guessed = new Set(guesses.flat());
  const items = origins.map((from, index) => {
    if (from === undefined) return { value: withoutUndefined(next[index]), isInserted: known[index] === INSERTED };
    const value = rebased(stored[from], old[from], next[index], trees, lists);
    return { value, from: guessed.has(from) ? undefined : from };
  });
  replaceItems(stored, items);
  return stored;
}

function withoutUndefined(value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return toObject(entries.map(([key, item]) => [key, withoutUndefined(item)]));
}
