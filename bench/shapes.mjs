// A round trip under a shape, as a multiple of the time of the same with tags.
import { deepStrictEqual } from 'node:assert';
import { createCodec, shapeOf } from 'typed-map-codec';
import { cpuClock, printTable, timeInterleaved } from './measure.mjs';
import { workloads } from './workloads.mjs';

const values = Object.entries(workloads());
const formats = process.argv.length > 2 ? process.argv.slice(2) : ['json', 'yaml', 'msgpack', 'cbor'];
const ratio = async (format, value) => {
  const trips = [shapeOf(value), undefined].map((shape) => {
    const codec = createCodec({ format, shape });
    deepStrictEqual(codec.decode(codec.encode(value)), value);
    return () => codec.decode(codec.encode(value));
  });
  const [shaped, tagged] = await timeInterleaved(trips, { clock: cpuClock });
  return (shaped / tagged).toFixed(2);
};
const rows = formats.map((format) => [format]);
for (const row of rows) for (const [, value] of values) row.push(await ratio(row[0], value));
printTable([['Format', ...values.map(([name]) => name)], ...rows]);
