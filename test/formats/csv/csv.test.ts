import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type CsvOptions, csv, tsv } from '../../../src/entries/csv.ts';
import { readStream, respond } from '../../../src/entries/http.ts';
import { createCodec, Decimal, Duration } from '../../../src/entries/index.ts';
import * as any from '../../support/arbitraries.ts';
import { assertSame, collect, errorOf, rejectionOf } from '../../support/assert.ts';
import { dialects, table } from './arbitraries.ts';

const codecOf = (options?: CsvOptions) => createCodec({ format: csv(options) });
const codec = codecOf();
const bytewise = (data: string | Uint8Array) => [...Buffer.from(data as string)].map((byte) => Uint8Array.of(byte));

// biome-ignore format: one case to a line
test.each<[unknown[], string]>([
  [[{ id: 1n, at: new Date(0), name: 'a, "b"', price: 4.5, ok: true }], 'id|int,at|time.Time,name,price|number,ok|boolean\n1,1970-01-01T00:00:00Z,"a, ""b""",4.5,true\n'],
  [[{ tags: ['a'], waits: [Duration.seconds(1)], seen: new Set([1]) }], 'tags|json,waits|time.Duration|json,seen|js.Set|json\n"[""a""]","[""1s""]",[1]\n'],
  [[{ n: 1, a: '' }, { n: 2, a: null }, { n: 3 }, { n: 4, a: 'null' }], "n|number,a|string\n1,'\n2,null\n3,\n4,'null\n"],
  [[{ a: 1n }, { a: null }, { a: 2n }, { a: 0.5 }, { a: new Date(0) }], 'a|int\n1\nnull\n2\n|=0.5\n"|time.Time=""1970-01-01T00:00:00Z"""\n'],
  [[{ '=a': '=1+1', b: "'@x", c: '-5', d: ' +x', e: "'tis", f: '-' }], "'=a,b,c,d,e,f\n'=1+1,''@x,-5,' +x,'tis,-\n"],
  [[{ 'a|number': '007', b: '|=1', c: '\ud800' }], 'a|number|string,b,c\n007,"|=""|=1""","|=""\\ud800"""\n'],
  [[{ 'sep=;': 'x' }], '"|=""sep=;"""\nx\n'],
  [[{ a: '' }], 'a\n""\n'],
  [[{}], '|string\n""\n'],
  [[], '\n'],
])('%o has its exact text', (rows, text) => {
  expect(codec.encode(rows)).toBe(text);
  assertSame(codec.decode(text), rows);
});

test('the options of writing', () => {
  const rows = [{ a: 1.5, b: '=x' }];
  expect(codecOf({ delimiter: ';', decimal: ',', bom: true }).encode(rows)).toBe("\ufeffa|number;b\n1,5;'=x\n");
  expect(codecOf({ columns: ['b', 'c|int'], escapeFormulas: false }).encode(rows)).toBe('b,c|int,a|number\n=x,,1.5\n');
  expect(createCodec({ format: tsv() }).encode([{ a: 'x, y', b: 'x\ty' }])).toBe('a\tb\nx, y\t"x\ty"\n');
  for (const bad of [{ delimiter: '"' }, { delimiter: ';;' }, { columns: ['a', 'a'] }, { skip: 1 }])
    expect(errorOf(() => csv(bad)).code).toBe('invalid-option');
});

test('what is no list of maps is refused with its path', () => {
  expect(errorOf(() => codec.encode({ a: 1 })).message).toMatch(/list of maps, but the root is a map/);
  expect(errorOf(() => codec.encode([{}, new Set()]))).toMatchObject({ code: 'unsupported-value', path: [1] });
  const sparse = Array.from({ length: 2000 }, (_, index) => ({ [`k${index}`]: 1 }));
  expect(errorOf(() => createCodec({ format: csv(), limits: { maxBytes: 2 ** 20 } }).encode(sparse)).code).toBe(
    'limit',
  );
});

test('a cell that only looks like a box is text, and leaves the codec unharmed', () => {
  const own = codecOf();
  expect(own.decode('a\n|x|int=1\n')).toEqual([{ a: '|x|int=1' }]);
  expect(own.encode([{ '': 1n }])).toBe('|int\n1\n');
});

const ROWS = [
  { id: '007', name: 'Zoë' },
  { id: '', name: 'null' },
];
const PRICES = [{ a: 1.5, b: new Decimal('1234.5') }];

// biome-ignore format: one case to a line
test.each<[string, string | Uint8Array, unknown[], CsvOptions?]>([
  ['nothing special', 'id,name\n007,Zoë\n,null', ROWS],
  ['a byte-order mark and CRLF', '\ufeff"id","name"\r\n"007","Zoë"\r\n"",null\r\n', ROWS],
  ['UTF-16 and tabs', Buffer.from('\ufeffid\tname\r\n007\tZoë\r\n\tnull\r\n', 'utf16le'), ROWS],
  ['CR alone', 'id,name\r007,Zoë\r,null\r', ROWS],
  ['semicolons', 'id;name\n007;Zoë\n;null\n', ROWS],
  ['bars', 'id|name\n007|Zoë\n|null\n', ROWS],
  ['sep=', 'sep=:\nid:name\n007:Zoë\n:null\n', ROWS],
  ['blank rows', '\n,\nid,name\n\n007,Zoë\n,\n  \n,null\n,,,\n', ROWS],
  ['empty columns', 'id,name,,\n007,Zoë,,\n,null,,\n', ROWS],
  ['spaces after commas', 'id, name \n007, "Zoë"\n, null\n', ROWS],
  ['a title', '"Staff, 2020\n\nid,name\n007,Zoë\n,null', ROWS, { skipLines: 1 }],
  ['ragged rows', 'a,b\n1\n1,2,,\n', [{ a: '1' }, { a: '1', b: '2' }], { ragged: true }],
  ['an index with no name', ',a\n0,x\n', [{ '': '0', a: 'x' }]],
  ['a comma in a name', 'a;b, net\n5" x;1,5\n', [{ a: '5" x', 'b, net': '1,5' }]],
  ['line breaks in cells', '"a\nb",c\n"1\r\n2",""""\n', [{ 'a\nb': '1\r\n2', c: '"' }]],
  ['decimal commas', 'a|number;b|decimal.Decimal\n1,5;1.234,50\n', PRICES],
  ['decimal commas in quotes', 'a|number,b|decimal.Decimal\n"1,5","1 234,5"\n', PRICES, { decimal: ',' }],
  ['capitals', 'a|boolean,b|boolean\nTRUE,False\n', [{ a: true, b: false }]],
  ['NaN and infinity', 'a|number\nnan\n-inf\nInfinity\n', [{ a: NaN }, { a: -Infinity }, { a: Infinity }]],
  ['a name like a box', '"|=int"\n1\n', [{ '|=int': '1' }]],
  ['only a header', 'a,b\n', []],
])('a file with %s reads rightly, whole and as a stream', async (_, data, rows, options) => {
  assertSame(codecOf(options).decode(data), rows);
  assertSame(await collect(codecOf(options).decodeStream(bytewise(data))), rows);
});

// biome-ignore format: one case to a line
test.each<[string | Uint8Array, string, number, RegExp]>([
  ['Staff\n\nid,name\n', 'syntax', 3, /title.*skipLines/],
  ['Staff\nid;name\n1;2\n', 'syntax', 2, /title.*skipLines/],
  ['Staff,,\n,,\na,b,c\n', 'syntax', 3, /title.*skipLines/],
  [',Staff,,x\n', 'duplicate-key', 1, /no name.*title/],
  ['a,b\r1,2\r3\r', 'syntax', 3, /1 cell, but the header has 2.*ragged/],
  ['a,b\nSmith, J,\n', 'syntax', 2, /3 cells/],
  ['a,b,a|int\n', 'duplicate-key', 1, /Two columns have the name "a"/],
  ['a,b;c\n', 'syntax', 1, /option delimiter/],
  ['a\n"x\ny', 'truncated', 2, /never closed/],
  ['a\n"x"y\n', 'syntax', 2, /closing quote/],
  ['a,b|number\nx,"1,234"\n', 'invalid-payload', 2, /option decimal/],
  ['a;b|number\nx;1.234\n', 'invalid-payload', 2, /fraction or thousands/],
  ['a,b|int\n"x\ny",1\nx,one\n', 'invalid-payload', 4, /"one" as int.*b, /],
  ['a|json\n{1}\n', 'syntax', 2, /JSON/],
  [Buffer.from('a\nZo\xeb,\n', 'latin1'), 'encoding', 2, /code page/],
])('bad input %# names its cause, whole and as a stream', async (data, code, line, message) => {
  const wanted = { code, line, message: expect.stringMatching(message) };
  expect(errorOf(() => codec.decode(data))).toMatchObject(wanted);
  expect(await rejectionOf(collect(codec.decodeStream(bytewise(data))))).toMatchObject(wanted);
});

test('any table comes back, and a stream and a document read each other', async () => {
  await fc.assert(
    fc.asyncProperty(table, dialects, any.options, fc.nat(), async (rows, dialect, options, cut) => {
      const own = createCodec({ ...options, references: false, format: csv(dialect) });
      const bytes = Buffer.from(own.encode(rows));
      assertSame(own.decode(bytes), rows);
      const at = cut % bytes.length;
      assertSame(await collect(own.decodeStream([bytes.subarray(0, at), bytes.subarray(at)])), rows);
      const first = Object.fromEntries(rows.flatMap(Object.entries));
      assertSame(own.decode((await collect(own.encodeStream([first, ...rows]))).join('')), [first, ...rows]);
    }),
    any.seeded(400),
  );
});

describe('a stream', () => {
  test('holds values that its first row did not foresee', async () => {
    const lines = await collect(codec.encodeStream([{ a: 'x', b: 1 }, { a: null, b: 'y' }, { b: null }]));
    expect(lines).toEqual(['a,b|number\nx,1\n', '|=null,"|=""y"""\n', '|=,null\n']);
  });

  test('refuses a key that the header lacks, unless the options name it', async () => {
    const rows = [{ a: 'x' }, { b: 1 }];
    expect(await rejectionOf(collect(codec.encodeStream(rows)))).toMatchObject({ record: 2, path: ['b'] });
    const lines = await collect(codecOf({ columns: ['a|string', 'b|number'] }).encodeStream(rows));
    expect(lines.join('')).toBe('a|string,b|number\nx,\n,1\n');
  });

  test('refuses references, which would lead elsewhere in the whole file', async () => {
    const a = {};
    const { encodeStream } = createCodec({ format: csv(), references: true });
    expect((await rejectionOf(collect(encodeStream([{ a, b: [a] }])))).code).toBe('invalid-reference');
  });

  test('has a header of its own, beside another of the same codec', async () => {
    const [one, two] = ['a\n1\n2\n', 'b;c\n3;4\n5;6\n'].map((text) => codec.decodeStream(text));
    const rows = [await one!.next(), await two!.next(), await one!.next(), await two!.next()];
    expect(rows.map(({ value }) => value)).toEqual([{ a: '1' }, { b: '3', c: '4' }, { a: '2' }, { b: '5', c: '6' }]);
  });

  test('goes over HTTP', async () => {
    async function* rows() {
      yield* [{ id: 1n }, { id: 2n }];
    }
    const formats = ['json', csv()] as const;
    const response = respond(new Request('http://127.0.0.1/', { headers: { accept: 'text/csv' } }), rows(), {
      formats,
    });
    expect(await response.clone().text()).toBe('id|int\n1\n2\n');
    expect(await collect(readStream(response, { formats }))).toEqual([{ id: 1n }, { id: 2n }]);
  });
});
