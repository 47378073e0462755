// What `tmc set` takes on 1 MB of commented YAML, against a program in which the yaml package parses and prints it.
// Both are whole processes. The package's own time within its process is given too.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { commentedYaml } from './commented-yaml.mjs';
import { printTable } from './measure.mjs';

const ROUNDS = 7;
const cwd = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'tmc-edit-'));
const file = join(folder, 'services.yaml');

const PEER = `
  const text = require('node:fs').readFileSync(process.argv[1], 'utf8');
  const { parseDocument } = require('yaml');
  const start = performance.now();
  parseDocument(text).toString();
  console.log(performance.now() - start);`;

function timed(...args) {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return [performance.now() - start, Number(output)];
}

const median = (numbers) => numbers.sort((a, b) => a - b)[numbers.length >> 1];

try {
  const rows = [false, true].map((hasAliases) => {
    const text = commentedYaml(1e6, hasAliases);
    const rounds = Array.from({ length: ROUNDS }, () => {
      writeFileSync(file, text);
      const peer = timed('-e', PEER, file);
      const [ours] = timed('dist/tmc.cjs', 'set', file, 'services.service-2000.port', '80');
      assert.equal(readFileSync(file, 'utf8'), text.replace('port: 10000\n', 'port: 80\n'));
      return [ours, ...peer];
    });
    const [ours, peer, within] = [0, 1, 2].map((column) => median(rounds.map((round) => round[column])));
    const times = [ours, peer, within].map((ms) => ms.toFixed(0));
    return [hasAliases ? 'With merges' : 'Plain', ...times, (ours / peer).toFixed(2), (ours / within).toFixed(2)];
  });
  printTable([['1 MB of YAML', 'tmc set, ms', 'yaml, ms', 'within its process', 'Ratio', 'to that within'], ...rows]);
} finally {
  rmSync(folder, { recursive: true });
}
