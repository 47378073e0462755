import type { BuiltinFormat } from '../../builtin-format.ts';
import { ESCAPE, untaggedKey } from '../../core/model/keys.ts';
import { isPlainObject, toObject } from '../../core/model/objects.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import type { ShapeSupport } from '../../shapes/capability.ts';

const isPinnedFloat = (node: unknown): node is Box => node instanceof Box && node.payload instanceof Literal;

function unescaped(node: Node, rules: Rules): Node {
  const { keys } = rules;
  if (Array.isArray(node)) return node.map((item) => unescaped(item, rules));
  if (!isPlainObject(node)) return node;
  const entries = Object.entries(node) as [string, Node][];
  const isAlone = entries.length === 1;
  const boxed = isAlone ? node[keys.boxWire(ESCAPE)] : undefined;
  if (isPinnedFloat(boxed)) return boxed;
  return toObject(
    entries.map(([wire, item]) => {
      const { name, tag } = keys.split(wire);
      return [tag === ESCAPE && isPinnedFloat(item) ? untaggedKey(name, isAlone, keys) : wire, unescaped(item, rules)];
    }),
  );
}

/**
 * The formats to try for an edited file. An edit pins a whole float such as `1.0` to keep it a float, and under a shape
 * a pinned value's key gains `|any`. The first format drops that tag, and wins if the file reads back equal.
 */
export function rewritersOf(format: BuiltinFormat<Uint8Array>): BuiltinFormat[] {
  const shapes = format.shapes as Required<ShapeSupport<Uint8Array>>;
  const [untag, finish] = shapes.writeSteps;
  const write = (tree: Node, rules: Rules): Uint8Array => finish(unescaped(tree, rules), rules);
  return [{ ...format, shapes: { ...shapes, writeSteps: [untag, write] } }, format];
}
