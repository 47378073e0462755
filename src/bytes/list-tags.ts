import { isPlainObject, toObject } from '../core/realm.ts';
import type { Rules } from '../core/rules.ts';
import { Box, type Node } from '../core/tree.ts';

/** Whether every item of a list is in the format's own type for a tag. */
function isNativeList(node: Node | undefined, tag: string | undefined): boolean {
  return Array.isArray(node) && node.length > 0 && node.every((item) => item instanceof Box && item.tag === tag);
}

/**
 * Takes the tag from each pinned list in a map, or from a box, where the items say their type themselves. A list of
 * whole floats is pinned as one once it has been through JSON, and its key must not change on the way back.
 */
export function dropListTags(node: Node, { keys, registry }: Rules): Node {
  if (!isPlainObject(node)) return node;
  const map = node as Record<string, Node>;
  const wires = Object.keys(map);
  let names: Map<string, string> | undefined;
  for (const wire of wires) {
    const list = map[wire];
    if (!Array.isArray(list) || !(list[0] instanceof Box) || !registry.byTag.get(list[0].tag)?.isText) continue;
    const { name, tag, box } = keys.split(wire);
    if (wires.length === 1 && isNativeList(list, box)) return list;
    const plain = keys.split(name);
    if (!isNativeList(list, tag) || plain.tag !== undefined || plain.box !== undefined) continue;
    names ??= new Map();
    names.set(wire, name);
  }
  return names ? toObject(wires.map((wire) => [names.get(wire) ?? wire, map[wire] as Node])) : map;
}
