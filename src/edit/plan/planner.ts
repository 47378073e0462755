import { commonTextTag, isKeyedMap, isKeyStyle, MAP } from '../../core/encode/nested-maps.ts';
import { ESCAPE, REFERENCE } from '../../core/model/keys.ts';
import { Box, type Node, ORDERED_MAPS } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import { align, alignNodes, type Compare, comparing, findRenames } from './align.ts';
import type { Doubt } from './doubts.ts';
import type { ItemOrigins } from './item-origins.ts';
import { inFormOf, isInOrder, stringEntries, toPairs, without } from './map-forms.ts';
import { type Member, type Plan, toMap } from './plan.ts';
import { boxed, childrenOf, type Identities, isCollection, isMapNode, isTextTag, type Slot, unbox } from './slots.ts';
import { type PlanItems, planUnknown } from './unknown-tags.ts';

/** The conventions of a file, which new values follow. */
export interface FileStyle {
  /** Whether the file has no tags, as when another program wrote it. A new value then gets a tag only if it must. */
  readonly isForeign: boolean;
  /** Whether there is a shape, under which `any` says that a value does not have its path's type. */
  readonly isShaped: boolean;
  /** Whether a changed value keeps a tag that the file has and the shape makes needless. */
  readonly keepsTags: boolean;
  /** How the file writes this value, if it has been moved or copied. */
  original(slot: Slot, name: string | undefined, isInside: boolean): Slot | undefined;
  /** Whether the value under the key `name` has a spelling of its own, and cannot have been moved. */
  isUnread(slot: Slot, name: string): boolean;
  /** Spells a single value with another tag, or with none, if it would read back the same. `old` is what it replaces. */
  retag(slot: Slot, tag: string | undefined, old?: Node): Slot | undefined;
}

/**
 * Applies a change to a file's own tree, as a three-way merge. `before` and `after` are the old and the new value as
 * the codec writes them. Wherever they agree, the file's `source` stays, with its pins and spellings.
 */
export class Planner {
  /** The lists in which it had to guess among equal items. */
  readonly doubts: Doubt[] = [];
  readonly #items: ItemOrigins;
  readonly #path: (string | number)[] = [];
  readonly #rules: Rules;
  readonly #identities: Identities;
  readonly #style: FileStyle;
  readonly #compare: Compare;
  /** The nearest key above the value that is being planned. */
  #name: string | undefined;
  /** Whether that value is inside a new list or map. */
  #isInside = false;

  constructor(rules: Rules, identities: Identities, style: FileStyle, items: ItemOrigins) {
    this.#items = items;
    this.#rules = rules;
    this.#identities = identities;
    this.#style = style;
    this.#compare = comparing(identities, rules);
  }

  /** Plans a value that has no key. */
  item(source: Node, before: Node, after: Node): Plan {
    return this.#keyless(this.#slot({ node: source }, { node: before }, { node: after }));
  }

  /** Whether a key takes the codec's tag. A shape may give its place a type that boxes on the items do not override. */
  get #obeysShape(): boolean {
    return this.#style.isShaped && !this.#style.keepsTags;
  }

  /** Whether keyed maps and nested collections may be written. */
  get #nests(): boolean {
    return this.#rules.mapStyle === 'keys';
  }

  #keyless(plan: Plan): Plan {
    return plan.tag === undefined ? plan : { node: boxed(plan, this.#rules) };
  }

  #same(a: Slot, b: Slot): boolean {
    return this.#identities.ofSlot(a) === this.#identities.ofSlot(b);
  }

  #slot(source: Slot, old: Slot, next: Slot): Plan {
    const rules = this.#rules;
    if (this.#style.isShaped && (old.tag === ESCAPE) !== (next.tag === ESCAPE)) return next;
    const isRearranged = this.#items.isRearranged(next.node);
    if (!isRearranged && this.#same(old, next)) return { ...source, kept: true };
    const open = unbox(source, rules);
    const [before, after] = this.#style.keepsTags ? asWritten(source, open, old, next, rules) : [old, next];
    const plan = this.#unboxed(open, unbox(before, rules), unbox(after, rules));
    if (!isRearranged && this.#same(plan, source)) return { ...source, kept: true };
    if (after.node instanceof Box && plan.tag === after.node.tag && plan.tag !== open.tag) return this.#fresh(after);
    if (open.node === source.node) return source.tag === ESCAPE && !plan.tag ? { ...plan, tag: ESCAPE } : plan;
    if (plan.tag === undefined) return { node: plan.node };
    if (source.node instanceof Box) {
      if (plan.node === null && isTextTag(plan.tag, rules)) return { node: null };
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
      const repeats = after.tag === tag && this.#same(this.#retagged(before, tag), after);
      return repeats ? source : this.#fresh(after, tag, node);
    }
    const [old, next] = [inFormOf(source, before, rules), inFormOf(source, after, rules)];
    if (next.tag !== tag || tag === REFERENCE) return this.#fresh(after);
    const base = old.tag === tag ? old.node : node;
    const plan = rules.registry.byTag.has(tag as string)
      ? this.item(node, base, next.node)
      : planUnknown(node, base, next.node, this.#compare, this.#unknownItems);
    // The file's own tags can change the order of a keyed map: `2` comes before `1|int8`.
    return isKeyedMap({ tag, node: plan.node }, rules) && !isInOrder(plan) ? next : { ...plan, tag };
  }

  readonly #unknownItems: PlanItems = ([items, before, after], plan) => {
    const { origins, ...unknown } = alignNodes(before, after, this.#compare, this.#items.between(before, after));
    const members = origins.map((from, index) => ({ from, plan: plan(index, from) }));
    this.#noteDoubt({ members, items, ...unknown });
    return members;
  };

  #noteDoubt(doubt: Omit<Doubt, 'path'>): void {
    if (doubt.guesses.length || doubt.duplicates.length) this.doubts.push({ ...doubt, path: [...this.#path] });
  }

  /** Plans a child that has an old value. */
  #child(step: string | number, source: Slot, old: Slot, next: Slot): Plan {
    this.#path.push(step);
    const plan = this.#slot(source, old, next);
    this.#path.pop();
    return plan;
  }

  /**
   * A value that is written anew: as the file has it elsewhere, or with the tag of its place where that fits. `old` is
   * the node that it replaces.
   */
  #fresh(given: Slot, tag?: string, old?: Node): Plan {
    if (this.#style.isShaped && given.tag === ESCAPE) return given;
    const after = given.node instanceof Box ? given : unbox(given, this.#rules);
    const original = this.#style.original(after, this.#name, this.#isInside);
    const retagged =
      tag !== undefined || old !== undefined || this.#style.isForeign ? this.#retagged(after, tag, old) : after;
    if (original && (tag === undefined || original.tag === tag || retagged.tag !== tag)) return original;
    const nested = this.#nests && isTextTag(tag, this.#rules) && this.#under(tag, after);
    if (nested) return { tag: nested.tag, node: nested.node };
    const { node } = after;
    const isList = Array.isArray(node) && (after.tag === undefined || isTextTag(after.tag, this.#rules));
    if (!(isList || (after.tag === undefined && isMapNode(node))) || !Object.keys(node as object).length)
      return retagged;

    const wasInside = this.#isInside;
    this.#isInside = true;
    const none = { node: isList ? [] : {} };
    const own = this.#style.isForeign ? undefined : after.tag;
    const plan = isList ? this.#list({ tag: own, node: [] }, none, after) : this.#object(none, none, after);
    this.#isInside = wasInside;
    return { tag: plan.tag, node: plan.node };
  }

  /** A new list or Map in a nested collection, if the collection's tag fits all its leaves. */
  #under(tag: string | undefined, after: Slot): Plan | undefined {
    const entries = stringEntries(after, this.#rules);
    const isList = Array.isArray(after.node) && (after.tag === undefined || isTextTag(after.tag, this.#rules));
    if (!entries && !isList) return undefined;
    const plan = entries
      ? this.#typedMap({ tag, node: {} }, undefined, entries, after.tag)
      : this.#list({ tag, node: [] }, { node: [] }, after);
    return plan.tag === tag ? plan : undefined;
  }

  #retagged(after: Slot, tag: string | undefined, old?: Node): Slot {
    const isSingle = !isCollection(after.node) && !(after.node instanceof Box);
    return (after.tag !== tag && isSingle && this.#style.retag(after, tag, old)) || after;
  }

  #object(...maps: [source: Slot, before: Slot, after: Slot]): Plan {
    const rules = this.#rules;
    const byName = (map: Slot): Map<string, Slot> => new Map(childrenOf(map, rules) as [string, Slot][]);
    const [source, before, after] = [byName(maps[0]), byName(maps[1]), byName(maps[2])];
    const renames = findRenames(source, before, after, this.#compare);
    // A new `k: 'on'` is not the removed `mode: on`, whose spelling means something else to other readers.
    for (const [name, origin] of renames) {
      const slot = after.get(name) as Slot;
      if (!isCollection(slot.node) && this.#style.isUnread(slot, origin)) renames.delete(name);
    }
    const planned: [name: string, origin: string | undefined, plan: Plan][] = [];
    const outer = this.#name;
    for (const [name, slot] of after) {
      this.#name = name;
      const origin = renames.get(name) ?? name;
      const [written, old] = [source.get(origin), before.get(origin)];
      if (written) {
        const isRetagged = origin !== name && this.#obeysShape && slot.tag !== undefined && slot.tag !== written.tag;
        // Compared with the file's own form, such a value counts as changed, and so is planned anew.
        const plan = this.#child(name, written, isRetagged ? written : (old ?? written), slot);
        // A renamed key drops the escape that only its old name needed. Under `exact`, a needless one reads as a pin.
        const isStale =
          (origin !== name || (rules.exact && old?.tag === ESCAPE)) && plan.tag === ESCAPE && slot.tag !== ESCAPE;
        planned.push([name, origin, isStale ? { ...plan, tag: undefined } : plan]);
      } else if (!old || !this.#same(old, slot)) {
        // What a schema filled in stays out of the file until it changes.
        planned.push([name, undefined, this.#fresh(slot)]);
      }
    }
    this.#name = outer;
    // What a schema left out stays in the file.
    for (const [name, slot] of source) {
      if (!before.has(name) && !after.has(name)) planned.push([name, name, { ...slot, kept: true }]);
    }
    const members = planned.map(([name, origin, plan]): Member => {
      const from = origin === undefined ? origin : this.#wire(origin, source.get(origin)?.tag);
      return { from, ...this.#entry(name, plan, planned.length === 1) };
    });
    const node = toMap(members);
    if (!ORDERED_MAPS.has(maps[2].node as object)) return { node, members };
    const places = new Map([...source.keys()].map((name, index) => [name, index]));
    const stayed = planned.flatMap(([, origin]) => places.get(origin as string) ?? []);
    ORDERED_MAPS.add(node);
    return { node, members, reorders: stayed.some((place, index) => place < (stayed[index - 1] ?? 0)) };
  }

  /** A value under its key, which takes its tag or an escape. */
  #entry(name: string, plan: Plan, isAlone: boolean): Member {
    const key = this.#rules.keys.split(this.#wire(name, plan.tag));
    if (key.tag === plan.tag && (key.box === undefined || !isAlone)) return { key: key.wire, plan };
    return { key: this.#wire(name, ESCAPE), plan: this.#keyless(plan) };
  }

  #wire(name: string, tag: string | undefined): string {
    return tag === undefined ? name : this.#rules.keys.join(name, tag).wire;
  }

  #list(...lists: [source: Slot, before: Slot, after: Slot]): Plan {
    const rules = this.#rules;
    const itemsOf = (list: Slot): Slot[] => childrenOf(list, rules).map(([, slot]) => slot);
    const [source, old, after] = [itemsOf(lists[0]), itemsOf(lists[1]), itemsOf(lists[2])];
    // The lengths differ if the file lists a Set's member twice. The file's own items are then aligned.
    const before = old.length === source.length ? old : source;
    const known = before === old ? this.#items.between(lists[1].node, lists[2].node) : undefined;
    const { origins, ...unknown } = align(before.map(this.#compare), after.map(this.#compare), known);
    const isBare = lists[0].tag === undefined && source.length > 0;
    // Under `exact`, an integer in a box would read back pinned, so a list that comes to be all integers takes the tag.
    const takesInt = rules.exact && rules.intIsNumber && lists[2].tag === 'int' && lists[1].tag !== 'int';
    const takesTag = this.#obeysShape && lists[2].tag !== lists[1].tag;
    const plans = after.map((slot, index) => {
      if (takesInt || takesTag) return slot;
      const from = origins[index];
      if (from === undefined) return this.#fresh(slot, lists[0].tag, isBare ? 0 : undefined);
      return this.#child(index, source[from] as Slot, before[from] as Slot, slot);
    });
    // A tag on the key would hide the type that a shape gives the list, such as `js.Set`.
    const staysBare = this.#obeysShape && lists[2].tag === undefined;
    const tag = staysBare ? undefined : this.#sharedTag(plans, lists[0].tag, lists[2].tag);
    const members = plans.map((plan, index) => ({ from: origins[index], plan: tag ? plan : this.#keyless(plan) }));
    this.#noteDoubt({ members, items: lists[0].node as Node[], ...unknown });
    return { tag, node: members.map(({ plan }) => plan.node), members };
  }

  /** The text tag under which all these values can stand. An empty collection keeps its own, unless pinned. */
  #sharedTag(plans: readonly Plan[], had: string | undefined, asked: string | undefined): string | undefined {
    const ifEmpty = this.#rules.exact || isTextTag(asked, this.#rules) ? asked : had;
    const tag = plans.length ? plans[0]?.tag : ifEmpty;
    const fits = plans.every((plan) => plan.tag === tag && !isCollection(plan.node));
    if (fits) return isTextTag(tag, this.#rules) ? tag : undefined;
    // A list that the file has with no tag keeps the boxes on its items.
    return this.#nests && had !== undefined ? commonTextTag(plans, this.#rules) : undefined;
  }

  #typedMap(map: Slot, old: [string, Slot][] | undefined, after: [string, Slot][], asked: string | undefined): Plan {
    const source = new Map(stringEntries(map, this.#rules));
    const before = new Map(old ?? source);
    const plans = new Map(
      after.map(([name, slot]): [string, Plan] => {
        const written = source.get(name);
        return [
          name,
          written ? this.#child(name, written, before.get(name) ?? written, slot) : this.#fresh(slot, map.tag),
        ];
      }),
    );
    const tag = this.#sharedTag([...plans.values()], map.tag, asked);
    // Where the values no longer share a tag, each takes its own in a keyed map.
    const members = [...plans].map(
      ([name, plan]): Member => ({
        from: source.has(name) ? name : undefined,
        ...(tag ? { key: name, plan } : this.#entry(name, plan, plans.size === 1)),
      }),
    );
    const node = toMap(members);
    if (!(tag || this.#nests) || !isInOrder({ node, members })) return toPairs([...plans], this.#rules);
    ORDERED_MAPS.add(node);
    const stayed = [...plans.keys()].filter((name) => source.has(name));
    const order = [...source.keys()].filter((name) => plans.has(name));
    return { tag: tag ?? MAP, node, members, reorders: order.some((name, index) => name !== stayed[index]) };
  }
}

/** An old and a new value under a shape, as the file writes the old one: with its tag, or as text. */
function asWritten(source: Slot, open: Slot, before: Slot, after: Slot, rules: Rules): [Slot, Slot] {
  const [was, is] = [before.node, after.node];
  if (was instanceof Box && is instanceof Box && was.tag === is.tag && typeof is.payload === 'string') {
    return typeof source.node === 'string' ? [{ node: was.payload }, { node: is.payload }] : [before, after];
  }
  const isBare = before.tag === undefined && after.tag === undefined && !(was instanceof Box || is instanceof Box);
  const isNested = isTextTag(open.tag, rules) && isKeyStyle(open, rules);
  const withTag = (node: Node): Slot => ({ tag: open.tag, node: isNested ? without(open.tag, node, rules) : node });
  return isBare && is !== null && open.tag !== undefined ? [withTag(was), withTag(is)] : [before, after];
}
