import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fetchValue } from '../../src/entries/http/core.ts';
import { codeOf, importSample } from '../docs/sample.ts';

async function codecOf(words: string) {
  const code = codeOf('docs/recipes/large-ids.md', words).replace(/^console\.log.*/m, '');
  return (await importSample(`${code}export { codec };`)).codec;
}

test("the recipe's codecs read and write every id, also one that a number would print", async () => {
  const [reader, writer] = [await codecOf('unsafeIntegers'), await codecOf('defineShape')];
  const ids = fc
    .sample(fc.bigInt(0n, 2n ** 62n), { seed: 1, numRuns: 500 })
    .flatMap((id) => [id, BigInt(`${Number(id)}`)]);
  const text = `[${ids.map((id) => `{"id":${id}}`)}]`;
  expect(reader.decode(text).map(({ id }: { id: bigint | number }) => BigInt(id))).toEqual(ids);
  const posts = ids.map((id) => ({ id }));
  expect([writer.encode(posts), writer.decode(text)]).toEqual([text, posts]);
});

test('fetchValue takes the option', async () => {
  const fetch = () => new Response('[1234567890123456800]', { headers: { 'content-type': 'application/json' } });
  expect(await fetchValue('http://127.0.0.1/', { fetch, unsafeIntegers: 'bigint' })).toEqual([1234567890123456800n]);
});
