import { toObject } from './model/objects.ts';

/** The maps of a tree that stand for a `Map` under a shape. The order of their keys is part of their value. */
export const ORDERED_MAPS: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/** Makes such a map. */
export function toOrderedMap<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const map = toObject(entries);
  ORDERED_MAPS.add(map);
  return map;
}
