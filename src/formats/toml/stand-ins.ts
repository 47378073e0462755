import type { Path } from '../../core/errors/describe.ts';
import type { Keys } from '../../core/model/keys.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { shapedTypeAt } from '../../shapes/type-at.ts';

// TOML has no null, and its root is always a table. A box stands in for each, and for a date that a shape would misread.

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

/**
 * Whether a shape has another type for a date or time with this tag. To a shape, `2024-02-29` is only a spelling, which
 * `time.Time` or `string` can read. A value that really has the tag is then written with it.
 */
export function isRetypedByShape(tag: string, wirePath: Path, rules: Rules): boolean {
  if (!rules.shape) return false;
  const { keys, registry } = rules;
  const path = wirePath[0] === keys.boxWire(ROOT) ? wirePath.slice(1) : wirePath;
  const hasTag = path.some((step) => typeof step === 'string' && (keys.split(step).tag ?? keys.split(step).box));
  const type = hasTag ? undefined : shapedTypeAt(path, rules);
  return type !== undefined && type !== tag && (type === 'string' || !!registry.byTag.get(type)?.isText);
}
