// Finding values in a 10 MB document, against decoding it: `node bench/query.mjs`. The times are of the CPU.
import { createCodec } from 'typed-map-codec';
import * as cbor from 'typed-map-codec/cbor';
import * as msgpack from 'typed-map-codec/msgpack';
import { median, printTable, sink } from './measure.mjs';
import { workloads } from './workloads.mjs';

const SIZE = 10e6;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Each document, made for a count, with the paths to find in it. */
const documents = {
  orders: [
    (count) => ({ ...workloads(1, count).records, version: 3 }),
    (count) => ['version', `orders[${count >> 1}].id`, `orders[*].id`],
  ],
  'plain records': [
    (count) =>
      times(count, (id) => ({ id, name: `user ${id}`, score: id / 7, tags: ['a', 'bc'], active: id % 2 === 0 })),
    (count) => ['[-1].name', `[id=${count - 1}].name`],
  ],
  'one wide map': [
    (count) => Object.fromEntries(times(count, (id) => [`user-${id}`, { age: id % 90, city: 'Oslo' }])),
    (count) => [`user-${count - 1}.age`],
  ],
  numbers: [
    (count) => ({ samples: times(count, (index) => Math.sin(index)), unit: 'V' }),
    () => ['unit', 'samples[-1]'],
  ],
};

function milliseconds(task) {
  const start = process.cpuUsage();
  sink.last = task();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const rows = [['Format', 'Document', 'Path', 'Decode, ms', 'Query, ms', 'Ratio']];
for (const [format, { query }] of Object.entries({ msgpack, cbor })) {
  const codec = createCodec({ format });
  for (const [name, [make, pathsOf]] of Object.entries(documents)) {
    const count = Math.ceil((SIZE * 20_000) / codec.encode(make(20_000)).length);
    const data = codec.encode(make(count));
    const paths = pathsOf(count);
    const tasks = [() => codec.decode(data), ...paths.map((path) => () => query(data, path, codec))];
    // Each task has a run of its own, so that none pays for collecting another's garbage. The first rounds warm up.
    const [whole, ...parts] = tasks.map((task) => median(times(10, () => milliseconds(task)).slice(3)));
    paths.forEach((path, index) => {
      if (!query(data, path, codec).length) throw new Error(`Nothing is at ${path}`);
      rows.push([
        format,
        name,
        `\`${path}\``,
        whole.toFixed(0),
        parts[index].toFixed(1),
        (parts[index] / whole).toFixed(2),
      ]);
    });
  }
}
printTable(rows);
