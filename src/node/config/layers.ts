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

/** Lays one value over another. Maps merge, and anything else replaces; but a section with nothing in it is no value. */
export function merge(under: unknown, over: unknown): unknown {
  if (over === undefined || (over === null && isPlainObject(under))) return under;
  if (!isPlainObject(under) || !isPlainObject(over)) return over;
  const keys = new Set([...Object.keys(under), ...Object.keys(over)]);
  return toObject([...keys].map((key) => [key, merge(own(under, key), own(over, key))]));
}

/** What the defaults ask of a layer above them. */
export interface Demands {
  readonly rules: Rules;
  readonly checksTypes: boolean;
  /** Whether a key may not stand at a path where the defaults lack it. */
  refuses(path: Path): boolean;
}

function kindOf(value: unknown, rules: Rules): string {
  const tag = typeof value === 'number' || typeof value === 'bigint' ? undefined : adapterFor(value, rules)?.tag;
  return tag ?? (Array.isArray(value) ? 'list' : isPlainObject(value) ? 'map' : typeof value);
}

/** The values of a layer that are of another type than their defaults, and the keys that may not be there. */
export function* misfits(model: unknown, value: unknown, path: Path, demands: Demands): Generator<CodecError> {
  if (model == null || value == null) return;
  const wanted = kindOf(model, demands.rules);
  if (wanted !== kindOf(value, demands.rules)) {
    if (demands.checksTypes)
      yield new CodecError('validation', `Expected a ${wanted}, found ${describe(value)}`, { path });
  } else if (Array.isArray(model)) {
    // Items may differ from each other in their keys, so only their kind is asked for.
    const kinds = new Set(model.map((item) => kindOf(item, demands.rules)));
    const itemModel = isPlainObject(model[0]) ? {} : Array.isArray(model[0]) ? [] : model[0];
    if (kinds.size !== 1) return;
    for (const [index, item] of (value as unknown[]).entries())
      yield* misfits(itemModel, item, [...path, index], demands);
  } else if (isPlainObject(model)) {
    const known = Object.keys(model);
    for (const [key, item] of Object.entries(value as Settings)) {
      if (Object.hasOwn(model, key)) yield* misfits(model[key], item, [...path, key], demands);
      // An empty map among the defaults is there for any keys.
      else if (known.length && demands.refuses([...path, key])) {
        const near = suggest(key, known);
        const reason: Reason = [`Unknown key ${quote(key)}`, near && `did you mean ${quote(near)}?`];
        yield new CodecError('validation', reason, { path: [...path, key] });
      }
    }
  }
}
