import type { Conversion } from '../core/adapters/adapter.ts';
import { hasBuiltin } from '../core/adapters/adapter-registry.ts';
import { GIVE_UP, type Shortcuts } from '../core/format/fast-path.ts';
import type { Rules } from '../core/rules.ts';
import type { ShapeNode } from './patterns.ts';
import { isFloatTag, isIntegerTag, isPlainType } from './scalars.ts';

/** What the fast path does at one node of a shape, worked out once. */
export interface Kind {
  readonly how: 'any' | 'plain' | 'integer' | 'float' | 'text' | 'set' | 'map' | 'other';
  readonly type: string | undefined;
  readonly adapter: Conversion | undefined;
  readonly place: ShapeNode | undefined;
  /** Its keys, in the order of the last map. Documents repeat them, so this spares most look-ups. */
  readonly names: string[];
  readonly kinds: Kind[];
  /** The kind of every item, once it is known that they have one. */
  items: Kind | undefined;
}

/** The nodes of a shape as its fast path sees them. */
export class Kinds {
  /** The adapters of `int` and `time.Time`, where they are the built-in ones. */
  readonly int: Conversion | undefined;
  readonly time: Conversion | undefined;
  readonly #known = new Map<ShapeNode | undefined, Kind>();
  readonly #rules: Rules;
  readonly #shortcuts: Shortcuts;

  constructor(rules: Rules, shortcuts: Shortcuts) {
    this.#rules = rules;
    this.#shortcuts = shortcuts;
    this.int = rules.intIsNumber ? undefined : shortcuts.long;
    this.time = shortcuts.time;
  }

  of(place: ShapeNode | undefined): Kind {
    let kind = this.#known.get(place);
    if (kind) return kind;
    // A full shape makes a new node each time, and keeping those would leak.
    if (place?.tree.isFull) throw GIVE_UP;
    const type = place?.type;
    const adapter = this.#rules.registry.byTag.get(type as string);
    kind = {
      how: type === place?.outerType ? this.#how(type, adapter) : 'other',
      type,
      adapter,
      place,
      names: [],
      kinds: [],
      items: undefined,
    };
    this.#known.set(place, kind);
    return kind;
  }

  /** The kind at a key, which is the map's `index`th. A key that may have a tag, or that JavaScript treats specially, ends the fast path. */
  at(parent: Kind, name: string, index: number): Kind {
    if (parent.names[index] === name) return parent.kinds[index] as Kind;
    if (name.includes(this.#rules.keys.separator) || name === '__proto__' || name === 'toJSON') throw GIVE_UP;
    const kind = this.of(parent.place?.child(name));
    if (index < 64 && name.length < 128) [parent.names[index], parent.kinds[index]] = [name, kind];
    return kind;
  }

  /** The kind of a list's item. */
  item(parent: Kind, index: number): Kind {
    if (parent.items) return parent.items;
    const kind = this.of(parent.place?.child(index));
    if (!parent.place?.namesItems) parent.items = kind;
    return kind;
  }

  #how(type: string | undefined, adapter: Conversion | undefined): Kind['how'] {
    if (type === undefined || isPlainType(type)) return type === undefined ? 'any' : 'plain';
    if (adapter?.isText && !hasBuiltin(this.#rules.registry, type))
      return isIntegerTag(type) || isFloatTag(type) ? 'other' : 'text';
    if (adapter?.isText) return isIntegerTag(type) ? 'integer' : isFloatTag(type) ? 'float' : 'text';
    return !adapter
      ? 'other'
      : adapter === this.#shortcuts.set
        ? 'set'
        : adapter === this.#shortcuts.map
          ? 'map'
          : 'other';
  }
}
