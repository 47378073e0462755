// Inputs as large as `maxBytes` allows, and the memory that they take.
import { execFile, execFileSync } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { BINARY_READ } from '../bench/costly-binary-inputs.mjs';
import { costlyInputs } from '../bench/costly-inputs.mjs';
import { readTextInputs } from '../bench/costly-text-inputs.mjs';
import { workloads } from '../bench/workloads.mjs';
import { createCodec, Decimal, Duration, Rat } from '../src/entries/index.ts';
import { errorOf } from './support/assert.ts';
import { BINARY_FORMATS } from './support/binary-formats.ts';
import { FORMAT_NAMES } from './support/formats.ts';
import { codecOf, TEXT_FORMATS } from './support/text-formats.ts';

const MiB = 2 ** 20;
const limits = { maxBytes: MiB };
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Dense, but cheap once they are read with care. */
// biome-ignore format: a word list
const READ = ['indexKeysJson', 'indexKeysYaml', 'indexKeysMsgpack', 'denseYaml', 'emptyMaps', 'nestedLists', 'nestedListsJson', 'dashes',
  'durations', 'longIntegers', 'boxLikeKeys', 'wideRecords', 'sharedEnum', 'aliasedPayload', 'foldedWords', 'foldedAscii',
  'foldedLatin', 'namedGroups', 'shortPatterns', 'repeatedEmoji', 'repeatedProperties', 'repeatedPatterns', 'asciiHost', 'manyLabels',
  'wideningLabels', 'punycodeLabels', 'asciiBesideIdeograph', 'goodEscapes', 'shortErrors', 'smallDecimals', 'shortOddDecimals',
  'shortFractions', 'fibonacciFractions', 'shortDurations', 'shortOddDurations', 'decimalFractions', 'rationals', 'avroDates', 'avroDecimals', 'avroTimes',
  'avroDurations', 'avroPins', 'avroIntegerPins', 'avroSets', 'emptyKeyedMaps', ...Object.keys(readTextInputs), ...BINARY_READ];

test.each(Object.keys(costlyInputs))('%s ends well under a 256 MB heap', async (name) => {
  const args = ['--max-old-space-size=256', 'bench/cost.mjs', name, `${MiB}`];
  const { outcome, megabytes } = JSON.parse((await promisify(execFile)('node', args, { timeout: 50_000 })).stdout);
  expect(outcome).toBe(READ.includes(name) ? 'value' : 'limit');
  expect(megabytes).toBeLessThan(400);
});

describe.each(FORMAT_NAMES)('%s', (format) => {
  const roomy = createCodec({ format });
  const tight = createCodec({ format, limits });

  test.each<[string, (count: number) => unknown]>([
    ['orders', (count) => workloads(1, count).records],
    ['small pairs', (count) => times(count, (index) => [index % 100, index % 50])],
    ['status counts', (count) => times(count, (index) => ({ 200: index, 404: 1.5, 500: 0.5 }))],
    [
      'prices',
      (count) => times(count, (index) => ({ price: new Decimal(`${index}.99`), wait: Duration.seconds(index) })),
    ],
    [
      'links and hashes',
      (count) => times(count, (index) => [new URL(`https://shop.example/items/${index}`), new Uint8Array(16)]),
    ],
    ['a Set of ids', (count) => new Set(times(count, (index) => index * 1000))],
    ['a Map of large ids', (count) => new Map(times(count, (index) => [BigInt(index) << 22n, index / 7]))],
  ])('%s open up to maxBytes', (_, make) => {
    const sizeOf = (count: number) => Buffer.byteLength(roomy.encode(make(count)));
    const [small, large] = [sizeOf(2000), sizeOf(4000)];
    const value = make(Math.floor((MiB * 0.8 * 2000) / (large - small)));
    // Deriving a schema walks the value with its keys, which count towards maxBytes there.
    const data = (format === 'avro' ? roomy : tight).encode(value);
    expect(Buffer.byteLength(data)).toBeGreaterThan(MiB * 0.6);
    expect(Buffer.byteLength(roomy.encode(tight.decode(data)))).toBe(Buffer.byteLength(data));
  });

  test.each<[string, (index: number) => unknown]>([
    ['patterns', (index) => new RegExp(`\\p{L}${index}`, 'u')],
    ['fractions', () => new Rat(10n ** 999n + 1n, 10n ** 998n + 7n)],
    ['colliding members', (index) => BigInt(index) << 64n],
  ])('the most %s that are written can be read, and a higher limit takes more', (name, make) => {
    const all = times(name === 'fractions' ? 450 : 9000, make);
    const first = (count: number) =>
      name === 'colliding members' ? new Set(all.slice(0, count)) : all.slice(0, count);
    expect(errorOf(() => tight.encode(first(all.length)))).toMatchObject({ code: 'limit', limit: 'maxBytes' });
    const data = roomy.encode(first(all.length));
    expect(errorOf(() => tight.decode(data))).toMatchObject({ code: 'limit', limit: 'maxBytes' });
    expect([...roomy.decode<unknown[]>(data)]).toHaveLength(all.length);
    for (let count = all.length; ; count = Math.floor(count * 0.8)) {
      let written: string | Uint8Array;
      try {
        written = tight.encode(first(count));
      } catch {
        continue;
      }
      return expect([...tight.decode<unknown[]>(written)]).toHaveLength(count);
    }
  });

  test('maps with keys such as 404 hold at most twice what JSON.parse gives them', () => {
    const script = `
      import { createCodec } from 'typed-map-codec';
      const codec = createCodec({ format: '${format}' });
      const heldBy = (make) => { make(); gc(); const before = process.memoryUsage().heapUsed; globalThis.kept = make(); gc();
        const held = process.memoryUsage().heapUsed - before; globalThis.kept = undefined; return held; };
      console.log(JSON.stringify([{ 200: 5, 404: 1, 500: 0 }, { 1000: 1, 2000: 2, none: undefined }].map((map) => {
        const list = Array(20000).fill(map);
        const [data, text] = [codec.encode(list), JSON.stringify(list)];
        return heldBy(() => codec.decode(data)) / heldBy(() => JSON.parse(text));
      })));`;
    const ratios = JSON.parse(
      execFileSync('node', ['--expose-gc', '--input-type=module', '-e', script], { encoding: 'utf8' }),
    );
    for (const ratio of ratios) expect(ratio).toBeLessThan(2);
  });
});

describe.each(Object.entries(TEXT_FORMATS))('%s', (_, format) => {
  test.each<[string, (index: number) => object]>([
    ['small pairs', (index) => ({ x: index % 100, y: index % 50 })],
    ['status counts', (index) => ({ 200: index, 404: 1.5, 500: 0.5 })],
    ['prices', (index) => ({ price: new Decimal(`${index}.99`), wait: Duration.seconds(index) })],
    ['orders', (index) => ({ id: index, at: new Date(index), lines: [{ sku: 'a', sizes: [1, 2, 3] }], note: null })],
  ])('%s open up to maxBytes', (_, make) => {
    const { encode } = codecOf(format);
    const size = encode(times(20_000, make)).length / 20_000;
    const count = Math.floor((2 ** 20 * 0.85) / size);
    const data = encode(times(count, make));
    expect(data.length).toBeGreaterThan(2 ** 20 * 0.8);
    expect(codecOf(format, { limits: { maxBytes: 2 ** 20 } }).decode(data)).toHaveLength(count);
  });
});

describe.each(Object.entries(BINARY_FORMATS))('%s', (_, format) => {
  const codec = createCodec({ format });

  test.each<[string, (count: number) => unknown]>([
    ['orders', (count) => workloads(1, count).records],
    ['small pairs', (count) => Array.from({ length: count }, (_, index) => [index % 100, index % 50])],
    ['dates', (count) => Array.from({ length: count }, (_, index) => new Date(1e12 + index * 1000))],
  ])('%s open up to maxBytes', (_, make) => {
    const data = codec.encode(make(Math.floor((2 ** 20 * 0.9 * 4000) / codec.encode(make(4000)).length)));
    expect(data.length).toBeGreaterThan(2 ** 20 * 0.8);
    expect(codec.encode(createCodec({ format, limits: { maxBytes: 2 ** 20 } }).decode(data)).length).toBe(data.length);
  });
});
