import type { Conversion } from '../core/adapters/adapter.ts';
import { canBeKeyed, commonTextTag, isKeyedMap, isKeyStyle } from '../core/encode/nested-maps.ts';
import { keepsOrder } from '../core/encode/typed-collections.ts';
import { spellScalar } from '../core/errors/describe.ts';
import { ESCAPE, REFERENCE } from '../core/model/keys.ts';
import { isJsonSafeNumber } from '../core/model/numbers.ts';
import { isCollection, isObject, isPlainObject } from '../core/model/objects.ts';
import { Box, Literal, type Node, type Slot, toOrderedMap } from '../core/model/tree.ts';
import { exponentFor } from '../core/rules.ts';
import type { ShapeNode } from './patterns.ts';
import { isPlainType, textFor, toUntagged, unpinned } from './scalars.ts';
import { ShapeWalk } from './walk.ts';

/** Takes from a tagged tree the tags that its shape stands for. A value of another type keeps its tag, or gains `any`. */
export class ShapeWriter extends ShapeWalk {
  #tree: Node = null;
  #refers: boolean | undefined;

  override root(node: Node, place: ShapeNode | undefined): Node {
    this.#tree = node;
    return super.root(node, place);
  }

  protected box({ tag, node }: Slot): Node {
    return tag === undefined ? node : this.rules.keys.box(tag, node);
  }

  protected value(slot: Slot, place: ShapeNode): Slot {
    const { tag, node } = slot;
    const type = this.typeOf(node, place);
    // A `Box` around a `Literal` only gives a float its width, as BSON's double, and reads back as a bare number.
    const hasOwnTag = node instanceof Box && !(node.payload instanceof Literal);
    if (type === undefined || node === null || hasOwnTag) return this.inner(slot, place);
    const adapter = this.rules.registry.byTag.get(type);
    const entries = type === 'js.Map' ? this.#entries(slot) : undefined;
    if (entries) return this.#map(entries, place);
    if (tag === type && !adapter?.isText) return this.#data(slot, place);
    const fitted = isPlainType(type)
      ? this.#plain(type, slot)
      : adapter?.isText && tag !== ESCAPE
        ? this.#texts(adapter, slot)
        : undefined;
    if (fitted !== undefined) return { node: fitted };
    return { tag: tag ?? ESCAPE, node: this.inside(slot, place) };
  }

  /** A typed list loses its tag where the shape has a type for its items. */
  protected override inner(slot: Slot, place: ShapeNode): Slot {
    const { tag, node } = slot;
    const isTypedList = Array.isArray(node) && this.rules.registry.byTag.get(tag as string)?.isText;
    const isShaped = (item: Node, index: number): unknown =>
      isCollection(item) ? place.child(index) : place.child(index)?.type;
    if (
      !isTypedList ||
      !(node.length ? node : [0]).some(isShaped) ||
      (!node.length && this.rules.exact && !this.target.pins)
    ) {
      return super.inner(slot, place);
    }
    const items = this.inside({ node: node.map((item) => this.#itemUnder(tag, item)) }, place) as Node[];
    // A nested list keeps its one tag where the shape has taken none away.
    const slots = node.some(isCollection) ? items.map((item) => this.unbox(item)) : [];
    return commonTextTag(slots, this.rules) === tag ? slot : { node: items };
  }

  /** An item of a typed list or map, as it is written on its own. An empty list or map only borrowed the tag. */
  #itemUnder(tag: string | undefined, node: Node): Node {
    if (node instanceof Box || (Array.isArray(node) && !node.length)) return node;
    return this.box({ tag: isPlainObject(node) && !Object.keys(node).length ? 'js.Map' : tag, node });
  }

  #plain(type: string, slot: Slot): Node | undefined {
    const { exact, native } = this.rules;
    const { tag, node } = slot;
    const isUntyped = this.target.format?.untyped;
    if (tag === undefined) {
      const fits =
        typeof (node instanceof Literal ? node.value : node) === type && (type !== 'string' || typeof node === type);
      return !fits ? undefined : isUntyped ? spellScalar(node) : node;
    }
    const value =
      type === 'number' && (tag === 'int' || (tag === 'float64' && !exact)) ? this.#number(slot) : undefined;
    if (typeof value !== 'number' || !(isJsonSafeNumber(value) || native?.number?.(value))) return undefined;
    return isUntyped ? (Number.isFinite(value) ? spellScalar(value) : undefined) : value;
  }

  /** An adapter's data, or the payload of an unknown tag, as it is. */
  #data(slot: Slot, place: ShapeNode): Slot {
    const { rules, format } = this.target;
    const { tag } = slot;
    const node = this.inside(slot, place);
    if (tag === 'js.Map') {
      const held = format?.shapes?.toNative?.(tag, node, rules);
      return held === undefined ? { tag, node } : { node: held };
    }
    // Any of these would read as having a tag of its own.
    const isBox = isPlainObject(node) && (rules.keys.boxKey(node) || String(Object.keys(node)) === this.anyBox);
    return isBox || this.typeOf(node, place) !== tag ? { tag, node } : { node };
  }

  /** The entries of a Map that a map can stand for. */
  #entries({ tag, node }: Slot): [string, Node][] | undefined {
    const { rules } = this;
    if (isPlainObject(node) && rules.registry.byTag.get(tag as string)?.isText) {
      // Under a shape a typed map is read as pairs, where a pointer such as `/waits/0` would lead to a pair.
      this.#refers ??= rules.references && refers(this.#tree);
      if (this.#refers && !(rules.mapStyle === 'keys' && canBeKeyed(new Map(Object.entries(node)), rules)))
        return undefined;
      return Object.entries(node).map(([name, item]) => [name, this.#itemUnder(tag, item as Node)]);
    }
    const data = isKeyedMap({ tag, node }, rules) ? this.pairs(Object.entries(node as object)) : node;
    const pairs =
      tag === 'js.Map' && Array.isArray(data) && data.every(Array.isArray) ? (data as [string, Node][]) : undefined;
    return pairs && keepsOrder(new Map(pairs), rules) ? pairs : undefined;
  }

  #map(entries: [string, Node][], place: ShapeNode): Slot {
    const slots = entries.map(([name, item]): [string, Slot] => {
      const child = place.child(name);
      const own = this.unbox(item);
      return [name, child ? this.at(name, () => this.value(own, child)) : own];
    });
    const written = slots.map(([name, slot]) => this.entry(name, slot, entries.length === 1));
    // A tag on a key can change its place among the others.
    if (place.outerType === 'js.Map' && keepsOrder(new Map(written), this.rules))
      return { node: toOrderedMap(written) };
    return { tag: 'js.Map', node: slots.map(([name, slot]) => [name, this.box(slot)]) };
  }

  /** One value of a text tag, or a list or a Map of them. In the style `keys`, those may hold further ones. */
  #texts(adapter: Conversion, slot: Slot, isInner = false): Node | undefined {
    const { tag, node } = slot;
    const nests = isInner || this.rules.mapStyle === 'keys' || isKeyStyle(slot, this.rules);
    const one = (item: Node): Node | undefined => {
      if (item === null) return item;
      return nests ? this.#texts(adapter, this.unbox(item), true) : this.#text(adapter, this.unbox(item));
    };
    const entries = this.#entries(slot);
    if (entries) {
      const items = entries.map(([name, item]) => [name, one(item)] as [string, Node]);
      const isClear = items.every(
        ([name, item]) => item !== undefined && !(items.length === 1 && this.needsEscape(name, true)),
      );
      return isClear ? toOrderedMap(items) : undefined;
    }
    if (!Array.isArray(node)) return this.#text(adapter, slot);
    const isTyped = this.rules.registry.byTag.get(tag as string)?.isText;
    if (tag !== undefined && (!isTyped || (!node.length && this.rules.exact && !this.target.pins))) return undefined;
    const items = node.map((item) => one(isTyped ? this.#itemUnder(tag, item) : item));
    return items.includes(undefined) ? undefined : (items as Node[]);
  }

  #text(adapter: Conversion, slot: Slot): Node | undefined {
    const { rules, pins } = this.target;
    const { tag, node } = slot;
    if (
      tag === undefined &&
      (node instanceof Box ? node.tag === adapter.tag : ArrayBuffer.isView(node) && adapter.tag === '[]uint8')
    )
      return node;
    const own = rules.registry.byTag.get(tag as string);
    const isPin = rules.exact && !pins && own && typeof node === 'string' && unpinned(own, node, rules);
    if (isPin || (isObject(node) && !(node instanceof Literal))) return undefined;
    const text = tag === adapter.tag ? node : this.#asText(adapter, slot);
    const bare = typeof text === 'string' ? toUntagged(adapter.tag, text, this.target) : undefined;
    const exponent = rules.native && exponentFor(bare, rules);
    return exponent ? new Literal(exponent, bare as number) : bare;
  }

  #asText(adapter: Conversion, slot: Slot): string | undefined {
    const value = this.#number(slot);
    return value === undefined ? value : textFor(adapter, value);
  }

  /** The value of a number that has no tag, or the one that it takes by itself. */
  #number({ tag, node }: Slot): unknown {
    if (tag === undefined) {
      const value = node instanceof Literal ? node.value : node;
      return typeof value === 'number' || typeof value === 'bigint' ? value : undefined;
    }
    const isOwn = typeof node === 'string' && (tag === 'int' || tag === '*big.Int' || tag === 'float64');
    return isOwn ? this.rules.registry.byTag.get(tag)?.read(node) : undefined;
  }
}

function refers(node: Node): boolean {
  if (node instanceof Box) return refers(node.payload);
  const entries = Array.isArray(node) || isPlainObject(node) ? Object.entries(node) : [];
  return entries.some(([key, item]) => key.endsWith(REFERENCE) || refers(item as Node));
}
