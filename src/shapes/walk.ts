import { isKeyedMap } from '../core/encode/nested-maps.ts';
import { keepsOrder } from '../core/encode/typed-collections.ts';
import { limitError, maxNesting } from '../core/limits/limits.ts';
import { ESCAPE } from '../core/model/keys.ts';
import { isPlainObject, toObject } from '../core/model/objects.ts';
import { Box, Literal, type Node, type Slot, toOrderedMap } from '../core/model/tree.ts';
import type { Rules } from '../core/rules.ts';
import type { ShapeNode } from './patterns.ts';
import type { Target } from './scalars.ts';

/**
 * Walks a tree beside a shape. The reader's `value` adds the shape's tags, and the writer's removes them. The tag `any`
 * says that the shape's type does not apply.
 */
export abstract class ShapeWalk {
  protected readonly target: Target;
  protected readonly rules: Rules;
  protected readonly path: (string | number)[] = [];
  /** The key of the box for a value that has no key to carry `any`. Only a shape knows this box. */
  protected readonly anyBox: string;
  #depth = 0;

  constructor(target: Target) {
    this.target = target;
    this.rules = target.rules;
    this.anyBox = target.rules.keys.boxWire(ESCAPE);
  }

  /** Changes a whole tree. Where documents are tables, a shape for a row is one for a list of rows too. */
  root(node: Node, place: ShapeNode | undefined): Node {
    if (!place || !this.target.format?.rows) return this.item(node, place);
    if (!Array.isArray(node)) return this.item(node, place.with(place.child(0)));
    return node.map((row, index) => this.at(index, () => this.item(row, place.with(place.child(index)))));
  }

  /** Changes a value at its place. */
  protected abstract value(slot: Slot, place: ShapeNode): Slot;

  /** The slot of a value that has no key. */
  protected unbox(node: Node, _place?: ShapeNode): Slot {
    const key = isPlainObject(node) && this.rules.keys.boxKey(node);
    return key ? { tag: key.box, node: node[key.wire] as Node } : { node };
  }

  /** A slot as a value that has no key. */
  protected abstract box(slot: Slot): Node;

  /** The type that a place gives a node. */
  protected typeOf(node: Node, place: ShapeNode): string | undefined {
    return Array.isArray(node) || isPlainObject(node) ? place.outerType : place.type;
  }

  protected item(node: Node, place: ShapeNode | undefined): Node {
    return place ? this.box(this.value(this.unbox(node, place), place)) : node;
  }

  protected at<T>(step: string | number, run: () => T): T {
    this.path.push(step);
    const result = run();
    this.path.pop();
    return result;
  }

  /** Changes what is beneath a slot. The data of an adapter stands at the place of its value. */
  protected inside({ tag, node }: Slot, place: ShapeNode): Node {
    const { limits, registry } = this.rules;
    if (tag !== undefined && tag !== ESCAPE && registry.byTag.get(tag)?.isText !== false) return node;
    if (++this.#depth > maxNesting(limits)) throw limitError('Nesting', 'maxDepth', limits, { path: this.path });
    const next = this.#content(tag, node, place);
    this.#depth--;
    return next;
  }

  /** Changes what is beneath a slot, and keeps the slot's own tag. */
  protected inner(slot: Slot, place: ShapeNode): Slot {
    return { tag: slot.tag, node: this.inside(slot, place) };
  }

  #content(tag: string | undefined, node: Node, place: ShapeNode): Node {
    if (node instanceof Box) return new Box(node.tag, this.inside({ tag: node.tag, node: node.payload }, place));
    if (Array.isArray(node)) {
      return node.map((item, index) =>
        tag === 'js.Map' ? this.#pair(item, place) : this.at(index, () => this.item(item, place.child(index))),
      );
    }
    if (!isPlainObject(node)) return node;
    const boxed = this.unbox(node);
    if (boxed.tag === undefined) return this.#map(node, place, isKeyedMap({ tag, node }, this.rules));
    return tag === 'js.Map' ? node : this.box(this.inner(boxed, place));
  }

  #pair(pair: Node, place: ShapeNode): Node {
    const [key, node] = Array.isArray(pair) && pair.length === 2 ? pair : [];
    const name = key instanceof Literal ? key.value : key;
    if (typeof name !== 'string' && typeof name !== 'number') return pair;
    return [key as Node, this.at(`${name}`, () => this.item(node as Node, place.child(name)))];
  }

  #map(map: Record<string, Node>, place: ShapeNode, isKeyed: boolean): Node {
    const wires = Object.keys(map);
    const isAlone = wires.length === 1;
    const changed = wires.map((wire): [string, Node] => {
      const node = map[wire] as Node;
      const { name, tag } = this.rules.keys.split(wire);
      const child = place.child(name);
      if (!child) return [wire, node];
      // In `a|int|any`, the `any` escapes the name, and says nothing of the value's type.
      const isKeyless = tag === undefined || (tag === ESCAPE && this.needsEscape(name, isAlone));
      this.path.push(name);
      const slot = this.value(isKeyless ? this.unbox(node, child) : { tag, node }, child);
      this.path.pop();
      const keepsKey = !isAlone && tag === undefined && slot.tag === undefined;
      return keepsKey ? [wire, slot.node] : this.entry(name, slot, isAlone);
    });
    const next = isKeyed ? toOrderedMap(changed) : toObject(changed);
    // Two keys with one name are for the decoder to refuse.
    if (Object.keys(next).length !== wires.length) return map;
    // A tag on a key can change its place among the others.
    return isKeyed && !keepsOrder(new Map(changed), this.rules) ? this.pairs(changed) : next;
  }

  /** The entries of a keyed map as pairs. */
  protected pairs(entries: readonly [wire: string, node: Node][]): [string, Node][] {
    return entries.map(([wire, node]) => {
      const { name, tag } = this.rules.keys.split(wire);
      const isEscape = tag === ESCAPE && this.needsEscape(name, entries.length === 1);
      return [name, isEscape ? node : this.box({ tag, node })];
    });
  }

  /** Whether a name needs `|any` after it, since it would read as a tagged key or as a box. */
  protected needsEscape(name: string, isAlone: boolean): boolean {
    const { tag, box } = this.rules.keys.split(name);
    return tag !== undefined || (isAlone && (box !== undefined || name === this.anyBox));
  }

  /** A slot as the entry of a map. */
  protected entry(name: string, slot: Slot, isAlone: boolean): [string, Node] {
    const { keys } = this.rules;
    const { tag, node } = slot;
    const key = tag === undefined ? keys.split(name) : keys.join(name, tag);
    const isClear =
      tag === undefined || tag === ESCAPE ? !this.needsEscape(name, isAlone) : key.tag === tag && !(isAlone && key.box);
    return isClear ? [key.wire, node] : [keys.join(name, ESCAPE).wire, this.box(slot)];
  }
}
