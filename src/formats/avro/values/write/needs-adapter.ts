import { claimsContainers, isClaimed } from '../../../../core/adapters/adapter-registry.ts';
import { isObject } from '../../../../core/model/objects.ts';
import type { Rules } from '../../../../core/rules.ts';

// The search does not track the objects that it has seen. These bounds end it on a cycle, or on much-shared objects.
const MAX_LEVELS = 64;
const MAX_VALUES = 2 ** 21;

/**
 * Whether a user's adapter may claim some part of a value, by its `test` or as a plain object or array. Such a value
 * must be lowered first, which costs far more than this search. In doubt it says yes.
 */
export function mayNeedAdapter(root: unknown, { registry, budget }: Rules): boolean {
  const { guards, byPrototype } = registry;
  const { left } = budget;
  let room = MAX_VALUES;

  function look(value: unknown, depth: number): boolean {
    if (isClaimed(guards, value) || --room < 0 || depth > MAX_LEVELS) return true;
    if (!isObject(value)) return false;
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Array.prototype) {
      const list = value as unknown[];
      for (let index = 0; index < list.length; index++) if (look(list[index], depth + 1)) return true;
    } else if (prototype === Object.prototype) {
      for (const key in value) if (look(value[key as never], depth + 1)) return true;
    } else {
      const adapter = byPrototype.get(prototype);
      return !adapter?.isText && (!adapter?.empty || look(adapter.write(value), depth + 1));
    }
    return false;
  }

  try {
    return claimsContainers(registry) || look(root, 0);
  } catch {
    // Lowering will meet the same error, and give its path.
    return true;
  } finally {
    budget.left = left;
  }
}
