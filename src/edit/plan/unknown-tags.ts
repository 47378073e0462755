import type { Node } from '../../core/model/tree.ts';
import type { Compare } from './align.ts';
import { type Member, type Plan, toMap } from './plan.ts';
import { isMapNode } from './slots.ts';

/** Gives the members of a list: `plan` is asked for each new item, with the index of the old one that it continues. */
export type PlanItems = (
  lists: readonly [source: Node[], before: Node[], after: Node[]],
  plan: (index: number, from: number | undefined) => Plan,
) => Member[];

/** Plans the payload of an unknown tag, whose keys mean nothing here. */
export function planUnknown(source: Node, before: Node, after: Node, compare: Compare, items: PlanItems): Plan {
  if (compare({ node: before }).identity === compare({ node: after }).identity) return { node: source, kept: true };
  if (Array.isArray(source) && Array.isArray(before) && Array.isArray(after)) {
    const members = items([source, before, after], (index, from) => {
      const node = after[index] as Node;
      if (from === undefined) return { node };
      return planUnknown(source[from] as Node, before[from] as Node, node, compare, items);
    });
    return { node: members.map(({ plan }) => plan.node), members };
  }
  if (!isMapNode(source) || !isMapNode(before) || !isMapNode(after)) return { node: after };
  const members = Object.entries(after).map(([key, node]) =>
    Object.hasOwn(source, key) && Object.hasOwn(before, key)
      ? { from: key, key, plan: planUnknown(source[key] as Node, before[key] as Node, node, compare, items) }
      : { key, plan: { node } },
  );
  return { node: toMap(members), members };
}
