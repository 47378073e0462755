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

/** Marks an item that was inserted. It may be an old one that moved, but it takes no other's place. */
export const INSERTED: unique symbol = /* @__PURE__ */ Symbol('inserted');

/** For each item of a new list: the index of the old item that it is, or that it was put in place of, if known. */
export type Known = (number | { readonly likely: number } | typeof INSERTED | undefined)[];

type Origins = (number | undefined)[];

/** How a new list continues an old one. */
export interface Alignment {
  /** For each new item, the index of the old item that it continues, if any. */
  readonly origins: Origins;
  /** The sets of equal old items among which it had to guess. */
  readonly guesses: number[][];
  /** The inserted items that could as well be the old item that they equal, as when `[1.0]` becomes `[1, 1]`. */
  readonly duplicates: Duplicate[];
}

/** The index of an inserted item in the new list, and that of an equal item in the old one. */
export type Duplicate = readonly [index: number, origin: number];

/** Aligns two lists by what is known of their items, and then by their values. Takes linear time. */
export function align(before: readonly Comparable[], after: readonly Comparable[], known?: Known): Alignment {
  if (!known) return { origins: alignValues(before, after, []), guesses: [], duplicates: [] };
  const origins = alignValues(before, after, known);
  const isSure = (index: number): boolean => {
    const hint = known[index];
    return origins[index] !== undefined && origins[index] === (typeof hint === 'object' ? hint.likely : hint);
  };
  const sure = new Set(origins.filter((_, index) => isSure(index)));
  const groups = new Map<string, number[]>();
  for (const [origin, { identity }] of before.entries()) {
    if (!sure.has(origin) && !groups.get(identity)?.push(origin)) groups.set(identity, [origin]);
  }
  const groupOf = (index: number): number[] => {
    const origin = origins[index] as number;
    return isSure(index) ? [origin] : (groups.get(before[origin]?.identity as string) as number[]);
  };
  const continued = [...after.keys()].filter((index) => origins[index] !== undefined);
  const isEqual = (index: number): boolean => before[origins[index] as number]?.identity === after[index]?.identity;
  const equal = continued.filter(isEqual);

  // The neighbours settle which item is which, if the list keeps its order in only one way:
  // when `[1.0, 2, 1]` becomes `[2, 1]`, the first has gone.
  const guesses = new Set<number[]>();
  const settled = [...known];
  for (const indexes of [continued, equal]) {
    const choices = indexes.map(groupOf);
    const [first, last] = [inOrder(choices, 1), inOrder(choices, -1)];
    for (const [at, group] of choices.entries()) {
      const index = indexes[at] as number;
      if (group.length < 2) continue;
      if (first && first[at] === last?.[at]) settled[index] = first[at];
      else if (first || indexes === equal || !isEqual(index)) guesses.add(group);
    }
  }
  const final = guesses.size ? origins : alignValues(before, after, settled);
  const isOpen = (index: number): boolean => !isSure(index) && known[index] !== INSERTED;
  return { origins: final, guesses: [...guesses], duplicates: findDuplicates(before, after, final, isOpen) };
}

/** Finds the inserted items that could take an equal old item's part. `isOpen` says of which new items nothing is known. */
function findDuplicates(
  before: readonly Comparable[],
  after: readonly Comparable[],
  origins: Origins,
  isOpen: (index: number) => boolean,
): Duplicate[] {
  const inserted = [...after.keys()].filter((index) => origins[index] === undefined && isOpen(index));
  if (!inserted.length) return [];
  const identityAt = (index: number): string => (after[index] as Comparable).identity;
  const isKept = (index: number): boolean => before[origins[index] as number]?.identity === identityAt(index);
  // For each value that was inserted, the places where an old item of that value could be.
  const places = new Map(inserted.map((index): [string, number[]] => [identityAt(index), []]));
  for (const index of after.keys()) {
    if (isOpen(index) && (isKept(index) || origins[index] === undefined)) places.get(identityAt(index))?.push(index);
  }
  const kept = [...after.keys()].filter(isKept).sort((a, b) => (origins[a] as number) - (origins[b] as number));
  const choices = kept.map((index) => (isOpen(index) && places.get(identityAt(index))) || [index]);

  // As above, an item's place is settled if the old items keep their order in only one way.
  const [first, last] = [inOrder(choices, 1), inOrder(choices, -1)];
  const anInserted = new Map(inserted.map((index) => [identityAt(index), index]));
  return kept.flatMap((index, at): Duplicate[] => {
    const isSettled = choices[at]?.length === 1 || (first?.[at] === index && last?.[at] === index);
    return isSettled ? [] : [[anInserted.get(identityAt(index)) as number, origins[index] as number]];
  });
}

/** Picks one index from each set so that they rise: the earliest that do, or with -1 the latest. */
function inOrder(choices: readonly number[][], direction: 1 | -1): number[] | undefined {
  const picked: number[] = [];
  const passed = new Map<number[], number>();
  let previous = -Infinity;
  for (const group of direction > 0 ? choices : choices.toReversed()) {
    const at = (count: number): number => direction * (group.at(direction > 0 ? count : -1 - count) as number);
    let count = passed.get(group) ?? 0;
    while (count < group.length && at(count) <= previous) count++;
    if (count === group.length) return undefined;
    passed.set(group, count);
    previous = at(count);
    picked.push(Math.abs(previous));
  }
  return direction > 0 ? picked : picked.reverse();
}

function alignValues(before: readonly Comparable[], after: readonly Comparable[], known: Known): Origins {
  const origins: Origins = after.map(() => undefined);
  const free = new Set(before.keys());
  const pair = (index: number, origin: number | undefined): boolean => {
    if (origin === undefined || origins[index] !== undefined || !free.delete(origin)) return false;
    origins[index] = origin;
    return true;
  };
  const pairIfEqual = (index: number, origin: number): boolean =>
    index >= 0 && index < after.length && before[origin]?.identity === after[index]?.identity && pair(index, origin);

  for (const [index, hint] of known.entries()) if (typeof hint === 'number') pair(index, hint);
  for (const [index, hint] of known.entries()) if (typeof hint === 'object') pairIfEqual(index, hint.likely);

  // Of the rest, first the equal items that stayed in place, counting from either end.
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

  // Any item that is left continues the old item that it was put over, or else the one that followed its predecessor.
  for (const [index, hint] of known.entries()) if (typeof hint === 'object') pair(index, hint.likely);
  for (const index of after.keys()) {
    const previous = index ? origins[index - 1] : -1;
    if (previous !== undefined && known[index] !== INSERTED) pair(index, previous + 1);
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
export function alignNodes(before: Node[], after: Node[], compare: Compare, known?: Known): Alignment {
  const open = (node: Node): Comparable => compare({ node });
  return align(before.map(open), after.map(open), known);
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
