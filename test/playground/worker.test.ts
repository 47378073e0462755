import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FORMAT_LABELS, type Input } from '../../examples/playground/messages.ts';
import { EXAMPLES } from '../../examples/playground/page/examples.ts';
import { openFile } from '../../examples/playground/worker/open-file.ts';
import { guessTypes, report, takeShape } from '../../examples/playground/worker/report.ts';

const run = (text: string, more: Partial<Input> = {}) => report({ text, shape: '', ...more });
const rowsOf = async (text: string, more?: Partial<Input>) =>
  (await run(text, more)).result?.rows.map(({ key, text, type }) => [key, text, type].filter(Boolean).join(' '));
const textOf = async (file: File) => ((await openFile(file)) as { text: string }).text;

describe.each(EXAMPLES.filter(({ name }) => name !== 'A mistake'))('the example $name', ({ text, shape = '' }) => {
  test('is recognised again by its content in each format, with the same types', async () => {
    const { result } = await run(text, { shape });
    // TOML writes tables last, which moves keys, and with them the first mention of a shared object.
    const unordered = (rows?: string[]) => rows!.map((row) => row.replace(/ .* Object$/, ' Object')).sort();
    const expected = unordered(await rowsOf(text, { shape }));
    const written = result!.outputs.filter(({ format, tagged }) => format && 'file' in tagged);
    expect(written.length).toBeGreaterThanOrEqual(10);
    for (const { label, tagged } of written) {
      const again = await textOf(new File([(tagged as { file: File }).file], 'nameless'));
      expect((await run(again)).reading).toMatch(`Recognised as ${label}`);
      expect(unordered(await rowsOf(again)), label).toEqual(expected);
    }
  });

  test('loses its tags under its own shape', async () => {
    const taken = (await takeShape({ text, shape })) as { text: string };
    const { result } = await run(text, { shape: taken.text });
    expect((result!.outputs[0]!.shaped as { text: string }).text).not.toMatch(/\|(?!js\.Ref)/);
  });
});

test.each([
  ['[1]', 'json'],
  ['["a"]', 'json'],
  ['"a, b"', 'json'],
  ['8080', 'json'],
  ['{"a": 1,}', 'json'],
  ['# note\n[db]\nport = 1', 'toml'],
  ['"a b".c = "x: y"', 'toml'],
  ['url: a=b', 'yaml'],
  ['- a, b', 'yaml'],
  ['face', 'yaml'],
  ['hello world', 'yaml'],
  ['sep=;\na;b\n1;2', 'csv'],
  ['a;b\n1;2', 'csv'],
  ['10,20,30\n40,50,60', 'csv'],
  ['id|int\n1', 'csv'],
  ['a\tb\n1\t2', 'tsv'],
  ['<object/>', 'xml'],
  ['81a16101', 'msgpack'],
  ['0x81, 0xa1, 0x61, 0x01', 'msgpack'],
  ['\\x81\\xa1\\x61\\x01', 'msgpack'],
  ['gaFhAQ==', 'msgpack'],
  ['A1 61 61 01', 'cbor'],
] as const)('%j is recognised as %s', async (text, format) => {
  expect((await run(text)).reading).toMatch(`Recognised as ${FORMAT_LABELS[format]}`);
});

test('bytes that two formats read are said to be either', async () => {
  expect((await run('82 01 02')).reading).toBe('Recognised as CBOR in hex, 3 bytes.');
  expect((await run('81 61 61')).reading).toBe('Recognised as MessagePack in hex, 3 bytes. It could also be CBOR.');
});

test.each([
  ['{\n"a": 1,\n}', undefined, 3, /Expected a quoted key/],
  ['{"a":1}\n{"a":2}\n{"a|int":"x"}', undefined, 3, /record 3/],
  ['a: 1\n---\nb|int: x', undefined, 3, /whole number/],
  ['a = 1\nb = = 2', undefined, 2, /TOML|value/],
  ['a,b|int\nx,1\ny,z', undefined, 3, /whole number/],
  ['<object>\n<a></b>\n</object>', undefined, 2, /tag/],
  ['82 a1 61 01\na1 62\nc1', 'msgpack', 3, /offset 6/],
  ['81 a1 61\n0', undefined, 2, /odd number/],
  ['81 a1 61\n0g', undefined, 2, /"g"/],
  ['gaFh\nA!==', 'cbor', 2, /"!"/],
] as const)('the error in %j has its line', async (text, format, line, message) => {
  const { documentProblem, result } = await run(text, { format });
  expect(documentProblem).toMatchObject({ message: expect.stringMatching(message), spot: { line } });
  expect(result).toBeUndefined();
});

test.each([
  ['{\n"a": int\n}', 2, /JSON/],
  ['\n[]', 2, /map from paths to types/],
  ['{\n"a": "int",\n"b|int": "int",\n"c": "Duration",\n"d": "int"\n}', 4, /did you mean time\.Duration/],
  ['{\n"a": "int",\n"b[": "int"\n}', 3, /Cannot read the path/],
  ['{\n"a": 5\n}', 2, /must be a tag/],
])('the error in the shape %j has its line, and the value stays', async (shape, line, message) => {
  const { shapeProblem, reading } = await run('a: 1', { shape });
  expect(shapeProblem).toMatchObject({ message: expect.stringMatching(message), spot: { line } });
  expect(reading).toContain('shown without the shape');
  expect(await rowsOf('a: 1', { shape })).toEqual(['value 1 key Object', 'a 1 number']);
});

test('a stream is a list, and takes the shape of that list', async () => {
  const text = '{"n":1}\n{"n":2}\n';
  expect((await run(text)).reading).toContain('a stream of 2 records');
  expect(await takeShape({ text, shape: '' })).toEqual({ text: '{\n  "[*].n": "number"\n}\n' });
  expect(await rowsOf(text, { shape: '{"[*].n":"int"}' })).toContain('n 2n bigint');
  expect((await run('1\n'.repeat(100_001), { format: 'json' })).documentProblem?.message).toContain('more records');
});

test.each([
  ['avro/v1-deflate.avro', 'Avro'],
  ['bson/v1-from-pymongo.bson', 'BSON'],
  ['cbor/v1-from-go.cbor', 'CBOR'],
])('the stored %s is read with no name to go by', async (path, label) => {
  const { reading, documentProblem } = await run(await textOf(new File([readFileSync(`test/golden/${path}`)], 'x')));
  expect([reading, documentProblem]).toEqual([expect.stringMatching(`as ${label} in hex`), undefined]);
});

test('a text file may be UTF-16, and one in a code page is refused with advice', async () => {
  expect(await textOf(new File([Buffer.from('\ufeffa: Köln', 'utf16le')], 'a.yaml'))).toBe('a: Köln');
  for (const name of ['a.yaml', 'a.txt']) {
    expect(await openFile(new File([Buffer.from('a: Köln', 'latin1')], name))).toEqual({
      problem: { message: expect.stringContaining('Save the file as UTF-8') },
    });
  }
});

test('the tree names each kind of value', async () => {
  const text = `a|uint16: 80
b|js.Map: [[1, x]]
c|js.Error: { name: TypeError, message: bad, cause: 1 }
d|js.RegExp: /a/g
e|js.Undefined: ""
f|shop.Money: 4.50
g|bson.ObjectId: 507f1f77bcf86cd799439011
h: 12345678901234567891
i|js.Float32Array: AAAAPw==
j: { text: a, _bsontype: b }`;
  expect((await rowsOf(text))!.slice(1)).toEqual([
    'a 80 uint16',
    'b 1 entry Map',
    '0 2 keys Object',
    'key 1 number',
    'value "x" string',
    'c TypeError: bad TypeError',
    'cause 1 number',
    'd /a/g RegExp',
    'e undefined undefined',
    'f 4.50 shop.Money',
    'g "507f1f77bcf86cd799439011" ObjectId',
    'h 12345678901234567891n bigint',
    'i 0.5 Float32Array',
    'j 2 keys Object',
    'text "a" string',
    '_bsontype "b" string',
  ]);
});

test('the tree is cut in depth, in width and in all, and says by how much', async () => {
  expect((await rowsOf(`${'['.repeat(200)}${']'.repeat(200)}`))!.slice(25)).toEqual(['1 more not shown']);
  const rows = (await rowsOf(JSON.stringify(Array(150).fill(Array(150).fill(0)))))!;
  expect(rows.length).toBeLessThan(1010);
  expect([rows[102], rows.at(-1)]).toEqual(['50 more not shown', '140 more not shown']);
});

test.each(['n,zip\n1,007\n2,100\n', '{"n":1,"zip":"007"}\n{"n":2,"zip":"100"}'])(
  'guesses the types of %j',
  async (text) => {
    const { text: shape } = (await guessTypes({ text, shape: '' })) as { text: string };
    expect(JSON.parse(shape)).toEqual({ '[*].n': 'int', '[*].zip': 'string' });
    expect(await rowsOf(text, { shape })).toEqual(expect.arrayContaining(['n 1n bigint', 'zip "007" string']));
    expect((await run(text, { shape })).shapeNotices).toEqual([]);
  },
);

test('takes JSON with comments, in the document and in the shape', async () => {
  const rows = await rowsOf('// note\n{"a": 1, /* b */ "u": "//x",}', { shape: '{"a": "int" // whole\n}' });
  expect(rows?.slice(-2)).toEqual(['a 1n bigint', 'u "//x" string']);
});

test.each([
  ['ID,n\n1,\n', '{"id": "int", "n": "int"}'],
  ['{"ID": 1, "a": {"b": []}}', '{"id": "int", "a": "js.Map", "**.b[*]": "int"}'],
])('says which path matches nothing in %j', async (text, shape) => {
  expect((await run(text, { shape })).shapeNotices).toEqual(['The path "id" matches nothing. Did you mean "ID"?']);
});
