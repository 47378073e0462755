import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { bin, dependencies, name, version } from '../../package.json';
import { scratch } from '../node/support.ts';
import { CONFIG } from './support.ts';

const file = scratch();
const project = dirname(file('none'));
const installed = join(project, 'node_modules', name);
const tmc = join(project, 'tmc');

// The packed files, beside the run-time dependencies alone, with the link that npm makes.
beforeAll(() => {
  const source = dirname(file('none'));
  fs.cpSync('dist', join(source, 'dist'), { recursive: true });
  const manifest = { ...JSON.parse(fs.readFileSync('package.json', 'utf8')), scripts: {} };
  fs.writeFileSync(join(source, 'package.json'), JSON.stringify(manifest));
  execFileSync('npm', ['pack', '--offline', '--silent', '--pack-destination', project], { cwd: source });
  fs.mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['xzf', join(project, `${name}-${version}.tgz`), '-C', installed, '--strip-components=1']);
  for (const dependency of Object.keys(dependencies)) {
    fs.mkdirSync(dirname(join(project, 'node_modules', dependency)), { recursive: true });
    fs.symlinkSync(resolve('node_modules', dependency), join(project, 'node_modules', dependency));
  }
  fs.symlinkSync(join(installed, bin.tmc), tmc);
});

const shell = (script: string, ...args: string[]) =>
  spawnSync('bash', ['-o', 'pipefail', '-c', script, tmc, ...args], { encoding: 'utf8' });

test('the installed command runs, and gives its exit codes', () => {
  expect(shell('$0 --version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  const pipeline =
    '$0 convert $1 - --to avro | $0 convert - - --from avro --to cbor | $0 get - services.web.port --from cbor';
  expect(shell(pipeline, file('a.yaml', CONFIG))).toMatchObject({ status: 0, stdout: '8080\n' });
  expect([shell('$0 check $1', file('a.json', '{')).status, shell('$0 nope').status]).toEqual([1, 2]);
});

test.each(['convert $1 - --to yaml', 'inspect $1', 'get $1 a'])('a closed pipe ends %s quietly', (line) => {
  const path = file('a.jsonl', `{"a":"${'x'.repeat(100)}"}\n`.repeat(10_000));
  expect(shell(`$0 ${line} | head -n 1`, path)).toMatchObject({ status: 0, stderr: '' });
});

test('an interrupted conversion leaves no file', async () => {
  const out = file('a.cbor');
  const child = spawn(tmc, ['convert', '-', out, '--from', 'jsonl']);
  child.stdin.write('1\n');
  await vi.waitFor(() => expect(fs.readdirSync(dirname(out))).toHaveLength(1), 30_000);
  child.kill('SIGINT');
  expect([await once(child, 'exit'), fs.readdirSync(dirname(out))]).toEqual([[null, 'SIGINT'], []]);
});

test('a pipe can be the input and the output', () => {
  const result = shell('$0 convert <(echo "a: 1") /dev/fd/3 --from yaml --to jsonl 3>&1 | cat');
  expect(result).toMatchObject({ status: 0, stdout: '{"a":1}\n' });
});

test('records stream through a small heap', () => {
  const path = file('a.jsonl', `{"a":"${'x'.repeat(2000)}","b|int":"1"}\n`.repeat(20_000));
  const small =
    'export NODE_OPTIONS=--max-old-space-size=24; $0 convert $1 $1.avro && $0 convert $1.avro - --to jsonl | cmp - $1';
  expect(shell(small, path)).toMatchObject({ status: 0, stderr: '' });
});

test('a JSON file needs no other format', () => {
  fs.rmSync(join(project, 'node_modules/yaml'));
  const result = shell('$0 set $1 a 2 && $0 get $1 a', file('a.json', '{"a": 1}'));
  fs.symlinkSync(resolve('node_modules/yaml'), join(project, 'node_modules/yaml'));
  expect(result).toMatchObject({ status: 0, stdout: '2\n' });
});
