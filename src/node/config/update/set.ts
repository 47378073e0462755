import type { Path } from '../../../core/errors/describe.ts';
import { fail, relocate } from '../../../core/errors/error.ts';
import { isPlainObject, kindOf, setOwn } from '../../../core/model/objects.ts';
import { Finder } from '../../../query/find.ts';
import { VALUES } from '../../../query/query.ts';
import { parsePath } from '../../../query/steps.ts';
import { layerErrors } from '../layers/checks.ts';
import { merge, own, type Settings } from '../layers/merge.ts';
import type { Reading } from '../layers/reading.ts';
import { defaultOf, nest, toSettingValue } from '../layers/typing.ts';
import { onePath, valueAt } from '../paths.ts';
import { type Basis, type Plan, verified } from './plan.ts';

/** The place that the path of `config.set` names. A step such as `[name=web]` must find exactly one. */
export function targetOf(text: string, { value, setup }: Reading): Path {
  const steps = parsePath(text);
  if (steps.length && steps.every(({ kind }) => kind !== 'every')) {
    const [found, other] = new Finder(steps, VALUES).find(value);
    if (found && !other) return found[0];
  }
  return onePath(text, setup.root, 'set');
}

/** The plan that writes one setting to the last file, whatever the other layers give. */
export async function planSet(basis: Basis, path: Path, given: unknown): Promise<Plan | undefined> {
  const { setup, reading } = basis;
  const key = path.at(-1) as string | number;
  if (given === undefined) {
    return verified(basis, [], (file) => {
      const holder = valueAt(file, path.slice(0, -1));
      if (own(holder, key) === undefined) return false;
      return Array.isArray(holder) ? !!holder.splice(key as number, 1) : delete (holder as Settings)[key];
    });
  }
  const { unshaped, root } = setup;
  const copyOf = (value: unknown): unknown => unshaped.deserialize(unshaped.serialize(value));
  const typed = typeof given === 'string' ? toSettingValue(given, path, setup, valueAt(reading.input, path)) : given;
  const [refused] = layerErrors(nest(path, copyOf(typed)), setup, setup.isStrict ? 'all' : 'dropped');
  // An unknown key of a map may hold a secret, so its message is masked as any other is.
  if (refused) throw relocate(refused, { topic: undefined });
  const beneath = merge([setup.freshDefaults(), ...reading.files.slice(0, -1).map(({ value }) => value)]);

  const plan: Plan = (file) => {
    let holder = file;
    for (const [at, step] of path.entries()) {
      const here = path.slice(0, at + 1);
      const old = own(holder, step);
      const next = path[at + 1];
      if (Array.isArray(holder) && (step as number) > holder.length)
        fail('invalid-value', `The list has no item ${holder.length}`, { path });
      if (next === undefined) {
        // The plan runs several times, and a check may change the maps that it is given.
        setOwn(holder, `${step}`, isPlainObject(typed) ? copyOf(typed) : typed);
        break;
      }
      if (/^(?:Set|Map)$/.test(kindOf(valueAt(reading.input, here)))) {
        fail('invalid-value', ['The path leads into a Set or a Map', 'set the whole of it, or use update'], { path });
      }
      if (typeof next === 'string' && !isPlainObject(old)) setOwn(holder, `${step}`, {});
      // Lists do not merge, so the file needs the other items too.
      if (typeof next === 'number' && !Array.isArray(old)) {
        setOwn(holder, `${step}`, copyOf(valueAt(beneath, here) ?? defaultOf(root.at(here), here, setup) ?? []));
      }
      holder = own(holder, step) as Settings;
    }
    return true;
  };
  // A map merges with those beneath it, so it is not expected back as it is.
  return verified(basis, [{ path, old: undefined, next: isPlainObject(typed) ? undefined : typed }], plan, true);
}
