import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { isWholeNumber } from '../../../core/model/numbers.ts';
import { isObject } from '../../../core/model/objects.ts';
import type { Rules } from '../../../core/rules.ts';
import { Pinned, Tagged, Untouched } from '../values/lower.ts';
import { choicesFor } from './choices.ts';
import { MOST_BARE_NULLS } from './schema-writer.ts';

/**
 * Spells all that `Survey` notes of a lowered value for the default profile, but for how often a list repeats an
 * item's structure. So values with one spelling derive one schema, unless the schema's writer has weighed counts.
 * There is none for a value with so many nulls that their number may matter.
 */
export function structureOf(value: unknown, rules: Rules): string | undefined {
  const speller = new Speller(rules);
  const structure = speller.spell(value);
  return speller.nulls > MOST_BARE_NULLS ? undefined : structure;
}

/** Keys and users' tags come after their length, so no two structures have one spelling. */
class Speller {
  nulls = 0;
  readonly #rules: Rules;

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  spell(value: unknown): string {
    if (typeof value === 'string') return 's';
    if (typeof value === 'boolean') return 'b';
    if (typeof value === 'number') return this.#rules.intIsNumber && isWholeNumber(value) ? 'i' : 'd';
    if (!isObject(value)) {
      this.nulls++;
      return 'n';
    }
    if (Array.isArray(value)) return this.#list(value);
    if (value instanceof Tagged) return this.#tagged(value);
    if (value instanceof Uint8Array) return 'y';
    let text = '{';
    for (const key of Object.keys(value)) text += `${key.length}:${key}${this.spell(value[key as never])}`;
    return `${text}}`;
  }

  #list(items: readonly unknown[]): string {
    let text = '[';
    let last = '';
    for (const item of items) {
      const next = this.spell(item);
      if (next !== last) text += next;
      last = next;
    }
    return `${text}]`;
  }

  #tagged(value: Tagged): string {
    const { tag, payload } = value;
    const { registry } = this.#rules;
    if (value instanceof Untouched) return 'u';
    if (value instanceof Pinned) return `p${tag.length}:${tag}${this.spell(payload)}`;
    if (!registry.byTag.get(tag)?.isText || !hasBuiltin(registry, tag))
      return `t${tag.length}:${tag}${this.spell(payload)}`;
    if (tag === 'js.Undefined') this.nulls++;
    let held = 0;
    for (const { holds } of choicesFor(tag)) held = held * 2 + (holds?.(payload as string) ? 1 : 0);
    return `x${tag} ${held}.`;
  }
}
