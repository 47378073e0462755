import type { Path } from '../../core/errors/describe.ts';
import { isPlainArray, isPlainObject, setOwn, toObject } from '../../core/model/objects.ts';
import { align, comparing } from '../../edit/plan/align.ts';
import type { Trees } from '../../edit/trees.ts';
import { own, type Settings } from './layers.ts';

/** A setting that an update gives another value. A section is never a change itself; the settings in it are. */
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
export function applyChanges(changes: readonly Change[], file: Settings, trees: Trees): void {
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

/**
 * What the file must hold to give `next`, if `stored` gave `old`. What the schema dropped stays in the file, and what
 * it added stays out.
 */
function rebased(stored: unknown, old: unknown, next: unknown, trees: Trees): unknown {
  if (stored !== undefined && trees.same(old, next)) return stored;
  if (isPlainObject(stored) && isPlainObject(old) && isPlainObject(next)) {
    removeFrom(stored, old, next);
    applyChanges(changesOf(old, next, trees), stored, trees);
    return stored;
  }
  if (!isPlainArray(stored) || !isPlainArray(old) || !isPlainArray(next) || stored.length !== old.length) {
    return withoutUndefined(next);
  }
  const compare = comparing(trees.identities, trees.rules);
  const open = (item: unknown) => compare({ node: trees.of(item) });
  const origins = align(old.map(open), next.map(open));
  return origins.map((from, index) =>
    from === undefined ? withoutUndefined(next[index]) : rebased(stored[from], old[from], next[index], trees),
  );
}

function withoutUndefined(value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return toObject(entries.map(([key, item]) => [key, withoutUndefined(item)]));
}
