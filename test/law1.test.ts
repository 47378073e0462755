import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCodec } from '../src/entries/index.ts';
import { options, plainValue, seeded, value } from './support/arbitraries.ts';
import { assertSame } from './support/assert.ts';
import { BINARY_FORMATS } from './support/binary-formats.ts';
import { FORMAT_NAMES } from './support/formats.ts';

/** The plain objects and arrays in a value, and what they hold. */
function objectsIn(root: unknown): any[] {
  if (typeof root !== 'object' || root === null) return [];
  const walks = Array.isArray(root) || Object.getPrototypeOf(root) === Object.prototype || root instanceof Map;
  return [root, ...(walks ? (root instanceof Map ? [...root.values()] : Object.values(root)).flatMap(objectsIn) : [])];
}

/** A value with some of its objects also put into others, which shares them and makes cycles. */
const graph = fc
  .tuple(fc.clone(value, 1), fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 5 }))
  .map(([[inner], links]) => {
    const root = { inner, list: [], set: new Set() };
    const objects = objectsIn(root);
    for (const [index, [from, to]] of links.entries()) {
      const [holder, target] = [objects[from % objects.length], objects[to % objects.length]];
      if (Array.isArray(holder)) holder.push(target);
      else if (holder instanceof Set) holder.add(target);
      else if (holder instanceof Map) holder.set(`link${index}`, target);
      else if (Object.getPrototypeOf(holder) === Object.prototype) holder[`link${index}`] = target;
    }
    return root;
  });

/** A tree with the keys of its maps reversed, as a program that keeps no order might pass it on. */
function reversed(tree: any, literal = false): any {
  if (Array.isArray(tree)) return tree.map((item) => reversed(item));
  if (typeof tree !== 'object' || tree === null || literal) return tree;
  const isTypedMap = (wire: string) => /\|=?(?!js\.(Set|Map|Error)$|any$)[^|]+$/.test(wire);
  return Object.fromEntries(
    Object.entries(tree)
      .reverse()
      .map(([wire, item]) => [wire, reversed(item, isTypedMap(wire))]),
  );
}

describe.each([...FORMAT_NAMES.map((name) => [name, name] as const), ...Object.entries(BINARY_FORMATS)])(
  '%s',
  (_, format) => {
    test('any value comes back, under any options', () => {
      fc.assert(
        fc.property(value, options, (original, given) => {
          const codec = createCodec({ ...given, format });
          assertSame(codec.decode(codec.encode(original)), original);
        }),
        seeded(600),
      );
    });

    test('shared objects and cycles come back', () => {
      fc.assert(
        fc.property(graph, options, (original, given) => {
          const codec = createCodec({ ...given, references: true, format });
          assertSame(codec.decode(codec.encode(original)), original, { identity: true });
        }),
        seeded(200),
      );
    });

    test('with sortKeys, the order of keys does not show', () => {
      const codec = createCodec({ format, sortKeys: true });
      const flip = (tree: any): any =>
        typeof tree !== 'object' || tree === null
          ? tree
          : Array.isArray(tree)
            ? tree.map(flip)
            : Object.fromEntries(
                Object.entries(tree)
                  .reverse()
                  .map(([name, item]) => [name, flip(item)]),
              );
      fc.assert(
        fc.property(plainValue, (original) => {
          expect(codec.encode(flip(original))).toEqual(codec.encode(original));
        }),
        seeded(100),
      );
    });
  },
);

test('a serialized tree is JSON-safe, and neither direction changes its argument', () => {
  fc.assert(
    fc.property(fc.clone(value, 2), options, ([original, twin], given) => {
      const codec = createCodec(given);
      const tree = codec.serialize(original);
      const text = JSON.stringify(tree);
      assertSame(JSON.parse(text), tree);
      assertSame(codec.deserialize(tree), twin);
      assertSame(original, twin);
      expect(JSON.stringify(tree)).toBe(text);
    }),
    seeded(400),
  );
});

test('references resolve whatever order the keys come in', () => {
  const codec = createCodec({ references: true });
  fc.assert(
    fc.property(graph, (original) => {
      assertSame(codec.deserialize(reversed(codec.serialize(original))), original, { identity: true });
    }),
    seeded(400),
  );
});
