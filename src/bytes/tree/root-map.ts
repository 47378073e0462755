import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';

// For formats whose documents are always maps. Any other root goes into a box with the format's own tag.

type NodeMap = Record<string, Node>;

const isBox = (map: NodeMap, wire: string): boolean => Object.hasOwn(map, wire) && Object.keys(map).length === 1;

/** The map to write for a root. A root that looks like the box is boxed too, so that it comes back. */
export function toRootMap(root: Node, tag: string, { keys }: Rules): NodeMap {
  return isPlainObject(root) && !isBox(root as NodeMap, keys.boxWire(tag)) ? (root as NodeMap) : keys.box(tag, root);
}

/** The root that a document's map stands for. */
export function fromRootMap(map: NodeMap, tag: string, { keys }: Rules): Node {
  const wire = keys.boxWire(tag);
  return isBox(map, wire) ? (map[wire] as Node) : map;
}
