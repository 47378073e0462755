import { formatPath, type Path } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { indexOf, keysAt, type Step } from './steps.ts';

/** An item of a list with its index, or a value of a map with its key's text. */
export type Child<T> = readonly [step: string | number, value: T];

/** How paths see values. */
export interface Lens<T> {
  /** The children of a list or a map; nothing for a single value. */
  open(value: T): { readonly isList: boolean; readonly children: readonly Child<T>[] } | undefined;
  /** Whether a single value is the one that this text stands for. */
  is(value: T, text: string): boolean;
  /** The name that a key stands for where no key is spelt so. Default: none. */
  rename?(key: string): string;
}

/** A child that a path goes into, with the index of the step that comes next. */
export type Choice<T> = readonly [step: string | number, value: T, next: number];

/** Follows one path through values. */
export class Finder<T> {
  readonly steps: readonly Step[];
  readonly #lens: Lens<T>;

  constructor(steps: readonly Step[], lens: Lens<T>) {
    this.steps = steps;
    this.#lens = lens;
  }

  /** The values that the steps from `at` find, each with its place. */
  *find(value: T, at = 0, path: Path = []): Generator<[Path, T]> {
    if (at === this.steps.length) return yield [path, value];
    for (const [step, child, next] of this.choose(value, at, path)) yield* this.find(child, next, [...path, step]);
  }

  /** The children that the step at `at` goes into. */
  choose(value: T, at: number, path: Path): Choice<T>[] {
    const step = this.steps[at] as Step;
    const { isList, children = [] } = this.#lens.open(value) ?? {};
    const taken = (list: readonly Child<T>[], next = at + 1): Choice<T>[] =>
      list.map(([key, child]) => [key, child, next]);
    if (step.kind === 'every') return taken(children);
    if (step.kind === 'where') return taken(children.filter(([, child]) => holds(child, step, this.#lens)));
    if (isList) {
      const item = children[indexOf(step, children.length) ?? -1];
      return taken(item ? [item] : []);
    }
    const named = (name: string | undefined): Child<T>[] => children.filter(([key]) => key === name);
    const readings = keysAt(this.steps, at).flatMap(([name, next]) => {
      const exact = named(name);
      return taken(exact.length ? exact : named(this.#lens.rename?.(name)), next);
    });
    if (readings.every(([, , next]) => next === readings[0]?.[2])) return readings;

    // A key with dots counts where the nested reading leads nowhere.
    const whole = readings.filter(([key, child, next]) => !this.find(child, next, [...path, key]).next().done);
    if (whole.length > 1 && whole[0]?.[2] !== at + 1) {
      const places = whole.map(([key]) => formatPath([...path, key]));
      fail('invalid-option', [
        `The path may lead through ${places.join(' or ')}`,
        'put the key in brackets and quotes',
      ]);
    }
    return (whole.length ? whole : readings).slice(0, 1);
  }
}

/** Whether a value has some text at a path. */
export function holds<T>(value: T, { steps, text }: { steps: readonly Step[]; text: string }, lens: Lens<T>): boolean {
  for (const [, found] of new Finder(steps, lens).find(value)) if (lens.is(found, text)) return true;
  return false;
}
