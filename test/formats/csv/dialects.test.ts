import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type CsvOptions, csv, tsv } from '../../../src/entries/csv.ts';
import { createCodec, defineShape, shapeFrom, typed } from '../../../src/entries/index.ts';

const codecOf = (options: CsvOptions, type?: string) =>
  createCodec({ format: csv(options), shape: type ? defineShape({ a: type }) : undefined });

/** Reads a text whole, and as a stream that is cut after each character. */
async function read(text: string, options: CsvOptions, type?: string): Promise<unknown[]> {
  const codec = codecOf(options, type);
  const rows: unknown[] = [];
  for await (const row of codec.decodeStream([...text])) rows.push(row);
  expect(codec.decode(text)).toEqual(rows);
  return rows;
}

const ten = new Date('2024-03-01T10:00Z');

test.each<[string, string | undefined, RegExp, CsvOptions, unknown[]]>([
  ['a\nNA\n', 'number', /option missing to 'NA'/, { missing: ['NA'] }, [{ a: null }]],
  ['a\n\\N\n', 'int', /option missing/, { missing: ['\\N'] }, [{ a: null }]],
  ['a,b\n"1,234",\n', 'int', /option thousands/, { thousands: ',' }, [{ a: 1234n, b: '' }]],
  ['a\n2024-03-01 10:00\n', 'time.Time', /option timeZone/, { timeZone: 'UTC' }, [{ a: ten }]],
  ['a|time.Time\n2024-03-01 11:00\n', undefined, /option timeZone/, { timeZone: '+01:00' }, [{ a: ten }]],
  [
    'a\n3/1/2024\n',
    'temporal.PlainDate',
    /option dateFormat to 'DD\/MM\/YYYY' or 'MM\/DD\/YYYY'/,
    { dateFormat: 'M/D/YYYY' },
    [{ a: typed('temporal.PlainDate', '2024-03-01') }],
  ],
  ['a\n"say \\"hi\\"\n\\\\"\n', undefined, /option escape/, { escape: '\\' }, [{ a: 'say "hi"\n\\' }]],
  ['a\n"Heroes" live\n', undefined, /option quotes/, { quotes: false }, [{ a: '"Heroes" live' }]],
  ['# it is,"so\na,b,c\n#,"\n1,2,#\n', undefined, /option comment/, { comment: '#' }, [{ a: '1', b: '2', c: '#' }]],
  ['# note\na,b\n1,2\n', undefined, /option comment/, { comment: '#' }, [{ a: '1', b: '2' }]],
  ['a,a_2,a\n1,2,3\n', undefined, /option uniqueNames/, { uniqueNames: true }, [{ a: '1', a_2: '2', a_3: '3' }]],
  ['a,\n1,2\n', undefined, /no name.*option uniqueNames/, { uniqueNames: true }, [{ a: '1', column2: '2' }]],
  [
    '1;1\n2;3\n',
    undefined,
    /Two columns/,
    { names: ['a', 'b|number'] },
    [
      { a: '1', b: 1 },
      { a: '2', b: 3 },
    ],
  ],
  [
    'id|name|number\n1|a|2\n',
    undefined,
    /option delimiter to '\|'/,
    { delimiter: '|' },
    [{ id: '1', name: 'a', number: '2' }],
  ],
])('%j is refused until an option says how to read it', async (text, type, message, options, rows) => {
  expect(() => codecOf({}, type).decode(text)).toThrow(message);
  expect(await read(text, options, type)).toEqual(rows);
});

test('a time may end in +00 or UTC', async () => {
  expect(await read('a\n2024-03-01 10:00+00\n2024-03-01 10:00 UTC\n', {}, 'time.Time')).toEqual([
    { a: ten },
    { a: ten },
  ]);
});

test('with no shape, a cell is text whatever it looks like', async () => {
  expect(await read('a,b,c\n1,NA,2024-03-01\n', {})).toEqual([{ a: '1', b: 'NA', c: '2024-03-01' }]);
});

test('a column that a schema declares as a map holds JSON', () => {
  const at = { type: 'string', format: 'date-time' };
  const row = { type: 'object', properties: { o: { type: 'object', properties: { at } } } };
  const codec = createCodec({ format: csv(), shape: shapeFrom({ type: 'array', items: row }) });
  const text = 'o\n"{""at"":""2024-03-01T10:00:00Z""}"\n';
  expect([codec.decode(text), codec.encode([{ o: { at: ten } }])]).toEqual([[{ o: { at: ten } }], text]);
});

test('null is written as the first marker', () => {
  expect(codecOf({ missing: ['NA'] }).encode([{ a: null }, { a: 'x' }])).toBe('a\nNA\nx\n');
});

test('without quotes, a cell that needs them is refused', () => {
  const codec = createCodec({ format: tsv({ quotes: false }) });
  expect(codec.encode([{ a: '12"', b: 'x' }])).toBe('a\tb\n12"\tx\n');
  expect(() => codec.encode([{ a: 'x\ty', b: '' }])).toThrow(/needs quotes/);
});

test.each<CsvOptions>([
  { missing: ['NA', '', '1'] },
  { escape: '\\' },
  { comment: '#' },
  { comment: '//' },
  { names: ['a', 'b|number'] },
  { thousands: '.' },
  { thousands: ',', delimiter: ';' },
  { dateFormat: 'DD/MM/YYYY', timeZone: 'Asia/Tokyo' },
])('rows come back under %j', async (options) => {
  const text = fc.array(fc.constantFrom(...'NA#/\\",\n 1', 'NA'), { maxLength: 4 }).map((each) => each.join(''));
  const value = fc.oneof(text, fc.constantFrom(null, 1, 1.234, 1234n, ten, typed('temporal.PlainDate', '2024-03-01')));
  const rows = fc.array(fc.record({ a: value, b: value }, { requiredKeys: [], noNullPrototype: true }), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.asyncProperty(rows, async (given) => {
    expect(await read(codecOf(options).encode(given), options)).toEqual(given);
  });
  await fc.assert(property, { seed: 27, numRuns: 80 });
});
