import { isObject, isPlainObject, setOwn } from '../../core/model/objects.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';

/** Makes every reference to a rebuilt object lead to the new one. */
export function relink(root: unknown, rebuilt: ReadonlyMap<unknown, unknown>, rules: Rules): unknown {
  const seen = new Map<object, unknown>();
  let changes = 0;
  const visit = (given: unknown): unknown => {
    const value = rebuilt.has(given) ? rebuilt.get(given) : given;
    if (value !== given) changes++;
    if (!isObject(value) || seen.has(value)) return isObject(value) ? seen.get(value) : value;
    seen.set(value, value);
    if (Array.isArray(value) || isPlainObject(value)) {
      for (const [key, item] of Object.entries(value)) setOwn(value as Record<string, unknown>, key, visit(item));
      return value;
    }
    const adapter = adapterFor(value, rules);
    if (!adapter || adapter.isText) return value;
    const before = changes;
    const data = visit(adapter.write(value));
    if (changes === before) return value;
    if (value instanceof Map || value instanceof Set) value.clear();
    seen.set(value, adapter.read(data, adapter.empty ? value : undefined));
    return seen.get(value);
  };
  return visit(root);
}
