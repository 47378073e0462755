import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csv, tsv } from '../../../src/entries/csv.ts';
import { createCodec, Duration } from '../../../src/entries/index.ts';
import * as any from '../../support/arbitraries.ts';
import { assertSame } from '../../support/assert.ts';
import { available, succeeds } from '../../support/outside.ts';
import { table } from './arbitraries.ts';

const hasPython = available('Python', succeeds('python3', '-c', 'import csv'));
const hasMiller = available('Miller', succeeds('mlr', '--version'));

/** Reads each text, and writes it again with every cell in quotes. Gives the rows too. */
const SCRIPT = `
import csv, io, json, sys
def relay(text):
    rows = list(csv.reader(io.StringIO(text, newline=''), sys.argv[1], strict=True))
    out = io.StringIO(newline='')
    csv.writer(out, sys.argv[1], quoting=csv.QUOTE_ALL).writerows(rows)
    return [out.getvalue(), rows]
json.dump([relay(text) for text in json.load(sys.stdin.buffer)], sys.stdout)`;

test.skipIf(!hasPython).each([
  ['excel', csv()],
  ['excel-tab', tsv()],
])("any table survives Python's %s dialect, and has no cell that a spreadsheet would run", (dialect, format) => {
  const codec = createCodec({ format });
  const tables = fc.sample(table, any.seeded(300));
  const input = JSON.stringify(tables.map(codec.encode));
  const results = JSON.parse(
    execFileSync('python3', ['-c', SCRIPT, dialect], { input, encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );
  for (const [index, [text, rows]] of results.entries()) {
    assertSame(codec.decode(text), tables[index]);
    for (const cell of rows.flat()) expect(cell).not.toMatch(/^[\t\r=@]|^[-+].*[^-+\d.,eE%]/s);
  }
});

test.skipIf(!hasMiller).each([
  [csv(), ','],
  [tsv(), 'tab'],
])('Miller reads what we write, and we what it writes (%#)', (format, separator) => {
  const codec = createCodec({ format });
  const rows = [
    { id: 2n ** 62n, name: 'a, "b"\nc\td', wait: Duration.seconds(5), tags: ['x'], note: null },
    { id: 1n, name: '=größe', wait: null, tags: [], note: '' },
  ];
  const miller = (...args: string[]) =>
    execFileSync('mlr', ['--csv', '--fs', separator, ...args], { input: codec.encode(rows), encoding: 'utf8' });
  expect(JSON.parse(miller('--ojson', 'cut', '-f', 'name'))).toEqual([{ name: rows[0]!.name }, { name: "'=größe" }]);
  assertSame(codec.decode(miller('sort', '-nf', 'id|int')), [...rows].reverse());
});
