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
import { Environment, ofVariable, type Variable } from './environment.ts';
import { merge, misfits, own, type Settings } from './layers.ts';
import type { Origin, OwnConfigOptions } from './types.ts';

/** The settings at one moment. */
export interface Reading {
  readonly value: unknown;
  originOf(path: Path): Origin;
}

/** What a file holds. One that is not there holds nothing. */
export type Held = Pick<Contents, 'value' | 'text'>;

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

  /** The settings under a file with these contents. They share nothing with an earlier reading. No variable sets those at `free`. */
  async read({ value: held, text }: Held, free: readonly Path[] = []): Promise<Reading> {
    const file = this.#file;
    const variables = (this.#environment?.read(this.#isStrict) ?? []).filter(
      (each) => !free.some((path) => each.path.every((key, at) => path[at] === key)),
    );
    let find: ((path: Path) => Position | undefined) | undefined;
    const positionOf = (path: Path): Position | undefined => {
      find ??= text === undefined ? () => undefined : file.finder(text);
      return find(path);
    };
    const variableAt = (path: Path): Variable | undefined =>
      variables.find((each) => each.path.every((key, at) => path[at] === key));
    const isHeld = (path: Path): boolean => {
      let value = held;
      // Beneath anything but a map, all comes from the one layer.
      for (const step of path) if (isPlainObject(value)) value = own(value, step);
      return value !== undefined && !!held;
    };
    const place = (problem: CodecError, isFiles = false): CodecError => {
      const variable = isFiles ? undefined : variableAt(problem.path);
      if (variable) return ofVariable(variable.name, problem);
      const isNear = isHeld(problem.path) || (problem.path.length > 1 && isHeld(problem.path.slice(0, -1)));
      return relocate(problem, { file: file.file, ...(isNear && positionOf(problem.path)) });
    };
    const report = (error: CodecError, isFiles?: boolean): CodecError => {
      const placed = place(error, isFiles);
      return listProblems(placed.line ? showSource(placed, file.file, text as string) : placed, (problem) =>
        place(problem, isFiles),
      );
    };

    const defaults = this.#freshDefaults();
    if (held != null && !isPlainObject(held))
      throw report(new CodecError('validation', `Expected a map of settings, found ${describe(held)}`), true);
    const refuses = (path: Path): boolean => this.#isStrict && this.#shaper.typeAt(path) === undefined;
    const demands = { rules: file.rules, checksTypes: !this.#schema, refuses };
    for (const layer of [held, ...variables.map((each) => each.layer)]) {
      const problems = [...misfits(defaults, layer, [], demands)];
      const cause = problems.map(({ reason, path }) => ({ message: reason, path }));
      if (problems[0]) throw report(relocate(problems[0], { cause }), layer === held);
    }
    let value = [held, ...variables.map(({ layer }) => layer)].reduce(merge, defaults);
    try {
      if (this.#schema) value = await validate(value, this.#schema);
    } catch (error) {
      throw report(error as CodecError);
    }
    return {
      value,
      originOf(path) {
        const variable = variableAt(path)?.name;
        if (variable) return { from: 'variable', variable };
        if (!isHeld(path)) return { from: 'default' };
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
