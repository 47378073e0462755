import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';

/** Which of `shapeFrom` and `toJsonSchema` a bundle of these exports has the code of. */
function partsOf(names: string, entry = 'typed-map-codec'): boolean[] {
  const stdin = { contents: `export { ${names} } from '${entry}'`, resolveDir: '.' };
  const code = buildSync({ stdin, bundle: true, format: 'esm', minify: true, write: false }).outputFiles[0]!.text;
  return [/_zod|"valibot"|"arktype"|which wait for it|too many paths/.test(code), code.includes('propertyNames')];
}

test('a bundle has the code of shapeFrom and toJsonSchema only if it uses them', () => {
  expect(partsOf('createCodec, defineShape, shapeOf')).toEqual([false, false]);
  expect(partsOf('readBody, respond', 'typed-map-codec/http')).toEqual([false, false]);
  expect(partsOf('createCodec, shapeFrom')).toEqual([true, false]);
  expect(partsOf('shapeFrom, toJsonSchema')).toEqual([true, true]);
});
