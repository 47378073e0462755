import { describe, expect, test } from 'vitest';
import { costlyInputs } from '../bench/costly-inputs.mjs';
import { readBody } from '../src/entries/http.ts';
import { createCodec, defineAdapter, typed } from '../src/entries/index.ts';
import { collect, errorOf } from './support/assert.ts';
import { FORMAT_NAMES } from './support/formats.ts';

const MiB = 2 ** 20;
const limits = { maxBytes: MiB };
const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
/** Distinct patterns, for each of which the engine builds the set of a Unicode property. */
const patterns = (count: number, set = 0) => times(count, (index) => new RegExp(`\\p{L}${set}-${index}`, 'u'));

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
  const tight = createCodec({ format, limits });

  test('each document and each record has a budget of its own', async () => {
    const value = (round: number) => patterns(1200, round);
    for (let round = 0; round < 4; round++) expect(tight.decode(tight.encode(value(round)))).toHaveLength(1200);
    expect(await collect(tight.decodeStream(tight.encodeStream(times(4, value))))).toHaveLength(4);
  });

  test('a pattern is charged in full once in each document, and each copy is a RegExp of its own', () => {
    const copies = tight.decode<RegExp[]>(tight.encode(times(5000, () => /\p{L}/gu)));
    expect([new Set(copies).size, copies[4999]]).toEqual([5000, /\p{L}/gu]);
    const tooMany = createCodec({ format }).encode(patterns(5000));
    for (let round = 0; round < 2; round++) expect(errorOf(() => tight.decode(tooMany)).limit).toBe('maxBytes');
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
  const inner = (set: number) => typed('x.Nested', codec.encode(patterns(600, set)));
  const outer = (count: number) => createCodec().encode(times(count, inner));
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

test.each(['json', 'msgpack', 'avro'] as const)(
  'under the default limits, large %s may cost more than small',
  async (format) => {
    const costly = {
      tag: 'x.Costly',
      test: (value: unknown) => value === Math,
      toText: () => '',
      fromText: () => Math,
    };
    const charged = { ...costly, budgetCost: () => 2 ** 31 + MiB };
    const [free, codec] = [createCodec({ format, adapters: [costly] }), createCodec({ format, adapters: [charged] })];
    const [small, large] = [MiB, 9 * MiB].map((size) => ({ costly: Math, text: 'x'.repeat(size) }));
    expect(codec.decode<typeof large>(codec.encode(large))?.costly).toBe(Math);
    expect(await collect(codec.decodeStream([free.encode(large)]))).toHaveLength(1);
    expect(errorOf(() => codec.encode(small)).limit).toBe('maxBytes');
    expect(errorOf(() => codec.decode(free.encode(small))).limit).toBe('maxBytes');
  },
);

test.each([
  ['of ideographs', '\u4e00'.repeat(6000)],
  ['of escapes', '%E4%B8%80'.repeat(700)],
  ['of Punycode', `XN--${'a'.repeat(6000)}`],
  ['split by tabs', `x\tn--${'a\t'.repeat(6000)}`],
])('a long label %s is charged wherever it stands in a host', (_, label) => {
  for (const url of [`http://${label}`, `WSS:\\\\user@a.${label}.example:80/@`])
    expect(errorOf(() => createCodec({ limits }).deserialize({ 'a|*url.URL': url })).limit).toBe('maxBytes');
});

test('reading an Error leaves the limit on stack traces as it was', () => {
  const { stackTraceLimit } = Error;
  const codec = createCodec();
  expect(codec.decode<Error>(codec.encode(new RangeError('far'))).stack).toBe('RangeError: far');
  expect(Error.stackTraceLimit).toBe(stackTraceLimit);
});
