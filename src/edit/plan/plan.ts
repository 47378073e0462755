import type { Node } from '../../core/model/tree.ts';
import type { Slot } from './slots.ts';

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

/** The map whose entries are these members. */
export function toMap(members: readonly Member[]): Record<string, Node> {
  return Object.fromEntries(members.map(({ key, plan }) => [key, plan.node]));
}

/** The members of a list or map that stays as it is. */
export function keptMembers(node: Node): Member[] {
  if (Array.isArray(node)) return node.map((item, from) => ({ from, plan: { node: item, kept: true } }));
  return Object.entries(node as object).map(([key, item]) => ({ from: key, key, plan: { node: item, kept: true } }));
}
