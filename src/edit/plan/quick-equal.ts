import { isObject, isPlainArray, isPlainObject } from '../../core/model/objects.ts';
import { Literal } from '../../core/model/tree.ts';
import { Typed } from '../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';

/**
 * A quick test of equality, far cheaper than comparing trees. `true` is certain, but `false` is not: it is also the
 * answer for a shared object, a `Set`, and anything else that needs the full comparison.
 */
export function isSurelyEqual(left: unknown, right: unknown, rules: Rules): boolean {
  const [lefts, rights] = [new Set<object>(), new Set<object>()];

  function equal(a: unknown, b: unknown): boolean {
    if (!isObject(a) || !isObject(b)) return Object.is(a, b);
    if (lefts.size === lefts.add(a).size || rights.size === rights.add(b).size) return false;
    if (isPlainArray(a)) {
      if (!isPlainArray(b) || a.length !== b.length) return false;
      for (let index = 0; index < a.length; index++) if (!(index in b) || !equal(a[index], b[index])) return false;
      return true;
    }
    if (isPlainObject(a)) {
      const keys = Object.keys(a);
      const isMap = isPlainObject(b) && keys.length === Object.keys(b).length;
      return isMap && keys.every((key) => Object.hasOwn(b, key) && equal(a[key], b[key]));
    }
    if (a instanceof Literal) return b instanceof Literal && a.text === b.text && Object.is(a.value, b.value);
    // A pinned map is a `Map`, whose order counts.
    if (a instanceof Typed) {
      return b instanceof Typed && a.tag === b.tag && !isPlainObject(a.value) && equal(a.value, b.value);
    }
    const adapter = adapterFor(a, rules);
    return !!adapter?.isText && adapter === adapterFor(b, rules) && adapter.write(a) === adapter.write(b);
  }

  return !rules.registry.claimsPlainData && equal(left, right);
}
