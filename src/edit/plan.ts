import { ESCAPE, REFERENCE } from '../core/keys.ts';
import type { Rules } from '../core/rules.ts';
import { Box, type Node } from '../core/tree.ts';
import { align, type Comparable } from './align.ts';
import {
  boxed,
  childrenOf,
  type Identities,
  isCollection,
  isMapNode,
  isTextTag,
  type Slot,
  stringEntries,
  unbox,
} from './slots.ts';

/** What a place in the file must hold, and how that follows from what it holds now. Without more, it is replaced. */
export interface Plan extends Slot {
  /** Whether the value stays as it is. */
  readonly kept?: boolean;
  /** The items or entries, if the collection stays. */
  readonly members?: readonly Member[];
  /** Whether a map's entries must take the order of `members`. A list's always do. */
  readonly reorders?: boolean;
  /** The plan for the payload, if a tag in the format's own syntax stays. */
  readonly payload?: Plan;
}

/** One item or entry of a collection that stays. */
export interface Member {
  /** Its index or wire key in the file, unless it is new. */
  readonly from?: string | number | undefined;
  /** Its wire key from now on. */
  readonly key?: string;
  readonly plan: Plan;
}

/** Spells a single value with another tag, or with none, if it would read back the same. */
type Retag = (slot: Slot, tag: string | undefined) => Slot | undefined;

/**
 * Carries a change over to a file's own tree. `before` and `after` are the old and the new value as the codec writes
 * them; where they agree, the file's `source` stays, with its pins and spellings.
 */
export class Planner {
  readonly #rules: Rules;
  readonly #identities: Identities;
  readonly #retag: Retag;

  constructor(rules: Rules, identities: Identities, retag: Retag) {
    this.#rules = rules;
    this.#identities = identities;
    this.#retag = retag;
  }

  /** Plans a value that has no key. */
  item(source: Node, before: Node, after: Node): Plan {
    return this.#keyless(this.#slot({ node: source }, { node: before }, { node: after }));
  }

  #keyless(plan: Plan): Plan {
    return plan.tag === undefined ? plan : { node: boxed(plan, this.#rules) };
  }

  #same(a: Slot, b: Slot): boolean {
    return this.#identities.ofSlot(a) === this.#identities.ofSlot(b);
  }

  #slot(source: Slot, before: Slot, after: Slot): Plan {
    const rules = this.#rules;
    if (this.#same(before, after)) return { ...source, kept: true };
    const open = unbox(source, rules);
    const plan = this.#unboxed(open, unbox(before, rules), unbox(after, rules));
    if (this.#same(plan, source)) return { ...source, kept: true };
    if (open.node === source.node) return source.tag === ESCAPE && !plan.tag ? { ...plan, tag: ESCAPE } : plan;
    if (plan.tag === undefined) return { node: plan.node };
    if (source.node instanceof Box) {
      if (plan.tag !== open.tag) return { tag: plan.tag, node: plan.node };
      return { tag: source.tag, node: new Box(plan.tag, plan.node), payload: plan };
    }
    const node = boxed(plan, rules);
    const [from, key] = [source.node, node].map((box) => Object.keys(box as object)[0]);
    return { tag: source.tag, node, members: [{ from, key, plan }] };
  }

  #unboxed(source: Slot, before: Slot, after: Slot): Plan {
    const rules = this.#rules;
    const { tag, node } = source;
    const holdsValues = (slot: Slot): boolean => slot.tag === undefined || isTextTag(slot.tag, rules);
    if (holdsValues(source)) {
      const isObject = (slot: Slot): boolean => slot.tag === undefined && isMapNode(slot.node);
      const isList = (slot: Slot): boolean => holdsValues(slot) && Array.isArray(slot.node);
      if (isObject(source) && isObject(after)) return this.#object(source, isObject(before) ? before : source, after);
      if (isList(source) && isList(after)) return this.#list(source, isList(before) ? before : source, after);
      const entries = stringEntries(after, rules);
      if (entries && tag && isMapNode(node)) {
        return this.#typedMap(source, stringEntries(before, rules), entries, after.tag);
      }
      if (tag && isList(after)) return { ...this.#list({ tag, node: [] }, { node: [] }, after), members: undefined };
      // A pin that only repeats the file's tag changes nothing.
      const repeats = after.tag === tag && this.#same(this.#fresh(before, tag), after);
      return repeats ? source : this.#fresh(after, tag);
    }
    const [old, next] = [before, after].map((slot) =>
      tag === 'js.Map' && (node as Node[]).length ? this.#asPairs(slot) : slot,
    ) as [Slot, Slot];
    if (next.tag !== tag || tag === REFERENCE) return after;
    const base = old.tag === tag ? old.node : node;
    const known = rules.registry.byTag.has(tag as string);
    return { ...(known ? this.item(node, base, next.node) : this.#untouched(node, base, next.node)), tag };
  }

  /** A value that is written anew, with the tag of its place where that fits. */
  #fresh(after: Slot, tag: string | undefined): Plan {
    return (after.tag !== tag && !isCollection(after.node) && this.#retag(after, tag)) || after;
  }

  #asPairs(slot: Slot): Slot {
    const entries = stringEntries(slot, this.#rules);
    return entries ? this.#pairs(entries) : slot;
  }

  #pairs(entries: readonly [string, Slot][]): Slot {
    return { tag: 'js.Map', node: entries.map(([name, slot]) => [name, boxed(slot, this.#rules)]) };
  }

  #object(...maps: [source: Slot, before: Slot, after: Slot]): Plan {
    const rules = this.#rules;
    const [source, before, after] = maps.map((map) => new Map(childrenOf(map, rules) as [string, Slot][])) as [
      Map<string, Slot>,
      Map<string, Slot>,
      Map<string, Slot>,
    ];
    const renames = this.#renames(source, before, after);
    const planned: [name: string, origin: string | undefined, plan: Plan][] = [];
    for (const [name, slot] of after) {
      const origin = renames.get(name) ?? name;
      const [written, old] = [source.get(origin), before.get(origin)];
      if (written) planned.push([name, origin, this.#slot(written, old ?? written, slot)]);
      // What a schema filled in stays out of the file until it changes.
      else if (!old || !this.#same(old, slot)) planned.push([name, undefined, unbox(slot, rules)]);
    }
    // What a schema left out stays in the file.
    for (const [name, slot] of source) {
      if (!before.has(name) && !after.has(name)) planned.push([name, name, { ...slot, kept: true }]);
    }
    const members = planned.map(([name, origin, plan]): Member => {
      const from = origin === undefined ? origin : this.#wire(origin, source.get(origin)?.tag);
      const key = rules.keys.split(this.#wire(name, plan.tag));
      if (key.tag === plan.tag && (key.box === undefined || planned.length > 1)) return { from, key: key.wire, plan };
      return { from, key: this.#wire(name, ESCAPE), plan: this.#keyless(plan) };
    });
    return { node: toMap(members), members };
  }

  #wire(name: string, tag: string | undefined): string {
    return tag === undefined ? name : this.#rules.keys.join(name, tag).wire;
  }

  /** The old name of each new key that holds what a removed key held, or a part of it. */
  #renames(source: Map<string, Slot>, before: Map<string, Slot>, after: Map<string, Slot>): Map<string, string> {
    const marks = (slot: Slot, index: number): string[] => {
      const { identity, features } = this.#comparable(slot);
      // Two unrelated flags are too often equal, so one counts as renamed only in the same position.
      return slot.node === null || typeof slot.node === 'boolean'
        ? [`${identity}@${index}`]
        : [identity, ...features()];
    };
    const removed = new Map<string, string>();
    for (const [index, [name, slot]] of [...before].entries()) {
      if (!after.has(name) && source.has(name)) for (const mark of marks(slot, index)) removed.set(mark, name);
    }
    const renames = new Map<string, string>();
    const free = new Set(removed.values());
    for (const [index, [name, slot]] of [...after].entries()) {
      if (!free.size || before.has(name) || source.has(name)) continue;
      const found = marks(slot, index).map((mark) => removed.get(mark) as string);
      // An equal value, or else a collection with at least half of its children from one removed key.
      const origin = free.has(found[0] as string) ? found[0] : found.find((old) => free.has(old));
      const shared = found.filter((old) => old === origin).length;
      if (origin === undefined || (origin !== found[0] && shared * 2 < found.length - 1)) continue;
      free.delete(origin);
      renames.set(name, origin);
    }
    return renames;
  }

  #list(...lists: [source: Slot, before: Slot, after: Slot]): Plan {
    const rules = this.#rules;
    const [source, old, after] = lists.map((list) => childrenOf(list, rules).map(([, slot]) => slot)) as [
      Slot[],
      Slot[],
      Slot[],
    ];
    // A Set written with a repeated member is shorter than its list.
    const before = old.length === source.length ? old : source;
    const origins = this.#align(before, after);
    const plans = after.map((slot, index) => {
      const from = origins[index];
      if (from === undefined) return this.#fresh(unbox(slot, rules), lists[0].tag);
      return this.#slot(source[from] as Slot, before[from] as Slot, slot);
    });
    const tag = this.#sharedTag(plans, lists[0].tag, lists[2].tag);
    const members = plans.map((plan, index) => ({ from: origins[index], plan: tag ? plan : this.#keyless(plan) }));
    return { tag, node: members.map(({ plan }) => plan.node), members };
  }

  #align(before: readonly Slot[], after: readonly Slot[]): (number | undefined)[] {
    const comparable = (slot: Slot): Comparable => this.#comparable(slot);
    return align(before.map(comparable), after.map(comparable));
  }

  #comparable(slot: Slot): Comparable {
    const identities = this.#identities;
    const children = (): [string | number, Slot][] => childrenOf(unbox(slot, this.#rules), this.#rules);
    return {
      identity: identities.ofSlot(slot),
      features: () => children().map(([step, child]) => `${step}: ${identities.ofSlot(child)}`),
    };
  }

  /** The text tag under which all these values can stand. An empty collection keeps its own, unless pinned. */
  #sharedTag(plans: readonly Plan[], had: string | undefined, asked: string | undefined): string | undefined {
    const ifEmpty = this.#rules.exact || isTextTag(asked, this.#rules) ? asked : had;
    const tag = plans.length ? plans[0]?.tag : ifEmpty;
    const fits = plans.every((plan) => plan.tag === tag && !isCollection(plan.node));
    return fits && isTextTag(tag, this.#rules) ? tag : undefined;
  }

  #typedMap(map: Slot, old: [string, Slot][] | undefined, after: [string, Slot][], asked: string | undefined): Plan {
    const source = new Map(stringEntries(map, this.#rules));
    const before = new Map(old ?? source);
    const members = after.map(([key, slot]) => {
      const written = source.get(key);
      if (!written) return { key, plan: this.#fresh(slot, map.tag) };
      return { from: key, key, plan: this.#slot(written, before.get(key) ?? written, slot) };
    });
    const node = toMap(members);
    const tag = this.#sharedTag(
      members.map(({ plan }) => plan),
      map.tag,
      asked,
    );
    if (!tag || Object.keys(node).some((key, index) => key !== members[index]?.key)) {
      return this.#pairs(members.map(({ key, plan }) => [key, plan]));
    }
    const stayed = members.filter(({ key }) => source.has(key));
    const order = [...source.keys()].filter((key) => Object.hasOwn(node, key));
    return { tag, node, members, reorders: order.some((key, index) => key !== stayed[index]?.key) };
  }

  /** The payload of an unknown tag, whose keys mean nothing here. */
  #untouched(source: Node, before: Node, after: Node): Plan {
    if (this.#identities.of(before) === this.#identities.of(after)) return { node: source, kept: true };
    if (Array.isArray(source) && Array.isArray(before) && Array.isArray(after)) {
      const origins = this.#align(
        ...([before, after].map((list) => list.map((node) => ({ node }))) as [Slot[], Slot[]]),
      );
      const members = after.map((node, index) => {
        const from = origins[index];
        return {
          from,
          plan: from === undefined ? { node } : this.#untouched(source[from] as Node, before[from] as Node, node),
        };
      });
      return { node: members.map(({ plan }) => plan.node), members };
    }
    if (!isMapNode(source) || !isMapNode(before) || !isMapNode(after)) return { node: after };
    const members = Object.entries(after).map(([key, node]) =>
      Object.hasOwn(source, key) && Object.hasOwn(before, key)
        ? { from: key, key, plan: this.#untouched(source[key] as Node, before[key] as Node, node) }
        : { key, plan: { node } },
    );
    return { node: toMap(members), members };
  }
}

function toMap(members: readonly Member[]): Record<string, Node> {
  return Object.fromEntries(members.map(({ key, plan }) => [key, plan.node]));
}
