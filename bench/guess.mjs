// Measures the CPU time and the peak memory of `tmc shape --guess` and `tmc convert --guess` on tables of two sizes.
// Usage: node bench/guess.mjs [MEGABYTES...]
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { printTable } from './measure.mjs';

const tmc = fileURLToPath(new URL('../dist/tmc.cjs', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'guess-'));
const [table, probe] = [join(folder, 'table.csv'), join(folder, 'probe.cjs')];
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [5, 50];

function line(n) {
  const time = new Date(n * 61_000).toISOString();
  const weight = n % 50 ? (n % 9973) / 8 : 'NA';
  return `${n},name ${n % 977},${weight},${n % 3 === 0},${time.slice(0, 10)},${time.slice(0, 19).replace('T', ' ')}\n`;
}

function measure(...args) {
  const { status, stderr, output } = spawnSync('node', ['-r', probe, tmc, ...args], { stdio: Array(4).fill('pipe') });
  if (status) throw new Error(String(stderr));
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]);
  return `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s, ${Math.round(maxRSS / 1024)} MB`;
}

try {
  writeFileSync(
    probe,
    "process.on('exit', () => require('fs').writeSync(3, JSON.stringify(process.resourceUsage())));",
  );
  writeFileSync(table, 'id,name,weight,paid,day,at\n');
  let count = 0;
  const rows = sizes.map((megabytes) => {
    while (statSync(table).size < megabytes * 1e6)
      appendFileSync(table, Array.from({ length: 5000 }, () => line(count++)).join(''));
    const convert = ['convert', table, join(folder, 'table.avro'), '--profile', 'warehouse'];
    return [`${megabytes} MB`, measure('shape', table, '--guess'), measure(...convert, '--guess'), measure(...convert)];
  });
  printTable([['Table', 'shape --guess', 'convert --guess', 'convert, as text'], ...rows]);
} finally {
  rmSync(folder, { recursive: true });
}
