import { describe, type Path, printable } from '../../core/errors/describe.ts';
import { fail, type Reason } from '../../core/errors/error.ts';
import { isPlainObject, kindOf } from '../../core/model/objects.ts';
import { refuseSlip, runCallback } from '../../edit/edit.ts';
import type { Trees } from '../../edit/trees.ts';
import { applyChanges, changesOf, removeFrom, SettingLists } from './changes.ts';
import { own, type Settings } from './layers.ts';
import type { ConfigReader, FileLayer } from './reader.ts';

/** Changes a file's own settings, and gives whether there was anything to change. */
export type Plan = (file: Settings) => boolean;

const at = (value: unknown, path: Path): unknown => path.reduce(own, value);

/**
 * Runs an update's callback on the merged settings, and gives the plan that makes the same change in the file, if it
 * needs one. `read` must give fresh contents at each call.
 */
export async function planUpdate(
  reader: ConfigReader,
  trees: Trees,
  read: () => FileLayer,
  change: (value: unknown) => unknown,
): Promise<Plan | undefined> {
  const reading = await reader.read(read());
  const before = reading.value as Settings;
  const { value } = await reader.read(read());
  const lists = new SettingLists(before, value);
  const after = await runCallback(change, [value], lists.tracker);

  const changes = reader.guard(() => {
    refuseSlip(value, after, () => true);
    if (!isPlainObject(after)) return fail('invalid-value', `The settings must be a map, not ${describe(after)}`);
    // Equal items differ only in the file, by their spellings and comments.
    const all = changesOf(before, after, trees, lists).filter(
      ({ path, isSwap }) => !isSwap || reading.originOf(path).from === 'file',
    );
    for (const { path, old } of all) {
      // Changing a list that a variable gives would copy its items into the file, and they may be secrets.
      const variable = /^(?:Array|Set|Map)$/.test(kindOf(old)) && reading.variableOf(path);
      if (variable) {
        fail('invalid-value', [`${printable(variable)} gives these items`, 'unset it to change them'], { path });
      }
    }
    return all;
  });
  const plan: Plan = (file) => {
    const hasRemoved = removeFrom(file, before, after as Settings);
    applyChanges(changes, file, trees, lists);
    return hasRemoved || changes.length > 0;
  };
  const trial = (read().value ?? {}) as Settings;
  if (!reader.guard(() => plan(trial))) return undefined;

  // A variable must not hide what is wrong with a new value.
  const paths = changes.map(({ path }) => path);
  const result = (await reader.read({ value: trial }, paths)).value;
  const altered = changes.filter(({ path, next }) => !trees.same(at(result, path), next));
  if (!altered.length) return plan;
  // A schema may trim what it reads. One that changes its own output again cannot be written through.
  applyChanges(
    altered.map(({ path }) => ({ path, old: undefined, next: at(result, path) })),
    trial,
    trees,
    lists,
  );
  const again = await reader.read({ value: trial }, paths).catch(() => undefined);
  const unstable = altered.find(({ path }) => !again || !trees.same(at(again.value, path), at(result, path)));
  const reason: Reason = [
    'The changed file would not give this value back, as the schema transforms it',
    'use defaults or a shape',
  ];
  return unstable ? reader.guard(() => fail('invalid-value', reason, { path: unstable.path })) : plan;
}
