import { isObject, isPlainObject, toObject } from '../../../core/model/objects.ts';

/** A map of settings. */
export type Settings = Record<string, unknown>;

/** An own property of a map, or nothing. */
export const own = (map: unknown, key: string | number): unknown =>
  isObject(map) && Object.hasOwn(map, key) ? (map as Settings)[key] : undefined;

/** Lays each value over those before it. Maps merge, and anything else replaces. `null` does not replace a map. */
export function merge(layers: readonly unknown[]): unknown {
  let top: unknown;
  let maps: Settings[] = [];
  for (const layer of layers) {
    if (layer === undefined || (layer === null && maps.length)) continue;
    top = layer;
    if (isPlainObject(layer)) maps.push(layer);
    else maps = [];
  }
  if (maps.length < 2) return top;
  const byKey = new Map<string, unknown[]>();
  for (const [key, value] of maps.flatMap(Object.entries)) if (!byKey.get(key)?.push(value)) byKey.set(key, [value]);
  return toObject(Array.from(byKey, ([key, values]) => [key, merge(values)]));
}
