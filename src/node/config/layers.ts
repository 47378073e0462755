import { describe, type Path, quote } from '../../core/errors/describe.ts';
import { CodecError, type Reason } from '../../core/errors/error.ts';
import { suggest } from '../../core/errors/suggest.ts';
import { isObject, isPlainObject, toObject } from '../../core/model/objects.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';

/** A map of settings. */
export type Settings = Record<string, unknown>;

/** An own property of a map, or nothing. */
export const own = (map: unknown, key: string | number): unknown =>
  isObject(map) && Object.hasOwn(map, key) ? (map as Settings)[key] : undefined;

/**
 * Lays each value over those before it. Maps merge, and anything else replaces. An empty YAML section, `db:`, changes
 * nothing.
 */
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

/** How many unknown keys of one map get a suggestion. Each is compared with all the known ones. */
const MOST_SUGGESTIONS = 100;

/** How a layer, which is the file or a variable, is checked against the defaults. */
interface LayerChecks {
  readonly rules: Rules;
  readonly checksTypes: boolean;
  /** Whether a key that the defaults lack is an error at this path. */
  refuses(path: Path): boolean;
}

function typeName(value: unknown, rules: Rules): string {
  const tag = typeof value === 'number' || typeof value === 'bigint' ? undefined : adapterFor(value, rules)?.tag;
  return tag ?? (Array.isArray(value) ? 'list' : isPlainObject(value) ? 'map' : typeof value);
}

/** An error for each value of a layer whose type differs from its default in `model`, and for each refused key. */
export function* layerErrors(model: unknown, value: unknown, path: Path, checks: LayerChecks): Generator<CodecError> {
  if (model == null || value == null) return;
  const wanted = typeName(model, checks.rules);
  if (wanted !== typeName(value, checks.rules)) {
    if (checks.checksTypes)
      yield new CodecError('validation', `Expected a ${wanted}, found ${describe(value)}`, { path });
  } else if (Array.isArray(model)) {
    // Items may differ from each other in their keys, so only their type is checked.
    const kinds = new Set(model.map((item) => typeName(item, checks.rules)));
    const itemModel = isPlainObject(model[0]) ? {} : Array.isArray(model[0]) ? [] : model[0];
    if (kinds.size !== 1) return;
    for (const [index, item] of (value as unknown[]).entries())
      yield* layerErrors(itemModel, item, [...path, index], checks);
  } else if (isPlainObject(model)) {
    let known: string[] | undefined;
    let unknown = 0;
    for (const [key, item] of Object.entries(value as Settings)) {
      if (Object.hasOwn(model, key)) yield* layerErrors(model[key], item, [...path, key], checks);
      else if (checks.refuses([...path, key])) {
        known ??= Object.keys(model);
        // An empty map among the defaults takes any keys.
        if (!known.length) return;
        const near = unknown++ < MOST_SUGGESTIONS ? suggest(key, known) : undefined;
        const reason: Reason = [`Unknown key ${quote(key)}`, near && `did you mean ${quote(near)}?`];
        yield new CodecError('validation', reason, { path: [...path, key] });
      }
    }
  }
}
