import type { BuiltinFormat } from '../../builtin-format.ts';
import { hasBuiltin } from '../../core/adapters/adapter-registry.ts';
import { isKeyedMap, MAP, toKeyedMap } from '../../core/encode/nested-maps.ts';
import { keepsOrder } from '../../core/encode/typed-collections.ts';
import { ESCAPE, untaggedKey } from '../../core/model/keys.ts';
import { isPlainObject, toObject } from '../../core/model/objects.ts';
import { Box, Literal, type Node, type Slot } from '../../core/model/tree.ts';
import type { Rules } from '../../core/rules.ts';
import type { ShapeSupport } from '../../shapes/capability.ts';

/** Gives a tag's payload in a type of the format's own, or nothing. */
export type ToNative = NonNullable<ShapeSupport['toNative']>;

/** Gives tagged values the format's own types, wherever `toNative` has one. `fixed` nodes stay as they are. */
export function untagTree(tree: Node, toNative: ToNative, rules: Rules, fixed?: WeakMap<object, unknown>): Node {
  const { keys, registry } = rules;

  /** A payload, and the tag that it still needs. */
  function tagged(tag: string, node: Node): [Node, string?] {
    const adapter = registry.byTag.get(tag);
    if (!adapter) return [tag === ESCAPE ? item(node) : node, tag];
    if (isKeyedMap({ tag, node }, rules) && !fixed?.has(node as object)) return keyedMap(node as Record<string, Node>);
    const payload = adapter.isText ? node : item(node);
    const converted = adapter.isText ? texts(tag, node) : toNative(tag, payload, rules);
    return converted === undefined ? [payload, tag] : [converted];
  }

  /** A text, or a typed list or map, if all that it holds has a type of the format's own. */
  function texts(tag: string, node: Node): Node | undefined {
    if (typeof node === 'string') return toNative(tag, node, rules);
    if (Array.isArray(node)) {
      const items = node.map((text) => texts(tag, text));
      return !items.includes(undefined) && (items.length || !rules.exact) ? (items as Node[]) : undefined;
    }
    // A map becomes a list of pairs here, which would break the paths that references use.
    if (!isPlainObject(node) || rules.references) return undefined;
    const pairs = Object.entries(node).map(([name, text]) => [name, texts(tag, text as Node)]);
    return pairs.every(([, value]) => value !== undefined) ? toNative(MAP, pairs as Node, rules) : undefined;
  }

  /** The format's own type for a Map wins over a keyed map, as it does over pairs. */
  function keyedMap(map: Record<string, Node>): [Node, string?] {
    const entries = Object.entries(map).map(([wire, value]): [string, Slot] => {
      const key = keys.split(wire);
      const [node, tag] = key.tag === undefined ? [item(value)] : tagged(key.tag, value);
      return [key.name, { tag, node }];
    });
    const pairs = entries.map(([name, { tag = ESCAPE, node }]) => [name, tag === ESCAPE ? node : keys.box(tag, node)]);
    // Pairs would break the paths that references use, and have no place for the `any` that a shape has put on a key.
    const needsKeys = rules.references || (rules.shape && entries.some(([, { tag }]) => tag === ESCAPE));
    const converted = needsKeys ? undefined : toNative(MAP, pairs, rules);
    if (converted !== undefined) return [converted];
    return [keepsOrder(new Map(entries), rules) ? toKeyedMap(entries, rules) : pairs, MAP];
  }

  function item(node: Node): Node {
    if (fixed?.has(node as object)) return node;
    if (Array.isArray(node)) return node.map(item);
    if (!isPlainObject(node)) return node;
    const entries = Object.entries(node) as [string, Node][];
    const box = keys.boxKey(node)?.box;
    if (box) {
      const [payload, tag] = tagged(box, (entries[0] as Node[])[1] as Node);
      return tag ? keys.box(tag, payload) : payload;
    }
    return toObject(
      entries.map(([wire, value]) => {
        const { name, tag = ESCAPE } = keys.split(wire);
        const [payload, kept] = tagged(tag, value);
        return [kept ? wire : untaggedKey(name, entries.length === 1, keys), payload];
      }),
    );
  }

  return item(tree);
}

/** The types that MessagePack and CBOR share: numbers, and a `Map` with a key that is not a string. */
export function sharedToNative(tag: string, payload: Node, rules: Rules): Node | undefined {
  const { registry, exact, native } = rules;
  if (tag === MAP) {
    const keys = distinctKeys(payload);
    return keys?.some((key) => typeof key !== 'string') ? new Box(tag, payload) : undefined;
  }
  // Under `exact`, a number without its tag would read back with another pin, or with none.
  if (exact || !/^(?:u?int\d*|\*big.Int|float\d+)$/.test(tag) || !hasBuiltin(registry, tag)) return undefined;
  const value = registry.byTag.get(tag)?.read(payload) as number | bigint;
  if (tag[0] === 'f') return new Literal(payload as string, value);
  return typeof value === 'number' || (!Number.isSafeInteger(Number(value)) && native?.number?.(value))
    ? value
    : undefined;
}

/** The keys of a `js.Map`, unless two would be written alike, such as `{}` and `{}`, or a pair is a typed list. */
export function distinctKeys(pairs: Node): Node[] | undefined {
  if (!Array.isArray(pairs) || !pairs.every(Array.isArray)) return undefined;
  const keys = pairs.map(([key]) => key as Node);
  const spell = (key: Node): string => JSON.stringify(key, (_, part) => (typeof part === 'bigint' ? `${part}` : part));
  return new Set(keys.map(spell)).size === keys.length ? keys : undefined;
}

/** A format under the option `native`. It keeps only the fast decoder, since the fast encoder would write tags. */
export function writingNatively(format: BuiltinFormat<Uint8Array>): BuiltinFormat<Uint8Array> {
  const untag = (tree: Node, rules: Rules): Node => untagTree(tree, format.shapes?.toNative as ToNative, rules);
  return {
    ...format,
    shapes: { ...format.shapes, writeSteps: [untag, format.write] },
    write: (tree, rules) => format.write(untag(tree, rules), rules),
    bind: (rules, plain) => ({ ...format.bind?.(rules, plain), encode: plain.encode }),
  };
}

/** The members of a format that always writes a value in its own type, where `toNative` has one for it. */
export function withOwnTypes(
  toNative: ToNative,
  finish: BuiltinFormat<Uint8Array>['write'],
): Required<Pick<BuiltinFormat<Uint8Array>, 'shapes' | 'write'>> {
  const untag = (tree: Node, rules: Rules): Node => untagTree(tree, toNative, rules);
  return {
    shapes: {
      // A shape expects a plain number from this. Under `exact`, a float of a fixed width would read back pinned.
      toNative: (tag, payload, rules) =>
        rules.exact && tag.startsWith('float') ? undefined : toNative(tag, payload, rules),
      writeSteps: [untag, finish],
    },
    write: (tree, rules) => finish(untag(tree, rules), rules),
  };
}
