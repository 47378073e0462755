import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readHeader } from '../../src/entries/avro.ts';
import { Decimal, Duration, typed } from '../../src/entries/index.ts';
import { field, fileOf, handMade, hex, logical, record, recordsOf } from '../formats/avro/support.ts';
import { assertSame } from '../support/assert.ts';
import { tmc } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'tmc-avro-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;
function file(content: unknown, extension = 'avsc') {
  const path = join(folder, `${count++}.${extension}`);
  writeFileSync(path, content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}
const convert = (stdin: string | Uint8Array, from: string, to: string, ...flags: string[]) =>
  tmc(['convert', '-', '-', '--from', from, '--to', to, ...flags], { stdin });
const toAvro = (lines: string, ...flags: string[]) => convert(lines, 'jsonl', 'avro', ...flags);
const schemaIn = async (bytes: Uint8Array): Promise<any> => (await readHeader(bytes)).schema;
const MILLIS = logical('long', 'timestamp-millis');
const PRICE = logical('bytes', 'decimal', { precision: 6, scale: 2 });

test('a conversion that has seen every record is not recursive', async () => {
  const lines = '{"id":1,"labels":[],"meta":{}}\n';
  const { bytes, stderr } = await toAvro(lines);
  expect([stderr, bytes.includes('tmc.Any')]).toEqual(['', false]);
  expect((await convert(bytes, 'avro', 'jsonl')).stdout).toBe(lines);
  expect((await tmc(['schema', '-', '--from', 'jsonl'], { stdin: lines })).stderr).toMatch(
    /is recursive.*--profile warehouse/,
  );
});

test('--profile warehouse makes a table, which comes back but for its nulls', async () => {
  const { bytes, stderr } = await toAvro(
    '{"id":1,"ID":"a","x":1}\n{"id":9007199254740993,"x":"b"}\n',
    '--profile',
    'warehouse',
    '--name',
    'Row',
  );
  expect(stderr).toBe('');
  expect(await schemaIn(bytes)).toMatchObject({
    name: 'Row',
    fields: [{ name: 'id', type: ['null', { type: 'long' }] }, { name: 'ID_2' }, { name: 'x' }],
  });
  expect((await convert(bytes, 'avro', 'jsonl')).stdout).toBe(
    '{"id":1,"ID":"a","x":1}\n{"id|int":"9007199254740993","ID":null,"x":"b"}\n',
  );
  const again = await convert(
    await fileOf([{ a: [] }], { metadata: { by: 'x' } }),
    'avro',
    'avro',
    '--profile',
    'warehouse',
  );
  expect([again.bytes.includes('tmc.Any'), (await readHeader(again.bytes)).metadata]).toEqual([false, { by: 'x' }]);
  expect((await schemaIn((await toAvro('', '--profile', 'warehouse')).bytes)).type).toBe('record');
});

test('--maps and --integers shape a derived schema', async () => {
  const { bytes } = await toAvro('{"a":{"x":1},"b":{"y":2}}', '--maps', 'a', '--maps', 'b', '--integers', 'number');
  expect((await schemaIn(bytes)).fields.map(({ type }: any) => type)).toEqual(
    Array(2).fill({ type: 'map', values: 'long' }),
  );
});

test("a branch's name travels through JSON Lines and the other formats, and is taken back", async () => {
  const events = ['Created', 'Deleted'].map((name) => record(name, { id: 'string', at: MILLIS }));
  const schema = record('Row', { event: events });
  const rows = ['Created', 'Deleted'].map((name) => ({ event: typed(name, { id: 'a', at: new Date(0) }) }));
  const original = await fileOf(rows, { schema });
  expect((await convert(original, 'avro', 'jsonl')).stdout).toContain('{"event|avro.Branch[Deleted]":{"id":"a",');
  for (const format of ['jsonl', 'yaml', 'msgpack', 'cbor', 'avro']) {
    const back = await convert(
      (await convert(original, 'avro', format)).bytes,
      format,
      'avro',
      '--schema',
      file(schema),
    );
    assertSame(await recordsOf(back.bytes, { pinBranches: true }), rows);
  }
  expect((await toAvro('{"event":{"id":"a","at":0}}', '--schema', file(schema))).stderr).toContain(
    '|avro.Branch[Name]',
  );
});

test('Avro to Avro keeps the branch', async () => {
  const datum = hex('020000000000001440');
  expect(
    (await convert(handMade(['int', 'double'], 'null', [1, datum]), 'avro', 'avro')).bytes.includes(Buffer.from(datum)),
  ).toBe(true);
});

test.each<[unknown, string, unknown, ...string[]]>([
  [MILLIS, '"2024-01-02T03:04:05.678Z"', new Date('2024-01-02T03:04:05.678Z')],
  [MILLIS, '"2024-01-02T03:00:00+02:00"', new Date('2024-01-02T01:00:00Z'), '--utc'],
  [['null', MILLIS], '1700000000000', new Date(17e11)],
  [['null', 'string', MILLIS], '"2024-01-02T00:00:00Z"', '2024-01-02T00:00:00Z'],
  [logical('long', 'timestamp-nanos'), '1700000000000000000', new Date(17e11)],
  [logical('int', 'date'), '"2024-02-29"', new Date('2024-02-29')],
  [logical('int', 'time-millis'), '"01:02:03.5"', Duration.parse('1h2m3.5s')],
  [logical('long', 'local-timestamp-millis'), '0', '1970-01-01T00:00:00'],
  [PRICE, '0.1', new Decimal('0.1')],
  [['null', PRICE], '"19.99"', new Decimal('19.99')],
  ['float', '0.1', Math.fround(0.1), '--round-floats'],
])('--schema takes for %j the plain %s', async (a, text, value, ...flags) => {
  const { bytes, stderr } = await toAvro(`{"a":${text}}`, '--schema', file(record('R', { a })), ...flags);
  expect(stderr).toBe('');
  assertSame(await recordsOf(bytes), [{ a: value }]);
});

test.each<[unknown, string, string]>([
  ['float', '0.1', 'use --round-floats'],
  [MILLIS, '"2024-01-02T03:00:00+02:00"', 'use --utc'],
  [MILLIS, '"2024-01-02T03:00:00"', 'has no offset'],
  [MILLIS, '"2024-01-02T03:00:00.0001Z"', 'finer than'],
  [MILLIS, '1.5', 'no whole number'],
  [MILLIS, '9000000000000000', 'beyond the range'],
  [MILLIS, 'true', 'give text or a number'],
  [logical('int', 'time-millis'), '"24:00"', 'no time of day'],
  [PRICE, '0.001', 'more than'],
  [PRICE, '"0x10"', 'Expected a decimal'],
  ['bytes', '"AQ=="', '|[]uint8'],
])('--schema refuses for %j the plain %s', async (a, text, advice) => {
  const { code, stderr } = await toAvro(`{"a":${text}}`, '--schema', file(record('R', { a })));
  expect([code, stderr]).toEqual([1, expect.stringContaining(advice)]);
  expect(stderr).toContain('(at a, record 1)');
});

test('--base-types reads and copies what breaks a logical type', async () => {
  const broken = await fileOf([{ a: 2n ** 63n - 1n }], { schema: record('R', { a: MILLIS }), baseTypes: true });
  expect((await convert(broken, 'avro', 'jsonl')).stderr).toContain('use --base-types');
  const copy = (await convert(broken, 'avro', 'avro', '--base-types', '--codec', 'deflate')).bytes;
  expect(await schemaIn(copy)).toEqual(record('R', { a: MILLIS }));
  expect((await tmc(['get', file(copy, 'avro'), 'a', '--base-types'])).stdout).toBe('9223372036854775807\n');
  expect((await tmc(['inspect', file(copy, 'avro'), '--base-types'])).stdout).toContain('9223372036854775807');
  expect((await tmc(['check', file(copy, 'avro'), '--base-types'])).code).toBe(0);
});

test('--reader-schema resolves, and --writer-schema reads bare datums', async () => {
  const [schema, reader] = [
    record('R', { a: 'string', b: 'boolean' }),
    record('R', { a: 'string', c: field('double', { default: 1 }) }),
  ];
  const copy = await convert(
    await fileOf([{ a: 'x', b: true }], { schema }),
    'avro',
    'avro',
    '--reader-schema',
    file(reader),
  );
  expect(await schemaIn(copy.bytes)).toEqual(reader);
  assertSame(await recordsOf(copy.bytes), [{ a: 'x', c: 1 }]);
  const datums = hex('027801 027900');
  expect((await convert(datums, 'avro', 'jsonl')).stderr).toContain('--writer-schema');
  const flags = ['--writer-schema', file(schema)];
  expect((await tmc(['convert', file(datums, 'bin'), '-', '--to', 'jsonl', ...flags])).stdout).toBe(
    '{"a":"x","b":true}\n{"a":"y","b":false}\n',
  );
  const both = await convert(datums, 'avro', 'avro', ...flags, '--reader-schema', file(reader));
  assertSame(await recordsOf(both.bytes), [
    { a: 'x', c: 1 },
    { a: 'y', c: 1 },
  ]);
});

test('--schema may be repeated, in any order', async () => {
  const [order, line, sku, other] = [
    record('Order', { line: 'Line' }),
    record('Line', { sku: 'Sku' }),
    record('Sku', { n: 'int' }),
    record('Other', {}),
  ].map((each) => file(each));
  const run = (paths: unknown[], ...flags: string[]) =>
    toAvro('{"line":{"sku":{"n":1}}}', ...paths.flatMap((path) => ['--schema', path as string]), ...flags);
  for (const paths of [
    [order, line, sku],
    [sku, line, order],
    [line, order, sku, line],
  ]) {
    expect((await schemaIn((await run(paths)).bytes)).name).toBe('Order');
  }
  expect(await run([order, line, sku, other])).toMatchObject({ code: 2, stderr: expect.stringContaining('--name') });
  expect((await run([other, order, line, sku], '--name', 'Order')).code).toBe(0);
  expect((await run([order, line])).stderr).toMatch(new RegExp(`^${line}: .*"Sku" is not defined`));
});

test('--lenient takes the schema that the error names it for', async () => {
  const flags = ['--schema', file(record('R', { 'a-b': 'int' }))];
  expect((await toAvro('{"a-b":1}', ...flags)).stderr).toContain('or use --lenient');
  assertSame(await recordsOf((await toAvro('{"a-b":1}', ...flags, '--lenient')).bytes), [{ 'a-b': 1 }]);
});

test.each([
  ['avro', '--profile', 'lake'],
  ['avro', '--integers', 'long'],
  ['avro', '--maps', 'nowhere'],
  ['avro', '--profile', 'warehouse', '--schema', file('int')],
  ['avro', '--reader-schema', file('int')],
  ['yaml', '--profile', 'warehouse'],
])('to %s, %s %s is bad usage', async (to, ...flags) => {
  expect((await convert('{"a":1}', 'jsonl', to, ...flags)).code).toBe(2);
});

test('get, set and check see through the pin of a branch', async () => {
  const schema = record('Row', {
    event: ['Created', 'Deleted'].map((name) => record(name, { id: 'string', n: 'long' })),
    note: 'string',
  });
  const path = file(await fileOf([{ event: typed('Deleted', { id: 'a', n: 1n }), note: 'x' }], { schema }), 'avro');
  for (const change of [
    ['note', 'y'],
    ['event.id', 'b'],
    ['event.n', '2'],
  ])
    expect((await tmc(['set', path, ...change])).stderr).toBe('');
  expect((await tmc(['get', path, 'event.id'])).stdout).toBe('b\n');
  expect((await tmc(['check', path, '--strict'])).code).toBe(0);
  assertSame(await recordsOf(readFileSync(path), { pinBranches: true }), [
    { event: typed('Deleted', { id: 'b', n: 2n }), note: 'y' },
  ]);
});
