import type { Path } from '../errors/describe.ts';
import type { Rules } from '../rules.ts';
import { ESCAPE } from './keys.ts';
import { isPlainObject } from './objects.ts';
import { Box } from './tree.ts';

/** Turns the keys on the wire into the path that users know: without tags, and without boxes. */
export function toPlainPath(wirePath: Path, { keys, registry }: Rules): Path {
  // Under a text tag or an unknown one, keys are literal.
  let literal = false;
  return wirePath.flatMap((step) => {
    if (literal || typeof step === 'number') return step;
    const { name, tag, box } = keys.split(step);
    const inner = box ?? tag ?? ESCAPE;
    literal = inner !== ESCAPE && registry.byTag.get(inner)?.isText !== false;
    return box === undefined ? name : [];
  });
}

/**
 * Follows a path of names through a document's tree, as far as it leads, and gives the keys as the document spells
 * them. To the decoder, a map that a shape reads as a Map is a list of pairs, so `[2, 1]` may mean the value of the
 * third key. `path` is the given path with such steps turned into that key's name.
 */
export function toWirePath(tree: unknown, given: Path, { keys }: Rules): { path: Path; wirePath: Path } {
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
      else if (wire && second === undefined && (keys.split(wire).box || wire === keys.boxWire(ESCAPE))) enter(wire);
      else return;
    }
  };
  for (openBoxes(); at < given.length; at++, openBoxes()) {
    const step = given[at] as string | number;
    const wires = isPlainObject(node) ? Object.keys(node) : undefined;
    const isPair = wires && typeof step === 'number';
    let wire: string | number | undefined =
      (wires || Array.isArray(node)) && Object.hasOwn(node as object, step) ? step : undefined;
    if (wires) wire = isPair ? wires[step] : (wires.find((each) => keys.split(each).name === step) ?? wire);
    if (wire === undefined) break;
    path.push(isPair ? keys.split(wire as string).name : step);
    if (isPair) at++;
    enter(wire);
  }
  return { path: [...path, ...given.slice(at)], wirePath };
}
