import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Complex, createCodec, Duration, defineAdapter, Rat, Time, Typed, typed } from '../../src/entries/index.ts';
import { duration, rat, seeded, text } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { GO_ENV, hasGo } from '../support/outside.ts';

class Celsius {
  constructor(readonly degrees: number) {}
}
const celsius = defineAdapter({
  tag: 'main.Celsius',
  class: Celsius,
  toText: (value) => `${value.degrees}°C`,
  fromText: (source) => new Celsius(Number.parseInt(source, 10)),
});

const bits = (value: number) => Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex');
const scalar = (type: string, ...parts: unknown[]) => ({ type, parts: parts.map(String) });

/** A value as the Go program describes the one that it stands for. `pin` is the tag of the pin around it. */
function inGo(value: any, pin?: string): any {
  if (value === null) return { type: 'nil' };
  if (value instanceof Typed) return inGo(value.value, value.tag);
  if (typeof value === 'string') return scalar('string', value);
  if (typeof value === 'boolean') return scalar('bool', value);
  if (typeof value === 'number') return pin ? scalar(pin, value) : scalar('float64', bits(value));
  if (typeof value === 'bigint') return scalar(pin ?? (BigInt.asIntN(64, value) === value ? 'int' : '*big.Int'), value);
  if (value instanceof Duration) return scalar('time.Duration', value.nanoseconds);
  if (value instanceof Rat) return scalar('*big.Rat', value.numerator, value.denominator);
  if (value instanceof Complex) return scalar('complex128', bits(value.real), bits(value.imaginary));
  if (value instanceof Celsius) return scalar('main.Celsius', value.degrees);
  if (value instanceof Date) {
    const time = Time.from(value);
    return scalar('time.Time', time.epochSeconds, time.nanoseconds, time.offsetMinutes * 60);
  }
  const isObject = !Array.isArray(value) && !(value instanceof Map);
  const entries = (isObject ? Object.entries(value) : [...value.entries()]).map(([key, item]) => [
    key,
    inGo(item, pin),
  ]);
  const first = entries[0]?.[1].type;
  const element = pin ?? (isObject || !first || /^(string|bool|float64|map)/.test(first) ? 'interface {}' : first);
  if (Array.isArray(value)) return { type: `[]${element}`, ...(first && { items: entries.map(([, item]) => item) }) };
  return { type: `map[string]${element}`, ...(first && { entries: Object.fromEntries(entries) }) };
}

// Go's YAML writer treats these as line breaks and indents after them, as YAML 1.1 says (spec/bep-tmc.md).
const goText = text.filter((value) => !/[\u0085\u2028\u2029]/.test(value));
// It also leaves the key `<<` unquoted, and then cannot read its own output.
const name = fc.oneof(
  fc.constantFrom('a|', 'a|foo', 'GET|example.com', '7', '10', '', 'no', '__proto__'),
  goText.filter((value) => !/[|:]|^<<$/.test(value)),
);
const time = fc
  .tuple(
    fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }),
    fc.oneof(fc.constant(0), fc.nat(999_999)),
    fc.oneof(fc.constant(0), fc.integer({ min: -1439, max: 1439 })),
  )
  .map(([date, nanoseconds, offset]) => (nanoseconds || offset ? new Time(date, nanoseconds, offset) : date));
const limits = fc.constantFrom(-(2n ** 63n), 2n ** 63n - 1n);
const DEFAULT_TYPES = {
  int: fc.oneof(limits, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  'time.Time': time,
  'time.Duration': fc.oneof(
    duration,
    limits.map((nanoseconds) => new Duration(nanoseconds)),
  ),
  '*big.Rat': rat,
};
const EXTENDED_TYPES = {
  ...DEFAULT_TYPES,
  '*big.Int': fc.bigInt({ min: 2n ** 64n }),
  'main.Celsius': fc.integer().map((degrees) => new Celsius(degrees)),
};

/** Maps that Go can hold, as `exact` gives them if `pins` is set. */
function goMaps(types: Record<string, fc.Arbitrary<unknown>>, wholeFloats: boolean, pins: boolean) {
  const entries = (item: fc.Arbitrary<unknown>, minLength = 0) =>
    fc.array(fc.tuple(name, item), { minLength, maxLength: 5 }).map(Object.fromEntries);
  const float = fc
    .double({ noNaN: true, noDefaultInfinity: true })
    .filter((value) => wholeFloats || !Number.isInteger(value));
  const plain = fc.oneof(goText, fc.boolean(), float);
  const leaves = Object.entries(types).flatMap(([tag, item]) => [
    item,
    fc.array(item, { minLength: 1, maxLength: 3 }),
    entries(item, 1).map((object) => new Map(Object.entries(object))),
    ...(pins ? [fc.constantFrom(typed(tag, []), typed(tag, new Map()))] : []),
  ]);
  if (pins && 'main.Celsius' in types) leaves.push(fc.nat(65_535).map((port) => typed('uint16', port)));
  const leaf = fc.oneof(fc.oneof(...leaves), fc.oneof(...leaves), plain, fc.array(plain, { maxLength: 3 }));
  return entries(fc.oneof(leaf, leaf, entries(fc.oneof(leaf, entries(leaf)))));
}

/** Go writes a map's keys in its own order, so compare typed maps without theirs. */
function unordered(value: any): unknown {
  if (value instanceof Map) return new Map([...value].sort(([a], [b]) => (a < b ? -1 : 1)));
  if (Object.getPrototypeOf(value ?? 0) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unordered(item)]));
}

describe.runIf(hasGo('github.com/bep/tmc', 'gopkg.in/yaml.v2'))("Go's tmc", () => {
  let folder: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'tmc-go-'));
    execFileSync('go', ['build', '-o', join(folder, 'tmc'), 'test/interop/tmc/main.go'], { env: GO_ENV });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  function go(requests: object[]): any[] {
    const input = requests.map((request) => JSON.stringify(request)).join('\n');
    const lines = execFileSync(join(folder, 'tmc'), { input, encoding: 'utf8', maxBuffer: 2 ** 28 })
      .trimEnd()
      .split('\n');
    expect(lines).toHaveLength(requests.length);
    return lines.map((line) => JSON.parse(line));
  }
  // JSON text tells an own `__proto__` key from none, which `toEqual` does not.
  const canonical = createCodec({ sortKeys: true }).encode;

  const setups = (['json', 'yaml'] as const).flatMap((format) => [
    { format, separator: '|', extended: false, exact: false },
    { format, separator: '|', extended: false, exact: true },
    { format, separator: '::', extended: true, exact: true },
  ]);

  describe.each(setups)('$format, separator $separator, custom adapters $extended, exact $exact', (setup) => {
    const { format, separator, extended, exact } = setup;
    const codec = createCodec({ format, separator, exact, adapters: extended ? [celsius] : [] });
    const maps = fc.sample(goMaps(extended ? EXTENDED_TYPES : DEFAULT_TYPES, format === 'json', exact), seeded(300));
    const read = (documents: string[]) => go(documents.map((document) => ({ ...setup, read: document })));
    const expectInGo = (documents: string[]) => {
      for (const [index, reply] of read(documents).entries()) {
        expect(canonical(reply), documents[index]).toBe(canonical({ value: inGo(maps[index]) }));
      }
    };

    test('reads what we write, with the same types', () => {
      expectInGo(maps.map((map) => codec.encode(map)));
    });

    test('writes what we read, and gets it back (law 2)', () => {
      const decoded = go(maps.map((map) => ({ ...setup, write: inGo(map) }))).map((reply) =>
        codec.decode(reply.document),
      );
      for (const [index, map] of maps.entries()) assertSame(unordered(decoded[index]), unordered(map));
      expectInGo(decoded.map((map) => codec.encode(map)));
    });
  });

  test('spells durations, times and fractions as we do, byte for byte', () => {
    const values = fc.sample(fc.oneof(...Object.values(DEFAULT_TYPES)), seeded(3000)).map((value) => ({ value }));
    const documents = go(values.map((map) => ({ write: inGo(map) }))).map((reply) => reply.document);
    expect(values.map((map) => createCodec().encode(map))).toEqual(documents);
  });

  test('prints floats and complex numbers as we do', () => {
    const part = fc.oneof(
      fc.double(),
      fc.integer(),
      fc.integer().map((value) => value / 1e9),
    );
    const values = fc.sample(fc.tuple(part, part), seeded(2000)).map((parts) => new Complex(...parts));
    expect(values.map(String)).toEqual(
      go(values.map((value) => ({ print: inGo(value) }))).map((reply) => reply.document),
    );
  });

  test.each(['json', 'yaml'] as const)('gets back in %s what it wrote without a tag, under exact', (format) => {
    const entries: Record<string, unknown> = {
      large: scalar('int64', 2n ** 62n + 1n),
      list: { type: '[]interface {}', items: [scalar('int', 2n ** 62n + 1n)] },
      round: scalar('int64', 10n ** 18n),
      whole: inGo(3),
      'a|any': inGo('x'),
      'b|uint8': inGo('7'),
      'c|pkg.Type': inGo(1.5),
      overflow: inGo('1e999'),
      address: inGo(`0x${'ab'.repeat(20)}`),
      ...(format === 'yaml' && { infinite: inGo(Infinity) }),
    };
    const [{ document }] = go([{ format, write: { type: 'map[string]interface {}', entries } }]);
    for (const integers of ['bigint', 'number'] as const) {
      const codec = createCodec({ format, exact: true, integers });
      const [own, relayed] = go([document, codec.encode(codec.decode(document))].map((read) => ({ format, read })));
      expect(own.value.entries).toHaveProperty('large');
      expect(relayed).toEqual(own);
    }
  });

  test('has the limits that docs/services/go-and-python.md names', () => {
    const [nil, list, whole] = go([
      { write: inGo({ a: null }) },
      { read: createCodec().encode({ a: [{ b: 1n }] }) },
      { format: 'yaml', read: createCodec({ format: 'yaml' }).encode({ a: 3 }) },
    ]);
    expect(nil.error).toMatch(/zero Value/);
    expect(list.value.entries.a.items[0].entries).toEqual({ 'b|int': scalar('string', '1') });
    expect(whole.value.entries.a).toEqual(scalar('int', 3));
  });

  test('reads the stored example as the tour says', () => {
    const [{ value }] = go([{ read: readFileSync('examples/from-go.json', 'utf8') }]);
    expect(go([{ write: value }])[0].document).toBe(readFileSync('examples/from-go.json', 'utf8').trim());
  });
});

test('docs/services/go-and-python.md shows the adapters that the Go program runs', () => {
  const source = /\/\/ docs:start\n([\s\S]*?)\t\/\/ docs:end/.exec(
    readFileSync('test/interop/tmc/main.go', 'utf8'),
  )![1]!;
  expect(readFileSync('docs/services/go-and-python.md', 'utf8')).toContain(source.replace(/^\t/gm, ''));
});
