// Times the built package beside its peers. Arguments pick groups (json, msgpack, cbor, avro, yaml) or workloads.
// With none, it also draws docs/benchmark.svg.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { drawChart } from './chart.mjs';
import { groups, TARGETS } from './contestants.mjs';
import { printTable, timeInterleaved } from './measure.mjs';
import { workloads } from './workloads.mjs';

const picked = process.argv.slice(2);
const inputs = workloads();
const pickedWorkloads = picked.filter((name) => name in inputs);
const names = pickedWorkloads.length ? pickedWorkloads : Object.keys(inputs);
const wanted = (group) => picked.length === pickedWorkloads.length || picked.includes(group);

const results = {};
for (const workload of names) {
  results[workload] = {};
  for (const group of groups(workload, inputs[workload], wanted)) {
    const entries = Object.entries(group);
    const tasks = entries.flatMap(([name, { encode, decode, input, expected = input }]) => {
      const encoded = encode(input);
      // Some peers write their next result into the same buffer.
      const wire = typeof encoded === 'string' ? encoded : Buffer.from(encoded);
      // The clone drops the classes that avsc gives its records.
      assert.deepEqual(structuredClone(decode(wire)), expected, `${name} changes ${workload}`);
      results[workload][name] = { bytes: Buffer.byteLength(wire) };
      return [() => encode(input), () => decode(wire), () => decode(encode(input))];
    });
    const times = timeInterleaved(tasks);
    for (const [index, [name]] of entries.entries())
      results[workload][name].times = times.slice(index * 3, index * 3 + 3);
  }
}

const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en');
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('Microseconds to encode / decode / do both, and bytes on the wire:\n');
printTable([
  ['', ...names],
  ...Object.keys(results[names[0]]).map((name) => [
    name,
    ...names.map((workload) => {
      const result = results[workload][name];
      return result ? `${result.times.map(figure).join(' / ')}; ${result.bytes.toLocaleString('en')} B` : '';
    }),
  ]),
]);

const rows = TARGETS.filter(({ ours }) => names.some((workload) => results[workload][ours])).map((target) => ({
  ...target,
  against: target.peers.length > 1 ? 'fastest peer' : target.peers[0],
  ratios: names.map((workload) => {
    const time = (name) => results[workload][name]?.times[2];
    return time(target.ours) / Math.min(...target.peers.map(time));
  }),
}));
console.log("Our round-trip time as a share of the peer's, and in brackets the most that the target allows:\n");
printTable([
  ['Ours', 'Against', ...names],
  ...rows.map(({ ours, against, ratios, most }) => [
    ours,
    against,
    ...ratios.map((ratio, index) => {
      const limit = most?.[names[index]] ?? most;
      if (!ratio || !limit) return ratio ? ratio.toFixed(2) : '';
      return `${ratio.toFixed(2)} (${limit.toFixed(2)}${ratio > limit ? ', missed' : ''})`;
    }),
  ]),
]);

if (!picked.length) {
  const charted = rows
    .filter(({ most }) => most)
    .map(({ ours, against, ratios }) => ({ label: ours.includes(' ') ? ours : `${ours} vs ${against}`, ratios }));
  writeFileSync(new URL('../docs/benchmark.svg', import.meta.url), drawChart(names, charted));
}
