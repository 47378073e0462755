import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { afterAll, describe, expect, test } from 'vitest';

const run = promisify(execFile);
const pages = [
  'README.md',
  ...(existsSync('docs') ? readdirSync('docs') : [])
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

// A folder like a user's project, in which the built package and its command are installed.
const project = mkdtempSync(join(tmpdir(), 'tmc-docs-'));
mkdirSync(join(project, 'node_modules'));
const installed = ['node_modules', 'peers/node_modules'].flatMap((folder) =>
  readdirSync(folder).map((name) => [name, folder] as const),
);
for (const [name, folder] of new Map(installed))
  symlinkSync(resolve(folder, name), join(project, 'node_modules', name));
symlinkSync(resolve('.'), join(project, 'node_modules/typed-map-codec'));
mkdirSync(join(project, 'bin'));
writeFileSync(join(project, 'bin/tmc'), '#!/bin/sh\nexec node "$TMC_BIN" "$@"\n', { mode: 0o755 });
const env = {
  ...process.env,
  NO_COLOR: '1',
  FORCE_COLOR: undefined,
  TMC_BIN: resolve('dist/tmc.cjs'),
  PATH: join(project, 'bin') + delimiter + process.env.PATH,
};
afterAll(() => rmSync(project, { recursive: true }));

describe.each(pages)('%s', (page) => {
  const text = readFileSync(page, 'utf8');
  const shellFolder = mkdtempSync(join(project, 'sh-'));

  for (const match of text.matchAll(/^```(js|ts|sh)\n([\s\S]*?)^```\n(?:\n?```text\n([\s\S]*?)^```$)?/gm)) {
    const [, language, code, output] = match;
    // The README's commands install and test the project itself; `.ci/run` runs those.
    if (language === 'sh' && page === 'README.md') continue;
    test(`the sample on line ${text.slice(0, match.index).split('\n').length} runs`, async () => {
      const cwd = language === 'sh' ? shellFolder : mkdtempSync(join(project, 'js-'));
      const script = language === 'ts' ? transformSync(code!, { loader: 'ts', target: 'node20' }).code : code!;
      if (language !== 'sh') writeFileSync(join(cwd, 'sample.mjs'), script);
      const running =
        language === 'sh' ? run('bash', ['-ec', code!], { cwd, env }) : run('node', ['sample.mjs'], { cwd, env });
      await expect(running).resolves.toMatchObject(output === undefined ? {} : { stdout: output });
    });
  }

  test('its links lead to files', () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map((link) => join(dirname(page), link[1]!));
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });
});
