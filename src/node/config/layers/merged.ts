import type { Path } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';
import { isPlainObject, setOwn } from '../../../core/model/objects.ts';
import type { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';
import { merge, own, type Settings } from './merge.ts';
import { defaultOf } from './typing.ts';

/** The settings while their layers are put together. It changes only its own copies, never a layer or a default. */
export class Merged {
  readonly value: Settings;
  readonly #setup: Setup;
  readonly #copies = new Set<unknown>();

  constructor(layers: readonly unknown[], setup: Setup) {
    this.value = { ...(merge(layers) as Settings) };
    this.#setup = setup;
  }

  /** Lays a value over the one at a path. A list or a map on the way starts as the schema's default. */
  assign(path: Path, value: unknown): void {
    let holder = this.value;
    let setting: Setting | undefined = this.#setup.root;
    for (const [at, step] of path.entries()) {
      if (Array.isArray(holder) && (step as number) > holder.length) {
        fail('validation', [`The list has no item ${holder.length}`, 'number the items from 0, with no gap'], { path });
      }
      setting = setting?.child(step);
      const next = path[at + 1];
      const old = own(holder, step);
      if (next === undefined) setOwn(holder, `${step}`, merge([old, value]));
      else holder = this.#open(holder, step, old ?? defaultOf(setting, path.slice(0, at + 1), this.#setup), next);
    }
  }

  /**
   * Adds what a validator would miss: the sections that no layer has, so that the defaults in them apply, and the
   * required fields that only their section's default has. With no validator, it adds all of a schema's defaults.
   * Gives the paths of the required settings that are still missing.
   */
  complete(holder = this.value, setting = this.#setup.root, path: Path = []): Path[] {
    // Which branch of a union applies is for the validator to say.
    const isCertain = setting.types.length === 1 && setting.declarations.length === 1;
    const steps = Array.isArray(holder) ? holder.keys() : new Set([...setting.fields.keys(), ...Object.keys(holder)]);
    return (isCertain ? [...steps] : []).flatMap((step) => {
      const field = setting.child(step);
      const [declaration] = field?.declarations ?? [];
      if (!field || !declaration) return [];
      const at = [...path, step];
      let value = own(holder, step);
      if (value === undefined) {
        if (!declaration.isOptional || !this.#setup.schema) value = defaultOf(field, at, this.#setup);
        if (value === undefined && declaration.isOptional) return [];
        if (value === undefined && field.isSection && field.types.length === 1 && !field.isRepeated) value = {};
        if (value === undefined) return [at];
        setOwn(holder, `${step}`, value);
      }
      const isOpen = isPlainObject(value) ? field.isMap : Array.isArray(value) && field.isArray;
      if (!isOpen || path.length > this.#setup.rules.limits.maxDepth) return [];
      return this.complete(this.#open(holder, step, value, Array.isArray(value) ? 0 : ''), field, at);
    });
  }

  /** Puts a copy of a list or a map under a key, and gives it. The step `next` says which of the two it must be. */
  #open(holder: Settings, step: string | number, old: unknown, next: string | number): Settings {
    if (this.#copies.has(old) && Array.isArray(old) === (typeof next === 'number')) return old as Settings;
    const copy = typeof next === 'number' ? [...(Array.isArray(old) ? old : [])] : { ...(isPlainObject(old) && old) };
    this.#copies.add(copy);
    setOwn(holder, `${step}`, copy);
    return copy as Settings;
  }
}
