import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csv } from '../../../src/entries/csv.ts';
import { createCodec } from '../../../src/entries/index.ts';
import { FileCodec } from '../../../src/node/files/file-codec.ts';
import { edited } from '../../node/support.ts';
import * as any from '../../support/arbitraries.ts';
import { assertSame } from '../../support/assert.ts';
import { apply, edits } from '../../support/edits.ts';
import { fileTypeOf } from '../../support/formats.ts';
import { table } from './arbitraries.ts';

// biome-ignore format: one case to a line
test.each<[string, string, (rows: any) => unknown, string]>([
  ['a cell', 'sep=;\r\n"name";2021;2020;\r\n"a";=B1;1;\r\n;;;\r\nb;2;3;', (d) => (d[0][2020] = '9'), 'sep=;\r\n"name";2021;2020;\r\n"a";=B1;9;\r\n;;;\r\nb;2;3;'],
  ['a decimal comma', 'a|number;b\n1,50;x\n2,50;y\n', (d) => (d[1].a = 3.125), 'a|number;b\n1,50;x\n3,125;y\n'],
  ['the rows', 'a, b\n1, "x"\n2, y\n', (d) => d.splice(1, 1, { b: 'z', a: '3' }), 'a, b\n1, "x"\n3, z\n'],
  ['the last row', 'a,b\n1,2\n', (d) => d.pop(), 'a,b\n'],
  ['the first row', 'a|int,b\n', (d) => d.push({ a: 1n, b: 'x' }), 'a|int,b\n1,x\n'],
  ['the columns', 'a,b,c\n"1",2,x\n3,4,y\n', (d) => { for (const row of d) delete row.b; d[1].n = 5; }, 'a,c,n|number\n"1",x,\n3,y,5\n'],
  ["a column's type", 'a,b\n1,x\n', (d) => (d[0].a = 1), 'a|number,b\n1,x\n'],
])('changing %s touches nothing else', async (_, text, change, wanted) => {
  expect(await edited('csv', text, (value) => void change(value))).toBe(wanted);
});

const SAVED =
  'sep=;\r\n"id|int"; name; price|number; tags|json;\r\n1; "a;b"; 4,50; [1, 2];\r\n;;;;\r\n2; =A1; ; null;\r\n';
const isRows = (value: any) =>
  Array.isArray(value) && value.every((row) => row && Object.getPrototypeOf(row) === Object.prototype);

test('any edits that leave a table give the wanted value', async () => {
  const file = new FileCodec('', fileTypeOf('', 'csv'), {});
  const texts = fc.oneof(fc.constant(SAVED), table.map(createCodec({ format: csv() }).encode));
  await fc.assert(
    fc.asyncProperty(texts, edits, async (text, list) => {
      const wanted = list.reduce(apply, file.parse(text));
      fc.pre(isRows(wanted));
      assertSame(file.parse(await edited('csv', text, () => wanted)), wanted);
    }),
    any.seeded(200),
  );
});
