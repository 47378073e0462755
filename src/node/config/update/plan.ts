import { describe, type Path, printable } from '../../../core/errors/describe.ts';
import { fail, type Reason } from '../../../core/errors/error.ts';
import { isPlainObject, kindOf, toObject } from '../../../core/model/objects.ts';
import { refuseSlip, runCallback } from '../../../edit/edit.ts';
import { Trees } from '../../../edit/trees.ts';
import { attempt, perform } from '../../task.ts';
import { readFileLayer } from '../layers/file-layer.ts';
import type { FileLayer } from '../layers/layer.ts';
import type { Settings } from '../layers/merge.ts';
import { runMigrate } from '../layers/migrate.ts';
import { readSettings } from '../layers/reader.ts';
import type { Reading } from '../layers/reading.ts';
import { isWithin, valueAt } from '../paths.ts';
import { refuseSecrets } from '../secrets/guard.ts';
import type { Setup } from '../setup.ts';
import { applyChanges, type Change, changesOf, removeFrom, SettingLists } from './changes.ts';

/** Changes the last file's own settings, and gives whether there was anything to change. */
export type Plan = (file: Settings) => boolean;

/** What a plan is made from. */
export interface Basis {
  readonly setup: Setup;
  /** The settings before the change. */
  readonly reading: Reading;
  /** The files again, as new objects. */
  layers(): FileLayer[];
}

/** Runs an update's callback on the merged settings, and gives the plan that makes the same change in the last file. */
export async function planUpdate(basis: Basis, change: (value: unknown) => unknown): Promise<Plan | undefined> {
  const { setup, reading } = basis;
  const trees = new Trees(setup.plain);
  const before = reading.value as Settings;
  const { value } = await perform(readSettings(setup, basis.layers()));
  const lists = new SettingLists(before, value);
  const after = await runCallback(change, [value], lists.tracker);

  refuseSlip(value, after, () => true);
  if (!isPlainObject(after)) return fail('invalid-value', `The settings must be a map, not ${describe(after)}`);
  // Equal items differ only in the file, by their spellings and comments.
  const changes = changesOf(before, after, trees, lists).filter(
    ({ path, isSwap }) => !isSwap || reading.layerOf(path) === reading.files.at(-1),
  );
  for (const { path, old } of changes) {
    // Changing a list that a variable gives would copy its items into the file.
    const isList = /^(?:Array|Set|Map)$/.test(kindOf(old));
    const giver =
      isList && reading.assignments.find((each) => isWithin(each.path, path) || each === reading.layerOf(path));
    if (giver) {
      const name = giver.from === 'variable' ? printable(giver.name) : 'An override';
      fail('invalid-value', [`${name} gives these items`, 'unset it to change them'], { path });
    }
  }
  return verified(basis, changes, (file) => {
    const hasRemoved = removeFrom(file, before, after);
    applyChanges(changes, file, trees, lists);
    return hasRemoved || changes.length > 0;
  });
}

/**
 * Tries a plan on a copy of the last file's value, and gives it if it changes anything. It throws if the file would
 * then hold a secret, be invalid, or not give the changed values back. With `areInputs`, those are values for the
 * schema to read, which it may turn into another type.
 */
export async function verified(
  basis: Basis,
  changes: readonly Change[],
  given: Plan,
  areInputs = false,
): Promise<Plan | undefined> {
  const { setup } = basis;
  const trees = new Trees(setup.plain);
  const paths = changes.map(({ path }) => path);
  const tried = (plan: Plan): FileLayer[] | undefined => {
    const layers = basis.layers();
    const last = layers.pop() as FileLayer;
    const value = (last.value ?? {}) as Settings;
    if (!plan(value)) return undefined;
    return [...layers, { ...last, value, text: undefined, trees: () => [value], positionOf: () => undefined }];
  };
  const trial = tried(given);
  if (!trial) return undefined;
  const last = trial.at(-1) as FileLayer;
  refuseSecrets(basis.layers().at(-1)?.value, last.value, basis.reading);
  for (const { path, next } of changes) {
    if (next === null && last.isBlank(valueAt(last.value, path.slice(0, -1)) as object, path.at(-1) as string)) {
      fail('invalid-value', ['The file has nothing after this key, which is not null', 'remove the key first'], {
        path,
      });
    }
  }

  // A variable must not hide what is wrong with a new value.
  const result = (await perform(readSettings(setup, trial, paths))).value;
  const isAltered = ({ path, next }: Change): boolean =>
    (!areInputs || kindOf(next) === kindOf(valueAt(result, path))) &&
    !attempt(() => trees.same(valueAt(result, path), next));
  const altered = changes.filter(isAltered).map(({ path }) => ({ path, old: undefined, next: valueAt(result, path) }));
  if (altered.length) {
    // A schema may trim what it reads. One that changes its own output again cannot be written through.
    const twice = tried((file) => given(file) && altered.every(({ path, next }) => replaceAt(file, path, next)));
    const again = twice && (await perform(readSettings(setup, twice, paths)).catch(() => undefined));
    const unstable = altered.find(({ path, next }) => !again || !trees.same(valueAt(again.value, path), next));
    const reason: Reason = [
      'The changed file would not give this value back, as the schema transforms it',
      'use defaults or a shape',
    ];
    if (unstable) fail('invalid-value', reason, { path: unstable.path });
  }
  return survivingMigration(given, (plan) => tried(plan)?.at(-1)?.value, setup);
}

function replaceAt(file: Settings, path: Path, value: unknown): true {
  Reflect.set(Object(valueAt(file, path.slice(0, -1))), path.at(-1) as string, value);
  return true;
}

/** The file is migrated at each reading, also after this change. A new one may first need the version that `migrate` stamps on it. */
function survivingMigration(given: Plan, resultOf: (plan: Plan) => unknown, setup: Setup): Plan {
  const { last, root, plain } = setup;
  const { migrate } = setup.options;
  if (!migrate) return given;
  const stamped: Plan = (file) => {
    const stamp = Object.keys(file).length ? {} : (attempt(() => runMigrate({}, last.file, migrate)) ?? {});
    const isVersion = ([key, value]: [string, unknown]): boolean =>
      /version$/i.test(key) || (value !== undefined && value === root.fields.get(key)?.default?.value);
    Object.assign(file, toObject(Object.entries(stamp).filter(isVersion)));
    return given(file);
  };
  const survives = (plan: Plan): boolean => {
    const bytes = last.write(resultOf(plan));
    const again = readFileLayer(last, bytes, setup);
    return !again.errors.length && new Trees(plain).same(again.value, last.read(bytes).value);
  };
  const reason: Reason = [
    'The option migrate would change the updated file again',
    'have it leave a current file as it is',
  ];
  return [given, stamped].find(survives) ?? fail('invalid-value', reason);
}
