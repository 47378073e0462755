import { execFile, execFileSync } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { BINARY_READ } from '../bench/costly-binary-inputs.mjs';
import { costlyInputs } from '../bench/costly-inputs.mjs';
import { readTextInputs } from '../bench/costly-text-inputs.mjs';
import { workloads } from '../bench/workloads.mjs';
import { readBody } from '../src/entries/http.ts';
import { createCodec, Decimal, Duration, defineAdapter, Rat, typed } from '../src/entries/index.ts';
import { collect, errorOf } from './support/assert.ts';
import { FORMAT_NAMES } from './support/formats.ts';

const MiB = 2 ** 20;
const limits = { maxBytes: MiB };
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Dense, but cheap once they are read with care. */
// biome-ignore format: a word list
const READ = ['indexKeysJson', 'indexKeysYaml', 'indexKeysMsgpack', 'denseYaml', 'emptyMaps', 'nestedLists', 'nestedListsJson', 'dashes',
  'durations', 'longIntegers', 'boxLikeKeys', 'wideRecords', 'sharedEnum', ...Object.keys(readTextInputs), ...BINARY_READ];

test.each(Object.keys(costlyInputs))('%s ends well under a 256 MB heap', async (name) => {
  const args = ['--max-old-space-size=256', 'bench/cost.mjs', name, `${MiB}`];
  const { outcome, megabytes } = JSON.parse((await promisify(execFile)('node', args, { timeout: 50_000 })).stdout);
  expect(outcome).toBe(READ.includes(name) ? 'value' : 'limit');
  expect(megabytes).toBeLessThan(400);
});

test('readBody refuses a small costly body with 413, and names the limit', async () => {
  const [, body] = costlyInputs.nestedRecords();
  const request = new Request('http://127.0.0.1/', {
    method: 'POST',
    body,
    headers: { 'content-type': 'application/avro' },
  });
  await expect(readBody(request)).rejects.toMatchObject({
    status: 413,
    limit: 'maxBytes',
    message: expect.stringMatching(/maxBytes/),
  });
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
    ['patterns', () => /\p{L}/u],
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

  test('each document and each record has a budget of its own', async () => {
    const value = times(600, () => /\p{L}/u);
    for (let round = 0; round < 4; round++) expect(tight.decode(tight.encode(value))).toHaveLength(600);
    expect(await collect(tight.decodeStream(tight.encodeStream(times(4, () => value))))).toHaveLength(4);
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

test('commented YAML with anchors opens up to maxBytes', () => {
  const service = (index: number) =>
    `s${index}: # service\n  <<: *base\n  image: 'shop/api:${index}'\n  ports: [80, 443]\n  run: |\n    start --now\n\n`;
  const text = `base: &base {restart: always}\n${times(10_000, service).join('')}`;
  expect(text.length).toBeGreaterThan(MiB * 0.9);
  expect(Object.keys(createCodec({ format: 'yaml', limits }).decode<object>(text))).toHaveLength(10_001);
});

test('a document that an adapter decodes draws on the budget of the one around it', () => {
  const nested = defineAdapter({
    tag: 'x.Nested',
    test: () => false,
    toText: String,
    fromText: (text): unknown => codec.decode(text),
  });
  const codec = createCodec({ adapters: [nested], limits });
  const inner = codec.encode(times(600, () => /\p{L}/u));
  const outer = (count: number) => createCodec().encode(times(count, () => typed('x.Nested', inner)));
  expect(codec.decode(outer(1))).toHaveLength(1);
  expect(errorOf(() => codec.decode(outer(9))).limit).toBe('maxBytes');
});

test.each(['json', 'yaml', 'msgpack', 'cbor'] as const)(
  'large %s is refused at its first deep nest, and boxes do not count',
  (format) => {
    const nest = (levels: number, wrap: (inner: unknown) => unknown) => times(levels, () => 0).reduce<unknown>(wrap, 1);
    const padding = 'x'.repeat(MiB);
    const codec = createCodec({ format, limits: { maxDepth: 20 } });
    for (const wrap of [(inner: unknown) => [inner], (a: unknown) => ({ a })]) {
      // What follows is cut off, which a reader that went on would complain of.
      const data = createCodec({ format }).encode([nest(30, wrap), `${padding}\t`]);
      expect(errorOf(() => codec.decode(data.slice(0, -3))).limit).toBe('maxDepth');
    }
    const boxed = [nest(19, (inner) => new Set([inner])), padding];
    expect(codec.decode(codec.encode(boxed))).toEqual(boxed);
  },
);
