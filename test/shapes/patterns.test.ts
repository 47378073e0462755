import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec, defineShape, shapeOf } from '../../src/entries/index.ts';
import { ShapeTree } from '../../src/shapes/patterns.ts';
import { seeded } from '../support/arbitraries.ts';

const typeAt = (tree: ShapeTree, path: readonly (string | number)[]) =>
  path.reduce((node, step) => node?.child(step), tree.root)?.type;
const spell = (steps: readonly string[]) => steps.map((step) => (step[0] === '[' ? step : `.${step}`)).join('');

/** The plain rule: each step takes one key, `**` any number, and unquoted steps may join by their dots. */
function matches([step, ...rest]: readonly string[], path: readonly (string | number)[]): boolean {
  if (step === undefined) return !path.length;
  if (step === '**') return matches(rest, path) || (path.length > 0 && matches([step, ...rest], path.slice(1)));
  if (!path.length) return false;
  if ((step === '*' || step.replace(/[["\]]/g, '') === `${path[0]}`) && matches(rest, path.slice(1))) return true;
  return /^\w/.test(step) && /^\w/.test(rest[0] ?? '') && matches([`${step}.${rest[0]}`, ...rest.slice(1)], path);
}

test('a path has the type of the best of the patterns that match it alone', () => {
  const pattern = fc.array(fc.constantFrom('a', 'b', '0', '*', '**', '[0]', '["a"]', '["a.b"]'), {
    minLength: 1,
    maxLength: 4,
  });
  const path = fc.array(fc.constantFrom<string | number>('a', 'b', 'a.b', 'b.a', 0, 1), { maxLength: 4 });
  fc.assert(
    fc.property(fc.array(pattern, { maxLength: 8 }), fc.array(path), (patterns, paths) => {
      const entries = patterns.map((steps) => [spell(steps), spell(steps)] as const);
      const tree = new ShapeTree(Object.fromEntries(entries));
      for (const each of paths) {
        const matching = entries.filter((_, index) => matches(patterns[index]!, each));
        const type = typeAt(tree, each);
        expect(type !== undefined).toBe(matching.length > 0);
        expect(type).toBe(typeAt(new ShapeTree(Object.fromEntries(matching)), each));
      }
    }),
    seeded(1000),
  );
});

test('a shape of 20,000 keys or patterns types every one', () => {
  const keys = Array.from({ length: 20_000 }, (_, index) => `key${index}`);
  const value = Object.fromEntries(keys.map((key, index) => [key, BigInt(index)]));
  const anywhere = defineShape(Object.fromEntries(keys.map((key) => [`**.${key}`, 'int'])));
  for (const shape of [shapeOf(value), anywhere]) {
    const codec = createCodec({ shape });
    const text = codec.encode(value);
    expect([text.includes('|'), codec.decode(text)]).toEqual([false, value]);
  }
});
