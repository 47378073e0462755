// Shows what ten times the input costs, in time and in peak memory. Each size runs in its own process.
// It takes about ten minutes.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createCodec } from 'typed-map-codec';
import { median, printTable, sink } from './measure.mjs';

const FORMATS = ['json', 'yaml', 'msgpack', 'cbor', 'avro'];
/** The larger inputs are past the default for YAML. */
const limits = { maxBytes: 2 ** 28 };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const roundTrip = (value, options) => (format) => {
  const codec = createCodec({ ...options, format, limits });
  return () => codec.decode(codec.encode(value));
};

/** The smaller size of each shape, and the work for a size. */
const SHAPES = {
  'long list': [100_000, (size) => roundTrip(times(size, (index) => ({ id: BigInt(index), name: 'a' })))],
  'wide map': [
    100_000,
    (size) => roundTrip(Object.fromEntries(times(size, (index) => [`key${index}`, BigInt(index)]))),
  ],
  'long string': [3_000_000, (size) => roundTrip({ text: 'größe '.repeat(size / 6) })],
  'many aliases or references': [
    100_000,
    (size) => (format) => {
      if (format !== 'yaml') return roundTrip(Array(size).fill({ a: 1 }), { references: true })(format);
      const text = `- &a {a: 1}\n${'- *a\n'.repeat(size)}`;
      return () => createCodec({ format, limits }).decode(text);
    },
  ],
};

const [shape, format, factor] = process.argv.slice(2);
if (shape) {
  const [size, make] = SHAPES[shape];
  make(size / 100)(format)();
  const run = make(size * factor)(format);
  const before = process.memoryUsage.rss();
  sink.last = run();
  const memory = process.resourceUsage().maxRSS * 1024 - before;
  const samples = times(5, () => {
    const start = performance.now();
    sink.last = run();
    return performance.now() - start;
  });
  console.log(JSON.stringify([median(samples), memory]));
} else {
  const measure = (...args) => JSON.parse(execFileSync('node', [fileURLToPath(import.meta.url), ...args]));
  const cell = (name, each) => {
    const [small, large] = ['1', '10'].map((scale) => measure(name, each, scale));
    return small.map((cost, index) => (large[index] / cost).toFixed(1)).join(' / ');
  };
  console.log('What ten times the input costs, in time / in added peak memory:\n');
  printTable([
    ['Input, from', ...FORMATS],
    ...Object.entries(SHAPES).map(([name, [size]]) => [
      `${name}, ${size.toLocaleString('en')}`,
      ...FORMATS.map((each) => cell(name, each)),
    ]),
  ]);
}
