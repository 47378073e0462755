import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { available, succeeds } from '../support/outside.ts';
import { NODE_ENTRY, type Part, writeProgram, writeWorker } from './bundle.ts';
import { COMPRESSORS } from './documents.ts';
import type { Report } from './program/report.ts';
import { ENTRIES, install, MANIFEST } from './project.ts';
import { BUN, DENO, hasRuntimes, installed, JEST, node, run, WORKERD } from './runtimes.ts';

const ANYWHERE: Part[] = ['codec', 'streams', 'schemas'];
const RPC: Part[] = './rpc' in MANIFEST.exports ? ['rpc'] : [];
const WEB: Part[] = [...ANYWHERE, 'peers', 'client', 'http', ...RPC];
const ALL: Part[] = [...WEB, 'server', 'files'];

/** What docs/project/runtimes.md says that Deno needs for files in data/. */
const [READ, WRITE, HOST, ENV] = [
  '--allow-read=data',
  '--allow-write=data',
  '--allow-sys=hostname',
  '--allow-env=APP_*',
];
const FILES = [READ, WRITE, HOST, ENV];
const ACL = ['--allow-run=ls,cp', '--allow-env=NODE_V8_COVERAGE'];
const NET = '--allow-net=127.0.0.1';

const WITH_FILES = Object.entries({
  'Node 20': node(20),
  'Node 22': node(22),
  'Node 24': node(24),
  Bun: BUN,
  Deno: [...DENO, ...FILES, ...ACL, NET],
});
const TMC = join('node_modules', MANIFEST.name, MANIFEST.bin.tmc);

const canRun =
  hasRuntimes && Object.values(COMPRESSORS).every((command) => available(command, succeeds(command, '--help')));

describe.skipIf(!canRun)('the packed package', () => {
  let project: string;
  const at = (path: string) => join(project, path);
  const names: Report['names'] = {};

  beforeAll(async () => {
    project = mkdtempSync(join(tmpdir(), 'tmc-runtimes-'));
    install(project);
    mkdirSync(at('data'));
    for (const kind of ['mjs', 'cjs']) {
      await writeProgram(at(`all.${kind}`), ALL);
      await writeProgram(at(`web.${kind}`), WEB);
    }
    for (const part of ['files', 'server'] as const) await writeProgram(at(`${part}.mjs`), [part]);
    for (const entry of ENTRIES) {
      const source = await import(
        /* @vite-ignore */ `../../src/entries${entry.slice(MANIFEST.name.length) || '/index'}.ts`
      );
      names[entry] = Object.keys(source).sort();
    }
  });
  afterAll(() => rmSync(project, { recursive: true }));

  async function outputOf(command: string[], input?: string): Promise<string> {
    const { status, stdout, stderr } = await run(command, project, input);
    expect(status, stderr).toBe(0);
    return stdout;
  }

  async function expectToPass(command: string[], parts: Part[], exported = names): Promise<void> {
    const report: Report = JSON.parse(await outputOf(command));
    expect(report.failures).toEqual({});
    expect(Object.keys(report.passed)).toEqual(parts);
    expect(report.names).toEqual(exported);
  }

  describe.each(WITH_FILES)('in %s', (name, runtime) => {
    const file = (base: string) => `data/${name} ${base}`;

    test('works by import', () => expectToPass([...runtime, 'all.mjs'], ALL));
    test('works by require', () => expectToPass([...runtime, 'all.cjs'], ALL));

    test('has tmc', async () => {
      const [yaml, avro] = [file('a.yaml'), file('a.avro')];
      writeFileSync(at(yaml), 'wait|time.Duration: 90s # kept\n');
      await outputOf([...runtime, TMC, 'set', yaml, 'wait', '2m']);
      expect(readFileSync(at(yaml), 'utf8')).toMatch(/^wait\|time.Duration: 2m(0s)? # kept\n$/);
      await outputOf([...runtime, TMC, 'convert', yaml, avro]);
      expect(JSON.parse(await outputOf([...runtime, TMC, 'convert', avro, '-']))).toEqual({
        'wait|time.Duration': '2m0s',
      });
      expect(await run([...runtime, TMC, 'convert', '--from', 'yaml'], project, 'a: [')).toEqual({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('Invalid YAML'),
      });
    });

    test.skipIf(!available('setfacl', succeeds('setfacl', '--version')))('keeps an access control list', async () => {
      const path = file('shared.json');
      const list = () => execFileSync('getfacl', [path], { cwd: project, encoding: 'utf8' });
      writeFileSync(at(path), '{"a":1}', { mode: 0o600 });
      execFileSync('setfacl', ['-m', 'user:4321:rw', at(path)]);
      const before = list();
      await outputOf([...runtime, TMC, 'set', path, 'a', '2']);
      expect([readFileSync(at(path), 'utf8'), list()]).toEqual(['{"a":2}', before]);
    });
  });

  test('lets all of those take turns at one file', async () => {
    writeFileSync(at('data/count.json'), '{"count":0}');
    const script = `import { updateFile } from '${NODE_ENTRY}';
      const slowly = async ({ count }) => new Promise((resolve) => setTimeout(resolve, 10, { count: count + 1 }));
      for (let round = 0; round < 10; round++) await updateFile('data/count.json', slowly);`;
    writeFileSync(at('count.mjs'), script);
    await Promise.all(WITH_FILES.map(([, runtime]) => outputOf([...runtime, 'count.mjs'])));
    expect(readFileSync(at('data/count.json'), 'utf8')).toBe('{"count":50}');
  });

  describe("under Deno's permissions", () => {
    test.each(['web.mjs', 'web.cjs'])('%s needs none', (file) => expectToPass([...DENO, file], WEB));
    test('a server needs its address alone', () => expectToPass([...DENO, NET, 'server.mjs'], ['server']));
    test('files need these four', () => expectToPass([...DENO, ...FILES, 'files.mjs'], ['files']));

    test.each([
      ['loadFile(path)', [READ]],
      ['saveFile(path, {})', [READ, WRITE]],
      ['updateFile(path, () => ({ a: 2 }))', [READ, WRITE, HOST]],
      ['openConfig(path, { defaults: { a: 0 } })', [READ]],
      ["openConfig(path, { defaults: { a: 0 }, env: 'APP_' })", [READ, ENV]],
      ["openConfig(path, { defaults: { a: 0 }, env: 'APP_', unknownKeys: 'error' })", [READ, '--allow-env']],
    ])('%s needs all of %j, and no more', async (call, needed) => {
      writeFileSync(at('data/one.yaml'), 'a: 1\n');
      writeFileSync(
        at('one.mjs'),
        `import * as files from '${NODE_ENTRY}'; const path = 'data/one.yaml'; await files.${call}`,
      );
      for (const flag of needed) {
        const { stderr } = await run([...DENO, ...needed.filter((other) => other !== flag), 'one.mjs'], project);
        expect(stderr).toContain(`run again with the ${flag.split('=')[0]} flag`);
        expect(readFileSync(at('data/one.yaml'), 'utf8')).toBe('a: 1\n');
      }
      await outputOf([...DENO, ...needed, 'one.mjs']);
    });

    test('tmc needs none between pipes', async () => {
      expect(await outputOf([...DENO, TMC, 'convert', '--from', 'json', '--to', 'yaml'], '{"a":1}')).toBe('a: 1\n');
    });
  });

  test('works in workerd, without its Node built-ins', async () => {
    const { [NODE_ENTRY]: _, ...others } = names;
    await expectToPass([...WORKERD, await writeWorker(project, WEB)], WEB, others);
  });

  describe('under Jest with jsdom', () => {
    const start = `test('the package', async () => {
      expect([typeof TextEncoder, typeof TextDecoder, typeof structuredClone, typeof ReadableStream].join('')).toBe('undefined'.repeat(4));
      expect(Buffer.alloc(1)).not.toBeInstanceOf(Uint8Array);
      process.stdout.write(await report());
    }, 50_000);`;

    test.each<[string, Part[], string[]]>([
      ['as it comes', [...ANYWHERE, 'files'], []],
      ['with a polyfill of fetch', ['client'], ['--setupFiles', installed('whatwg-fetch/dist/fetch.umd.js')]],
    ])('works %s', async (_, parts, flags) => {
      const file = `${parts[0]}.test.js`;
      await writeProgram(at(file), parts, { start });
      await expectToPass([...JEST, file, '--env', installed('jest-environment-jsdom'), ...flags], parts);
    });
  });
});
