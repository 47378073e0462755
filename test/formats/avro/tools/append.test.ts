import { appendFileSync, createReadStream, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import avsc from 'avsc';
import { expect, test } from 'vitest';
import { encodeAppended } from '../../../../src/entries/avro.ts';
import { appendRecords } from '../../../../src/entries/node.ts';
import { scratch } from '../../../node/support.ts';
import { collect, rejectionOf } from '../../../support/assert.ts';
import { fileOf, handMade, join, record, recordsOf } from '../support.ts';

const file = scratch();
const schema = record('Row', { n: 'int' });
const rows = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => ({ n: from + index }));

test.each(['null', 'deflate', 'snappy'])('bytes that go on from a file in %s', async (codec) => {
  const old = await fileOf(rows(0, 3), { schema, codec });
  const more = await collect(encodeAppended(old, rows(3, 100), { blockSize: 20 }));
  expect(more.length).toBeGreaterThan(5);
  expect(await recordsOf(join(old, ...more))).toEqual(rows(0, 100));
  expect(await collect(encodeAppended(old, []))).toEqual([]);
});

test("avsc's file is continued, and avsc reads the whole", async () => {
  const encoder = new avsc.streams.BlockEncoder(schema as any, { codec: 'deflate' });
  encoder.end({ n: 0 });
  const path = file('a.avro', Buffer.concat(await collect<Buffer>(encoder as any)));
  await appendRecords(path, rows(1, 4));
  appendFileSync(path, join(...(await collect(encodeAppended(createReadStream(path), rows(4, 6))))));
  expect(JSON.stringify(await collect(avsc.createFileDecoder(path) as any))).toBe(JSON.stringify(rows(0, 6)));
});

test('calls take turns, on a file that has only a header', async () => {
  const path = file('a.avro', await fileOf([], { schema }));
  await Promise.all(rows(0, 10).map((row) => appendRecords(path, [row])));
  expect(await recordsOf(readFileSync(path))).toEqual(rows(0, 10));
});

test('a failure leaves the file as it was', async () => {
  const good = await fileOf(rows(0, 3), { schema });
  function* failing() {
    yield* rows(0, 50);
    throw new Error('gone');
  }
  for (const [old, values, wanted] of [
    [good, [...rows(0, 50), { n: 'x' }], { code: 'schema-mismatch', record: 51, path: ['n'] }],
    [good, failing(), { reason: expect.stringMatching(/gone/) }],
    [good.subarray(0, -1), rows(0, 1), { code: 'truncated' }],
    [handMade(schema, 'xz'), rows(0, 1), { code: 'unsupported-format' }],
    [Buffer.from('{"n": 1}'), rows(0, 1), { code: 'syntax' }],
  ] as const) {
    const path = file('a.avro', old);
    expect(await rejectionOf(appendRecords(path, values, { blockSize: 8 }))).toMatchObject({ ...wanted, file: path });
    expect([readFileSync(path).equals(old), readdirSync(dirname(path))]).toEqual([true, ['a.avro']]);
  }
  expect((await rejectionOf(appendRecords(file('none.avro'), []))).code).toBe('not-found');
});

test('what another program adds meanwhile is not overwritten', async () => {
  const old = await fileOf(rows(0, 1), { schema });
  const path = file('a.avro', old);
  async function* values() {
    appendFileSync(path, join(...(await collect(encodeAppended(old, rows(1, 2))))));
    yield { n: 9 };
  }
  expect((await rejectionOf(appendRecords(path, values()))).reason).toMatch(/changed the file/);
  expect(await recordsOf(readFileSync(path))).toEqual(rows(0, 2));
});
