// Streams 1 GB of records through encodeStream and decodeStream, each format in its own process, and reports the
// peak resident memory. Arguments pick formats.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createCodec } from 'typed-map-codec';
import { printTable } from './measure.mjs';
import { workloads } from './workloads.mjs';

const BYTES = 1e9;
const CHUNK = 65_536;

async function measure(format) {
  const codec = createCodec({ format });
  const { orders } = workloads().records;
  let [bytes, written, read] = [0, 0, 0];

  function* records() {
    while (bytes < BYTES) yield orders[written++ % orders.length];
  }
  // As a file or a socket would give them: in chunks of one size, cut anywhere.
  async function* chunks() {
    let pieces = [];
    let size = 0;
    for await (const record of codec.encodeStream(records())) {
      pieces.push(typeof record === 'string' ? Buffer.from(record) : record);
      size += pieces.at(-1).length;
      bytes += pieces.at(-1).length;
      if (size < CHUNK) continue;
      const all = Buffer.concat(pieces);
      [pieces, size] = [[all.subarray(CHUNK)], size - CHUNK];
      yield all.subarray(0, CHUNK);
    }
    yield Buffer.concat(pieces);
  }

  const start = performance.now();
  for await (const order of codec.decodeStream(chunks())) assert.equal(order.id, orders[read++ % orders.length].id);
  assert.equal(read, written);
  const seconds = ((performance.now() - start) / 1000).toFixed(0);
  return [format, read.toLocaleString('en'), seconds, ((process.resourceUsage().maxRSS * 1024) / 1e6).toFixed(0)];
}

const picked = process.argv.slice(2);
if (picked[0] === '--child') console.log(JSON.stringify(await measure(picked[1])));
else {
  const rows = (picked.length ? picked : ['json', 'yaml', 'msgpack', 'cbor']).map((format) =>
    JSON.parse(execFileSync('node', [fileURLToPath(import.meta.url), '--child', format])),
  );
  printTable([['Format', 'Records in 1 GB', 'Seconds, both ways', 'Peak resident MB'], ...rows]);
}
