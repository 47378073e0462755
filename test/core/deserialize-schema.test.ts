import * as valibot from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { createCodec, shapeFrom } from '../../src/entries/index.ts';
import { createCodec as createMini } from '../../src/entries/mini.ts';
import { errorOf } from '../support/assert.ts';

const Ids = z.object({ ids: z.array(z.bigint()) });
const tree = { 'ids|int': ['1'] };

describe.each([
  ['a codec', createCodec()],
  ['a codec with a declared shape', createCodec({ shape: shapeFrom(Ids) })],
  ['/mini', createMini()],
  [
    '/mini, by way of decode',
    { deserialize: (tree: unknown, schema?: any) => createMini().decode(JSON.stringify(tree), schema) },
  ],
])('deserialize of %s', (_, { deserialize }: { deserialize(tree: unknown, schema?: any): unknown }) => {
  test.each([z.object({ at: z.array(z.date()) }), valibot.object({ at: valibot.array(valibot.date()) })])(
    'gives what the validator gives, or names the path',
    (schema) => {
      expect(deserialize({ 'at|time.Time': ['1970-01-01T00:00:00Z'], more: 1 }, schema)).toEqual({ at: [new Date(0)] });
      expect(errorOf(() => deserialize({ at: [1] }, schema))).toMatchObject({ code: 'validation', path: ['at', 0] });
    },
  );

  test('takes no index, key or options of a caller for a validator', () => {
    expect([tree, tree].map(deserialize)).toEqual([{ ids: [1n] }, { ids: [1n] }]);
    for (const other of ['key', null, { channel: 'orders' }]) expect(deserialize(tree, other)).toEqual({ ids: [1n] });
  });

  test('reports a validator that throws', () => {
    const schema = { '~standard': { validate: () => JSON.parse('') } };
    expect(errorOf(() => deserialize(tree, schema))).toMatchObject({
      code: 'validation',
      cause: expect.any(SyntaxError),
    });
  });

  test('refuses a validator that is asynchronous, or no Standard Schema', () => {
    for (const schema of [Ids.refine(async () => true), Ids.parse, { parse: Ids.parse }, { validate: () => true }]) {
      expect(errorOf(() => deserialize(tree, schema)).code).toBe('invalid-option');
    }
  });
});

test("the shape's validator still runs under map", () => {
  const { deserialize } = createCodec({ shape: shapeFrom(Ids) });
  expect(errorOf(() => [tree, {}].map(deserialize))).toMatchObject({ code: 'validation', path: ['ids'] });
});
