import { hasBuiltin } from '../../../core/adapters/adapter-registry.ts';
import { isWholeNumber } from '../../../core/model/numbers.ts';
import { isObject } from '../../../core/model/objects.ts';
import type { Rules } from '../../../core/rules.ts';
import { Opaque, Pinned, Tagged } from '../values/lower.ts';
import { choicesFor } from './choices.ts';
import { MAX_BARE_NULLS } from './schema-writer.ts';

/**
 * A cache key for the schema of a lowered value: `{ id: 'x', tags: [true, false] }` gives `{2:ids4:tags[b]}`. It has
 * all that `ValueStats` notes for the default profile except counts, so equal keys mean equal schemas unless
 * `usedCounts`. A value with so many nulls that their number may matter has no key.
 */
export function structureOf(value: unknown, rules: Rules): string | undefined {
  const printer = new StructurePrinter(rules);
  const structure = printer.print(value);
  return printer.nulls > MAX_BARE_NULLS ? undefined : structure;
}

/** Prints such a key. Names and users' tags come after their length, so no two structures print alike. */
class StructurePrinter {
  nulls = 0;
  readonly #rules: Rules;

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  print(value: unknown): string {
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
    for (const key of Object.keys(value)) text += `${key.length}:${key}${this.print(value[key as never])}`;
    return `${text}}`;
  }

  #list(items: readonly unknown[]): string {
    let text = '[';
    let last = '';
    for (const item of items) {
      const next = this.print(item);
      if (next !== last) text += next;
      last = next;
    }
    return `${text}]`;
  }

  #tagged(value: Tagged): string {
    const { tag, payload } = value;
    const { registry } = this.#rules;
    if (value instanceof Opaque) return 'u';
    if (value instanceof Pinned) return `p${tag.length}:${tag}${this.print(payload)}`;
    if (!registry.byTag.get(tag)?.isText || !hasBuiltin(registry, tag))
      return `t${tag.length}:${tag}${this.print(payload)}`;
    if (tag === 'js.Undefined') this.nulls++;
    let held = 0;
    for (const { holds } of choicesFor(tag)) held = held * 2 + (holds?.(payload as string) ? 1 : 0);
    return `x${tag} ${held}.`;
  }
}
