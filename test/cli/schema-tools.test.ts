import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readHeader, schemaName } from '../../src/entries/avro.ts';
import { typed } from '../../src/entries/index.ts';
import { field, fileOf, hex, logical, record, recordsOf } from '../formats/avro/support.ts';
import { scratch } from '../node/support.ts';
import { tmc } from './support.ts';

const file = scratch();
const SHOP = `@namespace("shop") protocol Shop {
  record Order { int id; State state = "NEW"; }
  enum State { NEW, PAID }
  error Refused { string why; }
  Order get(int id) throws Refused;
}`;
const old = record('shop.Row', { n: 'int', day: logical('int', 'date') }, { doc: 'Kept' });
const row = { n: 1, day: new Date(0) };
const printed = async (...args: string[]) => {
  const { code, stdout, stderr } = await tmc(args);
  expect([code, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
};

describe('schema', () => {
  test("prints a container's own, even with no records or from a pipe", async () => {
    const bytes = await fileOf([row], { schema: old });
    const path = file('a.avro', bytes);
    expect(await printed('schema', path, '--compatible', path)).toEqual(old);
    expect(await printed('schema', file('b.avro', await fileOf([], { schema: old })))).toEqual(old);
    expect(JSON.parse((await tmc(['schema', '-', '--from', 'avro'], { stdin: bytes })).stdout)).toEqual(old);
  });

  test('of several containers, prints the one that reads them all, or says that it derives', async () => {
    const wider = record('shop.Row', {
      n: 'long',
      day: logical('int', 'date'),
      note: field('string', { default: '' }),
    });
    const [a, b] = [
      file('a.avro', await fileOf([row], { schema: old })),
      file('b.avro', await fileOf([row], { schema: wider })),
    ];
    expect([await printed('schema', a, b), await printed('schema', b, a)]).toEqual([wider, wider]);
    const { stdout, stderr } = await tmc(['schema', a, file('c.avro', await fileOf([{ other: 1 }]))]);
    expect([schemaName(stdout), stderr]).toEqual(['Root', expect.stringMatching(/derived from their records/)]);
  });

  test('converts IDL to a schema, to the list of its types, or to a protocol', async () => {
    const path = file('shop.avdl', SHOP);
    expect(schemaName(await printed('schema', path, '--name', 'Order'))).toBe('shop.Order');
    const types = await printed('schema', path);
    expect(types.map(({ name }: any) => name)).toEqual(['Order', 'Refused']);
    const protocol = await printed('schema', path, '--protocol');
    expect(protocol.messages.get.errors).toEqual(['Refused']);
    expect(await printed('schema', file('shop.avpr', JSON.stringify(protocol)))).toEqual(types);
    expect(await printed('schema', dirname(path))).toEqual(types);
  });

  test('checks one version of IDL against another', async () => {
    const [before, after] = [file('a.avdl', SHOP), file('b.avdl', SHOP.replace('int id;', 'int id; long total;'))];
    expect((await tmc(['schema', before, '--compatible', after, '--name', 'Order'])).code).toBe(0);
    expect(await tmc(['schema', after, '--compatible', before, '--name', 'Order'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/incompatible: At total/),
    });
  });

  test('finds imports through --import-path, and shows the line of an error', async () => {
    const path = file('a.avdl', 'schema array<shop.State>;\nimport idl "shop.avdl";');
    expect(await tmc(['schema', path])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/a.avdl:2:12: Cannot find.*\n {2}2 \| import/),
    });
    expect((await printed('schema', path, '--import-path', dirname(file('shop.avdl', SHOP)))).items.name).toBe('State');
  });

  test('refuses schemas beside data, and --protocol for data', async () => {
    const data = file('a.json', '{}');
    expect((await tmc(['schema', file('a.avdl', SHOP), data])).code).toBe(2);
    expect((await tmc(['schema', data, '--protocol'])).code).toBe(2);
  });
});

test('convert --schema takes IDL and folders, and asks for a name where it needs one', async () => {
  const path = file('shop.avdl', SHOP);
  const convert = (...more: string[]) =>
    tmc(['convert', file('a.jsonl', '{"id":1}\n'), '-', '--to', 'avro', '--schema', ...more]);
  for (const source of [path, dirname(path)])
    expect(await recordsOf((await convert(source, '--name', 'Order')).bytes)).toEqual([{ id: 1, state: 'NEW' }]);
  expect(await convert(path)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/shop.Order, shop.Refused, with --name/),
  });
});

test('types takes schemas, containers and samples', async () => {
  const typesOf = async (...args: string[]) => (await tmc(['types', ...args])).stdout;
  expect(await typesOf(file('shop.avdl', SHOP), '--name', 'Order')).toBe(
    "export interface Order {\n  id: number;\n  state: State;\n}\n\nexport type State = 'NEW' | 'PAID';\n",
  );
  expect(await typesOf(file('a.avro', await fileOf([], { schema: old })))).toBe(
    '/** Kept */\nexport interface Row {\n  n: number;\n  day: Date;\n}\n',
  );
  expect(await typesOf(file('a.jsonl', '{"id|int":"1","port|uint16":"80"}\n{"id|int":"2"}\n'), '--name', 'Event')).toBe(
    'export interface Event {\n  id: bigint;\n  port?: number;\n}\n',
  );
});

test("append adds any format's records, or a file's own, or none", async () => {
  const schema = [record('A', { n: 'int' }), record('B', { n: 'int' }), 'string'];
  const path = file('a.avro', await fileOf([typed('B', { n: 1 })], { schema, codec: 'deflate' }));
  expect((await tmc(['append', file('b.yaml', 'x'), path])).code).toBe(0);
  expect((await tmc(['append', path, path])).code).toBe(0);
  const bad = file('bad.jsonl', '"y"\n5\n');
  expect(await tmc(['append', bad, path])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/bad.jsonl: .*record 2/),
  });
  const bytes = readFileSync(path);
  expect(await recordsOf(bytes, { pinBranches: true })).toEqual([typed('B', { n: 1 }), 'x', typed('B', { n: 1 }), 'x']);
  expect((await readHeader(bytes)).codec).toBe('deflate');
});

test('--confluent reads a dump of messages, with one schema or one for each id', async () => {
  const schema = file('1.avdl', 'record A { int n; }');
  writeFileSync(join(dirname(schema), '2.avsc'), '"string"');
  const read = (bytes: string, source: string) =>
    tmc(['convert', '-', '-', '--to', 'jsonl', '--plain', '--confluent', source], { stdin: hex(bytes) });
  expect((await read('00 00000007 02 0a 00 00000007 04 0a', schema)).stdout).toBe('{"n":1}\n{"n":2}\n');
  expect((await read('00 00000001 02 00 00000002 02 61', dirname(schema))).stdout).toBe('{"n":1}\n"a"\n');
  expect(await read('00 00000003 02', dirname(schema))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/for the id 3/),
  });
});

test('the tools work beside the options for reading and writing', async () => {
  const path = file('a.avro', await fileOf([row], { schema: old }));
  expect((await tmc(['append', file('b.jsonl', '{"n":2,"day":"1970-01-02"}'), path])).stderr).toBe('');
  const reader = file('a.avdl', 'namespace shop; record Row { long n; } record Other {}');
  const args = [
    'convert',
    path,
    '-',
    '--to',
    'jsonl',
    '--plain',
    '--reader-schema',
    reader,
    '--name',
    'Row',
    '--lenient',
  ];
  expect(await tmc(args)).toMatchObject({ stdout: '{"n":1}\n{"n":2}\n', stderr: '' });
});
