import { describe, type Path, quote } from '../../../core/errors/describe.ts';
import { CodecError } from '../../../core/errors/error.ts';
import { suggest } from '../../../core/errors/suggest.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { adapterFor, type Rules } from '../../../core/rules.ts';
import type { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';
import { NAMES } from './layer.ts';
import type { Settings } from './merge.ts';

/** How many unknown keys of one map get a suggestion. Each is compared with all the known ones. */
const MOST_SUGGESTIONS = 100;

function typeName(value: unknown, rules: Rules): string {
  const tag = typeof value === 'number' || typeof value === 'bigint' ? undefined : adapterFor(value, rules)?.tag;
  return tag ?? (Array.isArray(value) ? 'list' : isPlainObject(value) ? 'map' : typeof value);
}

/** The one type that a setting must have, if no validator sees to that. */
function wantedType(setting: Setting, path: Path, { rules, schema }: Setup): string | undefined {
  // The items of a list may differ from each other, so only their own type is checked.
  if (schema || (path.slice(0, -1).some((step) => typeof step === 'number') && !setting.types.length)) return undefined;
  const names = new Set([
    ...setting.samples.map((sample) => (sample == null ? undefined : typeName(sample, rules))),
    ...setting.types.map(({ kind }) => (kind === 'object' ? 'map' : kind === 'list' ? kind : undefined)),
  ]);
  return names.size === 1 ? [...names][0] : undefined;
}

/** Which keys that nothing declares are errors: none, those that a schema would drop unseen, or all. */
export type Refusal = 'none' | 'dropped' | 'all';

/**
 * An error for each value of a layer whose type differs from its default's, and for each refused key. A refused key
 * is taken out of the layer, so that a validator does not report it again.
 */
export function layerErrors(layer: unknown, setup: Setup, refusal: Refusal): CodecError[] {
  const errors: CodecError[] = [];
  const wanted = new Map<Setting, string | undefined>();

  function visit(value: unknown, setting: Setting | undefined, path: Path): void {
    if (!setting || value == null || path.length > setup.rules.limits.maxDepth) return;
    if (!wanted.has(setting)) wanted.set(setting, wantedType(setting, path, setup));
    const type = wanted.get(setting);
    if (type && type !== typeName(value, setup.rules)) {
      errors.push(new CodecError('validation', `Expected a ${type}, found ${describe(value)}`, { path }));
    } else if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) visit(item, setting.child(index), [...path, index]);
    } else if (isPlainObject(value)) visitMap(value, setting, path);
  }

  function visitMap(map: Settings, setting: Setting, path: Path): void {
    const objects = setting.types.filter((type) => type.kind === 'object');
    const drops = objects.length > 0 && objects.every(({ otherKeys }) => otherKeys !== 'keep');
    const refuses = refusal === 'all' ? setting.fields.size > 0 || drops : refusal === 'dropped' && drops;
    let unknown = 0;
    for (const [key, item] of Object.entries(map)) {
      const child = setting.child(key);
      const at = [...path, key];
      if (child) visit(item, child, at);
      else if (refuses && setup.shaper.typeAt(at) === undefined) {
        const near = unknown++ < MOST_SUGGESTIONS ? suggest(key, setting.fields.keys()) : undefined;
        // The items of a default list are only examples, and others may have more keys.
        if (setting.isInList && !objects.length && (!near || Object.hasOwn(map, near))) continue;
        errors.push(
          new CodecError('validation', [`Unknown key ${quote(key)}`, near && `did you mean ${quote(near)}?`], {
            path: at,
            topic: NAMES,
          }),
        );
        delete map[key];
      }
    }
  }

  visit(layer, setup.root, []);
  return errors;
}
