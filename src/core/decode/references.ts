import { MAP } from '../encode/nested-maps.ts';
import { describe } from '../errors/describe.ts';
import { REFERENCE_TARGET } from '../limits/budget.ts';
import { ESCAPE, type Key } from '../model/keys.ts';
import { isObject, isPlainObject } from '../model/objects.ts';
import { Box } from '../model/tree.ts';
import { Decoder, type Step } from './decoder.ts';

/** A value in the tree that a pointer, such as `/users/0`, can name. */
interface Target {
  readonly node: unknown;
  readonly tag?: string | undefined;
  readonly step?: Step;
  readonly parent?: Target;
  /** Its payload and tag, then those of each box inside it. */
  layers?: [unknown, string | undefined][];
  /** Those of its children that the walk or a pointer has come to. */
  children?: Map<string, Target>;
  /** A map's keys, by their names. */
  names?: Map<string, Key>;
  /** The indexes of a Map's pairs, by their keys. */
  pairs?: Map<unknown, number>;
  started?: boolean;
  opened?: boolean;
  done?: boolean;
  value?: unknown;
}

/**
 * The decoder for trees that hold a `js.Ref`. Another program may have sorted the keys, so a pointer can lead
 * forwards. Each place is decoded once, by the walk or by a pointer, whichever comes first.
 */
export class ReferenceDecoder extends Decoder {
  #root!: Target;
  #current!: Target;
  /** Targets whose containers were handed out empty, to be filled later, so that a long chain of pointers needs no recursion. */
  readonly #promised: Target[] = [];

  override root(node: unknown): unknown {
    this.#root = { node };
    return this.#visit(this.#root);
  }

  protected override child(step: Step, node: unknown, tag?: string): unknown {
    const place = this.#child(this.#current, isObject(step) ? step.name : String(step));
    // The second of two keys with one name has no place; the walk is about to refuse it.
    return this.#visit(place && Object.is(place.node, node) ? place : { node, tag }, step);
  }

  protected override open<T>(container: T): T {
    const place = this.#current;
    if (place.opened) return container;
    place.opened = true;
    place.value ??= container;
    return place.value as T;
  }

  protected override reference(pointer: unknown): unknown {
    const [start, ...names] = typeof pointer === 'string' ? pointer.split('/') : [];
    let place = start === '' ? this.#root : undefined;
    let outermost: Target | undefined;
    let lastTag: string | undefined;
    for (const name of names) {
      lastTag = place ? this.#unwrap(place).at(-1)?.[1] : lastTag;
      if (!place?.started) outermost ??= place;
      const step = name.replaceAll('~1', '/').replaceAll('~0', '~');
      place = place && (this.#child(place, step) ?? this.#valueInPairs(place, step));
    }
    if (!place) {
      const isKept = lastTag && !this.rules.registry.byTag.has(lastTag);
      const where = isKept ? `into ${describe(lastTag)}, which needs an adapter` : 'nowhere';
      this.fail('invalid-reference', `The reference ${describe(pointer)} leads ${where}`);
    }

    const [node, tag] = this.#unwrap(place).at(-1) as [unknown, string | undefined];
    if (
      !place.started &&
      this.#unwrap(place).length === 1 &&
      tag === undefined &&
      (Array.isArray(node) || isPlainObject(node))
    ) {
      if (!place.value) this.#promised.push(place);
      place.value ??= Array.isArray(node) ? [] : {};
    } else {
      // A user's class may refer to what holds it, which must then exist first.
      if (outermost && !this.rules.registry.byTag.get(tag as string)?.isText) this.#visit(outermost);
      this.#visit(place);
    }
    // A user's `fromData` may read or copy its data, so nothing in it can wait.
    while (this.pending && this.#promised.length) this.#visit(this.#promised.pop() as Target);
    // The tag of a key pins the value only as its map takes it, so a reference must pin it too. An item of a typed
    // collection only borrows its tag.
    const outerTag = place.parent && this.#unwrap(place.parent).at(-1)?.[1];
    const isBorrowed = this.rules.registry.byTag.get(outerTag as string)?.isText;
    return place.tag === undefined || isBorrowed || !place.done ? place.value : this.pinned(place.tag, place.value);
  }

  /** `step` leads to the place from where the walk is. Without it, a pointer has led there. */
  #visit(place: Target, step?: Step): unknown {
    if (!place.started) {
      const outer = [this.#current, this.trail] as const;
      place.started = true;
      this.#current = place;
      if (step === undefined) this.trail = trailOf(place);
      else this.trail.push(step);
      place.value = place.tag === undefined ? this.item(place.node) : this.tagged(place.tag, place.node);
      place.done = true;
      this.trail.pop();
      [this.#current, this.trail] = outer;
    } else if (!place.done && !place.value) {
      this.fail('invalid-reference', 'The reference leads to a value that cannot be built');
    }
    return place.value;
  }

  #unwrap(place: Target): [unknown, string | undefined][] {
    if (place.layers) return place.layers;
    const { keys, registry } = this.rules;
    const layers: [unknown, string | undefined][] = [[place.node, place.tag === ESCAPE ? undefined : place.tag]];
    place.layers = layers;
    for (;;) {
      const [node, tag] = layers.at(-1) as [unknown, string | undefined];
      if (tag !== undefined && registry.byTag.get(tag)?.isText !== false) return layers;
      const key = isPlainObject(node) && keys.boxKey(node);
      if (key) layers.push([node[key.wire], key.box]);
      else if (node instanceof Box) layers.push([node.payload, node.tag]);
      else return layers;
      if (layers.length > this.rules.limits.maxDepth + 2) return layers;
    }
  }

  /** The value of a key in a list of pairs. So `/m/a` still holds where a shape or an edit has a keyed map as pairs. */
  #valueInPairs(parent: Target, name: string): Target | undefined {
    const [pairs, tag] = this.#unwrap(parent).at(-1) as [unknown, string | undefined];
    if (tag !== MAP || !Array.isArray(pairs)) return undefined;
    parent.pairs ??= new Map(pairs.map((pair, index) => [pair?.[0], index]));
    const pair = this.#child(parent, `${parent.pairs.get(name)}`);
    return pair && this.#child(pair, '1');
  }

  /** The place that a name leads to. Places are made on demand, since most values are plain scalars. */
  #child(parent: Target, name: string): Target | undefined {
    parent.children ??= new Map();
    const known = parent.children.get(name);
    if (known) return known;
    const { keys, registry, budget } = this.rules;
    const [container, outerTag] = this.#unwrap(parent).at(-1) as [Record<string, unknown>, string | undefined];
    const adapter = registry.byTag.get(outerTag as string);
    const textTag = adapter?.isText ? outerTag : undefined;
    const isList = Array.isArray(container);
    if (!(adapter || outerTag === undefined) || !(isList || isPlainObject(container))) return undefined;
    if (!isList && !textTag) {
      // Of two keys with one name, the first has the place.
      parent.names ??= new Map(
        Object.keys(container)
          .reverse()
          .map((wire) => keys.split(wire))
          .map((key) => [key.name, key]),
      );
    }
    const key = parent.names?.get(name);
    const wire = parent.names ? key?.wire : name;
    if (wire === undefined || !{}.propertyIsEnumerable.call(container, wire)) return undefined;
    budget.spend(REFERENCE_TARGET);
    const place = {
      node: container[wire],
      tag: textTag ?? key?.tag,
      step: key ?? (isList ? Number(wire) : wire),
      parent,
    };
    parent.children.set(name, place);
    return place;
  }
}

function trailOf(place: Target): Step[] {
  const trail: Step[] = [];
  for (let at = place; at.parent; at = at.parent) trail.push(at.step as Step);
  return trail.reverse();
}
