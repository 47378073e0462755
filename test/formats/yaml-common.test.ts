import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allAdapters } from '../../adapters/all.ts';
import { createRules } from '../../src/core/rules.ts';
import { createCodec, typed } from '../../src/entries/index.ts';
import { parseCommonYaml } from '../../src/formats/yaml/common/parse.ts';
import { yamlFormat } from '../../src/formats/yaml/index.ts';
import { parseYaml } from '../../src/formats/yaml/parse.ts';
import { readYaml, readYamlDocument } from '../../src/formats/yaml/read.ts';
import { mutate, pick, randomFor } from '../fuzz/mutate.ts';
import { seeded } from '../support/arbitraries.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { conformanceDir } from '../support/outside.ts';

const rules = createRules({}, allAdapters, yamlFormat);

function outcome(read: () => unknown): unknown {
  try {
    return { tree: read() };
  } catch (error: any) {
    return { code: error.code, path: error.path };
  }
}

/** Whether the common reader takes a text. If so, the `yaml` package must make the same of it. */
function agrees(text: string): boolean {
  if (!parseCommonYaml(text.replaceAll('\r\n', '\n'), rules)) return false;
  const byPackage = () => {
    const [first, second] = parseYaml(text, rules);
    return second ? 'several' : first ? readYamlDocument(first, text, rules) : null;
  };
  try {
    assertSame(
      outcome(() => readYaml(text, rules)),
      outcome(byPackage),
    );
  } catch (error) {
    throw new Error(`${JSON.stringify(text)}\n${(error as Error).message}`);
  }
  return true;
}

const SAMPLES = [
  "# c\n---\na: &x\n  b: 1 # c\n\n  c: [1, {d: e, \"f\":g}, h: i]\nj:\n- *x\n- <<: *x\n  k: 'it''s'\n...\n",
  'a: |\n  b\n\n   c\nd: >-\n  e\n  f\n\n   g\n  h\ni: |2+\n   j\n\nk: !Ref l\n',
  '- a\n  b\n\n  c\n- "d\\\n  e \n\n  f\\t\\x41"\n- \'g\n  h\'\n- - !!str 1\n  - &a b: *a\n',
  'a: [\n  b, # c\n  {c, d: },\n]\n? e\n: f\n? - g\n: h: i\nj: !!set\n  ? k\nl: !<tag:m> {}\r\nn:\r\n',
];

test('takes what people write, and what we write under a tag', () => {
  const own = createCodec({ format: 'yaml' }).encode({
    a: typed('yaml.Tag[!Sub]', ['x\ny\n', { b: 1 }]),
    ['k'.repeat(400)]: [1],
  });
  for (const text of [...SAMPLES, own]) expect([text, agrees(text)]).toEqual([text, true]);
});

test('agrees with the package on lines of random tokens', () => {
  // biome-ignore format: a word list
  const token = fc.constantFrom('a', 'b', '1', ' ', ' ', ': ', ':', '- ', '-', '? ', '[', ']', '{', '}', ',', '"', "'", '\\', '#', ' #', '\t',
    '&a ', '*a', '!t ', '!!map ', '!!seq ', '!!str ', '|', '>', '+', '2', '<<: ', '---', '...', '\u00a0', '\r', 'a: ', '"b"');
  const line = fc.tuple(
    fc.constantFrom('', '', ' ', '  ', '  ', '    '),
    fc.constantFrom('', '', '- ', 'a: ', 'b:', 'c: |', '- >'),
    fc.array(token, { maxLength: 4 }),
  );
  let taken = 0;
  fc.assert(
    fc.property(fc.array(line, { maxLength: 5 }), fc.constantFrom('\n', ''), (lines, end) => {
      taken += Number(agrees(lines.map((parts) => parts.flat().join('')).join('\n') + end));
    }),
    seeded(10_000),
  );
  expect(taken).toBeGreaterThan(1000);
});

const filesIn = (folder: string, pattern: RegExp) =>
  (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => pattern.test(name))
    .map((name) => readFileSync(join(folder, name), 'utf8'));

function agreesOnMutations(texts: string[]): void {
  const { seed, numRuns } = seeded(8000);
  const corpus = texts.map((text) => Buffer.from(text));
  let taken = 0;
  for (let index = 0; index < numRuns; index++) {
    const random = randomFor(seed, index);
    const bytes = mutate(random, pick(random, corpus), corpus, false);
    if (bytes.length < 500) taken += Number(agrees(bytes.toString()));
  }
  expect(taken).toBeGreaterThan(numRuns / 20);
}

test('agrees with the package on mutations', () => agreesOnMutations(SAMPLES));

const [suite, config] = [conformanceDir('yaml'), conformanceDir('config')];

test.skipIf(!suite)('agrees with the package on the public suite, and on its mutations', () => {
  const texts = filesIn(suite!, /in\.yaml$/);
  expect(texts.filter(agrees).length).toBeGreaterThan(150);
  agreesOnMutations(texts);
});

test.skipIf(!config)('takes real files', () => {
  const single = filesIn(config!, /\.ya?ml$/).filter((text) => [...parseYaml(text, rules)].length === 1);
  expect(single.length).toBeGreaterThan(5);
  expect(single.filter((text) => !agrees(text))).toEqual([]);
});

test.each(['a: 1\nb:\u00a02\nc: 3\n', 'a:\n-\u00a0b\n- c\n'])('names the no-break space in %j', (text) => {
  expect(errorOf(() => createCodec({ format: 'yaml' }).decode(text))).toMatchObject({
    line: 2,
    message: expect.stringMatching(/no-break space/),
  });
});
