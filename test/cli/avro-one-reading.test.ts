import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { tmc } from './support.ts';

const root = mkdtempSync(join(tmpdir(), 'tmc-one-reading-'));
afterAll(() => rmSync(root, { recursive: true }));

/** Enough lines for the first schema of a conversion to miss the last. Their length keeps them few. */
const FIRST = `{"id|int":"1","at|time.Time":"2031-04-05T10:00:00Z","n":1,"text":"${'x'.repeat(10_000)}"}\n`.repeat(120);

/** A container, without the random marker that ends its header and each block. */
const withoutSync = (bytes: Buffer) => bytes.toString('latin1').split(bytes.subarray(-16).toString('latin1'));

/** Converts to a file, which can be written during the first reading, and to standard output, which cannot. */
async function convert(last: string, ...flags: string[]) {
  const folder = mkdtempSync(join(root, 'case-'));
  const [from, to] = [join(folder, 'in.jsonl'), join(folder, 'out.avro')];
  writeFileSync(from, `${FIRST}${last}\n`);
  writeFileSync(to, 'old');
  const { code, stderr } = await tmc(['convert', from, to, ...flags]);
  const piped = await tmc(['convert', from, '-', '--to', 'avro', ...flags]);
  expect([code, stderr]).toEqual([piped.code, piped.stderr]);
  expect(readdirSync(folder).sort()).toEqual(['in.jsonl', 'out.avro']);
  return { code, stderr, from, to, written: readFileSync(to), piped: piped.bytes };
}

describe('a file is written with the schema of all its records', () => {
  const usual = { 'id|int': '2', 'at|time.Time': '2031-04-05T10:00:00Z', n: 2, text: '' };
  test.each([
    ['is like the first', {}, []],
    ['has a null', { text: null }, []],
    ['has a new key', { more: true }, []],
    ['has a finer time', { 'at|time.Time': '2031-04-05T10:00:00.000001Z' }, []],
    ['has a type that the first schema would take and change', { 'id|int': undefined, id: 2 }, []],
    ['has an offset, which --utc drops', { 'at|time.Time': '2031-04-05T10:00:00+02:00' }, ['--utc']],
    ['has the only map that --maps names', { scores: { a: 1 } }, ['--maps', 'scores']],
    ['has a fraction, for a warehouse', { n: 0.5 }, ['--profile', 'warehouse']],
  ])('where the last %s', async (_, changes, flags) => {
    const { code, written, piped } = await convert(JSON.stringify({ ...usual, ...changes }), ...flags);
    expect(code).toBe(0);
    expect(withoutSync(written)).toEqual(withoutSync(piped));
  });

  test('a bad last record is named, and the old file stays', async () => {
    const { code, stderr, written } = await convert('{"id|int":"two"}');
    expect([code, String(written)]).toEqual([1, 'old']);
    expect(stderr).toContain('in.jsonl:121:');
  });

  test('records that are alike are read once', async () => {
    const { from, to } = await convert(JSON.stringify(usual));
    const { stderr } = await tmc(['convert', from, to], { terminal: true });
    expect(stderr.match(/: 2 records/g)).toHaveLength(1);
  });
});
