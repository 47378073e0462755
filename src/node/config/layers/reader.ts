import { describe, type Path } from '../../../core/errors/describe.ts';
import { CodecError, relocate } from '../../../core/errors/error.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { type Issue, pathOf, type StandardSchema, validate } from '../../../core/standard-schema.ts';
import { step, type Task } from '../../task.ts';
import { isWithin, valueAt } from '../paths.ts';
import { reportOf } from '../print/report.ts';
import type { Setting } from '../setting.ts';
import type { Setup } from '../setup.ts';
import { layerErrors } from './checks.ts';
import { readEnvironment } from './environment.ts';
import { type Assignment, type FileLayer, NAMES, type Problem } from './layer.ts';
import { merge, own, type Settings } from './merge.ts';
import { Merged } from './merged.ts';
import { readOverrides } from './overrides.ts';
import { Reading } from './reading.ts';
import { nest, toSettingValue } from './typing.ts';

/**
 * Puts the layers together, and checks the result. It throws one error for all that is wrong. It changes the values of
 * `files`. The variables and overrides for the paths in `unset` are left out.
 */
export function* readSettings(setup: Setup, files: readonly FileLayer[], unset: readonly Path[] = []): Task<Reading> {
  const problems: Problem[] = [];
  const values: unknown[] = [setup.freshDefaults()];
  for (const layer of files) {
    const errors = [...layer.errors];
    if (isPlainObject(layer.value)) {
      // Editors find the file's JSON Schema by this key.
      if (!setup.root.fields.has('$schema')) delete layer.value.$schema;
      errors.push(...layerErrors(layer.value, setup, setup.isStrict ? 'all' : 'none'));
      dropBlanks(layer.value, layer, setup.root, values);
      values.push(layer.value);
    } else if (layer.value != null) {
      errors.push(new CodecError('validation', `Expected a map of settings, found ${describe(layer.value)}`));
    }
    problems.push(...errors.map((error) => ({ error, layer })));
  }
  // Where a file could not be read at all, any setting may only seem to be missing.
  const isComplete = !problems.some(({ error, layer }) => !error.path.length || (layer as FileLayer).isUnreadable);

  const beneath = merge(values);
  const environment = yield* readEnvironment(setup, beneath);
  const assignments = [
    ...environment.assignments,
    ...readOverrides(setup.options.overrides ?? {}, setup, beneath),
  ].filter((each) => !unset.some((path) => isWithin(path, each.path) || isWithin(each.path, path)));
  const merged = new Merged([beneath], setup);
  problems.push(...environment.problems, ...assignments.flatMap((each) => assign(each, merged, setup)));
  const absent = merged.complete();

  const reading = new Reading(setup, files, assignments, environment, setup.withSubclasses(merged.value));
  if (isComplete) {
    const known = problems.map(({ error }) => error.path).filter((path) => path.length);
    const isNew = (path: Path): boolean => !known.some((bad) => isWithin(path, bad) || isWithin(bad, path));
    const unmet = setup.required.filter((path) => valueAt(merged.value, path) == null || !reading.layerOf(path));
    for (const path of [...unmet, ...(setup.schema ? [] : absent)]) {
      if (!isNew(path)) continue;
      problems.push({
        error: new CodecError('validation', ['This setting is required', howToSet(path, setup)], {
          path,
          topic: NAMES,
        }),
      });
      known.push(path);
    }
    if (setup.schema)
      problems.push(...(yield* validated(reading, setup.schema, setup)).filter(({ error }) => isNew(error.path)));
  }
  if (problems.length) throw reportOf(problems, reading);
  return reading;
}

/** Takes out the keys that have nothing after their colon. One that is no setting stays, as `push:` in a workflow must. */
function dropBlanks(
  value: unknown,
  layer: FileLayer,
  setting: Setting | undefined,
  beneath: readonly unknown[],
  seen = new Set(),
): void {
  if (!(Array.isArray(value) || isPlainObject(value)) || seen.size === seen.add(value).size) return;
  for (const [step, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    const child = setting?.child(step);
    const under = Array.isArray(value)
      ? []
      : beneath.map((each) => own(each, step)).filter((each) => each !== undefined);
    if (item !== null) dropBlanks(item, layer, child, under, seen);
    else if (typeof step === 'string' && (under.length || (child && wantsValue(child, !!setting?.fields.has(step))))) {
      if (layer.isBlank(value, step)) delete (value as Settings)[step];
    }
  }
}

/** A schema that takes `null` and has no default gets `null`, since it may not take a missing key. */
function wantsValue(setting: Setting, isNamed: boolean): boolean {
  if (setting.default) return true;
  if (setting.declarations.some(({ isNullable, type }) => isNullable || type.kind === 'any')) return false;
  return isNamed || setting.types.length > 0;
}

/** Gives a variable or an override its type, and lays it over the settings. */
function assign(layer: Assignment, merged: Merged, setup: Setup): Problem[] {
  const { from, path, given } = layer;
  let errors: CodecError[];
  try {
    const value = toSettingValue(given, path, setup, valueAt(merged.value, path));
    errors = layerErrors(nest(path, value), setup, setup.isStrict ? 'all' : from === 'override' ? 'dropped' : 'none');
    if (!errors.length) merged.assign(path, value);
    if (!errors.length) layer.value = value;
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    // An error about the syntax of JSON has a path that starts inside the variable.
    errors = [isWithin(error.path, path) ? error : relocate(error, { path: [...path, ...error.path] })];
  }
  return errors.map((error) => ({ error, layer }));
}

function howToSet(path: Path, { names, secrets, files, root }: Setup): string | undefined {
  const name = root.at(path) && names.nameOf(path);
  if (!name) return files.length ? 'add it to the file' : undefined;
  return secrets.isListed(path)
    ? `set ${name} or ${name}_FILE`
    : `set ${name}${files.length ? ', or add it to the file' : ''}`;
}

/** Gives a reading the schema's output as its value, or else gives the schema's problems. */
function* validated(reading: Reading, schema: StandardSchema, setup: Setup): Task<Problem[]> {
  const { input } = reading;
  function now(): unknown {
    const result = validate(input, schema);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new CodecError('invalid-option', ['The schema is asynchronous', 'use openConfig']);
  }
  try {
    reading.value = yield* step(now, async () => validate(input, schema));
    return [];
  } catch (thrown) {
    const error = thrown as CodecError;
    if (!Array.isArray(error.cause) || !error.cause.length) return [{ error }];
    return Array.from(error.cause as Issue[], (issue) => {
      const path = pathOf(issue);
      const isMissing =
        path.length > 0 && valueAt(input, path) === undefined && isPlainObject(valueAt(input, path.slice(0, -1)));
      // A missing setting has the line of its section.
      const outer = path.length > 1 ? reading.layerOf(path.slice(0, -1)) : undefined;
      const layer = reading.layerOf(path) ?? (outer?.from === 'file' ? outer : undefined);
      const isUnset = path.length > 0 && (isMissing || !reading.layerOf(path));
      const reason = [String(issue.message), isUnset ? howToSet(path, setup) : undefined] as const;
      return { error: new CodecError('validation', reason, { path }), layer, issue };
    });
  }
}
