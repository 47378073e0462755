import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratch } from '../node/support.ts';
import { tmc } from './support.ts';

const file = scratch();
const WAREHOUSE = ['--profile', 'warehouse'];

/** The type of each column of an Avro file, and its rows as plain data. */
async function contents(path: string) {
  const { fields } = JSON.parse((await tmc(['schema', path])).stdout);
  const types = fields.map(({ name, type }: { name: string; type: unknown }) => {
    const own = [type].flat().at(-1) as string | { logicalType?: string; type: string };
    return `${name} ${typeof own === 'string' ? own : (own.logicalType ?? own.type)}`;
  });
  const { stdout } = await tmc(['convert', path, '-', '--to', 'jsonl', '--plain']);
  return {
    types,
    rows: stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  };
}

async function toAvro(name: string, text: string | Uint8Array, ...flags: string[]) {
  const out = file('out.avro');
  const { code, stderr } = await tmc(['convert', name === '-' ? name : file(name, text), out, ...flags], {
    stdin: text,
  });
  expect(code, stderr).toBe(0);
  return { out, stderr, ...(await contents(out)) };
}

const toLines = (text: string, ...flags: string[]) =>
  tmc(
    ['convert', '-', '-', '--to', 'jsonl', '--plain', ...(flags.includes('--from') ? [] : ['--from', 'csv']), ...flags],
    { stdin: text },
  );

describe('--guess', () => {
  const table =
    'zip,2020,kg,day,at,ok\n01001,,1.0,25/12/2024,2024-03-01 10:00,true\n99501,NA,2.0,1/2/2024,,false\n10001,3,NA,,,\n';
  const types = ['zip string', '_2020 long', 'kg double', 'day date', 'at local-timestamp-millis', 'ok boolean'];

  test.each([['a.csv'], ['-', '--from', 'csv']])(
    'types the table %s, and says what it chose',
    async (name, ...flags) => {
      const result = await toAvro(name, table, '--guess', ...WAREHOUSE, ...flags);
      expect(result.types).toEqual(types);
      expect(result.rows.map((row) => [row.zip, row[2020], row.kg])).toEqual([
        ['01001', null, 1],
        ['99501', null, 2],
        ['10001', 3, null],
      ]);
      expect(result.stderr).toMatch(/whole numbers: 2020\n.*dates as DD\/MM\/YYYY: day\n.*missing values: "NA"\n/s);
    },
  );

  test('saves its choice, by which the next file gets the same columns', async () => {
    const shape = file('shape.json', (await tmc(['shape', file('a.csv', table), '--guess'])).stdout);
    const next = await toAvro(
      'b.csv',
      'zip,2020,kg,day,at,ok\n10001,,1,3/4/2025,NA,\n',
      '--shape',
      shape,
      ...WAREHOUSE,
    );
    expect([next.types, next.stderr]).toEqual([types, '']);
    expect(next.rows[0].day).toMatch(/^2025-04-03/);
  });

  test.each([
    ['a.jsonl', '{"n":1,"x":1.0,"day":"2024-03-01"}\n{"n":"NA","x":2.0,"day":""}\n'],
    ['a.json', '[{"n":1,"x":1.0,"day":"2024-03-01"},{"n":"NA","x":2.0,"day":""}]'],
    ['a.yaml', '{n: 1, x: 1.0, day: 2024-03-01}\n---\n{n: NA, x: 2.0, day: ""}\n'],
  ])('types %s', async (name, text) => {
    expect((await toAvro(name, text, '--guess', ...WAREHOUSE)).types).toEqual(['n long', 'x double', 'day date']);
  });

  test('names the flag that decides, and that flag does', async () => {
    const text = 'day,n,m\n01/12/1957,"1,234",1\n02/12/1957,5,--x\n';
    const { stderr, types } = await toAvro('a.csv', text, '--guess', ...WAREHOUSE);
    expect(types).toEqual(['day string', 'n string', 'm string']);
    expect(stderr).toMatch(
      /"day" stays text.*--date-format DD\/MM\/YYYY.*\n.*"n" .*--decimal '\.'.*\n.*"m" .*line 3.*--missing=--x/,
    );
    const flags = ['--date-format', 'DD/MM/YYYY', '--decimal', '.', '--missing=--x'];
    expect((await toAvro('a.csv', text, '--guess', ...WAREHOUSE, ...flags)).types).toEqual([
      'day date',
      'n long',
      'm long',
    ]);
  });

  test.each([
    ['2024-03-01 11:00', '--time-zone', 'Europe/Oslo'],
    ['2024-03-01 10:00', '--utc'],
    ['2024-03-01 11:00+01'],
  ])('makes an instant of %s %s', async (time, ...flags) => {
    const { types, rows } = await toAvro('a.csv', `at\n${time}\n`, '--guess', ...WAREHOUSE, ...flags);
    expect([types, rows]).toEqual([[expect.stringMatching(/^at timestamp/)], [{ at: '2024-03-01T10:00:00Z' }]]);
  });

  test('saves times with offsets so that they stay a timestamp', async () => {
    const text = 'at\n2024-03-01T11:00:00+01:00\n';
    const shape = file('shape.json', (await tmc(['shape', file('a.csv', text), '--guess'])).stdout);
    const { types, stderr } = await toAvro('a.csv', text, '--shape', shape, ...WAREHOUSE);
    expect([types, stderr]).toEqual([[expect.stringMatching(/^at timestamp/)], expect.stringContaining('in UTC')]);
    expect((await toLines(text, '--shape', shape)).stdout).toContain('11:00:00+01:00');
  });

  test('numbers a repeated name, and reads a code page', async () => {
    const bytes = Buffer.from('a,a,\n1,K\xf6ln,2\n', 'latin1');
    const { rows, stderr } = await toAvro('a.csv', bytes, '--guess', '--encoding', 'windows-1252', ...WAREHOUSE);
    expect([rows, stderr]).toEqual([[{ a: 1, a_2: 'Köln', column3: 2 }], expect.stringContaining('--unique-names')]);
  });

  test.each([
    ['Report,,\na,b,c\n1,2,3\n', /--skip-lines/],
    ['a\nK\xf6ln\n', /--encoding/],
  ])('refuses %j, and names the flag', async (text, flag) => {
    const result = await tmc(['convert', file('a.csv', Buffer.from(text, 'latin1')), '--guess']);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(flag) });
  });

  test('names a last column that has no name', async () => {
    const { types } = await toAvro('a.csv', 'a,b,c,\n1,2,3,4\n', '--guess', ...WAREHOUSE);
    expect(types.at(-1)).toBe('column4 long');
  });

  test('keeps the tags that a file has', async () => {
    const { stdout } = await tmc(['shape', file('a.csv', 'id|uint8,n\n1,2\n'), '--guess']);
    expect(JSON.parse(stdout)).toEqual({ '[*].id': 'uint8', '[*].n': 'int' });
  });
});

describe('a shape', () => {
  test.each(['at', '[*].at'])(
    'with the path %s applies under --split, to a list that is read whole or by item',
    async (path) => {
      const args = [
        'convert',
        file('a.json', JSON.stringify(Array(20).fill({ at: '2024-03-01' }))),
        '-',
        '--to',
        'jsonl',
      ];
      const shape = file('shape.json', JSON.stringify({ [path]: 'time.Time' }));
      // A list of more than `--max-bytes` is read by item, as one of more than 4 MiB is.
      for (const limit of ['9999', '99']) {
        const { stdout, stderr } = await tmc([...args, '--split', '--shape', shape, '--max-bytes', limit]);
        expect([stdout, stderr]).toEqual(['{"at|time.Time":"2024-03-01T00:00:00Z"}\n'.repeat(20), '']);
      }
    },
  );

  test.each([
    ['csv', 'ID,DATE,n\n1,2024-03-01,\n'],
    ['jsonl', '{"ID":1}\n{"DATE":"2024-03-01","n":null}\n'],
  ])('has each path named that matches nothing in %s', async (from, text) => {
    const shape = file('shape.json', '{"id": "int", "date": "time.Time", "n": "int", "other": "int"}');
    const { stderr } = await toLines(text, '--from', from, '--shape', shape);
    expect(stderr.match(/the path.*/g)).toEqual([
      'the path "id" matches nothing; did you mean "ID"?',
      'the path "date" matches nothing; did you mean "DATE"?',
      'the path "other" matches nothing',
    ]);
  });

  test('lets no number be rounded in silence', async () => {
    const flags = ['--to', 'msgpack', '--shape', file('shape.json', '{"n": "number"}')];
    const fromTable = await tmc(['convert', '--from', 'csv', ...flags], { stdin: 'n\n649686000000001631.44\n' });
    expect(fromTable.stderr).toMatch(/has no number for 649686000000001631\.44/);
    const { stdout } = await toLines('n\n649686000000001631.44\n', '--shape', flags[3] as string);
    expect(stdout).toContain('649686000000001631.44');
  });
});

test('a schema types the cells, in convert and in append', async () => {
  const fields = [
    { name: 'id', type: 'long' },
    { name: 'zip', type: 'string' },
    { name: 'kg', type: ['null', 'double'] },
  ];
  const schema = file('a.avsc', JSON.stringify({ type: 'record', name: 'Row', fields }));
  const { out } = await toAvro('a.csv', 'id,zip,kg\n1,007,\n', '--schema', schema);
  expect((await tmc(['append', file('b.csv', 'id,zip,kg\n2,100,NA\n3,200,1.5\n'), out, '--guess'])).code).toBe(0);
  expect((await contents(out)).rows.map(Object.values)).toEqual([
    [1, '007', null],
    [2, '100', null],
    [3, '200', 1.5],
  ]);
});

test.each([
  ['n|int\nNA\n', "--missing 'NA'", ['--missing', 'NA'], '{"n":null}'],
  ['a\n"x \\"y\\""\n', "--escape '\\'", ['--escape', '\\'], '{"a":"x \\"y\\""}'],
  ['a,a\n1,2\n', '--unique-names', ['--unique-names'], '{"a":"1","a_2":"2"}'],
  ['# a comment, v2\na,b\n1,2\n', "--comment '#'", ['--comment', '#'], '{"a":"1","b":"2"}'],
  ['id|name|number\n1|a|2\n', "--delimiter '|'", ['--delimiter', '|'], '{"id":"1","name":"a","number":"2"}'],
  ['a\tb\n1\t"Heroes\n2\t12"\n', '--no-quotes', ['--no-quotes'], '{"a":"1","b":"\\"Heroes"}\n{"a":"2","b":"12\\""}'],
])('for %j, the command names %s', async (text, advice, flags, lines) => {
  expect((await toLines(text)).stderr).toContain(`use ${advice}`);
  expect(await toLines(text, ...flags)).toMatchObject({ stdout: `${lines}\n`, stderr: '' });
});

test.each([
  ['a.jsonl', '{"a":"+47 22 33","b":null}\n', ['--no-escape-formulas', '--missing', 'NA'], 'a,b\n+47 22 33,NA\n'],
  ['a.tsv', 'a\tb\n+47 22 33\tx\n', ['--no-escape-formulas'], 'a,b\n+47 22 33,x\n'],
])('--plain takes the flags for writing, from %s', async (name, text, flags, expected) => {
  const out = file('out.csv');
  await tmc(['convert', file(name, text), out, '--plain', ...flags]);
  expect(readFileSync(out, 'utf8')).toBe(expected);
});

test.each([
  ['--comment', '#'],
  ['--missing', 'NA'],
  ['--guess', '--time-zone', 'Mars'],
  ['--map-style', 'odd'],
])('%s %s is refused for JSON', async (...flags) =>
  expect((await tmc(['convert', file('a.json', '{}'), ...flags])).code).toBe(2),
);

test('--map-style applies in a conversion to the same format', async () => {
  const { stdout } = await tmc([
    'convert',
    file('a.yaml', 'l|js.Map: [[env, prod]]\n'),
    '--to',
    'yaml',
    '--map-style',
    'keys',
  ]);
  expect(stdout).toBe('l|js.Map:\n  env: prod\n');
});
