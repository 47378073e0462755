// Reads a JSON list of 1 GB item by item, in the library and in `tmc convert --split`, each in its own process, and
// reports the peak resident memory.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, createWriteStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { createCodec } from 'typed-map-codec';
import { json } from 'typed-map-codec/json';
import { printTable } from './measure.mjs';
import { workloads } from './workloads.mjs';

const BYTES = 1e9;
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Runs a program that prints a line for each item, and gives their number, its seconds and its peak memory. */
async function measure(folder, ...args) {
  const report = join(folder, 'report.cjs');
  writeFileSync(report, "process.on('exit', () => console.error(process.resourceUsage().maxRSS));");
  const start = performance.now();
  const child = spawn(process.execPath, ['--require', report, ...args]);
  let [lines, errors] = [0, ''];
  child.stdout.on('data', (chunk) => {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  });
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  assert.equal((await once(child, 'close'))[0], 0, errors);
  return [lines, ((performance.now() - start) / 1000).toFixed(0), ((Number(errors) * 1024) / 1e6).toFixed(0)];
}

if (process.argv[2] === '--child') {
  let count = 0;
  for await (const order of createCodec({ format: json({ split: true }) }).decodeStream(
    createReadStream(process.argv[3]),
  )) {
    assert.equal(typeof order.id, 'bigint');
    count++;
  }
  process.stdout.write('\n'.repeat(count));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'tmc-split-'));
  const file = join(folder, 'orders.json');
  const { orders } = workloads().records;
  const items = createCodec().encode(orders).slice(1, -1);
  const repeats = Math.ceil(BYTES / items.length);
  try {
    await pipeline(function* () {
      for (let index = 0; index < repeats; index++) yield (index ? ',' : '[') + items;
      yield ']';
    }, createWriteStream(file));
    const rows = [
      ['json({ split: true })', ...(await measure(folder, pathOf(import.meta.url), '--child', file))],
      [
        'tmc convert --split',
        ...(await measure(folder, pathOf('../dist/tmc.cjs'), 'convert', file, '-', '--split', '--to', 'jsonl')),
      ],
    ];
    for (const [, count] of rows) assert.equal(count, repeats * orders.length);
    printTable([['Reader', 'Items in 1 GB', 'Seconds', 'Peak resident MB'], ...rows.map((row) => row.map(String))]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
