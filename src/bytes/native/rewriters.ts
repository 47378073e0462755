import type { BuiltinFormat } from '../../builtin-format.ts';
import { ESCAPE, untaggedKey } from '../../core/model/keys.ts';
import { isPlainObject, toObject } from '../../core/model/objects.ts';
import { Box, Literal, type Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import type { ShapeSupport } from '../../shapes/capability.ts';

const isSized = (node: unknown): node is Box => node instanceof Box && node.payload instanceof Literal;

function unescaped(node: Node, rules: Rules): Node {
  const { keys } = rules;
  if (Array.isArray(node)) return node.map((item) => unescaped(item, rules));
  if (!isPlainObject(node)) return node;
  const entries = Object.entries(node) as [string, Node][];
  const isAlone = entries.length === 1;
  const boxed = isAlone ? node[keys.boxWire(ESCAPE)] : undefined;
  if (isSized(boxed)) return boxed;
  return toObject(
    entries.map(([wire, item]) => {
      const { name, tag } = keys.split(wire);
      return [tag === ESCAPE && isSized(item) ? untaggedKey(name, isAlone, keys) : wire, unescaped(item, rules)];
    }),
  );
}

/**
 * The formats to write a changed file with. A whole float is pinned on its way through an edit, and to a shape a pin
 * is a misfit, whose key gains `any`. The first format leaves that out, and is used if the file then reads rightly.
 */
export function rewritersOf(format: BuiltinFormat<Uint8Array>): BuiltinFormat[] {
  const shapes = format.shapes as Required<ShapeSupport<Uint8Array>>;
  const [untag, finish] = shapes.writeSteps;
  const write = (tree: Node, rules: Rules): Uint8Array => finish(unescaped(tree, rules), rules);
  return [{ ...format, shapes: { ...shapes, writeSteps: [untag, write] } }, format];
}
