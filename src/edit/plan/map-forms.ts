import { isKeyedMap, isKeyStyle, MAP, toKeyedMap } from '../../core/encode/nested-maps.ts';
import { keepsOrder } from '../../core/encode/typed-collections.ts';
import { isObject } from '../../core/model/objects.ts';
import { Box, type Node, toOrderedMap } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import type { Plan } from './plan.ts';
import { boxed, childrenOf, isCollection, isMapNode, isTextTag, type Slot, unbox } from './slots.ts';

// A Map can stand as pairs, as a keyed map or as a typed map. An edit keeps the form that the file has.

/** Whether a tree has a keyed map or a nested collection anywhere, as `mapStyle: 'keys'` writes them. */
export function hasKeyStyle(given: Slot, rules: Rules): boolean {
  if (!isObject(given.node)) return false;
  const slot = unbox(given, rules);
  if (isKeyStyle(slot, rules)) return true;
  if (slot.tag === undefined) return childrenOf(slot, rules).some(([, child]) => hasKeyStyle(child, rules));
  return rules.registry.byTag.get(slot.tag)?.isText === false && hasKeyStyle({ node: slot.node }, rules);
}

/** The entries of a `Map` whose keys are all strings, whether it is written as a typed map, a keyed map or pairs. */
export function stringEntries(slot: Slot, rules: Rules): [string, Slot][] | undefined {
  if ((isTextTag(slot.tag, rules) && isMapNode(slot.node)) || isKeyedMap(slot, rules))
    return childrenOf(slot, rules) as [string, Slot][];
  if (slot.tag !== MAP || !Array.isArray(slot.node)) return undefined;
  const pairs = slot.node;
  if (!pairs.every((pair) => Array.isArray(pair) && typeof pair[0] === 'string')) return undefined;
  return (pairs as [string, Node][]).map(([name, node]) => [name, unbox({ node }, rules)]);
}

/** A Map's entries as pairs. */
export function toPairs(entries: readonly [string, Slot][], rules: Rules): Slot {
  return { tag: MAP, node: entries.map(([name, slot]) => [name, boxed(slot, rules)]) };
}

/** Respells a Map as the `js.Map` in the file is spelt, if its keys allow that. Any other value stays as it is. */
export function inFormOf(source: Slot, slot: Slot, rules: Rules): Slot {
  const entries = source.tag === MAP && stringEntries(slot, rules);
  if (!entries) return slot;
  if (isKeyedMap(source, rules)) {
    const fits = !isKeyedMap(slot, rules) && keepsOrder(new Map(entries), rules);
    return fits ? { tag: MAP, node: toKeyedMap(entries, rules) } : slot;
  }
  // Pairs stay the very nodes that they are, by which the editor knows their lists.
  if (Array.isArray(slot.node)) return slot;
  // An empty list of pairs gives way to a typed map.
  return (source.node as Node[]).length || isKeyedMap(slot, rules) ? toPairs(entries, rules) : slot;
}

/**
 * Takes a text tag off the keys and items that a shape has left it on, so that the tree can stand under that tag as a
 * whole. With `int`, `{ a: 1, "b|int": "2" }` becomes `{ a: 1, b: "2" }`.
 */
export function without(tag: string | undefined, node: Node, rules: Rules): Node {
  const bare = (child: Slot): Node | undefined => {
    const open = unbox(child, rules);
    if (child.node instanceof Box) return child.node;
    if (open.tag === tag) return open.node;
    return open.tag === undefined || isKeyedMap(open, rules) ? without(tag, open.node, rules) : undefined;
  };
  if (!isCollection(node)) return node;
  const children = childrenOf({ node }, rules).map(([step, child]) => [`${step}`, bare(child)] as [string, Node]);
  if (children.some(([, child]) => child === undefined)) return node;
  return Array.isArray(node) ? children.map(([, child]) => child) : toOrderedMap(children);
}

/** Whether a planned map has its keys in the order of its members. JavaScript moves a key such as `2` to the front. */
export function isInOrder({ node, members }: Plan): boolean {
  return !members || Object.keys(node as object).every((key, index) => key === members[index]?.key);
}
