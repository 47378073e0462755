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
 * Lays one value over another. Maps merge, and anything else replaces. An empty YAML section, `db:`, changes nothing.
 */
export function merge(under: unknown, over: unknown): unknown {
  if (over === undefined || (over === null && isPlainObject(under))) return under;
  if (!isPlainObject(under) || !isPlainObject(over)) return over;
  const keys = new Set([...Object.keys(under), ...Object.keys(over)]);
  return toObject([...keys].map((key) => [key, merge(own(under, key), own(over, key))]));
}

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
    const known = Object.keys(model);
    for (const [key, item] of Object.entries(value as Settings)) {
      if (Object.hasOwn(model, key)) yield* layerErrors(model[key], item, [...path, key], checks);
      // An empty map among the defaults takes any keys.
      else if (known.length && checks.refuses([...path, key])) {
        const near = suggest(key, known);
        const reason: Reason = [`Unknown key ${quote(key)}`, near && `did you mean ${quote(near)}?`];
        yield new CodecError('validation', reason, { path: [...path, key] });
      }
    }
  }
}
