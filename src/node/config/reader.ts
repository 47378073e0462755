import { type Codec, codecFrom } from '../../core/codec.ts';
import { describe, type Path } from '../../core/errors/describe.ts';
import { CodecError, relocate } from '../../core/errors/error.ts';
import type { Position } from '../../core/format/format.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Preset } from '../../core/preset.ts';
import { type Shaper, shaperOf } from '../../core/shaper.ts';
import { type StandardSchema, validate } from '../../core/standard-schema.ts';
import { listProblems, showSource } from '../errors.ts';
import type { Contents, FileCodec } from '../files/file-codec.ts';
import { Environment, type Variable, variableError } from './environment.ts';
import { layerErrors, merge, own, type Settings } from './layers.ts';
import type { Origin, OwnConfigOptions } from './types.ts';

/** The settings at one moment. */
export interface Reading {
  readonly value: unknown;
  originOf(path: Path): Origin;
  /** The variable that gives a setting, if one does. Unlike `originOf`, it does not search the file for a line. */
  variableOf(path: Path): string | undefined;
}

/** The value and the text of a settings file. A missing file has the value `null`. */
export type FileLayer = Pick<Contents, 'value' | 'text'>;

/** Puts the defaults, a file's contents and the environment together, and checks the result. */
export class ConfigReader {
  readonly #file: FileCodec;
  readonly #schema: StandardSchema | undefined;
  readonly #isStrict: boolean;
  readonly #shaper: Shaper;
  readonly #unshaped: Codec;
  readonly #defaults: unknown;
  readonly #environment: Environment | undefined;

  constructor(
    file: FileCodec,
    options: OwnConfigOptions<object>,
    schema: StandardSchema | undefined,
    { formats }: Preset,
  ) {
    const { rules } = file;
    this.#file = file;
    this.#schema = schema;
    this.#isStrict = options.unknownKeys === 'error';
    this.#shaper = shaperOf(rules) as Shaper;
    this.#unshaped = codecFrom(file.format, { ...rules, shape: undefined });
    this.#defaults = this.#unshaped.serialize(options.defaults ?? {});
    const [json = file.format] = Object.values(formats);
    this.#environment =
      options.env === undefined
        ? undefined
        : new Environment(options.env, this.#freshDefaults(), this.#shaper, rules, json);
  }

  /** The settings if the file has these contents, as fresh objects. Variables for the paths in `unset` are ignored. */
  async read({ value: stored, text }: FileLayer, unset: readonly Path[] = []): Promise<Reading> {
    const file = this.#file;
    const variables = (this.#environment?.read(this.#isStrict) ?? []).filter(
      (each) => !unset.some((path) => each.path.every((key, at) => path[at] === key)),
    );
    let find: ((path: Path) => Position | undefined) | undefined;
    const positionOf = (path: Path): Position | undefined => {
      find ??= text === undefined ? () => undefined : file.finder(text);
      return find(path);
    };
    const variableAt = (path: Path): Variable | undefined =>
      variables.find((each) => each.path.every((key, at) => path[at] === key));
    const isInFile = (path: Path): boolean => {
      let value = stored;
      // Only maps merge, so all that is inside a list comes from the same layer as the list.
      for (const step of path) if (isPlainObject(value)) value = own(value, step);
      return value !== undefined && !!stored;
    };
    const place = (problem: CodecError, isFromFile = false): CodecError => {
      const variable = isFromFile ? undefined : variableAt(problem.path);
      if (variable) return variableError(variable.name, problem);
      const isNear = isInFile(problem.path) || (problem.path.length > 1 && isInFile(problem.path.slice(0, -1)));
      return relocate(problem, { file: file.file, ...(isNear && positionOf(problem.path)) });
    };
    const report = (error: CodecError, isFromFile?: boolean): CodecError => {
      const placed = place(error, isFromFile);
      return listProblems(placed.line ? showSource(placed, file.file, text as string) : placed, (problem) =>
        place(problem, isFromFile),
      );
    };

    const defaults = this.#freshDefaults();
    if (stored != null && !isPlainObject(stored))
      throw report(new CodecError('validation', `Expected a map of settings, found ${describe(stored)}`), true);
    const refuses = (path: Path): boolean => this.#isStrict && this.#shaper.typeAt(path) === undefined;
    const checks = { rules: file.rules, checksTypes: !this.#schema, refuses };
    for (const layer of [stored, ...variables.map((each) => each.layer)]) {
      const problems = [...layerErrors(defaults, layer, [], checks)];
      const cause = problems.map(({ reason, path }) => ({ message: reason, path }));
      if (problems[0]) throw report(relocate(problems[0], { cause }), layer === stored);
    }
    let value = merge([defaults, stored, ...variables.map(({ layer }) => layer)]);
    try {
      if (this.#schema) value = await validate(value, this.#schema);
    } catch (error) {
      throw report(error as CodecError);
    }
    return {
      value,
      variableOf: (path) => variableAt(path)?.name,
      originOf(path) {
        const variable = variableAt(path)?.name;
        if (variable) return { from: 'variable', variable };
        if (!isInFile(path)) return { from: 'default' };
        return { from: 'file', file: file.file, line: (positionOf(path) as { line?: number } | undefined)?.line };
      },
    };
  }

  /** Runs a step, and names the file in its error. */
  guard<T>(step: () => T): T {
    return this.#file.guard(step);
  }

  #freshDefaults(): Settings {
    return this.#unshaped.deserialize(this.#defaults);
  }
}
