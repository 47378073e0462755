import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadFile, updateFile } from '../../src/entries/node.ts';
import { scratch } from './support.ts';

const file = scratch();
const entry = pathToFileURL(resolve('dist/node.js'));
const script = (body: string) => `import * as tmc from '${entry}'; const path = process.argv[1]; ${body}`;
const start = (body: string, path: string) =>
  spawn(process.execPath, ['--input-type=module', '-e', script(body), path], { stdio: ['pipe', 'pipe', 'inherit'] });

test.each(['await tmc.saveFile(path, next)', 'tmc.saveFileSync(path, next)', 'await tmc.updateFile(path, () => next)'])(
  'a kill at any moment leaves a whole file: %s',
  async (call) => {
    const path = file('a.json', '{}');
    for (const delay of [0, 7, 19]) {
      const body = `for (let n = 1; ; n++) { const next = { n, text: String(n % 10).repeat(2e6) }; ${call}; console.log(n); }`;
      const child = start(body, path);
      await once(child.stdout, 'data');
      await sleep(delay);
      child.kill('SIGKILL');
      await once(child, 'exit');
      const { n, text } = await loadFile<any>(path);
      expect(text === String(n % 10).repeat(2e6)).toBe(true);
    }
  },
);

test.skipIf(process.platform === 'win32')('a write that runs out of room leaves the old file', () => {
  const path = file('a.json', '"old"');
  const body = `const big = 'x'.repeat(1e6);
    for (const save of [tmc.saveFile, tmc.saveFileSync, () => tmc.updateFile(path, () => big)])
      try { await save(path, big); } catch (error) { console.log(error.code); }`;
  const limited = [
    '-c',
    'ulimit -f 8; exec "$@"',
    'sh',
    process.execPath,
    '--input-type=module',
    '-e',
    script(body),
    path,
  ];
  expect(spawnSync('sh', limited, { encoding: 'utf8' }).stdout).toBe('io\nio\nio\n');
  expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(dirname(path))]).toEqual(['"old"', ['a.json']]);
});

test('updates from several processes lose nothing', async () => {
  const path = file('a.yaml', 'n: 0 # count\n');
  const body = 'for (let i = 0; i < 15; i++) await tmc.updateFile(path, ({ n }) => ({ n: n + 1 }));';
  await Promise.all([1, 2, 3, 4].map(() => once(start(body, path), 'exit')));
  expect([fs.readFileSync(path, 'utf8'), fs.readdirSync(dirname(path))]).toEqual(['n: 60 # count\n', ['a.yaml']]);
});

const HOLD = `await tmc.updateFile(path, async ({ n }) => {
  console.log('holding');
  for await (const _ of process.stdin);
  return { n: n + 1 };
});`;

test("a dead process's lock is cleared", async () => {
  const path = file('a.json', '{"n": 0}');
  const child = start(HOLD, path);
  await once(child.stdout, 'data');
  const waiting = updateFile<any>(path, ({ n }) => ({ n: n + 10 }));
  expect(await Promise.race([waiting, sleep(100, 'waits')])).toBe('waits');
  child.kill('SIGKILL');
  expect(await waiting).toEqual({ n: 10 });
  expect(fs.readdirSync(dirname(path))).toEqual(['a.json']);
});

test('a silent claim from another machine is cleared', async () => {
  const path = file('a.json', '1');
  const claim = join(dirname(path), '.a.json.lock', '1-x@elsewhere');
  fs.mkdirSync(dirname(claim));
  fs.writeFileSync(claim, '');
  fs.utimesSync(claim, 1, 1);
  expect(await updateFile(path, () => 2)).toBe(2);
});

test('a holder that was taken for dead starts again', async () => {
  const path = file('a.json', '{"n": 0}');
  const child = start(HOLD, path);
  await once(child.stdout, 'data');
  fs.rmSync(join(dirname(path), '.a.json.lock'), { recursive: true });
  await updateFile<any>(path, ({ n }) => ({ n: n + 10 }));
  child.stdin.end();
  await once(child, 'exit');
  expect(await loadFile(path)).toEqual({ n: 11 });
});
