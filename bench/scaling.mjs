// Shows what ten times the input costs, in time and in peak memory. Each size runs in its own process.
// It takes about ten minutes. Arguments pick the inputs whose names hold one of those words.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createCodec, Duration, defineShape, shapeFrom, shapeOf, toJsonSchema } from 'typed-map-codec';
import { openConfig } from 'typed-map-codec/node';
import { z } from 'zod';
import { median, printTable, sink } from './measure.mjs';

const FORMATS = ['json', 'yaml', 'msgpack', 'cbor', 'avro'];
/** The larger inputs are past the default for YAML. */
const limits = { maxBytes: 2 ** 28 };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const roundTrip = (value, options) => (format) => {
  const codec = createCodec({ ...options, format, limits });
  return () => codec.decode(codec.encode(value));
};

const mapOf = (count, make) => Object.fromEntries(times(count, (index) => [`key${index}`, make(index)]));
/** The work includes making the shape. Avro has its types from a schema, so there the shape is only checked. */
const shaped = (value, makeShape) => (format) => () => roundTrip(value, { shape: makeShape() })(format)();

/** The smaller size of each input, and the work for a size. */
const INPUTS = {
  'long list': [100_000, (size) => roundTrip(times(size, (index) => ({ id: BigInt(index), name: 'a' })))],
  'wide map': [100_000, (size) => roundTrip(mapOf(size, BigInt))],
  'long string': [3_000_000, (size) => roundTrip({ text: 'größe '.repeat(size / 6) })],
  'many aliases or references': [
    100_000,
    (size) => (format) => {
      if (format !== 'yaml') return roundTrip(Array(size).fill({ a: 1 }), { references: true })(format);
      const text = `- &a {a: 1}\n${'- *a\n'.repeat(size)}`;
      return () => createCodec({ format, limits }).decode(text);
    },
  ],
  'keys of a shape': [
    5_000,
    (size) => {
      const value = mapOf(size, BigInt);
      return shaped(value, () => shapeOf(value));
    },
  ],
  '`**` patterns of a shape': [
    2_000,
    (size) => {
      const types = Object.fromEntries(times(size, (index) => [`**.key${index}`, 'int']));
      return shaped({ inner: mapOf(size, BigInt) }, () => defineShape(types));
    },
  ],
  'fields of a zod schema': [
    2_000,
    (size) => {
      const schema = z.object(mapOf(size, () => z.bigint()));
      return shaped(mapOf(size, BigInt), () => shapeFrom(schema));
    },
  ],
  'recursive `$ref`s of a JSON Schema, to a shape and back': [
    1_000,
    (size) => () => {
      // Each definition refers to three others, so the paths have no end.
      const ref = (index) => ({ $ref: `#/$defs/key${index % size}` });
      const $defs = mapOf(size, (index) => ({
        type: 'object',
        properties: {
          id: { type: 'integer', format: 'int64' },
          a: ref(index + 1),
          b: ref(index + 1),
          c: ref(index * 7),
        },
      }));
      return () => toJsonSchema(shapeFrom({ ...ref(0), $defs }));
    },
  ],
  'sections of settings, each with a variable': [
    1_000,
    (size) => (format) => {
      const folder = mkdtempSync(join(tmpdir(), 'tmc-scaling-'));
      process.on('exit', () => rmSync(folder, { recursive: true }));
      const file = join(folder, `settings.${format}`);
      writeFileSync(file, createCodec({ format }).encode(mapOf(size, () => ({ port: 81 }))));
      for (let index = 0; index < size; index++) process.env[`APP_KEY${index}_WAIT`] = '2s';
      const defaults = mapOf(size, () => ({ port: 80, wait: Duration.seconds(1) }));
      return () => openConfig(file, { defaults, env: 'APP_', unknownKeys: 'error' });
    },
  ],
};

const words = process.argv.slice(2);
if (words[0] === '--measure') {
  const [, input, format, factor] = words;
  const [size, make] = INPUTS[input];
  await make(size / 100)(format)();
  const run = make(size * factor)(format);
  const before = process.memoryUsage.rss();
  sink.last = await run();
  const memory = process.resourceUsage().maxRSS * 1024 - before;
  const samples = [];
  while (samples.length < 5) {
    const start = performance.now();
    sink.last = await run();
    samples.push(performance.now() - start);
  }
  console.log(JSON.stringify([median(samples), memory]));
} else {
  const measure = (...args) => JSON.parse(execFileSync('node', [fileURLToPath(import.meta.url), '--measure', ...args]));
  const cell = (name, each) => {
    const [small, large] = ['1', '10'].map((scale) => measure(name, each, scale));
    return small.map((cost, index) => (large[index] / cost).toFixed(1)).join(' / ');
  };
  console.log('What ten times the input costs, in time / in added peak memory:\n');
  printTable([
    ['Input, from', ...FORMATS],
    ...Object.entries(INPUTS)
      .filter(([name]) => !words.length || words.some((word) => name.includes(word)))
      .map(([name, [size]]) => [`${name}, ${size.toLocaleString('en')}`, ...FORMATS.map((each) => cell(name, each))]),
  ]);
}
