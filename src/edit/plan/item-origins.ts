import { isObject, isPlainArray, isPlainObject } from '../../core/model/objects.ts';
import type { Node } from '../../core/model/tree.ts';
import { Typed } from '../../core/model/typed.ts';
import { adapterFor, type Rules } from '../../core/rules.ts';
import { INSERTED, type Known } from './align.ts';
import type { Position } from './list-log.ts';
import { ListTracker } from './list-tracker.ts';
import { childrenOf, isCollection, isMapNode, isTextTag, type Slot, unbox } from './slots.ts';

/** Knows which old item each item of a list is: an object by its identity, and a scalar by what the callback did. */
export class ItemOrigins {
  readonly tracker = new ListTracker();
  readonly #rules: Rules;
  /** The list or plain object that each such node of an old or a new tree was made from. */
  readonly #values = new Map<Node, object>();
  readonly #rearranged = new Set<Node>();
  readonly #old = new Set<object | undefined>();

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  /** Notes the lists of a value that a callback is about to get. */
  addOld(value: unknown, tree: Node): void {
    this.#walk(value, { node: tree }, true);
  }

  /** Notes the lists of the value that the callback gave. */
  addNew(value: unknown, tree: Node): void {
    this.#walk(value, { node: tree }, false);
  }

  /** What is known of the items of one list node, as they continue those of another. An adapter's own lists have none. */
  between(before: Node, after: Node): Known | undefined {
    const [old, next] = [this.#values.get(before), this.#values.get(after)];
    return Array.isArray(old) && Array.isArray(next) ? knownOrigins(this.tracker, old, next) : undefined;
  }

  /** The list or plain object that a new node was made from, if the callback was given it. */
  oldValueOf(node: Node): object | undefined {
    const value = this.#values.get(node);
    return this.#old.has(value) ? value : undefined;
  }

  /** Whether a new node is or holds a list whose items have changed places. Its value may be the same: `[1, 1.0]`. */
  isRearranged(node: Node): boolean {
    return this.#rearranged.has(node);
  }

  #walk(value: unknown, slot: Slot, isOld: boolean): void {
    if (!isObject(value)) return;
    const { size } = this.#rearranged;
    this.#open(value, slot, isOld);
    if (this.#rearranged.size > size) this.#rearranged.add(slot.node);
  }

  #hasMoved(list: unknown[]): boolean {
    const traces = this.tracker.tracesOf(list);
    const moved = traces.find(({ origin, replaces }, index) => replaces || (origin && origin.index !== index));
    const old = (moved?.origin ?? moved?.replaces)?.list;
    if (!old || this.tracker.originalOf(old).length !== list.length) return false;
    const known = knownOrigins(this.tracker, old, list);
    return known.every((from) => typeof from === 'number') && known.some((from, index) => from !== index);
  }

  #open(value: object, slot: Slot, isOld: boolean): void {
    const rules = this.#rules;
    const { tag, node } = unbox(slot, rules);
    if (!isCollection(node)) return;
    const children = (): [string | number, Slot][] =>
      childrenOf(isTextTag(tag, rules) ? { tag, node } : { node }, rules);
    const walkItems = (items: readonly unknown[]): void => {
      if (!Array.isArray(node) || node.length !== items.length) return;
      for (const [index, item] of items.entries()) this.#walk(item, { node: node[index] as Node }, isOld);
    };
    if (Array.isArray(node) ? isPlainArray(value) : isPlainObject(value)) this.#values.set(node, value);
    if (isOld) this.#old.add(value);
    if (value instanceof Typed) this.#walk(value.value, { tag, node }, isOld);
    else if (isPlainArray(value)) {
      if (!Array.isArray(node) || node.length !== value.length) return;
      if (isOld) this.tracker.add(value);
      else if (this.#hasMoved(value)) this.#rearranged.add(node);
      walkItems(value);
    } else if (isPlainObject(value)) {
      if (isMapNode(node)) {
        // In the payload of an unknown tag, a key still has its tag.
        const wires = Object.keys(node);
        for (const [index, [name, child]] of children().entries()) {
          this.#walk(value[Object.hasOwn(value, name) ? name : (wires[index] as string)], child, isOld);
        }
      }
    } else if (value instanceof Set) walkItems([...value]);
    else if (value instanceof Map) {
      const pairs = [...value];
      for (const [step, child] of children()) {
        const [, item] = typeof step === 'number' && Array.isArray(child.node) ? child.node : [];
        if (typeof step === 'string') this.#walk(value.get(step), child, isOld);
        else if (item !== undefined) {
          this.#walk(pairs[step]?.[1], { node: item }, isOld);
          if (this.#rearranged.has(item)) this.#rearranged.add(child.node);
        }
      }
    } else if (adapterFor(value, rules)?.isText === false) {
      // An instance keeps its lists in its fields, and its data usually has them under the same names.
      const fields = new Map(Object.entries(value));
      if (isMapNode(node)) for (const [name, child] of children()) this.#walk(fields.get(name as string), child, isOld);
    }
  }
}

/** For each item of `next`, the index that it had in `old`, as far as that is known. */
export function knownOrigins(tracker: ListTracker, old: readonly unknown[], next: unknown[]): Known {
  const items = tracker.originalOf(old);
  const traces = tracker.tracesOf(next);
  const known: Known = traces.map(() => undefined);
  const taken = new Set<number>();
  const indexOf = (position: Position | undefined): number | undefined =>
    position?.list === old ? position.index : undefined;
  const pair = (index: number, origin: number | undefined): void => {
    if (origin === undefined || known[index] !== undefined || taken.has(origin)) return;
    known[index] = origin;
    taken.add(origin);
  };
  for (const [index, { origin }] of traces.entries()) pair(index, indexOf(origin));
  const objects = new Map(items.flatMap((item, index) => (isObject(item) && !taken.has(index) ? [[item, index]] : [])));
  for (const [index, { value, isGuess }] of traces.entries()) if (!isGuess) pair(index, objects.get(value as object));

  // Assignments move items if they only put back what they displaced, as a swap does. Otherwise, as in
  // `map((port) => port + 1)`, each changes the item where it stands. A new object is left to be known by its contents.
  const assigned = [...traces.entries()].filter(
    ([index, { replaces, value }]) => known[index] === undefined && replaces && !isObject(value),
  );
  const displaced = new Map<unknown, number>();
  for (const [index, item] of items.entries())
    if (!taken.has(index)) displaced.set(item, (displaced.get(item) ?? 0) + 1);
  const areMoves = assigned.every(([, { value, copies }]) => {
    const count = displaced.get(value) ?? 0;
    displaced.set(value, count - 1);
    return count > 0 && !taken.has(indexOf(copies) ?? -1);
  });
  for (const [index, { copies, replaces }] of assigned) pair(index, indexOf(areMoves ? copies : replaces));

  // Equal old items cannot be told apart by contents, so there a new object continues the one that it was put over.
  for (const [index, { replaces, value, isInserted }] of traces.entries()) {
    const origin = indexOf(replaces);
    if (known[index] !== undefined) continue;
    if (isInserted) known[index] = INSERTED;
    else if (origin !== undefined && isObject(value) && !taken.has(origin)) known[index] = { likely: origin };
  }
  return known;
}
