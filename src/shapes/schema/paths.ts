import { toObject } from '../../core/model/objects.ts';
import type { Definition, ShapeNode } from '../patterns.ts';
import { withKey } from '../samples.ts';
import { DeclaredNode, OTHER_KEY } from './nodes.ts';

/** A type that is used twice at each of n levels has 2^n paths. */
const MOST_PATHS = 100_000;
const MOST_LEVELS = 200;

/** Lists a schema's paths and their types. `isWhole` is false if it is recursive, or has too many. */
export function pathsOf(root: ShapeNode | undefined): { definition: Definition; isWhole: boolean } {
  const types: [string, string][] = [];
  const open = new Set<ShapeNode>();
  let [left, isWhole] = [MOST_PATHS, true];

  function visit(node: ShapeNode | undefined, path: string): void {
    if (!(node instanceof DeclaredNode)) return;
    if (open.size > MOST_LEVELS) left = 0;
    if (open.has(node) || --left < 0) {
      isWhole = false;
      return;
    }
    if (node.type) types.push([path || '.', node.type]);
    open.add(node);
    for (const name of node.fieldNames) visit(node.child(name), withKey(path, name));
    visit(node.child(OTHER_KEY), `${path && `${path}.`}*`);
    for (let index = 0; index <= node.itemCount; index++) {
      visit(node.child(index), `${path}[${index < node.itemCount ? index : '*'}]`);
    }
    open.delete(node);
  }

  visit(root, '');
  return { definition: toObject(types), isWhole };
}
