import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import zlib from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { readHeader } from '../../src/entries/avro.ts';
import { typed } from '../../src/entries/index.ts';
import { field, fileOf, logical, record, recordsOf } from '../formats/avro/support.ts';
import { assertSame } from '../support/assert.ts';
import { tmc } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'tmc-deriving-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;
function file(content: unknown, extension: string) {
  const path = join(folder, `${count++}.${extension}`);
  writeFileSync(path, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}
const convert = (stdin: string | Uint8Array, from: string, to: string, ...flags: string[]) =>
  tmc(['convert', '-', '-', '--from', from, '--to', to, ...flags], { stdin });

describe('a shape decides the schema', () => {
  async function columns(table: string, types: object, ...flags: string[]) {
    const { bytes, stderr } = await convert(
      table,
      'csv',
      'avro',
      '--shape',
      file(types, 'json'),
      '--profile',
      'warehouse',
      ...flags,
    );
    expect(stderr).toBe('');
    const { fields } = (await readHeader(bytes)).schema as any;
    return [
      fields.map(({ name, type: [, type] }: any) => `${name} ${type.logicalType ?? type.type ?? type}`),
      await recordsOf(bytes),
    ];
  }

  test('a column with no values stays, also in a table with no rows', async () => {
    const rows = [
      { k: 'a', n: null },
      { k: 'b', n: null },
    ];
    expect(await columns('k,n\na,\nb,\n', { n: 'int' })).toEqual([['k string', 'n long'], rows]);
    expect(await columns('k,n\n', { '[*].k': 'string', '[*].n': 'int' })).toEqual([['k string', 'n long'], []]);
  });

  test('numbers, dates, local times and UUIDs get their own types', async () => {
    const id = '123e4567-e89b-12d3-a456-426614174000';
    const types = { n: 'number', day: 'temporal.PlainDate', at: 'temporal.PlainDateTime', id: 'uuid.UUID' };
    assertSame(await columns(`n,day,at,id\n1.0,2024-02-29,2024-03-01T10:00:00,${id}\n`, types), [
      ['n double', 'day date', 'at local-timestamp-millis', 'id uuid'],
      [
        {
          n: 1,
          day: typed(types.day, '2024-02-29'),
          at: typed(types.at, '2024-03-01T10:00:00'),
          id: typed(types.id, id),
        },
      ],
    ]);
  });

  test('a time with an offset is a timestamp only under --utc', async () => {
    const [table, types] = ['at\n2024-03-01T10:00:00+01:00\n', { at: 'time.Time' }];
    expect((await columns(table, types))[0]).toEqual(['at string']);
    expect(await columns(table, types, '--utc')).toEqual([
      ['at timestamp-millis'],
      [{ at: new Date('2024-03-01T09:00Z') }],
    ]);
  });

  test('and --schema takes such values for its logical types', async () => {
    const schema = record('Row', {
      day: ['null', logical('int', 'date')],
      at: logical('long', 'local-timestamp-micros'),
    });
    const { bytes } = await convert(
      'day = 2024-02-29\nat = 2024-03-01T10:00:00\n',
      'toml',
      'avro',
      '--schema',
      file(schema, 'avsc'),
    );
    expect(await recordsOf(bytes)).toEqual([{ day: new Date('2024-02-29'), at: '2024-03-01T10:00:00' }]);
  });
});

describe('--profile open', () => {
  const first = '{"id|int":"1","note":null}\n';
  const later = '{"id":"x","note":"late","wait|time.Duration":"1s"}\n[1]\n';

  test('gives a file that takes any later record, and a schema that does', async () => {
    const { bytes, stderr } = await convert(first, 'jsonl', 'avro', '--profile', 'open');
    const path = file(bytes, 'avro');
    expect([stderr, (await tmc(['append', file(later, 'jsonl'), path])).code]).toEqual(['', 0]);
    expect((await convert(readFileSync(path), 'avro', 'jsonl')).stdout).toBe(first + later);

    const { stdout: schema } = await tmc(['schema', file(first, 'jsonl'), '--profile', 'open']);
    const written = await convert(later, 'jsonl', 'avro', '--schema', file(schema, 'avsc'));
    const copy = await convert(written.bytes, 'avro', 'avro', '--codec', 'deflate');
    expect((await convert(copy.bytes, 'avro', 'jsonl')).stdout).toBe(later);
  });

  test('is named where a derived schema refuses a record', async () => {
    const path = file((await convert(first, 'jsonl', 'avro')).bytes, 'avro');
    const refusals = [
      await tmc(['append', file(later, 'jsonl'), path]),
      await convert(later, 'jsonl', 'avro', '--schema', path),
    ];
    const times = file((await convert('{"at|time.Time":"2024-03-01T10:00:00Z"}', 'jsonl', 'avro')).bytes, 'avro');
    refusals.push(await tmc(['append', file('{"at|time.Time":"2024-03-01T10:00:00+01:00"}', 'jsonl'), times]));
    for (const { code, stderr } of refusals)
      expect([code, stderr]).toEqual([1, expect.stringContaining('with --profile open')]);
  });
});

describe('avro-json', () => {
  const json = record('Event', { id: 'long', note: field(['null', 'string'], { default: null }), data: 'bytes' });
  const schema = file(json, 'avsc');
  const events = [
    { id: 9007199254740993n, note: 'a "}" and \\', data: Uint8Array.of(0, 255) },
    { id: 2n, note: null, data: new Uint8Array() },
  ];
  const lines =
    '{"id":9007199254740993,"note":{"string":"a \\"}\\" and \\\\"},"data":"\\u0000ÿ"}\n{"id":2,"note":null,"data":""}\n';

  test("is written with a container's own schema, or with --schema", async () => {
    const container = await fileOf(events, { schema: json });
    expect(await convert(container, 'avro', 'avro-json')).toMatchObject({ stdout: lines, stderr: '' });
    const tagged = (await convert(container, 'avro', 'jsonl')).stdout;
    expect((await convert(tagged, 'jsonl', 'avro-json', '--schema', schema)).stdout).toBe(lines);
  });

  test('is read with --writer-schema, also where a record has several lines', async () => {
    const spread = `${lines.replaceAll(',"', ',\n  "')}\n`;
    for (const text of [lines, spread]) {
      const { bytes } = await convert(text, 'avro-json', 'avro', '--writer-schema', schema);
      assertSame(await recordsOf(bytes), events);
      expect((await readHeader(bytes)).schema).toEqual(json);
    }
    const reader = file(record('Event', { id: 'long' }), 'avsc');
    const narrowed = await convert(
      lines,
      'avro-json',
      'avro-json',
      '--writer-schema',
      schema,
      '--reader-schema',
      reader,
    );
    expect(narrowed.stdout).toBe('{"id":9007199254740993}\n{"id":2}\n');
  });

  test('with a derived schema, says that tmc schema prints it', async () => {
    const source = '{"n":1,"tags":[]}\n{"n":"x","tags":[]}\n';
    const { stdout, stderr } = await convert(source, 'jsonl', 'avro-json');
    expect(stderr).toContain('tmc schema');
    const derived = file((await tmc(['schema', file(source, 'jsonl')])).stdout, 'avsc');
    expect((await convert(stdout, 'avro-json', 'jsonl', '--writer-schema', derived)).stdout).toBe(source);
  });

  test('a record that does not fit is refused with its line and path', async () => {
    const { code, stderr } = await convert(
      `${lines}{"id":3,"note":"bare","data":""}\n`,
      'avro-json',
      'jsonl',
      '--writer-schema',
      schema,
    );
    expect([code, stderr]).toEqual([1, expect.stringMatching(/<stdin>:3\b.*at note/)]);
  });

  test.each([
    ['convert - - --from avro-json', '--writer-schema'],
    ['convert - - --from avro-json --to avro', '--writer-schema'],
    ['convert - - --from avro-json --base-types', '--writer-schema'],
    ['inspect - --from avro-json', '--writer-schema'],
    ['convert - - --from jsonl --to avro-json --codec deflate', 'for a container'],
  ])('%s is refused', async (command, advice) => {
    expect(await tmc(command.split(' '), { stdin: lines })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(advice),
    });
  });
});

test('--codec zstandard works where the runtime has it, and says what it needs elsewhere', async () => {
  const { bytes, stderr } = await convert('{"n":1}\n', 'jsonl', 'avro', '--codec', 'zstandard');
  if ('zstdCompressSync' in zlib) expect(await recordsOf(bytes)).toEqual([{ n: 1 }]);
  else expect(stderr).toContain('Node 22.15');
});
