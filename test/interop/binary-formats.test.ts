import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { binc } from '../../src/entries/binc.ts';
import { bson } from '../../src/entries/bson.ts';
import { Complex, createCodec, Decimal, Duration, Time, typed } from '../../src/entries/index.ts';
import { msgpAdapters } from '../../src/entries/msgpack.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { ORDER, OrderSchema } from '../formats/protobuf/schemas.ts';
import { scratch } from '../node/support.ts';
import { plainValue, seeded } from '../support/arbitraries.ts';
import { assertSame, collect } from '../support/assert.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { available, GO_ENV, hasGo, succeeds } from '../support/outside.ts';

const file = scratch();
const SAMPLES = fc.sample(plainValue, seeded(300));
const fixturesBut = (names: RegExp) =>
  FIXTURES.filter(({ name, options }) => !options && !names.test(name)).map(({ value, back }) => back ?? value);

function build(name: string): string {
  const program = file(name);
  execFileSync('go', ['build', '-o', program, '.'], { cwd: `test/interop/${name}`, env: GO_ENV });
  return program;
}

describe.runIf(available('PyMongo', succeeds('/usr/bin/python3', '-c', 'import bson.json_util')))('PyMongo', () => {
  const codec = createCodec({ format: bson() });
  const python = (mode: string, input?: Uint8Array) =>
    execFileSync('/usr/bin/python3', ['test/interop/bson/peer.py', mode], { input });

  test('wrote the golden document', () => {
    expect(python('write')).toEqual(readFileSync('test/golden/bson/v1-from-pymongo.bson'));
  });

  test('sees native types', () => {
    const value = {
      n: 1,
      id: 1n,
      at: new Date(-5),
      price: new Decimal('19.99'),
      raw: Uint8Array.of(1),
      wait: Duration.seconds(1),
    };
    expect(JSON.parse(python('show', codec.encode(value)).toString())).toEqual({
      n: { $numberInt: '1' },
      id: { $numberLong: '1' },
      at: { $date: { $numberLong: '-5' } },
      price: { $numberDecimal: '19.99' },
      raw: { $binary: { base64: 'AQ==', subType: '00' } },
      'wait|time.Duration': '1s',
    });
  });

  // Python's dates end with the year 9999.
  test('reads a dump of ours, and writes the same bytes', async () => {
    const dump = Buffer.concat(await collect(codec.encodeStream([...fixturesBut(/far and invalid/), ...SAMPLES])));
    expect(python('relay', dump).equals(dump)).toBe(true);
  });
});

describe.runIf(available('protoc', succeeds('protoc', '--version')))('protoc', () => {
  const protoc = (flag: string, input?: Uint8Array) =>
    execFileSync('protoc', [flag, 'shop.proto'], { cwd: 'test/formats/protobuf', input });

  test('reads a Struct of every fixture, and we read what it writes', () => {
    const codec = createCodec({ format: protobuf(), sortKeys: true });
    // Its maps have no order.
    const value = { fixtures: fixturesBut(/typed map/), samples: SAMPLES };
    const text = protoc('--decode=google.protobuf.Struct', codec.encode(value));
    expect(text.toString()).toMatch(/key: "a\|time.Duration"\s+value {\s+string_value: "1h2m3.5s"/);
    assertSame(codec.decode(protoc('--encode=google.protobuf.Struct', text)), value);
  });

  test('reads a message, and we read what it writes', () => {
    const codec = createCodec({ format: protobuf({ schema: OrderSchema }) });
    const text = protoc('--decode=shop.Order', codec.encode(ORDER));
    expect(text.toString().replace(/\s+/g, ' ')).toContain(
      'id: 9007199254740993 placed_at { seconds: -1 nanos: 1 } wait { seconds: -1 nanos: -500000000 } status: STATUS_PAID',
    );
    assertSame(codec.decode(protoc('--encode=shop.Order', text)), ORDER);
  });
});

describe.runIf(hasGo('github.com/ugorji/go/codec'))('ugorji/go', () => {
  let program: string;
  beforeAll(() => {
    program = build('binc');
  });

  test('wrote the golden stream', () => {
    expect(execFileSync(program, ['write', 'symbols'])).toEqual(
      readFileSync('test/golden/binc/v1-stream-from-go.binc'),
    );
  });

  test('sees native types', async () => {
    const values = [
      1 - 2 ** 32,
      0.5,
      -0,
      Time.from('1969-12-31T23:59:59.5-03:30'),
      Uint8Array.of(1),
      new Map([[1, 'a']]),
      new Date('0001-01-01'),
    ];
    const input = Buffer.concat(await collect(createCodec({ format: binc() }).encodeStream(values)));
    expect(execFileSync(program, ['show'], { input, encoding: 'utf8' }).trim().split('\n')).toEqual([
      'int64 -4294967295',
      'float64 0.5',
      'float64 -0',
      'time.Time 1969-12-31 23:59:59.5 -0330 -0330',
      '[]uint8 [1]',
      'map[interface {}]interface {} map[1:a]',
      'time.Time 0001-01-01 00:00:00 +0000 UTC',
    ]);
  });

  // Go writes -0 as 0, and -4294967295 as -255. Its maps have no order.
  test.each([false, true])('relays every fixture, with symbols: %s', async (symbols) => {
    const codec = createCodec({ format: binc({ symbols }) });
    const wide = Object.fromEntries(Array.from({ length: 300 }, (_, index) => ['k'.repeat(index + 1), index]));
    const sizes = Array.from({ length: 53 }, (_, power) => [2 ** power, -(2 ** power), 2 ** power + 0.5]);
    const values = [...fixturesBut(/and -0|typed map|mixed keys/), ...SAMPLES, [wide, wide], sizes, 'x'.repeat(70_000)];
    const input = Buffer.concat(await collect(codec.encodeStream(values)));
    const back = await collect(
      codec.decodeStream([execFileSync(program, symbols ? ['relay', 'symbols'] : ['relay'], { input })]),
    );
    expect(back).toHaveLength(values.length);
    for (const [index, value] of values.entries()) assertSame(back[index], value);
  });
});

test.runIf(hasGo('github.com/tinylib/msgp/msgp'))(
  'tinylib/msgp reads our extensions as its types, and writes them alike',
  () => {
    const codec = createCodec({ format: 'msgpack', adapters: msgpAdapters() });
    // Debian's version takes an extension at the very end of its input for an unknown one, unless it is a time.
    const values = [
      new Complex(0.1, -2),
      typed('msgpack.Ext[3]', new Complex(0.5, 1)),
      new Date(-1),
      new Time(1e12, 1),
    ];
    const input = Buffer.concat(values.map(codec.encode));
    const { stdout, stderr } = spawnSync(build('msgp'), { input });
    expect(stderr.toString().trim().split('\n')).toEqual([
      'complex128 (0.1-2i)',
      'complex64 (0.5+1i)',
      'time.Time 1969-12-31 23:59:59.999 +0000 UTC',
      'time.Time 2001-09-09 01:46:40.000000001 +0000 UTC',
    ]);
    expect(stdout).toEqual(input);
  },
);
