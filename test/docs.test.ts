import { readdirSync, rmSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { testCode } from './docs/code.ts';
import { brokenLinks } from './docs/links.ts';
import { allPages, needsLargePeers, type Page, parsePage, readPage } from './docs/page.ts';
import { createProject } from './docs/project.ts';
import { runSample, runSteps } from './docs/run.ts';
import { typeErrors } from './docs/type-check.ts';

const project = createProject();
afterAll(() => rmSync(project, { recursive: true }));

const fence = (info: string, code: string) => `\`\`\`${info}\n${code}\n\`\`\`\n\n`;
const save = (name: string, code: string) => `Save this as \`${name}\`:\n\n${fence(name.split('.')[1]!, code)}`;
const signatures = (code: string) => fence('ts', `// From typed-map-codec\n${code}`);
const madeUp = (text: string) => parsePage('docs/codec/made-up.md', text);

const everyPage = allPages();
// The code of the other pages is in docs/large-peers.full.test.ts.
const pages = everyPage.filter((page) => !needsLargePeers(page));
const mistyped = (
  [
    ['an implicit any', fence('ts', 'export const twice = (n) => n * 2;'), /^Line 2: [\s\S]*implicitly has/],
    ['a misused export', fence('ts', "import { Duration } from 'typed-map-codec';\nDuration.parse(1);"), /^Line 3/],
    ['a file that is saved again', save('a.ts', 'let a: 1 = 2;') + save('a.ts', 'let a = 2;'), /not assignable/],
    ["another file's type", save('a.ts', 'export let a = 1;') + save('b.ts', "(await import('./a.ts')).a.b;"), /'b'/],
    ['no such export', signatures('function parse(text: string): unknown;'), /'parse' does not exist/],
    ['a wrong parameter', signatures('function query(value: unknown, path: number): unknown[];'), /not satisfy/],
    ['a wrong result', signatures('function query(value: unknown, path: string): string;'), /not satisfy/],
    [
      'an extra parameter',
      signatures('function query(value: unknown, path: string, a?: 1): unknown[];'),
      /'2' does not/,
    ],
    ['a missing member', signatures('interface Limits { maxDepth: number }'), /'false'/],
    ['a wrong member', signatures('interface Shape { toJSON(): string }'), /not satisfy/],
    ['a wrong class', signatures('class Rat { static from(text: string): Rat }'), /not satisfy/],
    ['a wrong type', signatures("type FormatName = 'json';"), /'false'/],
  ] as const
).map(([fault, text, error]) => ({ fault, page: madeUp(text), error }));

let errors: Map<Page, string[]> | undefined;
function typeErrorsOf(page: Page): string {
  errors ??= typeErrors(project, [...pages, ...mistyped.map((each) => each.page)]);
  return errors.get(page)!.join('\n\n');
}

const besideTheCode = [
  'spec',
  'src',
  'ports/go',
  'ports/python',
  'test/interop',
  'examples/kafka',
  'examples/polyglot',
];
test.each(besideTheCode)('the links of the pages in %s lead to files and headings', (folder) => {
  const names = readdirSync(folder, { recursive: folder === 'spec' || folder === 'src', encoding: 'utf8' });
  const found = names.filter((name) => name.endsWith('.md')).map((name) => readPage(`${folder}/${name}`));
  expect(found.length).toBeGreaterThan(0);
  expect(found.flatMap(brokenLinks)).toEqual([]);
});

for (const page of everyPage) {
  describe(page.path, () => {
    test('its links lead to files and headings', () => expect(brokenLinks(page)).toEqual([]));
    if (!needsLargePeers(page)) testCode(project, page, typeErrorsOf);
  });
}

describe('the checks find', () => {
  test.each(mistyped)('$fault', ({ page, error }) => expect(typeErrorsOf(page)).toMatch(error), 180_000);

  test('links to no file and to no heading', () => {
    const links = ['gone.md', 'api.md#gone', '#gone', '#a-b-2', '#comment', 'api.md#api', '#a-b', '#a-b-1'];
    const text = `# A \`b\`?\n## A b\n${fence('sh', '# comment')}${links.map((link) => `[a](${link})`).join(' ')}`;
    expect(brokenLinks(madeUp(text))).toEqual(links.slice(0, 5));
  });

  test('a sample that throws, or prints something else', async () => {
    const { blocks } = madeUp(fence('ts', 'throw 1;') + fence('js', 'console.log("a");') + fence('text', 'b'));
    await expect(runSample(project, blocks[0]!)).rejects.toThrow('Command failed');
    expect(await runSample(project, blocks[1]!)).toEqual({ printed: 'a\n', shown: 'b\n' });
  });

  test('a step that fails, or prints something else', async () => {
    const follow = (text: string) => runSteps(project, madeUp(text).blocks);
    await expect(follow(fence('sh', 'false | cat\ntrue'))).rejects.toThrow('Command failed');
    await expect(follow(fence('sh server', 'exit 1'))).rejects.toThrow('The server has stopped');
    const result = await follow(save('a.txt', 'a') + fence('sh', 'cat a.txt') + fence('text', 'b'));
    expect(result).toEqual({ printed: 'Line 7:\na\n', shown: 'Line 7:\nb\n' });
  });
});
