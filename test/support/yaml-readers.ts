import { allAdapters } from '../../adapters/all.ts';
import { createRules } from '../../src/core/rules.ts';
import { parseFast } from '../../src/formats/yaml/fast-parser/parse.ts';
import { yamlFormat } from '../../src/formats/yaml/index.ts';
import { parseYaml } from '../../src/formats/yaml/parse.ts';
import { readYaml, readYamlDocument } from '../../src/formats/yaml/read.ts';
import { assertSame } from './assert.ts';

export const rules = createRules({}, allAdapters, yamlFormat);

function outcome(read: () => unknown): unknown {
  try {
    return { tree: read() };
  } catch (error: any) {
    return { code: error.code, path: error.path };
  }
}

const isTaken = (text: string): boolean => !!parseFast(text.replaceAll('\r\n', '\n'), rules);

/** The tree of a text, through the `yaml` package. */
export function readByPackage(text: string): unknown {
  const [first, second] = parseYaml(text, rules);
  return second ? 'several' : first ? readYamlDocument(first, text, rules) : null;
}

/** The tree of a text through the fast parser, or `undefined` if that leaves it to the package or it has an error. */
export function readFast(text: string): unknown {
  return isTaken(text) ? (outcome(() => readYaml(text, rules)) as { tree?: unknown }).tree : undefined;
}

/** Whether the fast parser takes a text. If so, the `yaml` package must make the same of it. */
export function agrees(text: string): boolean {
  if (!isTaken(text)) return false;
  try {
    assertSame(
      outcome(() => readYaml(text, rules)),
      outcome(() => readByPackage(text)),
    );
  } catch (error) {
    throw new Error(`${JSON.stringify(text)}\n${(error as Error).message}`);
  }
  return true;
}

export const SAMPLES = [
  "# c\n---\na: &x\n  b: 1 # c\n\n  c: [1, {d: e, \"f\":g}, h: i]\nj:\n- *x\n- <<: *x\n  k: 'it''s'\n...\n",
  'a: |\n  b\n\n   c\nd: >-\n  e\n  f\n\n   g\n  h\ni: |2+\n   j\n\nk: !Ref l\n',
  '- a\n  b\n\n  c\n- "d\\\n  e \n\n  f\\t\\x41"\n- \'g\n  h\'\n- - !!str 1\n  - &a b: *a\n',
  'a: [\n  b, # c\n  {c, d: },\n]\n? e\n: f\n? - g\n: h: i\nj: !!set\n  ? k\nl: !<tag:m> {}\r\nn:\r\n',
];
