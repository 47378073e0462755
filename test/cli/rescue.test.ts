import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeAppended } from '../../src/entries/avro.ts';
import { loadFile } from '../../src/entries/node.ts';
import { fileOf, record } from '../formats/avro/support.ts';
import { scratch } from '../node/support.ts';
import { collect } from '../support/assert.ts';
import { tmc } from './support.ts';

const file = scratch();
const first = await fileOf([{ n: 1 }], { schema: record('Row', { n: 'int' }), codec: 'deflate' });
const whole = Buffer.concat([first, ...(await collect(encodeAppended(first, [{ n: 2 }, { n: 3 }])))]);
const TO_LINES = ['--to', 'jsonl', '--plain'];

test('--rescue keeps the whole blocks wherever the last is cut, and says what it left', async () => {
  for (let size = first.length + 2; size < whole.length; size++) {
    const path = file('a.avro', whole.subarray(0, size));
    expect(await tmc(['convert', path, '--rescue', ...TO_LINES])).toMatchObject({
      code: 0,
      stdout: '{"n":1}\n',
      stderr: `tmc: ${path}: The file is cut short inside a block; kept 1 record, and left out ${size - first.length} bytes from offset ${first.length} on\n`,
    });
  }
});

test('a cut file is refused and left alone, until it is rescued onto itself', async () => {
  const cut = whole.subarray(0, -1);
  const [path, more] = [file('a.avro', cut), file('more.jsonl', '{"n": 4}\n')];
  for (const args of [
    ['append', more, path],
    ['convert', path, path],
    ['check', path],
  ]) {
    const { code, stdout, stderr } = await tmc(args);
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('--rescue')]);
    expect(readFileSync(path)).toEqual(cut);
  }
  expect((await tmc(['convert', path, path, '--rescue'])).code).toBe(0);
  expect((await tmc(['append', more, path])).code).toBe(0);
  expect(await loadFile(path, { documents: true })).toEqual([{ n: 1 }, { n: 4 }]);
});

test('--rescue takes a pipe, and an end of zeros as a power cut leaves it', async () => {
  const bytes = Buffer.concat([whole, Buffer.alloc(100)]);
  async function* stdin() {
    for (let at = 0; at < bytes.length; at += 7) yield bytes.subarray(at, at + 7);
  }
  const { stdout, stderr } = await tmc(['convert', '--rescue', ...TO_LINES], { stdin: stdin() });
  expect([stdout, stderr]).toEqual([
    '{"n":1}\n{"n":2}\n{"n":3}\n',
    expect.stringMatching(/kept 3 records.* 100 bytes/),
  ]);
});

test('--rescue says nothing of a whole file, and refuses a cut header and other formats', async () => {
  const rescue = (name: string, bytes: string | Uint8Array) => tmc(['convert', file(name, bytes), '--rescue']);
  expect(await rescue('a.avro', whole)).toMatchObject({ code: 0, stderr: '' });
  expect(await rescue('a.avro', whole.subarray(0, 20))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching('header'),
  });
  expect((await rescue('a.json', '1')).code).toBe(2);
});
