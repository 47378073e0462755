import type { Path } from '../../core/errors/describe.ts';
import { isPlainArray, isPlainObject, setOwn, toObject } from '../../core/model/objects.ts';
import { align, comparing } from '../../edit/plan/align.ts';
import type { Trees } from '../../edit/trees.ts';
import { own, type Settings } from './layers.ts';

/** A setting that an update gives another value. A section is none; the settings in it are. */
export interface Change {
  readonly path: Path;
  readonly old: unknown;
  readonly next: unknown;
}

/** The settings that differ between two readings, less those that are removed. */
export function changesOf(before: Settings, after: Settings, trees: Trees, path: Path = []): Change[] {
  return Object.entries(after).flatMap(([key, next]) => {
    const old = own(before, key);
    if (isPlainObject(old) && isPlainObject(next)) return changesOf(old, next, trees, [...path, key]);
    return next === undefined || trees.same(old, next) ? [] : [{ path: [...path, key], old, next }];
  });
}

/** Makes changes in a file's own settings. */
export function carryOver(changes: readonly Change[], file: Settings, trees: Trees): void {
  for (const { path, old, next } of changes) {
    let section = file;
    for (const key of path.slice(0, -1) as string[]) {
      if (!isPlainObject(own(section, key))) setOwn(section, key, {});
      section = own(section, key) as Settings;
    }
    const key = path.at(-1) as string;
    setOwn(section, key, rebased(own(section, key), old, next, trees));
  }
}

/** Removes from a file's own settings the keys that `before` has and `after` lacks. Gives whether it had any. */
export function removeFrom(file: unknown, before: Settings, after: Settings): boolean {
  let hasChanged = false;
  for (const [key, old] of Object.entries(before)) {
    const next = own(after, key);
    if (!isPlainObject(file) || !Object.hasOwn(file, key)) continue;
    if (next === undefined) hasChanged = delete file[key];
    else if (isPlainObject(old) && isPlainObject(next)) hasChanged = removeFrom(file[key], old, next) || hasChanged;
  }
  return hasChanged;
}

/** What the file must hold for `next`, where `held` gave `old`. What a schema dropped stays, and what it added stays out. */
function rebased(held: unknown, old: unknown, next: unknown, trees: Trees): unknown {
  if (held !== undefined && trees.same(old, next)) return held;
  if (isPlainObject(held) && isPlainObject(old) && isPlainObject(next)) {
    removeFrom(held, old, next);
    carryOver(changesOf(old, next, trees), held, trees);
    return held;
  }
  if (!isPlainArray(held) || !isPlainArray(old) || !isPlainArray(next) || held.length !== old.length) {
    return withoutUndefined(next);
  }
  const compare = comparing(trees.identities, trees.rules);
  const open = (item: unknown) => compare({ node: trees.of(item) });
  const origins = align(old.map(open), next.map(open));
  return origins.map((from, index) =>
    from === undefined ? withoutUndefined(next[index]) : rebased(held[from], old[from], next[index], trees),
  );
}

function withoutUndefined(value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return toObject(entries.map(([key, item]) => [key, withoutUndefined(item)]));
}
