// Writes CSV as a stream and reads it back, and prints the peak memory: `node bench/csv-memory.mjs [MEGABYTES]`.
import { createCodec, Duration } from 'typed-map-codec/core';
import { csv } from 'typed-map-codec/csv';

const size = Number(process.argv[2] ?? 1000) * 1e6;
const codec = createCodec({ format: csv() });
let bytes = 0;
let written = 0;

function* rows() {
  const note = 'Leave it with the neighbour, and ring "twice". '.repeat(3);
  for (; bytes < size; written++) {
    yield {
      id: BigInt(written),
      at: new Date(written * 1000),
      wait: Duration.seconds(written % 90),
      price: written / 4,
      note,
    };
  }
}

/** The rows in chunks of the size that a file is read in. */
async function* chunks() {
  let text = '';
  for await (const line of codec.encodeStream(rows())) {
    bytes += line.length;
    text += line;
    if (text.length < 2 ** 16) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(text);
}

let read = 0;
for await (const { id } of codec.decodeStream(chunks()))
  if (id !== BigInt(read++)) throw new Error(`Row ${read} is wrong`);
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const peak = Math.round((maxRSS * 1024) / 1e6);
const seconds = Math.round((userCPUTime + systemCPUTime) / 1e6);
console.log(`${Math.round(bytes / 1e6)} MB, ${read} rows: ${peak} MB resident, ${seconds} s of CPU`);
if (read !== written || peak >= 150) process.exitCode = 1;
