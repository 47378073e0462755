import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec } from '../../src/entries/index.ts';
import { edited } from '../node/support.ts';
import * as any from '../support/arbitraries.ts';
import { checkEdits as check, edits, HANDWRITTEN_YAML as YAML } from '../support/edits.ts';
import { conformanceDir } from '../support/outside.ts';

const JSONC = `// head
{ // open
  "a|uint8": [1, /* two */ 2, "3",], // list
  /* block
     comment */
  "b": {"c": 4.50 /* c */ , "d": {}, "e": [ // none
  ]},

  "f|js.Map": [[1, {"|=int": 5}]
    , ["x", null] // last
  ],
  "g|time.Duration": {"x": "90s"} // end
}`;

test.each([
  ['yaml', YAML],
  ['yaml', YAML.replaceAll('\n', '\r\n')],
  ['json', JSONC],
])('any edits to a file that people wrote give the wanted value (%s, %#)', async (format, text) => {
  await fc.assert(
    fc.asyncProperty(edits, async (list) => {
      const next = await check(format, text, list);
      expect(next).toMatch(/^(#|\/\/) head/);
      if (text.includes('\r')) expect(next).not.toMatch(/[^\r]\n/);
    }),
    any.seeded(80),
  );
});

test.each(['json', 'yaml'] as const)('any edits to any value give the wanted value (%s)', async (format) => {
  await fc.assert(
    fc.asyncProperty(any.value, edits, any.options, async (value, list, options) => {
      await check(format, createCodec({ ...options, format }).encode(value), list, options);
    }),
    any.seeded(200),
  );
});

test('changing one number changes only its characters', async () => {
  const text = `${YAML}last: 1 # end\n`;
  await fc.assert(
    fc.asyncProperty(fc.integer(), async (last) => {
      expect(await edited('yaml', text, (value) => ({ ...value, last }))).toBe(`${YAML}last: ${last} # end\n`);
    }),
    any.seeded(10),
  );
});

const suite = conformanceDir('yaml');
test.skipIf(!suite)('every document of the YAML test suite can be edited', async () => {
  const codec = createCodec({ format: 'yaml' });
  const files = readdirSync(suite!, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('in.yaml'));
  const failures: string[] = [];
  let count = 0;
  for (const name of files) {
    if (existsSync(join(suite!, dirname(name), 'error'))) continue;
    const text = readFileSync(join(suite!, name), 'utf8');
    try {
      codec.decode(text);
    } catch {
      continue;
    }
    const { seed, numRuns } = any.seeded(2);
    for (const list of fc.sample(edits, { seed: seed + count++, numRuns })) {
      await check('yaml', text, list).catch((error) => failures.push(`${name}: ${error.message}`));
    }
  }
  expect(failures).toEqual([]);
  expect(count).toBeGreaterThan(200);
});
