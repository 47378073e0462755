import type { Node } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { childrenOf, type Identities, type Slot, unbox } from './slots.ts';

/** A list item, as far as aligning needs it. */
interface Comparable {
  /** The same for equal items. */
  readonly identity: string;
  /** The identities of its children, by which a changed item is recognised. */
  features(): string[];
}

/** For each item of the new list, the index of the old item that it continues, if any. Takes linear time. */
export function align(before: readonly Comparable[], after: readonly Comparable[]): (number | undefined)[] {
  const origins: (number | undefined)[] = after.map(() => undefined);
  const free = new Set(before.keys());
  const pair = (index: number, origin: number | undefined): boolean => {
    if (origin === undefined || origins[index] !== undefined || !free.delete(origin)) return false;
    origins[index] = origin;
    return true;
  };
  const pairIfEqual = (index: number, origin: number): boolean =>
    index >= 0 && index < after.length && before[origin]?.identity === after[index]?.identity && pair(index, origin);

  // First, the equal items that stayed in place, counting from either end.
  const growth = after.length - before.length;
  for (let index = 0; pairIfEqual(index, index); ) index++;
  for (let index = after.length - 1; pairIfEqual(index, index - growth); ) index--;
  if (!growth) for (const index of after.keys()) pairIfEqual(index, index);

  // Then the equal items that moved.
  const waiting = new Map<string, number[]>();
  for (const origin of [...free].reverse()) {
    const { identity } = before[origin] as Comparable;
    if (!waiting.get(identity)?.push(origin)) waiting.set(identity, [origin]);
  }
  for (const [index, { identity }] of after.entries()) {
    if (origins[index] === undefined) pair(index, waiting.get(identity)?.pop());
  }

  // Then the changed collections: each is matched by the children that only one old item has, such as its name.
  const owners = new Map<string, number>();
  for (const origin of free) {
    for (const feature of before[origin]?.features() ?? []) owners.set(feature, owners.has(feature) ? -1 : origin);
  }
  for (const [index, item] of after.entries()) {
    if (origins[index] !== undefined) continue;
    const votes = new Map<number, number>();
    for (const feature of item.features()) {
      const owner = owners.get(feature) ?? -1;
      if (free.has(owner)) votes.set(owner, (votes.get(owner) ?? (owner === index ? 0.5 : 0)) + 1);
    }
    pair(index, [...votes].sort((a, b) => b[1] - a[1])[0]?.[0]);
  }

  // Any item that is left continues the old item that followed its predecessor.
  for (const index of after.keys()) {
    const previous = index ? origins[index - 1] : -1;
    if (previous !== undefined) pair(index, previous + 1);
  }
  return origins;
}

/** Turns a value into what `align` compares. */
export type Compare = (slot: Slot) => Comparable;

/** The `Compare` that goes by the values' identities. */
export function comparing(identities: Identities, rules: Rules): Compare {
  return (slot) => ({
    identity: identities.ofSlot(slot),
    features: () =>
      childrenOf(unbox(slot, rules), rules).map(([step, child]) => `${step}: ${identities.ofSlot(child)}`),
  });
}

/** `align` for two lists of nodes. */
export function alignNodes(before: Node[], after: Node[], compare: Compare): (number | undefined)[] {
  const open = (node: Node): Comparable => compare({ node });
  return align(before.map(open), after.map(open));
}

/** Maps each new key to the removed key that it renames: one with an equal value, or with many of its children. */
export function findRenames(
  source: Map<string, Slot>,
  before: Map<string, Slot>,
  after: Map<string, Slot>,
  compare: Compare,
): Map<string, string> {
  const signatures = (slot: Slot, index: number): string[] => {
    const { identity, features } = compare(slot);
    // Unrelated booleans and nulls are often equal, so such a key counts as renamed only in the same position.
    return slot.node === null || typeof slot.node === 'boolean' ? [`${identity}@${index}`] : [identity, ...features()];
  };
  const removed = new Map<string, string>();
  for (const [index, [name, slot]] of [...before].entries()) {
    if (!after.has(name) && source.has(name))
      for (const signature of signatures(slot, index)) removed.set(signature, name);
  }
  const renames = new Map<string, string>();
  const free = new Set(removed.values());
  for (const [index, [name, slot]] of [...after].entries()) {
    if (!free.size || before.has(name) || source.has(name)) continue;
    const found = signatures(slot, index).map((signature) => removed.get(signature) as string);
    // An equal value, or else a collection with at least half of its children from one removed key.
    const origin = free.has(found[0] as string) ? found[0] : found.find((old) => free.has(old));
    const shared = found.filter((old) => old === origin).length;
    if (origin === undefined || (origin !== found[0] && shared * 2 < found.length - 1)) continue;
    free.delete(origin);
    renames.set(name, origin);
  }
  return renames;
}
