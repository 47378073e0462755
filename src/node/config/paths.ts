import { formatPath, type Path, quote } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { suggest } from '../../core/errors/suggest.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { keysAt, parsePath, type Step } from '../../query/steps.ts';
import { own } from './layers/merge.ts';
import type { Setting } from './setting.ts';

/** Whether a path is the other or leads into it. */
export const isWithin = (path: Path, outer: Path): boolean => outer.every((step, at) => path[at] === step);

/** The value at a path, if there is one. */
export const valueAt = (value: unknown, path: Path): unknown => path.reduce(own, value);

const isDeep = (step: Step): boolean => step.kind === 'key' && step.isBare && step.name === '**';

/** The steps of a shape's path, as far as they declare settings. `[*]` shows a list, and `**` shows nothing. */
export function patternOf(text: string): Step[] {
  const steps = parsePath(text.replace(/("(?:[^"\\]|\\.)*")|\[\*?\]/g, (_, quoted) => quoted ?? '[0]'));
  return steps.some(isDeep) ? [] : steps;
}

/** The place that some steps name, unless they may name several. */
export function toSettingPath(steps: readonly Step[], root: Setting | undefined): Path | undefined {
  const path: (string | number)[] = [];
  let setting = root;
  for (let at = 0; at < steps.length; ) {
    const step = steps[at] as Step;
    const keys = keysAt(steps, at);
    const [key, next] = keys.find(([name]) => setting?.fields.has(name)) ?? keys[0] ?? [];
    if (key === undefined || isDeep(step) || (step.kind === 'index' && step.index < 0)) return undefined;
    const isIndex = /^\d+$/.test(key) && (setting?.isArray || (step.kind === 'index' && !setting?.isMap));
    path.push(isIndex ? Number(key) : key);
    setting = setting?.child(path.at(-1) as string | number);
    at = next as number;
  }
  return path;
}

/** Reads a path that must name one setting. `user` is the option or the method that was given it. */
export function onePath(text: string, root: Setting, user: string): Path {
  const path = toSettingPath(parsePath(text), root);
  if (path?.length) return path;
  return fail('invalid-option', [`${user} needs the path of one setting, not ${quote(text)}`, 'write it as db.url']);
}

/** Each declared setting, and each place in `value`, a section before what is in it. */
export function* placesOf(setting: Setting | undefined, value: unknown, path: Path = []): Generator<[Path, Setting?]> {
  if (path.length) yield setting ? [path, setting] : [path];
  if (path.length > 32) return;
  const declared = setting && (value !== undefined || !setting.isRepeated) ? setting.fields.keys() : [];
  const steps = Array.isArray(value)
    ? value.keys()
    : new Set([...declared, ...(isPlainObject(value) ? Object.keys(value) : [])]);
  for (const step of steps) yield* placesOf(setting?.child(step), own(value, step), [...path, step]);
}

/**
 * Refuses an option's path that is probably a slip: one that the schema lacks, or that is nearly a setting's. With
 * `mustExist`, it refuses any path that is not declared.
 */
export function checkPath(text: string, root: Setting, option: string, mustExist = false): void {
  const path = toSettingPath(patternOf(text).map(orAnyKey), root) ?? [];
  const lost = path.findIndex((_, at) => !root.at(path.slice(0, at + 1)));
  if (lost < 0 || path.includes(ANY_KEY)) return;
  const above = path.slice(0, lost);
  const parent = root.at(above) as Setting;
  const key = suggest(String(path[lost]), parent.fields.keys());
  const near = key ? [...above, key, ...path.slice(lost + 1)] : elsewhere(path, root);
  if (!near && !mustExist && !parent.types.some(({ kind }) => kind !== 'any')) return;
  const advice = near ? `did you mean ${formatPath(near)}?` : 'declare it in the defaults or the schema';
  fail('invalid-option', [`The option ${option} has ${quote(text)}, which is no setting`, advice]);
}

const ANY_KEY = '*';
const orAnyKey = (step: Step): Step => (step.kind === 'every' ? { kind: 'key', name: ANY_KEY, isBare: false } : step);

/** The setting that a path is the end of, as `password` is of `db.password`. */
function elsewhere(path: Path, root: Setting): Path | undefined {
  for (const [place] of placesOf(root, undefined)) if (isWithin(place.slice(-path.length), path)) return place;
  return undefined;
}
