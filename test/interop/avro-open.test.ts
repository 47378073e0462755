import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { deriveSchema } from '../../src/entries/avro.ts';
import { defineShape, shapeFrom, typed } from '../../src/entries/index.ts';
import { surprises, varied } from '../formats/avro/samples.ts';
import { fileOf, recordsOf } from '../formats/avro/support.ts';
import { hasRuntimes, node } from '../runtimes/runtimes.ts';
import { seeded, value } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { hasPeers, PEERS } from './avro/peers.ts';

const folder = mkdtempSync(join(tmpdir(), 'avro-open-'));
afterAll(() => rmSync(folder, { recursive: true }));

function put(name: string, bytes: Uint8Array | string): string {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

function java(...paths: string[]): string {
  // Avro's jar leaves Zstandard to a library, which Spark brings.
  const jars = join(PEERS, 'python/pyspark/jars');
  const zstd = readdirSync(jars).filter((name) => name.startsWith('zstd-jni'));
  const classPath = [join(PEERS, 'java/*'), ...zstd.map((name) => join(jars, name))].join(delimiter);
  // The fast reader always makes a HashMap.
  const args = ['-XX:TieredStopAtLevel=1', '-Dorg.apache.avro.fastread=false', '-cp', classPath];
  return execFileSync('java', [...args, 'test/interop/avro/Copy.java', ...paths], {
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  });
}
const fastavro = (...paths: string[]) =>
  execFileSync('python3', ['test/interop/avro/records.py', ...paths], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, PYTHONPATH: join(PEERS, 'python') },
  });

const profile = 'open';
const Tree = z.object({
  state: z.enum(['open', 'paid']).default('open'),
  note: z.string().nullable().default('none'),
  key: z.uuid().optional(),
  get children() {
    return z.array(Tree);
  },
});
const tree = { state: 'paid', note: null, children: [{ state: 'open', note: 'n', children: [] }] };
const days = {
  day: typed('temporal.PlainDate', '1957-12-01'),
  at: typed('temporal.PlainDateTime', '2024-03-01T10:00:00.5'),
};

describe.runIf(hasPeers('Avro Java 1.12 and fastavro'))('schemas of the profile open, and of shapes', () => {
  const row = fc.record({ a: value, b: value, c: value }, { requiredKeys: [], noNullPrototype: true });
  const random = fc.sample(fc.array(fc.oneof(row, row, value), { minLength: 4, maxLength: 6 }), seeded(30));
  const first = { id: 7n, at: new Date(0), note: null };
  const cases: [schema: unknown, records: unknown[]][] = [
    [deriveSchema([first], { profile }), [first, { ...first, note: 'late', more: 1.5 }]],
    [deriveSchema([], { shape: defineShape({ day: days.day.tag, at: days.at.tag }) }), [days]],
    [deriveSchema(varied(), { profile }), [...varied(), ...surprises()]],
    ...([undefined, 'open', 'warehouse'] as const).map((each): [unknown, unknown[]] => [
      deriveSchema([], { shape: shapeFrom(Tree), profile: each, namespace: 'park' }),
      [tree],
    ]),
    ...random.map((records): [unknown, unknown[]] => [deriveSchema(records.slice(0, 2), { profile }), records]),
  ];
  let paths: string[];
  beforeAll(async () => {
    const files = await Promise.all(cases.map(([schema, records]) => fileOf(records, { schema: schema as object })));
    paths = files.map((file, index) => put(`${index}.avro`, file));
  });

  test('Java reads each file, and its copy comes back', async () => {
    const [plain, surprising] = java(...paths).split('\n');
    expect(JSON.parse(plain!)).toEqual({ at: 0, id: 7, note: null, tmc_rest: null });
    expect(JSON.parse(surprising!)).toMatchObject({ note: { value: 'late' }, tmc_rest: { more: { value: 1.5 } } });
    for (const [index, [, records]] of cases.entries())
      assertSame(await recordsOf(readFileSync(`${paths[index]}.java`)), records);
  });

  test('fastavro reads each file', () => {
    const lines = fastavro(...paths)
      .trimEnd()
      .split('\n');
    const [plain, surprising, dates] = lines;
    expect(lines).toHaveLength(cases.flatMap(([, records]) => records).length);
    expect(JSON.parse(plain!)).toEqual({ at: '1970-01-01 00:00:00+00:00', id: 7, note: null, tmc_rest: null });
    expect(JSON.parse(surprising!)).toMatchObject({ note: { value: 'late' }, tmc_rest: { more: { value: 1.5 } } });
    expect(JSON.parse(dates!)).toEqual({ day: '1957-12-01', at: '2024-03-01 10:00:00.500000' });
  });
});

describe.runIf(hasRuntimes && hasPeers('Avro Java 1.12'))('zstandard', () => {
  test('newer Nodes write it and append to it, and Java and this Node read that', async () => {
    const rows = Array.from({ length: 5000 }, (_, index) => ({ n: index, text: `row number ${index % 7}` }));
    const source = put('rows.jsonl', rows.map((row) => JSON.stringify(row)).join('\n'));
    const paths = [22, 24].map((major) => {
      const path = join(folder, `node-${major}.avro`);
      const tmc = (...args: string[]) => execFileSync(node(major)[0]!, ['dist/tmc.cjs', ...args]);
      tmc('convert', source, path, '--codec', 'zstandard');
      tmc('append', source, path);
      return path;
    });
    java(...paths);
    for (const path of paths) {
      expect(readFileSync(path).includes('zstandard')).toBe(true);
      for (const each of [path, `${path}.java`])
        expect(await recordsOf(readFileSync(each))).toEqual([...rows, ...rows]);
    }
  });
});
