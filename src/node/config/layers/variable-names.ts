import type { Path } from '../../../core/errors/describe.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { isWithin } from '../paths.ts';
import { byUpperName, type Setting, upperSnakeCase } from '../setting.ts';
import { own } from './merge.ts';

/** Each way to cut a name at an underscore, and last the whole name. */
function cutsOf(name: string): [head: string, tail?: string][] {
  const cuts = Array.from(name.matchAll(/_/g), ({ index }): [string, string] => [
    name.slice(0, index),
    name.slice(index + 1),
  ]);
  return [...cuts, [name]];
}

/** The keys of the maps that have been searched, by their names in capitals. */
const keysOfMaps = /* @__PURE__ */ new WeakMap<object, Map<string, string[]>>();

/**
 * The paths that a name in capitals can stand for, beneath a setting that now has `value`. With `addsKeys`, a record
 * may gain a key, in lower case. No other map does: `APP_PLUGINS_DIR` is hardly meant as an entry of `plugins: {}`.
 */
export function pathsNamed(name: string, setting: Setting | undefined, value: unknown, addsKeys = false): Path[] {
  const isList = Array.isArray(value) || setting?.isArray;
  // Beneath a record's `any`, only the value shows what there is.
  const isOpen = !setting || !!setting.rest || (!!setting.parent && !setting.fields.size);
  const isRoot = setting && !setting.parent && !setting.rest?.declarations.length;
  let present: Map<string, string[]> | undefined;
  if (isOpen && !isRoot && isPlainObject(value)) {
    present = keysOfMaps.get(value) ?? byUpperName(Object.keys(value));
    keysOfMaps.set(value, present);
  }
  return cutsOf(name).flatMap(([head, tail]) => {
    const steps: (string | number)[] = [
      ...new Set([...(setting?.keysNamed(head) ?? []), ...(present?.get(head) ?? [])]),
    ];
    if (isList && /^(?:0|[1-9]\d{0,3})$/.test(head)) steps.push(Number(head));
    const rest =
      addsKeys && !isRoot && !steps.length && head && setting?.isMap && setting.isRecord ? setting.rest : undefined;
    if (rest && rest.isSection === (tail !== undefined)) steps.push(head.toLowerCase());
    return steps.flatMap((step) => {
      const inner = tail === undefined ? [[]] : pathsNamed(tail, setting?.child(step), own(value, step), addsKeys);
      return inner.map((path) => [step, ...path]);
    });
  });
}

/** Which variable stands for which setting. */
export class VariableNames {
  /** The option `env`. */
  readonly prefix: string | undefined;
  /** The option `variables`, with the longest paths first. */
  readonly #renamed: readonly (readonly [Path, string | false])[];
  readonly #root: Setting;

  constructor(prefix: string | undefined, renamed: readonly (readonly [Path, string | false])[], root: Setting) {
    this.prefix = prefix;
    this.#renamed = renamed.toSorted(([a], [b]) => b.length - a.length);
    this.#root = root;
  }

  /** Whether any variable is read. */
  get isUsed(): boolean {
    return this.prefix !== undefined || this.#renamed.some(([, name]) => name);
  }

  /** The name of the variable for a path, if it has one. A section's own name starts those of its settings. */
  nameOf(path: Path): string | undefined {
    const words = path.map((step) => upperSnakeCase(`${step}`));
    const [above, name] = this.#renamed.find(([outer]) => isWithin(path, outer)) ?? [];
    if (above) return name ? [name, ...words.slice(above.length)].join('_') : undefined;
    return this.prefix === undefined ? undefined : this.prefix + words.join('_');
  }

  /** The paths that a variable sets. */
  pathsOf(name: string, value: unknown, addsKeys = false): Path[] {
    const paths = this.#renamed.flatMap(([above, start]) => {
      if (name === start) return [above];
      if (!start || !name.startsWith(`${start}_`)) return [];
      const inner = pathsNamed(name.slice(start.length + 1), this.#root.at(above), above.reduce(own, value), addsKeys);
      return inner.map((path) => [...above, ...path]).filter((path) => this.#ownerOf(path) === above);
    });
    return [...paths, ...this.usualPathsOf(name, value, addsKeys).filter((path) => !this.#ownerOf(path))];
  }

  /** The paths that a variable would set if none were renamed or left out. */
  usualPathsOf(name: string, value: unknown, addsKeys = false): Path[] {
    const { prefix } = this;
    if (prefix === undefined || !name.startsWith(prefix)) return [];
    // With no prefix, a record named `npm` would take in other programs' variables, such as `NPM_TOKEN`.
    return pathsNamed(name.slice(prefix.length), this.#root, value, addsKeys && prefix !== '');
  }

  #ownerOf(path: Path): Path | undefined {
    return this.#renamed.find(([outer]) => isWithin(path, outer))?.[0];
  }
}
