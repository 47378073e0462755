import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { tmc } from './support.ts';

const folder = mkdtempSync(join(tmpdir(), 'tmc-warnings-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;
function shape(types: object): string[] {
  const path = join(folder, `${count++}.json`);
  writeFileSync(path, JSON.stringify(types));
  return ['--shape', path];
}
const convert = (stdin: string, to: string, ...flags: string[]) =>
  tmc(['convert', '-', '-', '--from', 'csv', '--to', to, '--plain', ...flags], { stdin });

describe('a leading zero in a column of numbers', () => {
  test.each(['jsonl', 'json', 'avro'])('is reported once for each column, on the way to %s', async (to) => {
    const types = shape({ '[*].zip': 'int', '[*].n': 'number', '[*].code': 'string' });
    const { code, stderr } = await convert('zip,n,code\n90210,1,007\n02134,2,008\n01001,03.5,009\n', to, ...types);
    const advice = 'loses its leading zero; to keep it, give the column the type string';
    expect([code, stderr]).toEqual([
      0,
      `tmc: "zip" is a column of numbers, so "02134" (row 2) ${advice}\n` +
        `tmc: "n" is a column of numbers, so "03.5" (row 3) ${advice}\n`,
    ]);
  });

  test('is not seen in a zero, a fraction or a marker', async () => {
    const { stdout, stderr } = await convert('n\n0\n-0.05\n000\n', 'jsonl', ...shape({ n: 'number; missing=000' }));
    expect([stdout, stderr]).toEqual(['{"n":0}\n{"n":-0.05}\n{"n":null}\n', '']);
  });
});

test('a marker that stays text is reported in a column with another doubt, with advice that works', async () => {
  const table = 'zip,n\n02134,1\nNA,NA\n90210,2\n';
  const { stderr } = await convert(table, 'jsonl', '--guess');
  expect(stderr).toContain('"NA" stays text among the text of "zip"; ');
  expect(stderr).toContain(
    'use --missing NA for every column, or the type "string; missing=NA" in a saved shape for one',
  );
  const { stdout } = await convert(table, 'jsonl', ...shape({ zip: 'string; missing=NA' }));
  expect(stdout).toContain('{"zip":null,"n":"NA"}');
});
