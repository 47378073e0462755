// What a new process waits for before it has one `message` there and back: the import, and then the first call.
import { execFileSync } from 'node:child_process';
import { figure, median, printTable } from './measure.mjs';

const ROUNDS = 15;
const ours = (format) => [
  'typed-map-codec',
  `const codec = library.createCodec({ format: '${format}' }); codec.decode(codec.encode(value))`,
];
const CASES = {
  JSON: ours('json'),
  'JSON, from /core': ['typed-map-codec/core', ours('json')[1]],
  YAML: ours('yaml'),
  MessagePack: ours('msgpack'),
  'Avro with no schema': ours('avro'),
  superjson: ['superjson', 'library.parse(library.stringify(value))'],
  devalue: ['devalue', 'library.parse(library.stringify(value))'],
  msgpackr: ['msgpackr', 'const packr = new library.Packr({ moreTypes: true }); packr.unpack(packr.pack(value))'],
};

const scriptFor = ([name, call]) => `
  const start = performance.now();
  const library = await import('${name}');
  const loading = performance.now() - start;
  const value = (await import('./workloads.mjs')).workloads(1, 0).message;
  const ready = performance.now();
  ${call};
  const calling = performance.now() - ready;
  console.log(JSON.stringify([loading, calling]));`;

const samples = new Map(Object.keys(CASES).map((label) => [label, []]));
// Interleaved, so that a busy moment slows every case alike.
for (let round = 0; round < ROUNDS; round++) {
  for (const [label, times] of samples) {
    const args = ['--input-type=module', '-e', scriptFor(CASES[label])];
    times.push(JSON.parse(execFileSync(process.execPath, args, { cwd: import.meta.dirname })));
  }
}
printTable([
  ['In a new process', 'Import, ms', 'First round trip, ms'],
  ...[...samples].map(([label, times]) => [
    label,
    ...[0, 1].map((at) => figure(median(times.map((each) => each[at])))),
  ]),
]);
