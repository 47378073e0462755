import { brand, brandValue } from './brand.ts';
import { toObject } from './objects.ts';

/** The tagged tree: plain, JSON-safe data whose keys carry the tags. */
export type Tree = null | boolean | number | string | Tree[] | { [key: string]: Tree };

/** The tagged tree of a format with `native`: also what that has accepted. */
export type NativeTree =
  | null
  | boolean
  | number
  | string
  | bigint
  | Uint8Array
  | Box<NativeTree>
  | NativeTree[]
  | { [key: string]: NativeTree };

/** The tagged tree as built-in formats read and write it, with what each holds beyond JSON. */
export type Node =
  null | boolean | number | string | bigint | Uint8Array | Literal | Box<Node> | Node[] | { [key: string]: Node };

/** A node, with the tag that its key, its box or its typed collection gives it. */
export interface Slot {
  readonly tag?: string | undefined;
  readonly node: Node;
}

/** An unquoted scalar with its spelling, where its value would print differently: `price|decimal.Decimal: 4.50`. */
export class Literal {
  declare readonly text: string;
  declare readonly value: number | bigint | boolean | string | null;

  constructor(text: string, value: Literal['value']) {
    this.text = text;
    this.value = value;
  }

  toString(): string {
    return this.text;
  }

  static {
    brandValue(Literal, 'Literal');
  }
}

/**
 * A tag and its payload in a format's own syntax, such as YAML's `!!set` or a MessagePack extension.
 * @example const read = (text: string) => ({ at: new Box('time.Time', text) }); // `at` decodes to a Date
 */
export class Box<Payload = Node> {
  /** The tag, such as `time.Time`. */
  declare readonly tag: string;
  /** The adapter's text, or the tree of its data. */
  declare readonly payload: Payload;

  constructor(tag: string, payload: Payload) {
    this.tag = tag;
    this.payload = payload;
  }

  static {
    brand(Box, 'Box');
  }
}

/** The maps of a tree that stand for a `Map`. The order of their keys is part of their value. */
export const ORDERED_MAPS: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/** Makes such a map. */
export function toOrderedMap<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const map = toObject(entries);
  ORDERED_MAPS.add(map);
  return map;
}
