import type { Path } from '../core/errors/describe.ts';
import { isPlainObject } from '../core/model/objects.ts';
import { Box } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';

/**
 * Follows the path of an error through a document's own tree. Gives the path by names, and by the keys as the document
 * spells them. A map that the shape has read as a Map is a list of pairs to the decoder, and gets its keys back here.
 */
export function retrace(tree: unknown, given: Path, { keys }: Rules): [path: Path, wirePath: Path] {
  const path: (string | number)[] = [];
  const wirePath: (string | number)[] = [];
  let node = tree;
  let at = 0;
  const enter = (wire: string | number): void => {
    wirePath.push(wire);
    node = (node as Record<string, unknown>)[wire];
  };
  const openBoxes = (): void => {
    for (;;) {
      const [wire, second] = isPlainObject(node) ? Object.keys(node) : [];
      if (node instanceof Box) node = node.payload;
      else if (wire !== undefined && second === undefined && (keys.split(wire).box || wire === keys.boxWire('any')))
        enter(wire);
      else return;
    }
  };
  for (openBoxes(); at < given.length; at++, openBoxes()) {
    const step = given[at] as string | number;
    const wires = isPlainObject(node) ? Object.keys(node) : undefined;
    const wire = !wires
      ? Array.isArray(node) && step in node
        ? step
        : undefined
      : typeof step === 'number'
        ? wires[step]
        : wires.find((each) => keys.split(each).name === step);
    if (wire === undefined) break;
    path.push(wires ? keys.split(wire as string).name : step);
    if (wires && typeof step === 'number') at++;
    enter(wire);
  }
  return [[...path, ...given.slice(at)], wirePath];
}
