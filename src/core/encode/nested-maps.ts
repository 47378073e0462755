import { ESCAPE, type Keys, untaggedKey } from '../model/keys.ts';
import { isCollection, isPlainObject } from '../model/objects.ts';
import { type Node, type Slot, toOrderedMap } from '../model/tree.ts';
import type { Rules } from '../rules.ts';
import { keepsOrder } from './typed-collections.ts';

// A Map with string keys has two spellings besides pairs and the flat typed map:
//   a keyed map           labels|js.Map: { env: prod, ttl|time.Duration: 5s }
//   a nested collection   timeouts|time.Duration: { web: { read: 5s }, db: [1s] }

/** The tag of a `Map` that is written as pairs or as a keyed map. */
export const MAP = 'js.Map';

/**
 * The lists and Maps that `exact` has read in one of these spellings, with their tags. They are written back so, unless
 * pairs are asked for. A pin would do that too, but references cannot lead into a pin.
 */
export const READ_TAGS: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/** Whether a value is of a kind that can be a nested collection. */
export const isListOrMap = (value: unknown): value is unknown[] | Map<unknown, unknown> =>
  Array.isArray(value) || value instanceof Map;

/** The tag under which a value is to go back as a keyed map or a nested collection. */
export function tagToKeep(value: unknown, rules: Rules): string | undefined {
  const tag = isListOrMap(value) ? READ_TAGS.get(value) : undefined;
  return tag && mapStyleOf(rules) !== 'pairs' ? tag : undefined;
}

/** The option `mapStyle`, as far as the format follows it. Avro has map types of its own, and fills them from pairs. */
export function mapStyleOf({ mapStyle, native }: Rules): Rules['mapStyle'] {
  return native?.typedMaps === false ? 'pairs' : mapStyle;
}

/** Whether a slot holds a keyed map. A box is none, and neither is the data of a user's own adapter for the tag. */
export function isKeyedMap({ tag, node }: { tag?: string | undefined; node: unknown }, rules: Rules): boolean {
  return tag === MAP && isPlainObject(node) && !rules.keys.boxKey(node) && !!rules.registry.byTag.get(tag)?.empty;
}

/** Whether a slot holds a keyed map or a nested collection. */
export function isKeyStyle(slot: Slot, rules: Rules): boolean {
  const isTyped = isCollection(slot.node) && rules.registry.byTag.get(slot.tag as string)?.isText;
  return isTyped ? Object.values(slot.node as object).some(isCollection) : isKeyedMap(slot, rules);
}

/** Whether a Map has string keys, which come back in their order both as they are and with their escapes. */
export function canBeKeyed(map: ReadonlyMap<unknown, unknown>, rules: Rules): boolean {
  if (!keepsOrder(map, rules)) return false;
  const names = [...map.keys()] as string[];
  // A shape reads its Maps as pairs, where the pointer `/m/0` means the first pair and not the key `0`.
  if (rules.shape && rules.references && names.some((name) => /^\d+$/.test(name))) return false;
  return !rules.sortKeys || keepsOrder(new Map(names.map((name) => [untaggedKey(name, false, rules.keys), 0])), rules);
}

/** The text tag under which all these values can stand. An empty list or Map can stand under any. */
export function commonTextTag(slots: readonly Slot[], { registry }: Rules): string | undefined {
  const shared = slots.find((slot) => !isEmpty(slot))?.tag;
  const fits = registry.byTag.get(shared as string)?.isText;
  return fits && slots.every((slot) => slot.tag === shared || isEmpty(slot)) ? shared : undefined;
}

/** Whether a slot holds an empty list, or an empty keyed map. */
export function isEmpty({ tag, node }: Slot): boolean {
  return tag === MAP ? isPlainObject(node) && !Object.keys(node).length : !tag && Array.isArray(node) && !node.length;
}

/** The entries of a Map whose names keep their order. */
type Entries = readonly (readonly [name: string, value: Slot])[];

/** Puts a Map's entries under the text tag that they share, or else into a keyed map. */
export function gatherMap(entries: Entries, rules: Rules): Slot {
  const tag = commonTextTag(
    entries.map(([, slot]) => slot),
    rules,
  );
  if (!tag) return { tag: MAP, node: toKeyedMap(entries, rules) };
  return { tag, node: toOrderedMap(entries.map(([name, { node }]) => [name, node])) };
}

/** Makes the payload of a keyed map. */
export function toKeyedMap(entries: Entries, rules: Rules): Node {
  const { keys } = rules;
  const isAlone = entries.length === 1;
  const tagged = entries.map(([name, slot]) => {
    const key = slot.tag === undefined ? undefined : keys.join(name, slot.tag);
    return key && key.tag === slot.tag && !(isAlone && key.box)
      ? ([key.wire, slot.node] as const)
      : boxedEntry(name, slot, isAlone, keys);
  });
  // A tag can change a key's place: `2` comes before `1|int`. The tags then go into boxes.
  return toOrderedMap(
    keepsOrder(new Map(tagged), rules) ? tagged : entries.map(([name, slot]) => boxedEntry(name, slot, isAlone, keys)),
  );
}

function boxedEntry(name: string, { tag, node }: Slot, isAlone: boolean, keys: Keys): readonly [string, Node] {
  return [untaggedKey(name, isAlone, keys), tag === undefined || tag === ESCAPE ? node : keys.box(tag, node)];
}
