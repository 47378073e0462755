import { cbor } from '../../../src/entries/cbor.ts';
import * as core from '../../../src/entries/core.ts';
import * as small from '../../../src/entries/http/core.ts';
import {
  CodecError,
  Complex,
  createCodec,
  Duration,
  defineShape,
  query,
  Rat,
  shapeOf,
  Time,
  Typed,
} from '../../../src/entries/index.ts';
import { json } from '../../../src/entries/json.ts';
import { msgpack } from '../../../src/entries/msgpack.ts';
import { yaml } from '../../../src/entries/yaml.ts';
import { FIXTURES, type Fixture } from '../../support/fixtures.ts';
import { asDocument } from '../../support/text-formats.ts';
import { refuses, same } from './assert.ts';
import type { Checks } from './report.ts';
import { FORMATS, latin1, NAMED, ORDER, stored, textOf, utf8 } from './samples.ts';

const fromHex = (hex: string) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));

function checkFixture(format: any, { name, value, back, options }: Fixture, document?: string | Uint8Array): void {
  try {
    const codec = createCodec({ ...options, format });
    const decoded = codec.decode(document ?? codec.encode(asDocument(format, value)));
    same(decoded, asDocument(format, back ?? value), options?.references);
  } catch (cause) {
    throw new Error(name, { cause });
  }
}

export const checks: Checks = {
  'JSON and YAML are written to the letter'() {
    for (const { value, options, ...texts } of FIXTURES) {
      same(createCodec(options).encode(value), texts.json);
      if (texts.yaml) same(createCodec({ ...options, format: 'yaml' }).encode(value), texts.yaml);
    }
  },
  '/core takes each format from its own entry point'() {
    const { price: _, ...order } = ORDER;
    for (const format of [undefined, json(), yaml(), msgpack(), msgpack({ native: true }), cbor({ native: true })]) {
      const codec = core.createCodec({ format: format as any });
      same(codec.decode(codec.encode(order)), order);
    }
  },
  'the entry points share their classes'() {
    const classes = { CodecError, Complex, Duration, Rat, Time, Typed };
    for (const [name, type] of Object.entries(classes)) same([name, type === (core as any)[name]], [name, true]);
    same(small.fromUrlParam<object>(small.toUrlParam(ORDER.wait)).constructor === Duration, true);
  },
  "Go's documents open"() {
    for (const format of ['json', 'yaml'] as const)
      same(createCodec({ format }).decode(stored(`${format}/v1-from-go.${format}`)), {
        workers: 8n,
        ratio: 0.75,
        share: new Rat(1n, 3n),
        retries: [Duration.seconds(1), Duration.seconds(90)],
        built: Time.from('2024-02-29T12:00:00.123456789+01:00'),
        quota: new Map([['read', 100n]]),
      });
  },
  'YAML that needs the yaml package opens'() {
    same(createCodec({ format: 'yaml' }).decode('%TAG !y! tag:yaml.org,2002:\n---\na: !y!set {x}'), {
      a: new Set('x'),
    });
  },
  'large integers keep their digits'() {
    same(createCodec().decode('[9007199254740993]'), [9007199254740993n]);
  },
  'a shape takes the place of tags'() {
    for (const format of NAMED) {
      const codec = createCodec({ format, shape: shapeOf(ORDER) });
      same(codec.decode(codec.encode(ORDER)), ORDER);
    }
    const codec = createCodec({ format: 'yaml', shape: defineShape({ '**.wait': 'time.Duration' }) });
    same(query(codec.decode('a:\n  wait: 90s'), 'a.wait'), [ORDER.wait]);
    same(codec.encode({ wait: ORDER.wait }), 'wait: 1m30s\n');
  },
  async 'bad input is refused with its place'() {
    await refuses(() => createCodec().decode('{\n  "a": [1,]\n}'), { code: 'syntax', line: 2, column: 11 });
    await refuses(() => createCodec().decode('{"a": [1'), { code: 'truncated' });
    await refuses(() => createCodec({ format: 'yaml' }).decode('a: 1\nb: ['), { code: 'syntax', line: 2 });
    await refuses(() => createCodec({ format: 'yaml' }).decode('a|int: x'), { path: ['a'], line: 1 });
    await refuses(() => createCodec({ format: FORMATS.xml }).decode('<object>\n</b>'), { code: 'syntax', line: 2 });
    await refuses(() => createCodec({ format: 'cbor' }).decode(latin1('x<'.padEnd(62, '\xff'))), { code: 'encoding' });
    await refuses(() => createCodec().decode('{"a|[]uint8":"?"}'), { code: 'invalid-payload', path: ['a'] });
    await refuses(() => createCodec().decode('{"a|*url.URL":"?"}'), { code: 'invalid-payload', path: ['a'] });
  },
  async 'text in a legacy code page is refused'() {
    await refuses(() => createCodec().decode(latin1('[\n"gr\xf6\xdfe"]')), { code: 'encoding', line: 2, column: 4 });
  },
  'UTF-16 opens'() {
    same(createCodec().decode(latin1('\xff\xfe"\0\xe9\0"\0')), 'é');
  },
  async 'a value that cannot be kept is refused'() {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    for (const format of NAMED) {
      const { encode } = createCodec({ format });
      await refuses(() => encode(cycle), { code: 'cycle' });
      for (const a of [() => {}, new (class extends Map {})(), new Headers(), new Blob([]), new AbortController()])
        await refuses(() => encode({ a }), { code: 'unsupported-value', path: ['a'] });
    }
  },
  async 'deep nesting meets the limit before the end of the stack'() {
    for (const format of ['json', 'yaml'] as const)
      await refuses(() => createCodec({ format }).decode('['.repeat(20_000) + ']'.repeat(20_000)), { code: 'limit' });
    await refuses(() => createCodec({ format: 'cbor' }).decode(new Uint8Array(20_000).fill(0x81)), { code: 'limit' });
  },
  'an error that the runtime threw comes back'() {
    const codec = createCodec();
    try {
      BigInt('x');
    } catch (error) {
      return same(codec.decode(codec.encode(error)), error);
    }
    throw new Error('Nothing was thrown');
  },
};

for (const [name, format] of Object.entries(FORMATS)) {
  checks[`${name} brings every type back`] = () => {
    for (const fixture of FIXTURES) checkFixture(format, fixture);
    const codec = createCodec({ format });
    const data = codec.encode(asDocument(format, ORDER));
    same(codec.decode(typeof data === 'string' ? utf8(data) : data), asDocument(format, ORDER));
  };
  checks[`${name} opens its golden documents`] = () => {
    const golden = Object.entries<string>(JSON.parse(textOf(stored(`${name}/v1-fixtures.json`))));
    same(golden.length > 40, true);
    const read = name === 'avro' ? (text: string) => latin1(atob(text)) : fromHex;
    const isText = typeof createCodec({ format }).encode([{ a: 1 }]) === 'string';
    for (const [title, text] of golden)
      checkFixture(format, FIXTURES.find((fixture) => fixture.name === title)!, isText ? text : read(text));
  };
}
