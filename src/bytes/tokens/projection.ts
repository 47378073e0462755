import { toUtf8 } from '../../core/text/text.ts';
import { indexOf, keysAt, type Step } from '../../query/steps.ts';
import { type Selector, selectorOf } from './selector.ts';

/** A path, and how many of its steps have been taken. */
type Cursor = readonly [steps: readonly Step[], at: number];

/** The parts of one value that a path may look at. A path can be read in several ways, each with its own cursor. */
export class Projection {
  /** Whether a cursor is at the end of its path, so that the whole value is needed. */
  readonly isWhole: boolean;
  /** The keys that a step names, each also as UTF-8. */
  readonly names: readonly (readonly [name: string, bytes: Uint8Array])[];
  /** The test that a child must pass, if no other cursor goes into the children. */
  readonly selector: Selector | undefined;
  readonly #cursors: readonly Cursor[];
  /** The cursors that go into every child. */
  readonly #everywhere: readonly Cursor[];
  readonly #byName = new Map<string, Projection>();
  #others: Projection | undefined;

  constructor(cursors: readonly Cursor[]) {
    this.#cursors = cursors.filter(
      ([steps, at], index) => cursors.findIndex((other) => other[0] === steps && other[1] === at) === index,
    );
    this.isWhole = cursors.some(([steps, at]) => at === steps.length);
    this.#everywhere = this.#cursors.flatMap(([steps, at]): Cursor[] => {
      const step = steps[at];
      const next: Cursor = [steps, at + 1];
      return step?.kind === 'where' ? [next, [step.steps, 0]] : step?.kind === 'every' ? [next] : [];
    });
    const [only, another] = this.#cursors;
    this.selector = only && !another ? selectorOf(only[0][only[1]]) : undefined;
    const names = new Set(this.#cursors.flatMap(([steps, at]) => keysAt(steps, at).map(([name]) => name)));
    this.names = [...names].filter((name) => !/\p{Cs}/u.test(name)).map((name) => [name, toUtf8(name)]);
  }

  /** The projection for a child that no step names. */
  get others(): Projection | undefined {
    if (this.#everywhere.length) this.#others ??= new Projection(this.#everywhere);
    return this.#others;
  }

  /** The projection for the value of a key. */
  ofKey(key: string): Projection | undefined {
    if (!this.names.some(([name]) => name === key)) return this.others;
    let projection = this.#byName.get(key);
    if (!projection) {
      const named = this.#cursors.flatMap(([steps, at]) =>
        keysAt(steps, at).flatMap(([name, next]): Cursor[] => (name === key ? [[steps, next]] : [])),
      );
      projection = new Projection([...named, ...this.#everywhere]);
      this.#byName.set(key, projection);
    }
    return projection;
  }

  /** The items that steps name in a list of this length, in order, each with the key that its step has in a map. */
  items(length: number): (readonly [index: number, key: string])[] {
    const byKey = new Map<string, number>();
    for (const [steps, at] of this.#cursors) {
      const index = indexOf(steps[at] as Step, length) ?? -1;
      if (index >= 0 && index < length) byKey.set(keysAt(steps, at)[0]?.[0] as string, index);
    }
    return Array.from(byKey, ([key, index]) => [index, key] as const).sort((a, b) => a[0] - b[0]);
  }
}
