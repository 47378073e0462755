// Writes a container file of 1 GB and reads it back, each in its own process, and reports their peak resident memory.
// Usage: npm run build && node bench/avro-memory.mjs [megabytes] [codec]
import { strict as assert } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { avro } from '../dist/avro.js';
import { createCodec } from '../dist/index.js';

const TARGET_MEGABYTES = 150;
const [megabytes = '1000', compression = 'null', step, path] = process.argv.slice(2);
const codec = createCodec({ format: avro({ codec: compression }) });

const recordAt = (index) => ({
  id: BigInt(index) * 1_000_003n,
  at: new Date(1.7e12 + index * 997),
  user: { name: `user ${index % 9973}`, email: `user${index}@shop.example` },
  note: index % 3 ? null : `leave parcel ${(index * 7919).toString(36)} at the gate`,
  readings: [index / 7, index / 11, index / 13],
});

async function write() {
  let [size, records] = [0, 0];
  function* values() {
    while (size < Number(megabytes) * 1e6) yield recordAt(records++);
  }
  async function* chunks() {
    for await (const chunk of codec.encodeStream(values())) {
      size += chunk.length;
      yield chunk;
    }
  }
  await pipeline(chunks, createWriteStream(path));
  return { records, size };
}

async function read() {
  let records = 0;
  for await (const value of codec.decodeStream(createReadStream(path))) {
    if (records % 1000 === 0) assert.deepEqual(value, recordAt(records));
    records++;
  }
  return { records };
}

if (step) {
  const result = await (step === 'write' ? write() : read());
  const resident = (process.resourceUsage().maxRSS * 1024) / 1e6;
  console.log(JSON.stringify({ ...result, resident, seconds: process.uptime() }));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'avro-memory-'));
  try {
    const [written, back] = ['write', 'read'].map((name) => {
      const args = [fileURLToPath(import.meta.url), megabytes, compression, name, join(folder, 'records.avro')];
      return { name, ...JSON.parse(execFileSync(process.execPath, args)) };
    });
    assert.equal(back.records, written.records);
    console.log(`${written.records} records, ${(written.size / 1e6).toFixed(0)} MB, codec ${compression}`);
    for (const { name, resident, seconds } of [written, back]) {
      const verdict = resident < TARGET_MEGABYTES ? 'under' : 'OVER';
      console.log(
        `${name}: ${seconds.toFixed(1)} s, ${resident.toFixed(0)} MB resident, ${verdict} ${TARGET_MEGABYTES} MB`,
      );
      if (verdict === 'OVER') process.exitCode = 1;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
