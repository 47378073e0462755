import type { Keys } from '../../core/model/keys.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';

// TOML has no null, and its root is always a table. Each has a box that stands in for it.

/** The tag of the box for `null`, whose payload is `true`. */
export const NULL = 'toml.Null';
/** The tag of the box around a root that is no map. */
export const ROOT = 'toml.Root';

/** The payload of a map that is a box with this tag. */
export function payloadOf(node: Node, tag: string, keys: Keys): Node | undefined {
  const wire = keys.boxWire(tag);
  return isPlainObject(node) && Object.hasOwn(node, wire) && Object.keys(node).length === 1 ? node[wire] : undefined;
}

/** A tree with a table at its root. One that looks like a stand-in gets a box too, since reading takes one off. */
export function withTableRoot(tree: Node, keys: Keys): Record<string, Node> {
  const isTable = isPlainObject(tree) && [ROOT, NULL].every((tag) => payloadOf(tree, tag, keys) === undefined);
  return isTable ? (tree as Record<string, Node>) : keys.box(ROOT, tree);
}
