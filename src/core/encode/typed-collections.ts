import { setOwn } from '../model/objects.ts';
import { Typed } from '../model/typed.ts';
import { adapterFor, isNativeBytes, type Rules } from '../rules.ts';

// A list or Map whose values all take one text tag has it once, on its key: `"waits|time.Duration": ["1s", "2s"]`.

/** The text tag that a single value takes, by its pin or by its adapter. */
export function textTagOf(value: unknown, rules: Rules): string | undefined {
  const adapter = adapterFor(value, rules);
  if (adapter) return adapter.isText && !isNativeBytes(adapter, rules) ? adapter.tag : undefined;
  if (!(value instanceof Typed)) return undefined;
  const pinned = rules.registry.byTag.get(value.tag);
  return pinned?.isText && pinned.accepts(value.value) ? pinned.tag : undefined;
}

/** The text tag that all the values take, if there are any and they agree. */
export function sharedTextTag(values: Iterable<unknown>, rules: Rules): string | undefined {
  let shared: string | undefined;
  for (const value of values) {
    const tag = textTagOf(value, rules);
    if (tag === undefined || (shared ?? tag) !== tag) return undefined;
    shared = tag;
  }
  return shared;
}

/** Whether a Map's keys are strings that would come back from a plain object in the same order. */
export function keepsOrder(map: ReadonlyMap<unknown, unknown>, rules: Rules): boolean {
  const compare = rules.sortKeys && rules.native?.compareKeys;
  let movable = !!compare;
  for (const key of map.keys()) {
    if (typeof key !== 'string') return false;
    // Only integer-like keys move, and they start with a digit.
    movable ||= key.charCodeAt(0) < 0x3a;
  }
  if (!movable) return true;
  const keys = [...map.keys()] as string[];
  const probe = {};
  for (const key of compare ? [...keys].sort(compare) : keys) setOwn(probe, key, 0);
  return Object.keys(probe).every((key, index) => key === keys[index]);
}
