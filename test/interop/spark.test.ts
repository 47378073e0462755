import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type AvroOptions, deriveSchema } from '../../src/entries/avro.ts';
import { Decimal } from '../../src/entries/index.ts';
import { tmc } from '../cli/support.ts';
import { varied } from '../formats/avro/samples.ts';
import { fileOf, recordsOf, withoutNulls } from '../formats/avro/support.ts';
import { seeded, value } from '../support/arbitraries.ts';
import { assertSame } from '../support/assert.ts';
import { table } from './avro/columns.ts';
import { hasPeers, PEERS } from './avro/peers.ts';

const WAREHOUSE = { profile: 'warehouse' } as const;

const orders = (day: number) =>
  Array.from({ length: 300 }, (_, index) => ({
    id: day * 1000 + index,
    at: new Date(Date.UTC(2024, 0, day, 0, index)),
    customer: { country: ['DE', 'JP', 'US'][index % 3], ...(index % 5 === 0 && { vip: true }) },
    total: new Decimal(`${index}.05`),
    lines: Array.from({ length: index % 4 }, (_, line) => ({ sku: `s${line}`, count: line + 1 })),
    labels: [],
    // Each day's file derives its own schema, and the last has a column more.
    ...(day === 3 && { coupon: 'SPRING' }),
  }));

/** What a default schema holds and Spark refuses, as JSON Lines, with Spark's reason. */
const OBSTACLES: [name: string, lines: string, reason: RegExp][] = [
  ['recursion', '{"id":1,"a|acme.Thing":[1]}', /recursive/i],
  ['no record', '[1,2]', /cannot be converted/i],
  ['letter case', '{"id":1,"ID":2}', /already exists|duplicate/i],
];
const LOG = [
  ...Array.from({ length: 200 }, (_, index) => ({
    level: index % 10 ? 'info' : 'error',
    ms: index,
    ctx: index % 2 ? { user: index } : 'none',
  })),
  Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`odd${index}`, 'x'])),
];
const WRITTEN = `select 9007199254740993L as id, 7 as small, 0.5f as half, 'größe' as name, x'00ff' as data,
  cast(19.99 as decimal(10, 2)) as price, date'2024-02-29' as day, timestamp'2024-02-29 12:00:00.123' as at,
  timestamp_ntz'2024-02-29 12:00:00' as wall, array(1, null) as list, map('a', named_struct('b', true)) as nested,
  cast(null as string) as nothing`;
const CODECS = ['uncompressed', 'snappy', 'deflate', 'zstandard'];

describe.runIf(hasPeers('Spark and fastavro'))('Spark and fastavro', () => {
  const tables = fc.sample(table, seeded(20));
  const anything = [
    varied(),
    ...fc.sample(
      fc.array(fc.record({ a: value, b: value }, { noNullPrototype: true }), { minLength: 1, maxLength: 2 }),
      seeded(12),
    ),
  ];
  const notes = new Map<string, string>();
  let folder: string;
  let results: Record<string, { types?: object; rows?: any[]; error?: string }>;
  const at = (...names: string[]) => join(folder, ...names);

  function put(name: string, ...files: Uint8Array[]) {
    mkdirSync(at(name));
    for (const [index, file] of files.entries()) writeFileSync(at(name, `${index}.avro`), file);
    return at(name);
  }
  const rowsIn = async (name: string, options?: AvroOptions) =>
    recordsOf(readFileSync(at(name, readdirSync(at(name)).find((file) => /^part.*avro$/.test(file))!)), options);
  const convert = (stdin: string, ...flags: string[]) =>
    tmc(['convert', '-', '-', '--from', 'jsonl', '--to', 'avro', ...flags], { stdin });

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'spark-'));
    const jobs: Record<string, object> = {};
    for (const [index, { values }] of tables.entries()) {
      const read = put(
        `table${index}`,
        await fileOf(values, { ...WAREHOUSE, codec: ['null', 'deflate', 'snappy'][index % 3] }),
      );
      jobs[`table${index}`] = { read };
      jobs[`fast${index}`] = { read, fastavro: true };
    }
    for (const [index, values] of anything.entries()) {
      const read = put(`any${index}`, await fileOf(values, WAREHOUSE));
      const options = { avroSchema: JSON.stringify(deriveSchema(values, WAREHOUSE)) };
      jobs[`copy${index}`] = { read, write: at(`copy${index}`), options };
      jobs[`fastCopy${index}`] = { read, write: at(`fastCopy${index}.avro`), fastavro: true };
    }
    const days = put('days', ...(await Promise.all([1, 2, 3].map((day) => fileOf(orders(day), WAREHOUSE)))));
    jobs.days = {
      read: days,
      sql: `select customer.country, count(*) as orders, count(customer.vip) as vips, sum(total) as total, sum(id) as ids,
        sum(aggregate(lines, 0L, (sum, line) -> sum + line.count)) as items, max(at) as last from rows group by 1 order by 1`,
    };
    jobs.empty = { read: put('empty', await fileOf([], WAREHOUSE)) };
    jobs.log = {
      read: put(
        'log',
        (await convert(LOG.map((line) => JSON.stringify(line)).join('\n'), '--profile', 'warehouse')).bytes,
      ),
      sql: `select count(*) as lines, sum(ms) as ms, count(odd19) as odd, sum(cast(get_json_object(ctx, '$.user') as bigint)) as users from rows`,
    };
    for (const [name, lines] of OBSTACLES) {
      const { bytes, stderr } = await convert(lines);
      notes.set(name, stderr);
      jobs[`default ${name}`] = { read: put(`default ${name}`, bytes) };
      jobs[name] = { read: put(name, (await convert(lines, '--profile', 'warehouse')).bytes) };
    }
    for (const compression of CODECS)
      jobs[compression] = { sql: WRITTEN, write: at(compression), options: { compression } };

    const env = {
      ...process.env,
      PYTHONPATH: join(PEERS, 'python'),
      TZ: 'UTC',
      SPARK_LOCAL_IP: '127.0.0.1',
      SPARK_LOCAL_HOSTNAME: 'localhost',
      SPARK_LOCAL_DIRS: folder,
    };
    execFileSync('python3', [resolve('test/interop/avro/engines.py'), at('results.json')], {
      cwd: folder,
      env,
      input: JSON.stringify(jobs),
      stdio: 'pipe',
      timeout: 580_000,
    });
    results = JSON.parse(readFileSync(at('results.json'), 'utf8'));
  }, 600_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  test('read random tables with the right column types and values', () => {
    for (const [index, { types, seen }] of tables.entries()) {
      expect(results[`table${index}`]).toEqual({ types, rows: seen });
      expect(results[`fast${index}`]).toEqual({ rows: seen });
    }
  });

  test('copy tables of any values, which then come back', async () => {
    for (const [index, values] of anything.entries()) {
      expect([results[`copy${index}`]?.error, results[`fastCopy${index}`]?.error]).toEqual([undefined, undefined]);
      // Spark keeps no order in a map.
      assertSame(withoutNulls(await rowsIn(`copy${index}`), true), withoutNulls(values, true));
      assertSame(withoutNulls(await recordsOf(readFileSync(at(`fastCopy${index}.avro`)))), withoutNulls(values));
    }
  });

  test('Spark aggregates over the files of several days', () => {
    const rows = ['DE', 'JP', 'US'].map((country) => {
      const own = [1, 2, 3].flatMap(orders).filter(({ customer }) => customer.country === country);
      const sum = (numbers: number[]) => `integer ${numbers.reduce((a, b) => a + b)}`;
      return {
        country,
        orders: `integer ${own.length}`,
        vips: `integer ${own.filter(({ customer }) => customer.vip).length}`,
        total: `decimal ${Decimal.sum(...own.map(({ total }) => total))}`,
        ids: sum(own.map(({ id }) => id)),
        items: sum(own.flatMap(({ lines }) => lines.map(({ count }) => count))),
        last: `time ${+own.at(-1)!.at * 1000}`,
      };
    });
    expect(results.days).toMatchObject({ rows });
  });

  test('Spark queries a log that tmc converted, and a file of no rows', () => {
    expect(results.log).toMatchObject({
      rows: [{ lines: 'integer 201', ms: 'integer 19900', odd: 'integer 1', users: 'integer 10000' }],
    });
    expect(results.empty).toMatchObject({ rows: [] });
  });

  test.each(OBSTACLES)('where tmc points to the profile for %s, Spark needs it', (name, _, reason) => {
    expect(notes.get(name)).toContain('--profile warehouse');
    expect(results[`default ${name}`]).toEqual({ error: expect.stringMatching(reason) });
    expect(results[name]).toMatchObject({ rows: [expect.anything()] });
  });

  test.each(CODECS)('we read what Spark writes, %s', async (codec) => {
    expect(results[codec]?.error).toBeUndefined();
    assertSame(await rowsIn(codec), [
      {
        id: 9007199254740993n,
        small: 7,
        half: 0.5,
        name: 'größe',
        data: Uint8Array.of(0, 255),
        price: new Decimal('19.99'),
        day: new Date('2024-02-29'),
        at: new Date('2024-02-29T12:00:00.123Z'),
        wall: '2024-02-29T12:00:00',
        list: [1, null],
        nested: { a: { b: true } },
        nothing: null,
      },
    ]);
  });
});
