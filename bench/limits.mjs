// Measures costly input under a `maxBytes` of 1 MiB, and times the refusal of input that is past a default limit. Each
// runs in its own process with a 256 MB heap. With `--defaults`, it measures the costly input under the default limits.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { deflateRawSync } from 'node:zlib';
import { createCodec, typed } from 'typed-map-codec';
import { container as containerOf, costlyInputs, sized } from './costly-inputs.mjs';
import { printTable } from './measure.mjs';

const FORMATS = ['json', 'yaml', 'msgpack', 'cbor', 'avro'];
const hex = (text) => Buffer.from(text, 'hex');
const container = (schema, block, { codec = 'null' } = {}) => containerOf(schema, codec, [[1, block]]);
const nests = (open, close = '') =>
  Array(15e6 / 300 / (open.length + close.length)).fill(open.repeat(300) + close.repeat(300));
const binaryNests = (list, level, leaf) =>
  Buffer.concat([hex(`${list}0000c350`), Buffer.alloc(50_000 * 301, level.repeat(300) + leaf, 'hex')]);
const doubled = (leaf) => Array.from({ length: 60 }).reduce((inner) => [inner, inner], leaf);

/** A document whose text under a tag the built-in adapters would never write. */
const payload = (tag, text) => (format) => {
  const data = createCodec({ format, defaults: false }).encode({ a: typed(tag, text) });
  return () => createCodec({ format }).decode(data);
};
const reading = (documents) => (format) => {
  const data = documents[format]?.();
  return data && (() => createCodec({ format }).decode(data));
};
const encodedAgain = (make) => (format) => {
  const keeping = createCodec({ format, references: true });
  const data = keeping.encode(make());
  return () => createCodec({ format }).encode(keeping.decode(data));
};

/** Each gives the call that must be refused, for the formats where the attack exists. */
const ATTACKS = {
  '5 million levels': reading({
    json: () => '['.repeat(5e6) + ']'.repeat(5e6),
    yaml: () => '['.repeat(5e6) + ']'.repeat(5e6),
    msgpack: () => Buffer.alloc(5e6, 0x91),
    cbor: () => Buffer.alloc(5e6, 0x81),
    avro: () =>
      container({ type: 'record', name: 'A', fields: [{ name: 'a', type: ['null', 'A'] }] }, Buffer.alloc(5e6, 2)),
  }),
  '15 MB that nests 300 deep many times': reading({
    json: () => `[${nests('[', ']')}]`,
    yaml: () => `[${nests('[', ']')}]`,
    msgpack: () => binaryNests('dd', '91', '00'),
    cbor: () => binaryNests('9a', '81', '00'),
    avro: () =>
      container(
        { type: 'array', items: { type: 'record', name: 'A', fields: [{ name: 'a', type: ['null', 'A'] }] } },
        binaryNests('', '02', '00').fill(hex('a08d0602'), 0, 4),
      ),
  }),
  'a list declared as 4 billion items': reading({
    msgpack: () => hex('ddffffffff00'),
    cbor: () => hex('9affffffff00'),
    avro: () => container({ type: 'array', items: 'null' }, hex('808080802000')),
  }),
  'a document past maxBytes': reading(
    Object.fromEntries(FORMATS.map((format) => [format, () => Buffer.alloc(2 ** 28 + 1, 0x31)])),
  ),
  'a block that inflates to 1 GB': reading({
    avro: () => container('bytes', deflateRawSync(Buffer.alloc(1e9)), { codec: 'deflate' }),
  }),
  'a snappy block declared as 4 GB': reading({
    avro: () => container('bytes', hex('ffffffff0f000000000000'), { codec: 'snappy' }),
  }),
  'a zstandard block that repeats to 8 GB': reading({
    avro: () => container('bytes', hex(`28b52ffd0058${'02001000'.repeat(65_535)}03001000`), { codec: 'zstandard' }),
  }),
  'aliases that double 60 times': reading({
    yaml: () =>
      `a0: &a0 {}\n${Array.from({ length: 60 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`).join('')}`,
  }),
  'references that double 60 times, encoded again': encodedAgain(() => doubled({ at: new Date(0) })),
  '10,000 references to 1 MB, encoded again': encodedAgain(() => Array(10_000).fill(new Uint8Array(2 ** 20))),
  'a bare number of 5 million digits': reading({
    json: () => '9'.repeat(5e6),
    yaml: () => '9'.repeat(5e6),
    cbor: () => Buffer.concat([hex('c25a00200000'), Buffer.alloc(2 ** 21, 0x99)]),
    avro: () =>
      container({ type: 'bytes', logicalType: 'decimal', precision: 1e7 }, sized(Buffer.alloc(2 ** 21, 0x55))),
  }),
  '5 million digits in `*big.Int`': payload('*big.Int', '9'.repeat(5e6)),
  '5 million digits in a Rat': payload('*big.Rat', `1/${'9'.repeat(5e6)}`),
  '`1e999999999` in a Rat': payload('*big.Rat', '1e999999999'),
  '`1e999999999` in a Decimal': payload('decimal.Decimal', '1e999999999'),
};

function printCosts(heap, ...maxBytes) {
  const script = fileURLToPath(new URL('cost.mjs', import.meta.url));
  const costs = Object.keys(costlyInputs).map((name) => {
    const child = spawnSync('node', [`--max-old-space-size=${heap}`, script, name, ...maxBytes], { timeout: 120_000 });
    return { name, ...(child.status === 0 ? JSON.parse(child.stdout) : { outcome: 'CRASHED' }) };
  });
  printTable([
    ['Input', 'Format', 'Bytes', 'Gives', 'CPU ms', 'Resident MB'],
    ...costs.map(({ name, format, bytes, outcome, ms, megabytes }) => [name, format, bytes, outcome, ms, megabytes]),
  ]);
  return costs;
}

const [attack, format] = process.argv.slice(2);
if (attack === '--defaults') printCosts(4096);
else if (attack) {
  const run = ATTACKS[attack](format);
  const start = performance.now();
  try {
    console.log(run ? run() && 'ACCEPTED' : '');
  } catch (error) {
    if (error.name !== 'CodecError') throw error;
    console.log(Math.ceil(performance.now() - start));
  }
} else {
  const costs = printCosts(256, 2 ** 20);
  if (!costs.every(({ outcome, ms, megabytes }) => /^(value|limit)$/.test(outcome) && ms < 1000 && megabytes < 400))
    process.exitCode = 1;
  const cell = (...args) => {
    const child = spawnSync('node', ['--max-old-space-size=256', fileURLToPath(import.meta.url), ...args], {
      encoding: 'utf8',
      timeout: 60_000,
    });
    return child.status === 0 ? child.stdout.trim() : 'CRASHED';
  };
  const rows = Object.keys(ATTACKS).map((name) => [name, ...FORMATS.map((each) => cell(name, each))]);
  console.log('Milliseconds to a CodecError, under a 256 MB heap:\n');
  printTable([['Input', ...FORMATS], ...rows]);
  if (rows.some(([, ...cells]) => cells.some((time) => !(Number(time) < 1000)))) process.exitCode = 1;
}
