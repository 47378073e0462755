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
  /** The kinds of the keys that were not where the last map had them. */
  byName: Map<string, Kind> | undefined;
  /** The kind of every item, once it is known that they have one. */
  items: Kind | undefined;
}

/** How many keys one shape keeps in all its `byName`. */
const MOST_NAMED = 2 ** 14;

/** The nodes of a shape as its fast path sees them. */
export class Kinds {
  /** The adapters of `int` and `time.Time`, where they are the built-in ones. */
  readonly int: Conversion | undefined;
  readonly time: Conversion | undefined;
  readonly shortcuts: Shortcuts;
  readonly #known = new Map<ShapeNode | undefined, Kind>();
  #named = 0;
  readonly #rules: Rules;

  constructor(rules: Rules, shortcuts: Shortcuts) {
    this.#rules = rules;
    this.shortcuts = shortcuts;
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
      byName: undefined,
      items: undefined,
    };
    this.#known.set(place, kind);
    return kind;
  }

  /** The kind at a key, which is the map's `index`th. There is none for a key that may have a tag. */
  at(parent: Kind, name: string, index: number): Kind | undefined {
    return parent.names[index] === name ? parent.kinds[index] : this.#find(parent, name, index);
  }

  #find(parent: Kind, name: string, index: number): Kind | undefined {
    let kind = parent.byName?.get(name);
    if (!kind) {
      if (name === '__proto__') throw GIVE_UP;
      if (this.#mayHaveTag(name)) return undefined;
      kind = this.of(parent.place?.child(name));
      if (name.length >= 128) return kind;
      if ((index < parent.names.length || index >= 128) && this.#named++ < MOST_NAMED) {
        parent.byName ??= new Map();
        parent.byName.set(name, kind);
      }
    }
    if (index < 128 && index <= parent.names.length) {
      parent.names[index] = name;
      parent.kinds[index] = kind;
    }
    return kind;
  }

  /** The kind of a list's item. */
  item(parent: Kind, index: number): Kind {
    if (parent.items) return parent.items;
    const kind = this.of(parent.place?.child(index));
    if (!parent.place?.namesItems) parent.items = kind;
    return kind;
  }

  #mayHaveTag(name: string): boolean {
    const { keys } = this.#rules;
    return name.includes(keys.separator) && (name.startsWith(keys.boxWire('')) || keys.split(name).tag !== undefined);
  }

  #how(type: string | undefined, adapter: Conversion | undefined): Kind['how'] {
    if (type === undefined || isPlainType(type)) return type === undefined ? 'any' : 'plain';
    if (adapter?.isText && !hasBuiltin(this.#rules.registry, type))
      return isIntegerTag(type) || isFloatTag(type) ? 'other' : 'text';
    if (adapter?.isText) return isIntegerTag(type) ? 'integer' : isFloatTag(type) ? 'float' : 'text';
    return !adapter
      ? 'other'
      : adapter === this.shortcuts.set
        ? 'set'
        : adapter === this.shortcuts.map
          ? 'map'
          : 'other';
  }
}
