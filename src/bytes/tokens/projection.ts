import { toUtf8 } from '../../core/text/text.ts';
import { indexOf, keysAt, type Step } from '../../query/steps.ts';
import { type Selector, selectorOf } from './selector.ts';

/** A path, and how many of its steps have been taken. */
type Cursor = readonly [steps: readonly Step[], at: number];

/** What a path may look at in one value, by all its readings. */
export class Wanted {
  /** Whether a reading ends here, so that all of the value counts. */
  readonly isWhole: boolean;
  /** The keys that a step names, each also as UTF-8. */
  readonly names: readonly (readonly [name: string, bytes: Uint8Array])[];
  /** The test that a child must pass, if that is the only way on. */
  readonly selector: Selector | undefined;
  readonly #cursors: readonly Cursor[];
  /** The readings that go into every child. */
  readonly #everywhere: readonly Cursor[];
  readonly #byName = new Map<string, Wanted>();
  #others: Wanted | undefined;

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

  /** What is wanted of a child that no step names. */
  get others(): Wanted | undefined {
    if (this.#everywhere.length) this.#others ??= new Wanted(this.#everywhere);
    return this.#others;
  }

  /** What is wanted of the value of a key. */
  ofKey(key: string): Wanted | undefined {
    if (!this.names.some(([name]) => name === key)) return this.others;
    let wanted = this.#byName.get(key);
    if (!wanted) {
      const named = this.#cursors.flatMap(([steps, at]) =>
        keysAt(steps, at).flatMap(([name, next]): Cursor[] => (name === key ? [[steps, next]] : [])),
      );
      wanted = new Wanted([...named, ...this.#everywhere]);
      this.#byName.set(key, wanted);
    }
    return wanted;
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
