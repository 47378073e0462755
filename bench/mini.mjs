// `/mini` beside superjson: the microseconds of each step, and ours as a share of theirs. Run `npm run build` first.
import { deepStrictEqual } from 'node:assert';
import superjson from 'superjson';
import { createCodec } from 'typed-map-codec/mini';
import { cpuClock, figure, printTable, timeInterleaved } from './measure.mjs';
import { workloads } from './workloads.mjs';

const mini = createCodec();
const LIBRARIES = [
  [mini.encode, mini.decode],
  [superjson.stringify, superjson.parse],
];

const rows = [];
for (const [name, value] of Object.entries(workloads())) {
  const steps = LIBRARIES.map(([encode, decode]) => {
    const text = encode(value);
    deepStrictEqual(decode(text), value);
    return { encode: () => encode(value), decode: () => decode(text), 'round trip': () => decode(encode(value)) };
  });
  for (const step of Object.keys(steps[0])) {
    const [ours, theirs] = await timeInterleaved(
      steps.map((each) => each[step]),
      { clock: cpuClock },
    );
    rows.push([name, step, figure(ours), figure(theirs), (ours / theirs).toFixed(2)]);
  }
}
printTable([['Value', 'Step', '/mini', 'superjson', 'Ratio'], ...rows]);
