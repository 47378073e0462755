import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  avro,
  checkCompatibility,
  createSchemaBuilder,
  createValidator,
  deriveSchema,
  randomValues,
  readHeader,
  toTypeScript,
} from '../../../src/entries/avro.ts';
import { Decimal, Duration, defineShape, Time, typed } from '../../../src/entries/index.ts';
import { appendRecords, loadFile, saveFile, updateFile } from '../../../src/entries/node.ts';
import { createSerde } from '../../../src/entries/registry.ts';
import { options, seeded, value } from '../../support/arbitraries.ts';
import { assertSame, errorOf, rejectionOf } from '../../support/assert.ts';
import { FIXTURES } from '../../support/fixtures.ts';
import { surprises, varied } from './samples.ts';
import { codecOf, fileOf, record, recordsOf } from './support.ts';

const profile = 'open';
const open = (samples: unknown[], given?: Parameters<typeof codecOf>[1]) => codecOf({ samples, profile }, given);

/** Each is made anew, since a reference to a pin is one to its value. */
const pins = fc
  .constantFrom<[string, unknown]>(
    ['int32', 5],
    ['uint8', 7],
    ['uint64', 2n ** 63n],
    ['float32', 0.1],
    ['float32', 0.5],
    ['float64', 2],
    ['*big.Int', 3n],
    ['int16', null],
    ['int16', []],
    ['int16', [1, null]],
    ['time.Duration', new Map()],
    ['acme.Id', 'x'],
    ['acme.Thing', { a: 1 }],
  )
  .map(([tag, pinned]) => typed(tag, structuredClone(pinned)));
const small = fc.constantFrom<unknown>(5, 5n, 0.5, 300, -1n, 'a', null, undefined, true, new Date(0), {}, []);
/** Values under a few keys, so that a later value often meets a field that the samples typed in another way. */
const near = (leaf: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> =>
  fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 2 },
      { weight: 3, arbitrary: leaf },
      fc.array(tie('any'), { maxLength: 2 }),
      fc.array(tie('any'), { maxLength: 1 }).map((items) => new Set(items)),
      fc.array(fc.tuple(fc.constantFrom('a', 'b', 1), tie('any')), { maxLength: 2 }).map((pairs) => new Map(pairs)),
      { weight: 3, arbitrary: tie('row') },
    ),
    row: fc.dictionary(fc.constantFrom('a', 'b', 'tmc_rest'), tie('any'), { maxKeys: 2, noNullPrototype: true }),
  })).row;
const anything = fc.oneof(value, near(fc.oneof(small, value)), near(small));
const some = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });

describe('law 1', () => {
  test('any value comes back, under any samples and options', () => {
    fc.assert(
      fc.property(some(anything), some(anything), options, (samples, others, given) => {
        const codec = open(samples, given);
        for (const each of [...samples, ...others]) assertSame(codec.decode(codec.encode(each)), each);
      }),
      seeded(600),
    );
  });

  test('pins come back as they do from a file of the value alone', () => {
    const pinned = near(fc.oneof(small, pins));
    fc.assert(
      fc.property(some(pinned), pinned, options, (samples, original, given) => {
        const [codec, own] = [open(samples, given), codecOf({}, { ...given, references: false })];
        // A pin may stand on a Map or on each of its values, and such a file moves it to the Map.
        const viaFile = (each: unknown) => own.decode(own.encode(each));
        const back = codec.decode(codec.encode(original));
        assertSame(given.exact ? viaFile(back) : back, viaFile(original));
      }),
      seeded(600),
    );
  });

  test('any value comes back under a shape, whose types it need not have', () => {
    const type = fc.constantFrom(
      'int',
      'uint8',
      'int64',
      'float32',
      'number',
      'string',
      'js.Set',
      'js.Map',
      'time.Time',
      'uuid.UUID',
    );
    const paths = fc.dictionary(fc.constantFrom('a', 'b', 'a.b', 'a[*]', 'b.*', '**.a', '[*].a'), type, {
      noNullPrototype: true,
    });
    fc.assert(
      fc.property(paths, some(near(small)), near(small), options, (types, samples, original, given) => {
        const shaped = { ...given, shape: defineShape(types) };
        for (const codec of [open(samples, shaped), codecOf({}, shaped)])
          assertSame(codec.decode(codec.encode(original)), original);
      }),
      seeded(500),
    );
  });

  test.each(FIXTURES.map((fixture) => [fixture.name, fixture] as const))('%s', (_, { value, back, options }) => {
    const own = codecOf({}, options);
    const wanted = own.decode(own.encode(value));
    assertSame(wanted, back ?? value, { identity: options?.references });
    for (const samples of [[], [value], varied()]) {
      const codec = open(samples, options);
      assertSame(codec.decode(codec.encode(value)), wanted, { identity: options?.references });
    }
  });

  test('shared objects and cycles, in fields and in other keys', () => {
    const shared = { w: 1 };
    const root: any = { box: shared, more: [shared], name: shared };
    root.self = root;
    const codec = open(varied(), { references: true });
    assertSame(codec.decode(codec.encode(root)), root, { identity: true });
    expect(errorOf(() => open(varied()).encode(root))).toMatchObject({ code: 'cycle', path: ['self'] });
  });

  test('what no format can write is refused with its path', () => {
    const codec = open([{ list: [{ a: 1 }] }]);
    expect(errorOf(() => codec.encode({ list: [{ a: Symbol() }] })).path).toEqual(['list', 0, 'a']);
    expect(errorOf(() => codec.encode({ list: [{ b: { c: () => 1 } }] })).path).toEqual(['list', 0, 'b', 'c']);
  });

  test.each(['binary', 'raw', 'single-object', 'container', 'json'] as const)('in the encoding %s', (encoding) => {
    const codec = codecOf({ samples: varied(), profile, encoding });
    for (const each of surprises()) assertSame(codec.decode(codec.encode(each)), each);
  });
});

describe('the schema', () => {
  const reversed = (part: any): unknown => {
    if (Array.isArray(part)) return part.map(reversed);
    if (part instanceof Set) return new Set([...part].map(reversed));
    if (part?.constructor !== Object) return part;
    return Object.fromEntries(
      Object.entries(part)
        .reverse()
        .map(([key, item]) => [key, reversed(item)]),
    );
  };

  test('does not depend on the order of the samples or of their keys', () => {
    fc.assert(
      fc.property(some(anything), (samples) => {
        const [one, other] = [samples, samples.map(reversed).reverse()].map((each) => deriveSchema(each, { profile }));
        expect(JSON.stringify(other)).toBe(JSON.stringify(one));
      }),
      seeded(400),
    );
    const sent = open([{ from: 'a', to: 'b' }]).encode({ from: 'me', to: 'you' });
    expect(open([{ to: 'b', from: 'a' }]).decode(sent)).toEqual({ from: 'me', to: 'you' });
  });

  test('keeps the usual types, at a byte more for each field and each record', () => {
    const order = {
      id: 7n,
      at: new Date(0),
      price: new Decimal('1.5'),
      wait: Duration.seconds(1),
      tags: ['a', 'b', 'c'],
      to: { city: 'Oslo' },
    };
    const { fields } = deriveSchema([order], { profile }) as any;
    expect(fields.map((field: any) => field.name)).toEqual(['at', 'id', 'price', 'tags', 'to', 'wait', 'tmc_rest']);
    expect(fields[1].type).toEqual(['null', 'long', 'tmc.Any']);
    expect(fields[3].type[1]).toEqual({ type: 'array', items: 'string' });
    expect(open([order]).encode(order).length).toBe(codecOf({ samples: [order] }).encode(order).length + 7 + 2);
  });

  test('carries the profile, so that a stored one needs no option', () => {
    const builder = createSchemaBuilder({ profile, name: 'shop.Order' });
    for (const sample of varied()) builder.add(sample);
    const schema = JSON.stringify(builder.schema());
    for (const given of [{}, { exact: true }]) {
      const codec = codecOf({ schema, pinBranches: true }, given);
      for (const each of surprises()) assertSame(codec.decode(codec.encode(each)), each);
    }
    expect(surprises().flatMap((each) => createValidator(schema)(each))).toEqual([]);
  });

  test('evolves: more samples give a schema that reads the data of fewer', () => {
    const first = { id: 1n, note: null, tags: [] };
    const [writer, reader] = [[first], [first, { id: 'x', note: 'n', tags: ['a'], paid: true }]].map((samples) =>
      deriveSchema(samples, { profile }),
    );
    expect(checkCompatibility({ reader: reader!, writer: writer! }).reasons).toEqual([]);
    const later = { id: 2n, note: 'late', tags: ['b'], paid: false, other: 1n };
    assertSame(
      codecOf({ schema: writer, readerSchema: reader }).decode(codecOf({ schema: writer }).encode(later)),
      later,
    );
  });

  test('has tools that know of the other keys', () => {
    const schema = deriveSchema([{ id: 1n }], { profile });
    expect(toTypeScript(schema)).toContain('  id?: unknown;\n  [key: string]: unknown;\n}');
    const values = randomValues<object>(schema);
    expect(new Set(Array.from({ length: 20 }, () => Object.keys(values.next().value)).flat())).toEqual(new Set(['id']));
  });
});

test('a stream goes on past its samples, and a file is read whole whatever the samples of its reader', async () => {
  const records = [...varied(), ...surprises()];
  const file = await fileOf(records, { profile, sampleSize: 2 });
  assertSame(await recordsOf(file), records);
  assertSame(await recordsOf(file, { samples: [{ id: 'x' }], profile }), records);
  expect(await recordsOf(await fileOf([], { profile }))).toEqual([]);
});

test('a saved file takes any record that is appended or put in by an update', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'avro-open-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'events.avro');
  await saveFile(path, varied(), { format: avro({ profile }), documents: true });
  await appendRecords(path, surprises());
  await updateFile<unknown[]>(path, (records) => void records.push({ late: undefined }), { documents: true });
  assertSame(await loadFile(path, { documents: true }), [...varied(), ...surprises(), { late: undefined }]);
  expect((await readHeader(readFileSync(path))).schema).toEqual(deriveSchema(varied(), { profile }));
});

test('a serde takes any message', async () => {
  const serde = createSerde({ samples: varied(), profile });
  for (const each of surprises()) assertSame(await serde.decode(await serde.encode('events-value', each)), each);
});

test('other keys are written in their order under sortKeys', () => {
  const codec = open([{ a: 1 }], { sortKeys: true });
  expect(codec.encode({ z: 1, y: 2 })).toEqual(codec.encode({ y: 2, z: 1 }));
});

test('data that has a key twice, or a key beside a value that is no object, is refused', () => {
  const json = codecOf({ samples: [{ a: 1 }], profile, encoding: 'json' });
  const rest = (branch: object) => JSON.stringify({ a: { double: 1 }, tmc_rest: branch });
  expect(errorOf(() => json.decode(rest({ map: { a: { value: null } } }))).code).toBe('duplicate-key');
  expect(errorOf(() => json.decode(rest({ 'tmc.Any': { value: null } }))).code).toBe('invalid-payload');
});

describe('each refusal under the default profile names the open one', () => {
  const sample = { id: 1n, note: null, at: new Date(0), price: new Decimal(1), tags: ['a'] };
  const { id: _, ...lacking } = sample;
  const changes = [
    { more: 1 },
    { note: 'x' },
    { id: undefined },
    { id: 2n ** 64n },
    { at: Time.from('2020-01-02T03:04:05.000001Z') },
    { at: Time.from('2020-01-02T03:04:05+01:00') },
    { price: new Decimal('1e-12') },
    { tags: [1] },
  ];

  test.each([lacking, 'text', ...changes.map((change) => ({ ...sample, ...change }))])('%#', async (later) => {
    const errors = [
      errorOf(() => codecOf({ samples: [sample] }).encode(later)),
      errorOf(() => codecOf({ schema: deriveSchema([sample]) }).encode(later)),
      await rejectionOf(fileOf([sample, later], { sampleSize: 1 })),
      await rejectionOf(createSerde({ samples: [sample], name: 'Order' }).encode('orders-value', later)),
    ];
    for (const { code, advice } of errors)
      expect([code, advice?.split("profile: 'open'").length]).toEqual(['schema-mismatch', 2]);
  });

  test('but not for a table, or a schema that someone wrote', () => {
    for (const given of [
      { samples: [sample], profile: 'warehouse' as const },
      { schema: record('Order', { id: 'long' }) },
    ])
      expect(errorOf(() => codecOf(given).encode({ id: 'x' })).message).not.toContain('open');
  });
});
