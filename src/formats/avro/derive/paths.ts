import { formatPath, type Path } from '../../../core/errors/describe.ts';
import { fail } from '../../../core/errors/error.ts';

/** One path of the `maps` option. */
interface Wanted {
  readonly path: Path;
  found: boolean;
}

/** `lines[].attributes` becomes `['lines', '*', 'attributes']`. */
function stepsOf(path: string | Path): Path {
  if (typeof path !== 'string') return path;
  const dotted = path.replace(/\[[\d*]*\]/g, '.*');
  return dotted.split('.').filter(Boolean);
}

/** The paths of the `maps` option that lead through one place, each with the steps that remain. */
export class MapPaths {
  readonly #open: readonly (readonly [Wanted, Path])[];

  private constructor(open: readonly (readonly [Wanted, Path])[]) {
    this.#open = open;
  }

  /** Reads paths such as `users.*.scores` and `lines[].attributes`, or lists of steps. */
  static of(paths: readonly (string | Path)[]): MapPaths {
    return new MapPaths(paths.map(stepsOf).map((path) => [{ path, found: false }, path]));
  }

  /** Whether a path ends here, at an object. */
  ends(): boolean {
    const ended = this.#open.filter(([, rest]) => !rest.length);
    for (const [wanted] of ended) wanted.found = true;
    return ended.length > 0;
  }

  /** The paths that go on through a key. Without one: through any key, since a map's values share a type. */
  key(key?: string): MapPaths {
    const open = this.#open.filter(
      ([, [step]]) => step !== undefined && (step === '*' || String(step) === (key ?? String(step))),
    );
    return new MapPaths(open.map(([wanted, rest]) => [wanted, rest.slice(1)]));
  }

  /** The paths that go on through a list's items. A path may leave that step out. */
  item(): MapPaths {
    const names = ([step]: Path): boolean => step === '*' || typeof step === 'number';
    return new MapPaths(this.#open.map(([wanted, rest]) => [wanted, names(rest) ? rest.slice(1) : rest]));
  }

  /** Counts the paths through here as found, where the value becomes JSON text and its parts get no types. */
  drop(): void {
    for (const [wanted] of this.#open) wanted.found = true;
  }

  /** Refuses a path that led to no object, which is probably a typo. */
  checkFound(): void {
    for (const [{ path, found }] of this.#open) {
      if (!found)
        fail('invalid-option', `The option maps names ${formatPath(path)}, but no sample has an object there`);
    }
  }
}
