import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { createCodec, typed } from '../../src/entries/index.ts';
import { parseYaml } from '../../src/formats/yaml/parse.ts';
import { mutate, pick, randomFor } from '../fuzz/mutate.ts';
import { seeded, seededAtLeast } from '../support/arbitraries.ts';
import { errorOf } from '../support/assert.ts';
import { conformanceDir } from '../support/outside.ts';

import { agrees, rules, SAMPLES } from '../support/yaml-readers.ts';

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
    seededAtLeast(10_000),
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

test('what we write costs no budget to parse, so the densest document still opens', () => {
  const codec = createCodec({ format: 'yaml', limits: { maxBytes: 2 ** 20 } });
  expect(codec.decode('- - []\n'.repeat(149_000))).toHaveLength(149_000);
});

test.each([
  ['a: 1\nb:\n  - 2\n  - c: 3\n    c: 4\n', { code: 'duplicate-key', path: ['b', 1, 'c'], line: 5 }],
  [`a:\n  - 1\n  - ${'9'.repeat(10_001)}\n`, { code: 'limit', path: ['a', 1], line: 3 }],
  ['a:\n  - 1\n  - *b\n', { code: 'syntax', path: ['a', 1], line: 3 }],
])('an error after values that are built already has its place (%#)', (text, expected) => {
  expect(errorOf(() => createCodec({ format: 'yaml' }).decode(text))).toMatchObject(expected);
});

test('the package stops at the first of millions of errors', () => {
  // The peers may hold another copy of the package, which an import from here would find first.
  const { YAMLParseError } = createRequire(new URL('../../package.json', import.meta.url))('yaml');
  let made = 0;
  Object.defineProperty(YAMLParseError.prototype, 'pos', {
    configurable: true,
    set(value) {
      made++;
      Object.defineProperty(this, 'pos', { value });
    },
  });
  onTestFinished(() => void Reflect.deleteProperty(YAMLParseError.prototype, 'pos'));
  const error = errorOf(() => createCodec({ format: 'yaml' }).decode(`%YAML 1.2\n---\n- "${'\\q'.repeat(2e6)}"\n`));
  expect(error).toMatchObject({ code: 'syntax', line: 3, column: 4 });
  // The first is reported again from the list around it.
  expect(made).toBe(2);
});
