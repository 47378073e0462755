import type { Path } from '../../../core/errors/describe.ts';
import { isPlainObject } from '../../../core/model/objects.ts';
import { isWithin, valueAt } from '../paths.ts';
import { Mask } from '../secrets/mask.ts';
import { secretsIn } from '../secrets/secret-values.ts';
import type { Setup } from '../setup.ts';
import type { OriginOrOverride } from '../types.ts';
import type { Environment } from './environment.ts';
import type { Assignment, FileLayer, Layer } from './layer.ts';
import { own, type Settings } from './merge.ts';

/** What a layer says of a path: it gives the value, it hides what the layers beneath give, or it leaves it to them. */
function sayOn(path: Path, layerValue: unknown, merged: unknown): 'gives' | 'hides' | undefined {
  let [value, result] = [layerValue, merged];
  let isInList = false;
  for (const step of path) {
    // A schema may make a list or a map of a single value.
    if (value == null || !(isPlainObject(value) || Array.isArray(value))) break;
    isInList ||= Array.isArray(value);
    [value, result] = [own(value, step), own(result, step)];
  }
  if (value === undefined) return isInList ? 'hides' : undefined;
  return value === null && isPlainObject(result) ? undefined : 'gives';
}

/** The settings at one moment, with the layers that they came from. */
export class Reading {
  readonly setup: Setup;
  readonly files: readonly FileLayer[];
  readonly assignments: readonly Assignment[];
  readonly environment: Environment;
  /** The merged layers, as the schema gets them. */
  readonly input: Settings;
  /** The schema's output, or the input if there is no schema. */
  value: unknown;
  #mask: Mask | undefined;

  constructor(
    setup: Setup,
    files: readonly FileLayer[],
    assignments: readonly Assignment[],
    environment: Environment,
    input: Settings,
  ) {
    this.setup = setup;
    this.files = files;
    this.assignments = assignments;
    this.environment = environment;
    this.input = input;
    this.value = input;
  }

  /** Hides the secrets of every layer, also those that a later layer replaces. */
  get mask(): Mask {
    const { setup, files, assignments } = this;
    const wholes = (): unknown[] => [
      setup.freshDefaults(),
      this.input,
      this.value,
      ...files.flatMap((layer) => layer.trees()),
    ];
    this.#mask ??= new Mask([
      ...wholes().flatMap((value) => secretsIn(value, [], setup)),
      ...assignments.flatMap(({ path, given, value }) =>
        [given, value].flatMap((each) => secretsIn(each, path, setup)),
      ),
    ]);
    return this.#mask;
  }

  /** The layer that gives the value at a path. There is none for a default. */
  layerOf(path: Path): Layer | undefined {
    const given = this.assignments.filter(({ value }) => value !== undefined);
    for (const layer of [...this.files, ...given].reverse()) {
      const start = layer.from === 'file' ? [] : layer.path;
      const isEmpty = layer.from === 'file' && !isPlainObject(layer.value);
      if (isEmpty || !isWithin(path, start)) continue;
      const say = sayOn(path.slice(start.length), layer.value, valueAt(this.input, start));
      if (say) return say === 'gives' ? layer : undefined;
    }
    // A section that only variables fill comes from them.
    if (this.setup.root.at(path)?.default) return undefined;
    return given.findLast((layer) => isWithin(layer.path, path));
  }

  originOf(path: Path): OriginOrOverride {
    const layer = this.layerOf(path);
    if (!layer) return { from: 'default' };
    if (layer.from !== 'file')
      return layer.from === 'variable' ? { from: 'variable', variable: layer.name } : { from: 'override' };
    return {
      from: 'file',
      file: layer.file.file,
      line: (layer.positionOf(path) as { line?: number } | undefined)?.line,
    };
  }
}
