import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as core from '../../src/entries/core.ts';
import { csv } from '../../src/entries/csv.ts';
import { createCodec, Decimal, defineShape, guessShape, Time, typed } from '../../src/entries/index.ts';

type Options = NonNullable<Parameters<typeof guessShape>[1]>;

const day = (text: string) => typed('temporal.PlainDate', text);
const local = (text: string) => typed('temporal.PlainDateTime', text);
const tableOf = (cells: readonly string[]) => `k,v\n${cells.map((cell) => `k,"${cell}"\n`).join('')}`;

/** Guesses a column, and reads it under the shape as it would be saved. */
async function column(cells: readonly string[], options: Options = {}) {
  const notices: string[] = [];
  const text = tableOf(cells);
  const shape = await guessShape(text, { ...options, format: csv(), onNotice: (notice) => notices.push(notice) });
  const codec = createCodec({ format: csv(), shape: defineShape(JSON.parse(JSON.stringify(shape))) });
  const rows = codec.decode<{ v: unknown }[]>(text);
  expect(codec.decode(codec.encode(rows))).toEqual(rows);
  return { type: shape.toJSON()['[*].v'], values: rows.map(({ v }) => v), notices };
}

test.each<[string[], string, unknown[], Options?]>([
  [['1', ' -2 ', ''], 'int', [1n, -2n, undefined]],
  [['1.0', '2.0'], 'number', [1, 2]],
  [['+1.5', '-.5', '1e+05', '0.30000000000000004'], 'number', [1.5, -0.5, 1e5, 0.1 + 0.2]],
  [['1', 'NaN', '-Inf'], 'number', [1, NaN, -Infinity]],
  [['9007199254740993', '1'], 'int', [9007199254740993n, 1n]],
  [['18446744073709551616'], '*big.Int', [2n ** 64n]],
  [['649686000000001631.44'], 'decimal.Decimal', [new Decimal('649686000000001631.44')]],
  [['9007199254740993', '0.5'], 'decimal.Decimal', [new Decimal('9007199254740993'), new Decimal(0.5)]],
  [['1', 'NA', '\\N', ' '], 'int; missing=NA; missing=\\N', [1n, null, null, undefined]],
  [['1', '-999'], 'int; missing=-999', [1n, null], { missing: ['-999'] }],
  [['1,234', '12,345,678'], 'int; thousands=,', [1234n, 12345678n]],
  [['1,234', '0.5', '12,34,567'], 'number; thousands=,', [1234, 0.5, 1234567]],
  [['1,234', '0,5'], 'number; decimal=,', [1.234, 0.5]],
  [['1.234', '1.234,5'], 'number; decimal=,; thousands=.', [1234, 1234.5]],
  [['1\u00a0234', '5'], 'int; thousands= ', [1234n, 5n]],
  [['1.234'], 'number', [1.234]],
  [['1,234'], 'int; decimal=.; thousands=,', [1234n], { decimal: '.' }],
  [['TRUE', 'false'], 'boolean', [true, false]],
  [['t', 'f', 'NULL'], 'boolean; missing=NULL', [true, false, null]],
  [['Yes', 'No'], 'boolean', [true, false]],
  [['2024-02-29', ''], 'temporal.PlainDate', [day('2024-02-29'), undefined]],
  [['2014-7-1'], 'temporal.PlainDate; dateFormat=YYYY-MM-DD', [day('2014-07-01')]],
  [['1/12/1957', '13/1/1958'], 'temporal.PlainDate; dateFormat=DD/MM/YYYY', [day('1957-12-01'), day('1958-01-13')]],
  [['1/12/1957', '1/13/1958'], 'temporal.PlainDate; dateFormat=MM/DD/YYYY', [day('1957-01-12'), day('1958-01-13')]],
  [
    ['Jan 5, 2020', 'June 6, 2020'],
    'temporal.PlainDate; dateFormat=MMM DD, YYYY',
    [day('2020-01-05'), day('2020-06-06')],
  ],
  [['5-Jan-68'], 'temporal.PlainDate; dateFormat=d-MMM-yy', [day('2068-01-05')], { dateFormat: 'd-MMM-yy' }],
  [['25/11/63'], 'temporal.PlainDate; dateFormat=DD/MM/19YY', [day('1963-11-25')], { dateFormat: 'DD/MM/19YY' }],
  [
    ['1/2/2024 0:00'],
    'temporal.PlainDateTime; dateFormat=%d/%m/%Y %H:%M',
    [local('2024-02-01T00:00:00')],
    { dateFormat: '%d/%m/%Y %H:%M' },
  ],
  [['20240301'], 'temporal.PlainDate; dateFormat=YYYYMMDD', [day('2024-03-01')], { dateFormat: 'YYYYMMDD' }],
  [
    ['6/13/2001  12:10:00 AM', '6/14/2001'],
    'temporal.PlainDateTime; dateFormat=MM/DD/YYYY',
    [local('2001-06-13T00:10:00'), local('2001-06-14T00:00:00')],
  ],
  [
    ['2024-03-01 10:00+00', '2024-03-01 10:00:00.5 UTC', '2024-03-01T10:00:00-0130'],
    'time.Time; dateFormat=YYYY-MM-DD',
    [new Date('2024-03-01T10:00Z'), new Date('2024-03-01T10:00:00.5Z'), Time.from('2024-03-01T10:00:00-01:30')],
  ],
  [['Fri, 01 Mar 2024 10:00:00 GMT'], 'time.Time; dateFormat=EEE, DD MMM YYYY', [new Date('2024-03-01T10:00Z')]],
  [
    ['2024-03-31T01:30:00', '2024-03-31T03:30:00'],
    'time.Time; timeZone=Europe/Oslo',
    [new Date('2024-03-31T00:30Z'), new Date('2024-03-31T01:30Z')],
    { timeZone: 'Europe/Oslo' },
  ],
  [['23:59:59'], 'temporal.PlainTime', [typed('temporal.PlainTime', '23:59:59')]],
])('%j is %s', async (cells, type, values, options) => {
  expect(await column(cells, options)).toEqual({ type, values, notices: [] });
});

test.each<[string[], RegExp | undefined, Options?]>([
  [['10', '007'], /"007" \(line 3\) would lose its leading zero/],
  [['+4722334455'], /plus sign/],
  [['123 456 789'], /a number or a code.*thousands: " "/],
  [['1,234', '5'], /"v" stays text: "1,234" \(line 2\).*decimal: "\." or decimal: ","/],
  [['01/12/1957'], /dateFormat: "DD\/MM\/YYYY" or dateFormat: "MM\/DD\/YYYY"/],
  [['12/25/24'], /no century.*dateFormat: "MM\/DD\/YY"/],
  [['13/01/2024', '01/13/2024'], /"01\/13\/2024" \(line 3\) is not a date as DD\/MM\/YYYY/],
  [['2024-02-28', '2023-02-29'], /"2023-02-29" \(line 3\) is not a date/],
  [['2024-03-01T10:00Z', '2024-03-01T11:00'], /line 3\) has no offset.*timeZone/],
  [['2024-03-31 01:30', '2024-03-31 02:30'], /line 3/, { timeZone: 'Europe/Oslo' }],
  [['1', '2\n', '3', 'x', 'y'], /"x" \(line 6\) is not a number, and neither is one more.*missing: \["x"\]/],
  ...[
    ['NA', 'NO', 'SE'],
    ['F', 'F'],
    ['NO'],
    ['5m', '1h30m'],
    ['https://example.com'],
    ['1.2.10'],
    ['52.88%'],
    ['3:45'],
    ['1e999'],
    ['', ''],
  ].map((cells): [string[], undefined] => [cells, undefined]),
])('%j stays text', async (cells, notice, options) => {
  const notices = notice ? [expect.stringMatching(notice)] : [];
  expect(await column(cells, options)).toEqual({ type: 'string', values: cells, notices });
});

test('of a time that the clocks show twice, the earlier is taken, with a notice', async () => {
  const { values, notices } = await column(['2024-10-27 02:30'], { timeZone: 'Europe/Oslo' });
  expect([values, notices]).toEqual([[new Date('2024-10-27T00:30Z')], [expect.stringMatching(/twice/)]]);
});

test('where semicolons divide the cells, the other columns tell the decimal mark', async () => {
  const types = async (text: string) => Object.values((await guessShape(text, { format: csv() })).toJSON());
  expect(await types('a;b\n1.234;2,5\n')).toEqual(['int; decimal=,; thousands=.', 'number; decimal=,']);
  expect(await types('a;b\n1.234;2.5\n')).toEqual(['number; decimal=.', 'number; decimal=.']);
  expect(await types('a;b\n1.234;2\n')).toEqual(['string', 'int']);
});

test("a marker of one column is saved for the table's others, but text keeps it", async () => {
  const shape = await guessShape('a,b,land,none\nNA,1,NA,NA\n1,2,NO,NA\n', { format: csv() });
  expect(Object.values(shape.toJSON())).toEqual(['int; missing=NA', 'int; missing=NA', 'string', 'string; missing=NA']);
});

test('whatever a column holds, its guessed shape reads it, and no number changes', async () => {
  const piece = fc.constantFrom(...'0 1 12 007 234 2024 9007199254740993 . , - / : e NA NaN T Z Jan +'.split(' '), ' ');
  const cell = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  const property = fc.asyncProperty(fc.array(cell, { minLength: 1, maxLength: 3 }), async (cells) => {
    const { type, values } = await column(cells);
    if (type === 'string') expect(values).toEqual(cells);
    for (const [index, value] of values.entries()) {
      const text = (cells[index] as string).trim();
      if (/^(?:int|number|decimal)[^;]*$/.test(type as string) && /\d/.test(text))
        expect(new Decimal(String(value)).equals(text), text).toBe(true);
    }
  });
  await fc.assert(property, { seed: 27, numRuns: 300 });
});

describe('in JSON', () => {
  const lines = '{"n":1,"x":1.0,"id":"7","at":"25/12/2031","u":"https://example.com"}\n\n{"n":"NA","x":2.0,"at":""}\n';
  const marks = 'missing=NA; missing=';

  test('a stream is guessed whole or in chunks, and text that holds digits stays text', async () => {
    const shape = await guessShape(lines);
    expect((await guessShape([...lines])).toJSON()).toEqual(shape.toJSON());
    expect(shape.toJSON()).toEqual({
      n: `int; ${marks}`,
      x: `number; ${marks}`,
      id: 'string',
      at: `temporal.PlainDate; dateFormat=DD/MM/YYYY; ${marks}`,
      u: 'string',
    });
    expect(lines.split(/\n+/, 2).map(createCodec({ shape }).decode)).toEqual([
      { n: 1n, x: 1, id: '7', at: day('2031-12-25'), u: 'https://example.com' },
      { n: null, x: 2, at: null },
    ]);
  });

  test('a notice has the line of the record', async () => {
    const notices: string[] = [];
    await guessShape(['{"n":1}\n\n{"n":2}\n{"n":"few"}\n'], { onNotice: (notice) => notices.push(notice) });
    expect(notices).toEqual([expect.stringMatching(/"n" gets no type: "few" \(line 4\)/)]);
  });

  test('a decade or a length in rows is no duration', async () => {
    const shape = await guessShape('[{"era":"1990s","run":"100m","timeout":"30s"}]');
    expect(Object.values(shape.toJSON())).toEqual(['string', 'string', 'time.Duration']);
  });

  test('keys that are data share one path', async () => {
    const days = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`u${n}`, { on: '2031-04-05' }]));
    expect((await guessShape(JSON.stringify({ days }))).toJSON()).toEqual({ 'days.*.on': 'temporal.PlainDate' });
  });

  test.each(['json', 'yaml', 'msgpack'] as const)(
    'a value that is spelt like a marker comes back from %s',
    (format) => {
      const shape = defineShape({ '[*]': 'string; missing=NA' });
      const codec = createCodec({ format, shape });
      expect(codec.decode(codec.encode(['NA', null, 'NO']))).toEqual(['NA', null, 'NO']);
      expect(codec.decode(createCodec({ format }).encode(['NA']))).toEqual([null]);
    },
  );

  test('the shapes of /core take spellings for tables, and say where to go for other formats', () => {
    const shape = core.defineShape({ n: 'int; missing=NA' });
    expect(core.createCodec({ format: csv(), shape }).decode('n\nNA\n')).toEqual([{ n: null }]);
    expect(() => core.createCodec({ shape })).toThrow(/import defineShape from 'typed-map-codec'/);
  });
});

test.each([
  'int; mising=NA',
  'time.Time; timeZone=Mars',
  'time.Time; dateFormat=YYYY-DD-MM',
  'number; decimal=,; thousands=,',
])('the type %s is refused', (type) =>
  expect(() => defineShape({ a: type })).toThrow(expect.objectContaining({ code: 'invalid-option' })),
);
