// Times one group of groups.mjs on the workloads that follow its name, and prints the results as JSON.
import assert from 'node:assert/strict';
import { GROUPS } from './groups.mjs';
import { cpuClock, timeInterleaved } from './measure.mjs';
import { workloads } from './workloads.mjs';

const [name, ...picked] = process.argv.slice(2);
const { contestants, only = picked } = GROUPS[name];
const values = workloads();

/** Gives the items one after the other, for ever. */
function inTurn(items) {
  let index = 0;
  return () => items[index++ % items.length];
}

const results = {};
for (const workload of picked.filter((each) => only.includes(each))) {
  console.error(`  ${workload}`);
  const value = values[workload];
  const entries = Object.entries(contestants(value, workload));
  const sizes = [];
  const tasks = entries.map(([label, { encode, decode, inputs = [value], expected }]) => {
    for (const input of inputs) {
      // The clones drop the classes that some peers give their maps.
      const [back, wanted] = [decode(encode(input)), expected ?? input].map((each) => structuredClone(each));
      assert.deepEqual(back, wanted, `${label} changes ${workload}`);
    }
    sizes.push(Buffer.byteLength(encode(inputs[0])));
    const next = inTurn(inputs);
    return () => decode(encode(next()));
  });
  const times = await timeInterleaved(tasks, { rounds: 41, clock: cpuClock });
  results[workload] = Object.fromEntries(entries.map(([label], at) => [label, { time: times[at], bytes: sizes[at] }]));
}
console.log(JSON.stringify(results));
