// What starting `tmc` on a small JSON file costs over bare `node`. Run `npm run build` first.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROUNDS = Number(process.argv[2] ?? 31);
const TARGET_MS = 60;
const manifest = new URL('../package.json', import.meta.url);
const bin = fileURLToPath(new URL(JSON.parse(readFileSync(manifest, 'utf8')).bin.tmc, manifest));
const folder = mkdtempSync(join(tmpdir(), 'tmc-startup-'));
writeFileSync(
  join(folder, 'small.json'),
  '{"name": "checkout", "port|uint16": "8080", "timeout|time.Duration": "90s"}',
);
writeFileSync(join(folder, 'empty.js'), '');

const cases = [
  { name: 'node', args: ['empty.js'], prints: /^$/ },
  { name: 'tmc get', args: [bin, 'get', 'small.json', 'timeout'], prints: /^1m30s\n$/ },
  { name: 'tmc inspect', args: [bin, 'inspect', 'small.json'], prints: /uint16 +8080/ },
  { name: 'tmc check', args: [bin, 'check', 'small.json'], prints: /^$/ },
  { name: 'tmc convert', args: [bin, 'convert', 'small.json', '-'], prints: /"90s"/ },
  { name: 'tmc convert to YAML', args: [bin, 'convert', 'small.json', '-', '--to', 'yaml'], prints: /: 1m30s/ },
  { name: 'tmc set', args: [bin, 'set', 'small.json', 'name', 'checkout'], prints: /^$/ },
].map((entry) => ({ ...entry, times: [] }));

try {
  // Interleaved, so that a busy moment slows every case alike.
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, args, prints, times } of cases) {
      const start = performance.now();
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
      times.push(performance.now() - start);
      if (status !== 0 || !prints.test(stdout)) throw new Error(`${name} went wrong: ${stdout}${stderr}`);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}

const [bare] = cases;
for (const { times } of cases) times.sort((a, b) => a - b);
const middle = ROUNDS >> 1;
const row = (name, ...cells) => console.log(name.padEnd(22) + cells.map((cell) => cell.padStart(16)).join(''));
row(`ms, ${ROUNDS} rounds`, 'median', 'over node', 'best over node');
for (const { name, times } of cases) {
  row(
    name,
    ...[times[middle], times[middle] - bare.times[middle], times[0] - bare.times[0]].map((ms) => ms.toFixed(1)),
  );
}
console.log(`Target: at most ${TARGET_MS} ms over node.`);
