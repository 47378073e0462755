import type { Node } from '../../core/model/tree.ts';
import { alignNodes, type Compare } from './align.ts';
import { type Plan, toMap } from './plan.ts';
import { isMapNode } from './slots.ts';

/** Plans the payload of an unknown tag, whose keys mean nothing here. */
export function planUnknown(source: Node, before: Node, after: Node, compare: Compare): Plan {
  if (compare({ node: before }).identity === compare({ node: after }).identity) return { node: source, kept: true };
  if (Array.isArray(source) && Array.isArray(before) && Array.isArray(after)) {
    const members = alignNodes(before, after, compare).map((from, index) => {
      const node = after[index] as Node;
      if (from === undefined) return { from, plan: { node } };
      return { from, plan: planUnknown(source[from] as Node, before[from] as Node, node, compare) };
    });
    return { node: members.map(({ plan }) => plan.node), members };
  }
  if (!isMapNode(source) || !isMapNode(before) || !isMapNode(after)) return { node: after };
  const members = Object.entries(after).map(([key, node]) =>
    Object.hasOwn(source, key) && Object.hasOwn(before, key)
      ? { from: key, key, plan: planUnknown(source[key] as Node, before[key] as Node, node, compare) }
      : { key, plan: { node } },
  );
  return { node: toMap(members), members };
}
