import { commonTextTag, gatherMap } from '../core/encode/nested-maps.ts';
import { describe, quote, spellScalar } from '../core/errors/describe.ts';
import { fail } from '../core/errors/error.ts';
import { INSTANCE } from '../core/limits/budget.ts';
import { limitError } from '../core/limits/limits.ts';
import { ESCAPE } from '../core/model/keys.ts';
import { isWholeNumber, staysBigint } from '../core/model/numbers.ts';
import { isCollection, isObject, isPlainObject, kindOf } from '../core/model/objects.ts';
import { Box, Literal, type Node, type Slot } from '../core/model/tree.ts';
import type { ShapeNode } from './patterns.ts';
import { asPlain, isPlainType, unpinned } from './scalars.ts';
import { ShapeWalk } from './walk.ts';

/** Gives a document's tree the tags that its shape stands for. */
export class ShapeReader extends ShapeWalk {
  /** Whether the document has written any of those tags itself. */
  sawTag = false;

  protected override unbox(node: Node, place?: ShapeNode): Slot {
    const isBox =
      place?.type !== undefined &&
      isPlainObject(node) &&
      Object.hasOwn(node, this.anyBox) &&
      Object.keys(node).length === 1;
    return isBox ? { tag: ESCAPE, node: node[this.anyBox] as Node } : super.unbox(node);
  }

  protected box({ tag, node }: Slot): Node {
    if (tag === undefined || tag === ESCAPE) return node;
    this.rules.budget.spend(INSTANCE / 4);
    return this.rules.keys.box(tag, node);
  }

  /** Only a shape knows the box `|=any`. To the decoder its key is an ordinary name, which needs no escape. */
  protected override entry(name: string, slot: Slot, isAlone: boolean): [string, Node] {
    return super.entry(name, slot, isAlone && name !== this.anyBox);
  }

  /** Items that all have one text tag make a typed list, as they would in a document with tags. */
  protected value(given: Slot, place: ShapeNode): Slot {
    const slot = this.#typed(given, place);
    if (slot.tag !== undefined || !Array.isArray(slot.node) || !this.rules.exact) return slot;
    const items = slot.node.map((item) => super.unbox(item));
    const tag = items[0]?.tag;
    const isTyped = items.every((item) => item.tag === tag && !isCollection(item.node));
    return isTyped && this.rules.registry.byTag.get(tag as string)?.isText
      ? { tag, node: items.map(({ node }) => node) }
      : slot;
  }

  #typed(slot: Slot, place: ShapeNode): Slot {
    const { tag, node } = slot;
    const type = this.typeOf(node, place);
    this.sawTag ||= tag !== undefined && tag !== ESCAPE && (tag === type || tag === place.child(0)?.type);
    if (type === undefined || node === null || node instanceof Box) return this.inner(slot, place);
    // `|any` here only says that the shape's type does not apply, so `exact` need not keep it.
    if (tag === ESCAPE) return { node: this.inside(slot, place) };
    if (type === 'js.Map' && (tag ?? type) === type && isPlainObject(node) && !this.rules.keys.boxKey(node)) {
      const map = this.inside({ tag: type, node }, place);
      return { tag: type, node: Array.isArray(map) ? map : this.pairs(Object.entries(map as object)) };
    }
    if (tag !== undefined) return this.inner(slot, place);
    if (isPlainType(type)) return this.#plain(type, node);
    // A format's own bytes, and the instances that a user's format gives, have their type already.
    const adapter = this.rules.registry.byTag.get(type);
    const isInstance = isObject(node) && !isCollection(node);
    if (isInstance && (kindOf(node) === 'Uint8Array' ? type === '[]uint8' : adapter?.accepts(node))) return slot;
    return adapter?.isText ? this.#texts(type, node) : { tag: type, node: this.inside({ tag: type, node }, place) };
  }

  #plain(type: string, node: Node): Slot {
    const { exact, intIsNumber } = this.rules;
    const plain = asPlain(type, node, !!this.target.format?.untyped);
    if (exact && intIsNumber && isWholeNumber(plain)) return { tag: 'int', node: spellScalar(plain) };
    if (plain !== undefined) return { node: plain };
    const value = node instanceof Literal ? node.value : node;
    // The shape's type wins over `unsafeIntegers`.
    if (this.rules.unsafeAsBigint && type === 'number' && typeof value === 'bigint' && !staysBigint(value)) {
      return { node: Number(value) };
    }
    const found =
      typeof value === 'bigint' && type === 'number'
        ? `${quote(`${value}`)}, which a number would round`
        : describe(value);
    const wanted = type === 'boolean' ? 'true or false' : `a ${type}`;
    return fail('invalid-payload', `Expected ${wanted}, found ${found}`, { path: this.path });
  }

  /** One text under its tag, or a typed list or map, which may hold further ones. Each item may have a tag of its own. */
  #texts(tag: string, node: Node, isInner = false): Slot {
    if (!isCollection(node)) return this.#text(tag, node);
    const { rules, path } = this;
    if (path.length > rules.limits.maxDepth) throw limitError('Nesting', 'maxDepth', rules.limits, { path });
    let isNested = isInner;
    const one = (item: Node): Slot => {
      const own = this.unbox(item);
      const isNative = item === null || item instanceof Box || (tag === '[]uint8' && kindOf(item) === 'Uint8Array');
      if (own.tag !== undefined || isNative) return own;
      isNested ||= isCollection(item);
      return this.#texts(tag, item, true);
    };
    // What is nested is given in the style `keys`, by which an edit knows to keep that style.
    if (Array.isArray(node)) {
      const items = node.map((item, index) => this.at(index, () => one(item)));
      const shared = isNested && commonTextTag(items, rules);
      return shared
        ? { tag: shared, node: items.map((item) => item.node) }
        : { node: items.map((item) => this.box(item)) };
    }
    const entries = Object.entries(node as object).map(
      ([name, item]) => [name, this.at(name, () => one(item))] as const,
    );
    if (isNested) return gatherMap(entries, rules);
    return { tag: 'js.Map', node: entries.map(([name, slot]) => [name, this.box(slot)]) };
  }

  /** Tags a text. Under `exact`, 80 shaped as `uint16` needs no pin, since the shape will write it back as it came. */
  #text(tag: string, node: Node): Slot {
    const { rules, pins } = this.target;
    const adapter = rules.exact && !pins && rules.registry.byTag.get(tag);
    const natural = adapter && unpinned(adapter, spellScalar(node), rules);
    if (!natural) return { tag, node };
    return { tag: natural.adapter?.tag, node: (natural.adapter?.write(natural.value) ?? natural.value) as Node };
  }
}
