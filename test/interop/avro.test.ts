import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createCodec, Decimal } from '../../src/entries/index.ts';
import { varied } from '../formats/avro/samples.ts';
import { arrayOf, fileOf, handMade, logical, record, recordsOf, withSchema } from '../formats/avro/support.ts';
import { assertSame, rejectionOf } from '../support/assert.ts';
import { available, conformanceDir, GO_ENV, hasGo, succeeds } from '../support/outside.ts';

const CODECS = ['null', 'deflate', 'snappy'];
const JARS =
  'avro avro-guava-dependencies jackson-core-asl jackson-mapper-asl paranamer slf4j-api slf4j-nop snappy-java commons-compress xz'
    .split(' ')
    .map((name) => `/usr/share/java/${name}.jar`);
const SLOW = 120_000;

const folder = mkdtempSync(join(tmpdir(), 'avro-interop-'));
const at = (name: string) => join(folder, name);
const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: 'utf8', env: GO_ENV, stdio: 'pipe' });
const python = (...args: string[]) => run('/usr/bin/python3', 'test/interop/avro/peer.py', ...args);
const linesOf = (text: string) => text.trim().split('\n');

/** Our files, by name, with their records: streams in each codec, and single values with any root. */
const ours = new Map<string, unknown[]>([
  ...CODECS.map((codec): [string, unknown[]] => [codec, varied()]),
  ['one', [varied()[0]]],
  ['list', [[1n, 'x', { a: [] }]]],
  ['date', [new Date(5)]],
]);
const paths = [...ours.keys()].map(at);

async function checkCopies(suffix: string) {
  for (const [name, values] of ours) assertSame(await recordsOf(readFileSync(at(name + suffix))), values);
}

beforeAll(async () => {
  for (const [name, values] of ours) {
    const isStream = CODECS.includes(name);
    writeFileSync(
      at(name),
      isStream ? await fileOf(values, { codec: name }) : createCodec({ format: 'avro' }).encode(values[0]),
    );
  }
});
afterAll(() => rmSync(folder, { recursive: true }));

/** What every reader should see in the first record. Their JSON is read by doubles here, so `id` is checked as text. */
function checkFirst(line: string, more: object) {
  expect(line).toContain('1800000000123456789');
  expect(JSON.parse(line)).toMatchObject({
    name: 'größe 港口',
    timeout: 90e9,
    share: '1/3',
    max_age_2: 5,
    max_age: 1,
    box: { w: 2 },
    regions: ['eu'],
    budgets: { read: 5e9 },
    byNumber: [{ key: 7, value: 'a' }],
    empty: [],
    ...more,
  });
}

describe.skipIf(
  !available('python3-avro and python3-snappy', succeeds('/usr/bin/python3', '-c', 'import avro, snappy')),
)('Python', () => {
  test('reads our files, and we read its copies', { timeout: SLOW }, async () => {
    const more = { kg: 72.3, at: '2020-01-02 03:04:05.678000+00:00', price: '19.990000000', bytes: [0, 255] };
    checkFirst(linesOf(python('read', at('snappy')))[0]!, more);
    for (const path of paths) python('copy', path, `${path}.py`, 'deflate');
    await checkCopies('.py');
  });

  test.each(CODECS)('writes %s for us', { timeout: SLOW }, async (codec) => {
    const price = logical('bytes', 'decimal', { precision: 4, scale: 2 });
    const fields = {
      id: 'long',
      name: 'string',
      at: logical('long', 'timestamp-micros'),
      price,
      tags: arrayOf(['null', 'string']),
    };
    writeFileSync(at('order.avsc'), JSON.stringify(record('Order', fields)));
    python('write', at('order.avsc'), at('order'), codec);
    assertSame(createCodec({ format: 'avro' }).decode(readFileSync(at('order'))), {
      id: 1800000000123456789n,
      name: 'größe',
      at: new Date('2020-01-02T03:04:05.678Z'),
      price: new Decimal('-12.34'),
      tags: ['a', null],
    });
  });
});

const hasC = available('avro-bin', succeeds('which', 'avrocat'));
const files = conformanceDir('avro');

test.skipIf(!hasC || !files)("C sees what we see in a file that Hadoop's reflection wrote", async () => {
  const path = `${files}/fastavro/part-00000.avro`;
  const records = await recordsOf(readFileSync(path), {}, { integers: 'number' });
  expect(records).toEqual(linesOf(run('avrocat', path)).map((line) => JSON.parse(line)));
});

test.skipIf(!hasC)('C reads our files, and we read its copies', { timeout: SLOW }, async () => {
  for (const codec of CODECS)
    checkFirst(linesOf(run('avrocat', at(codec)))[0]!, { kg: { double: 72.3 }, at: 1577934245678 });
  for (const path of paths) run('avromod', '--codec=deflate', path, `${path}.c`);
  // It writes the schema again without its attributes, so its copies are compared with ours by what it reads in them.
  for (const path of paths) expect(run('avrocat', `${path}.c`)).toBe(run('avrocat', path));
  expect((await recordsOf(readFileSync(at('null.c'))))[0]).toMatchObject({
    id: 1800000000123456789n,
    name: 'größe 港口',
    box: { w: 2 },
  });
});

test.skipIf(!available('libavro-java and a JDK', succeeds('javac', '-version') && succeeds('test', '-e', JARS[0]!)))(
  'Java reads our files, and we read its copies',
  { timeout: SLOW },
  async () => {
    const lines = linesOf(
      run('java', '-Dfile.encoding=UTF-8', '-cp', JARS.join(':'), 'test/interop/avro/Peer.java', ...paths),
    );
    for (const line of lines.slice(0, 4)) checkFirst(line, { kg: 72.3, at: 1577934245678 });
    await checkCopies('.java');
  },
);

test.skipIf(!hasGo('github.com/linkedin/goavro'))(
  'Go reads our files, and we read its copies',
  { timeout: SLOW },
  async () => {
    run('go', 'build', '-o', at('peer'), 'test/interop/avro/peer.go');
    const lines = linesOf(run(at('peer'), ...paths));
    for (const line of lines.slice(0, 4)) checkFirst(line, { at: '2020-01-02T03:04:05.678Z', price: '1999/100' });
    await checkCopies('.go');
  },
);

describe.skipIf(!available('zstd', succeeds('zstd', '--version')))('what the zstd command compresses', () => {
  const texts = Array.from(
    { length: 12_000 },
    (_, index) => `${(index * 7919) % 10007} ${'ab港'.repeat(index % 23)} ${Math.sin(index % 999)}`,
  );
  const codec = withSchema(arrayOf('string'));
  const compress = (values: string[], ...flags: string[]) =>
    execFileSync('zstd', ['-c', ...flags], { input: codec.encode(values) });

  test.each(['-1', '-19', '--fast=5', '--no-check'])('with %s is read', { timeout: SLOW }, async (flag) => {
    for (const values of [texts, texts.slice(0, 40), ['a'], ['a'.repeat(300_000)]]) {
      expect(await recordsOf(handMade(arrayOf('string'), 'zstandard', [1, compress(values, flag)]))).toEqual([values]);
    }
  });

  test('has its checksum verified', async () => {
    const data = compress(['a text']);
    data[data.length - 1]! ^= 1;
    expect((await rejectionOf(recordsOf(handMade(arrayOf('string'), 'zstandard', [1, data])))).code).toBe('checksum');
  });
});
