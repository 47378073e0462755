import type { Path } from '../../core/errors/describe.ts';
import { limitError } from '../../core/limits/limits.ts';
import { isObject } from '../../core/model/objects.ts';
import type { Rules } from '../../core/rules.ts';
import { digitsOf } from './number-spellings.ts';
import { type View, viewOf } from './views.ts';

/** A value that only the first input has, only the second, or both but unlike. */
export type Difference = readonly [path: Path, left: View | undefined, right: View | undefined];

/**
 * The type to compare by. `[]int` is a list like any other, and an integer past 2^53 is a number with or without its
 * tag.
 */
function typeOf({ type, form, ...view }: View): string {
  if (form !== 'scalar') return type.startsWith('[]') ? 'list' : type.startsWith('map[string]') ? 'js.Map' : type;
  const { text } = view as { text: string };
  const isLarge = /^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text));
  if (type === 'int' || type === '*big.Int') return isLarge ? 'number' : type;
  return type === 'float64' && !digitsOf(text) ? 'number' : type;
}

function textOf(view: View & { form: 'scalar' }): string {
  if (typeOf(view) !== 'number') return view.text;
  const text = view.text.replace(/^\+?(-?)Inf$/, '$1Infinity');
  const digits = digitsOf(text) ?? text;
  return digits === '0' && text[0] === '-' ? '-0' : digits;
}

/** Compares two values. Keys have no order, and neither do the members of a Set. */
export class Comparison {
  readonly #rules: Rules;
  readonly #numbers = new Map<string, number>();
  readonly #known = new Map<object, number>();
  readonly #compared = new Map<unknown, Set<unknown>>();

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  *differences(a: unknown, b: unknown, path: Path): Generator<Difference> {
    const [left, right] = [viewOf(a, this.#rules), viewOf(b, this.#rules)];
    const isAlike = typeOf(left) === typeOf(right) && left.form === right.form;
    if (left.form === 'scalar' || right.form === 'scalar' || !isAlike) {
      if (left.form !== 'scalar' || this.#identity(a, 0) !== this.#identity(b, 0)) yield [path, left, right];
      return;
    }
    // Shared values and cycles are compared once.
    if (this.#compared.get(a)?.has(b)) return;
    this.#compared.set(a, (this.#compared.get(a) ?? new Set()).add(b));
    const [olds, news] = [left.children, right.children];
    const origins =
      left.form === 'map' ? pairEqual(keysOf(olds), keysOf(news)) : this.#byValue(olds, news, left.type === 'js.Set');
    const stays = new Set(origins);
    for (const [index, [step, child]] of olds.entries()) {
      if (!stays.has(index)) yield [[...path, step], viewOf(child, this.#rules), undefined];
    }
    for (const [index, [step, child]] of news.entries()) {
      const old = olds[origins[index] ?? -1];
      if (old) yield* this.differences(old[1], child, [...path, step]);
      else yield [[...path, step], undefined, viewOf(child, this.#rules)];
    }
  }

  /**
   * For each new item, the index of the old one to compare it with. A list's equal start and end are paired first, and
   * the rest by index.
   */
  #byValue(olds: Children, news: Children, isSet: boolean): (number | undefined)[] {
    const [before = [], after = []] = [olds, news].map((list) => list.map(([, item]) => this.#identity(item, 0)));
    if (isSet) return pairEqual(before, after);
    const shorter = Math.min(before.length, after.length);
    let [start, end] = [0, 0];
    while (start < shorter && before[start] === after[start]) start++;
    while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
    return after.map((_, index) => {
      if (index >= after.length - end) return index - after.length + before.length;
      return index < before.length - end ? index : undefined;
    });
  }

  /** Numbers a value, so that equal values get the same number. */
  #identity(value: unknown, depth: number): number {
    const { limits } = this.#rules;
    const known = isObject(value) ? this.#known.get(value) : undefined;
    if (known !== undefined) return known;
    if (depth > limits.maxDepth * 4) throw limitError('Nesting', 'maxDepth', limits);
    if (isObject(value)) this.#known.set(value, -1);
    const view = viewOf(value, this.#rules);
    const isOrdered = view.form === 'list' && view.type !== 'js.Set';
    const parts =
      view.form === 'scalar'
        ? [textOf(view)]
        : view.children.map(
            ([step, child]) => `${view.form === 'map' ? JSON.stringify(step) : ''}${this.#identity(child, depth + 1)}`,
          );
    const text = `${typeOf(view)} ${isOrdered ? parts : parts.sort()}`;
    const number = this.#numbers.get(text) ?? this.#numbers.size;
    this.#numbers.set(text, number);
    if (isObject(value)) this.#known.set(value, number);
    return number;
  }
}

type Children = readonly (readonly [step: string | number, value: unknown])[];

const keysOf = (children: Children): unknown[] => children.map(([key]) => key);

/** For each new item, the index of an equal old one that is not yet taken. */
function pairEqual(olds: readonly unknown[], news: readonly unknown[]): (number | undefined)[] {
  const indexes = new Map<unknown, number[]>();
  for (const [index, item] of olds.entries()) if (!indexes.get(item)?.push(index)) indexes.set(item, [index]);
  return news.map((item) => indexes.get(item)?.shift());
}
