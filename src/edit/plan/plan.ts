import { Box, type Node } from '../../core/model/tree.ts';
import { isCollection, isMapNode, type Slot } from './slots.ts';

/** The new value for a place in the file, and how to get there. With no optional member, the old text is replaced. */
export interface Plan extends Slot {
  /** Whether the value stays as it is. */
  readonly kept?: boolean;
  /** The items or entries, if the collection stays. */
  readonly members?: readonly Member[];
  /** Whether a map's entries must take the order of `members`. A list's always do. */
  readonly reorders?: boolean;
  /** The plan for the payload, if a tag in the format's own syntax stays. */
  readonly payload?: Plan;
}

/** One item or entry of a collection that stays. */
export interface Member {
  /** Its index or wire key in the file, unless it is new. */
  readonly from?: string | number | undefined;
  /** Its wire key from now on. */
  readonly key?: string;
  readonly plan: Plan;
}

/** The keys of a planned map that the file's own map does not have. A map that is not listed has none. */
export const NEW_KEYS: WeakMap<object, ReadonlySet<string>> = new WeakMap();

/** The map whose entries are these members. */
export function toMap(members: readonly Member[]): Record<string, Node> {
  const map = Object.fromEntries(members.map(({ key, plan }) => [key, plan.node]));
  const added = members.flatMap(({ from, key }) => (from === key ? [] : [key as string]));
  if (added.length) NEW_KEYS.set(map, new Set(added));
  return map;
}

/** Notes all the keys in a tree as new. */
export function noteNewKeys(node: Node): void {
  if (node instanceof Box) noteNewKeys(node.payload);
  if (isMapNode(node)) NEW_KEYS.set(node, new Set(Object.keys(node)));
  if (isCollection(node)) for (const child of Object.values(node as object)) noteNewKeys(child);
}

/** The members of a list or map that stays as it is. */
export function keptMembers(node: Node): Member[] {
  if (Array.isArray(node)) return node.map((item, from) => ({ from, plan: { node: item, kept: true } }));
  return Object.entries(node as object).map(([key, item]) => ({ from: key, key, plan: { node: item, kept: true } }));
}
