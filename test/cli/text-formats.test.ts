import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadFile, saveFile } from '../../src/entries/node.ts';
import { scratch } from '../node/support.ts';
import { tmc } from './support.ts';

const file = scratch();
const convert = (from: string, to: string, stdin: string, ...flags: string[]) =>
  tmc(['convert', '-', '-', '--from', from, '--to', to, ...flags], { stdin });

// biome-ignore format: one case to a line
test.each([
  ['csv', 'json', 'a,b|int\n007,1\n', ['--indent', '0'], '[{"a":"007","b|int":"1"}]\n'],
  ['csv', 'jsonl', 'a;b|number\nx;1,50\ny;\n', [], '{"a":"x","b":1.50}\n{"a":"y"}\n'],
  ['csv', 'csv', '"a";2;1\r\n=A1;x;y\r\n', [], '"a";2;1\r\n=A1;x;y\r\n'],
  ['csv', 'tsv', 'Sales\na:b|number\nx:1.234\ny\n', ['--skip-lines', '1', '--delimiter', ':', '--decimal', ',', '--ragged'], 'a\tb|number\nx\t1234\ny\t\n'],
  ['csv', 'csv', 'a,b\nx,y\n', ['--columns', 'b'], 'b,a\ny,x\n'],
  ['json', 'csv', '[{"a":1.5,"b":"x"}]', ['--delimiter', ';', '--decimal', ',', '--columns', 'b'], 'b;a|number\nx;1,5\n'],
  ['csv', 'tsv', 'name,2024,2023|int\nx,1,2\n', [], 'name\t2024\t2023|int\nx\t1\t2\n'],
  ['csv', 'csv', 'name,2024|int,a|b\nx,1,2\n', ['--plain'], 'name,2024,a|b\nx,1,2\n'],
  ['csv', 'tsv', 'a,b\n', [], 'a\tb\n'],
  ['csv', 'jsonl', 'a|int;b|uint16\n1.000.000;12.000\n', ['--decimal', ','], '{"a|int":"1000000","b|uint16":"12000"}\n'],
  ['json', 'csv', '[{"a":1.234,"b":"x"}]', ['--delimiter', ';'], 'a|number;b\n1,234;x\n'],
  ['csv', 'tsv', 'a,b|int\nx,1\n', [], 'a\tb|int\nx\t1\n'],
  ['jsonl', 'csv', '{"a":1}\n{"a":2.50,"b":"x"}\n', [], 'a|number,b|string\n1,\n2.50,x\n'],
  ['json', 'csv', '{"a":"x"}', [], 'a\nx\n'],
  ['json', 'csv', '[{"a|int":"1","b":[1.0,"x"]},{"a":null,"c":"=1"}]', ['--plain'], 'a,b,c\n1,"[1.0,""x""]",\n,,\'=1\n'],
  ['toml', 'toml', 'a = 0x10 # c\n', [], 'a = 0x10 # c\n'],
  ['toml', 'json', 'a = 1.0\nb = 2020-01-01T00:00:00Z\nc = 1234567890123456800', ['--indent', '0'], '{"a":1.0,"b|time.Time":"2020-01-01T00:00:00Z","c":1234567890123456800}\n'],
  ['json', 'toml', '{"a":1.0,"b":1234567890123456800,"c":0.10000000000000000001}', [], 'a = 1.0\nb = 1234567890123456800\nc = 0.10000000000000000001\n'],
  ['json', 'xml', '[1.0,1234567890123456800]', ['--indent', '0'], '<?xml version="1.0"?><objects><object type="float">1.0</object><object type="int">1234567890123456800</object></objects>\n'],
])('convert from %s to %s (%#)', async (from, to, text, flags, stdout) => {
  expect(await convert(from, to, text, ...flags)).toMatchObject({ code: 0, stdout, stderr: '' });
});

test('a long table is written a row at a time, under the header of its first rows', async () => {
  const lines = Array.from({ length: 12_000 }, (_, id) => JSON.stringify({ id, ...(id % 2 && { note: 'x' }) }));
  const { stdout } = await convert('jsonl', 'csv', lines.join('\n'));
  expect(stdout).toMatch(/^id\|number,note\|string\n0,\n1,x\n[^|]*\n11998,\n11999,x\n$/);
  expect((await convert('csv', 'jsonl', stdout)).stdout).toBe(`${lines.join('\n')}\n`);
  const { code, stderr } = await convert('jsonl', 'csv', `${lines.join('\n')}\n{"late":1}`);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/lacks this key.*late, record 12001/)]);
});

test('a table that is larger than a document may be converts by rows', async () => {
  const [from, to] = [file('big.csv'), file('big.json')];
  writeFileSync(from, `a|int,b\n${`1,${'x'.repeat(1000)}\n`.repeat(4500)}`);
  expect(await tmc(['convert', from, to, '--max-bytes', '100000'])).toMatchObject({ code: 0 });
  expect(JSON.parse(readFileSync(to, 'utf8'))).toHaveLength(4500);
});

test.each([
  ['a.toml', '[a] # c\nb = 1\n', 'a.b', '[a] # c\nb = 2\n'],
  ['a.csv', 'a;b|int\r\n"x";1\r\n', '[0].b', 'a;b|int\r\n"x";2\r\n'],
  ['a.xml', '<object><!-- c --><b type="int">1</b></object>', 'b', '<object><!-- c --><b type="int">2</b></object>'],
])('get, set and check take %s', async (name, text, path, wanted) => {
  const place = file(name, text);
  expect((await tmc(['get', place, path])).stdout).toBe('1\n');
  expect((await tmc(['set', place, path, '2'])).code).toBe(0);
  expect(readFileSync(place, 'utf8')).toBe(wanted);
  expect((await tmc(['check', place])).code).toBe(0);
});

test('check finds every bad cell', async () => {
  const { stdout } = await tmc(['check', '-', '--from', 'csv'], { stdin: 'a,b|int\nx,one\ny,2\nz,three\n' });
  expect(stdout).toMatch(/^<stdin>:2:3: .*\n<stdin>:4:3: .*\n$/);
});

test('XML that is saved in a code page says so', async () => {
  const path = file('a.xml');
  await saveFile(path, { city: 'Köln' }, { encoding: 'windows-1252' });
  expect(readFileSync(path, 'latin1')).toMatch(/^<\?xml version="1.0" encoding="windows-1252"\?>.*Köln/s);
  expect(await loadFile(path)).toEqual({ city: 'Köln' });
});

test.each([
  ['a|int;b\n12.000;x\n', []],
  ['a|number;b\n12.000;x\n', ['--delimiter', ';']],
])('a point among semicolons is never guessed to be a decimal mark (%#)', async (text, flags) => {
  expect((await convert('csv', 'jsonl', text, ...flags)).stderr).toContain('may be a fraction or thousands');
});

test.each(['avro', 'bson', 'jsonl'])('the rows of a table are the records of %s', async (name) => {
  const [table, records] = [file('a.csv', 'a,b\n1,2\n3,4\n'), file(`a.${name}`)];
  await tmc(['convert', table, records]);
  expect((await tmc(['get', records, 'a'])).stdout).toBe('1\n3\n');
  expect(await tmc(['diff', table, records])).toMatchObject({ code: 0, stderr: '' });
});

test('schema, types and append take the rows of a table as convert does', async () => {
  const [table, records] = [file('a.csv', 'a,b\n1,2\n'), file('a.avro')];
  const schema = file('a.avsc', (await tmc(['schema', table])).stdout);
  expect((await tmc(['convert', table, records, '--schema', schema])).stderr).toBe('');
  expect((await tmc(['append', table, records])).stderr).toBe('');
  expect((await tmc(['get', records, 'b'])).stdout).toBe('2\n2\n');
  for (const source of [table, schema]) {
    expect((await tmc(['types', source])).stdout).toBe('export interface Root {\n  a: string;\n  b: string;\n}\n');
  }
});

test.each([
  ['{"a":[1,null]}', /no null.*a\[1\]/],
  ['[1]', /must be a map/],
])('plain TOML is refused where %s would need a tag', async (text, reason) => {
  expect(await convert('json', 'toml', text, '--plain')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(reason),
  });
});

test.each([
  ['-0.0', 0],
  ['0', 1],
])('diff compares -0 with %s by value', async (text, code) => {
  const binary = file('a.binc');
  await saveFile(binary, { z: -0 });
  expect((await tmc(['diff', file('a.json', `{"z":${text}}`), binary])).code).toBe(code);
});
