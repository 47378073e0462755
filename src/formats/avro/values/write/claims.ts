import { claimsContainers, isClaimed } from '../../../../core/adapters/adapter-registry.ts';
import { isObject } from '../../../../core/model/objects.ts';
import type { Rules } from '../../../../core/rules.ts';

// The search remembers nothing, so these end it on a cycle, and on shared objects that multiply.
const MOST_LEVELS = 64;
const MOST_VALUES = 2 ** 21;

/**
 * Whether a user's adapter may take some part of a value by its `test`, or as a plain object or array. Only the core's
 * walk heeds those, and looking costs far less than it does. In doubt it says yes.
 */
export function mayBeClaimed(root: unknown, { registry, budget }: Rules): boolean {
  const { guards, byPrototype } = registry;
  const { left } = budget;
  let room = MOST_VALUES;

  function look(value: unknown, depth: number): boolean {
    if (isClaimed(guards, value) || --room < 0 || depth > MOST_LEVELS) return true;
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
    // The walk will meet the same fault, and name its place.
    return true;
  } finally {
    budget.left = left;
  }
}
