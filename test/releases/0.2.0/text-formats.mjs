// `typed-map-codec/json`, `/yaml`, `/toml`, `/csv` and `/xml`
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCodec, Duration, shapeOf, typed } from 'typed-map-codec/core';
import { csv, tsv } from 'typed-map-codec/csv';
import { json } from 'typed-map-codec/json';
import { toml } from 'typed-map-codec/toml';
import { xml } from 'typed-map-codec/xml';
import { yaml } from 'typed-map-codec/yaml';
import { collect, fails, same } from './support.mjs';

const using = (format, options) => createCodec({ format, ...options });
const values = [{ id: 1n }, { id: 2n }];
const streamOf = async (format) => (await collect(using(format).encodeStream(values))).join('');
function both(codec, value, text) {
  same(codec.encode(value), text);
  same(codec.decode(text), value);
}

test('each format has its names', () => {
  for (const [format, name, mediaType] of [
    [json(), 'json', 'application/json'],
    [yaml(), 'yaml', 'application/yaml'],
    [toml(), 'toml', 'application/toml'],
    [csv(), 'csv', 'text/csv'],
    [tsv(), 'tsv', 'text/tab-separated-values'],
    [xml(), 'xml', 'application/xml'],
  ]) {
    same([format.name, format.mediaTypes[0], format.extensions[0]], [name, mediaType, `.${name}`]);
  }
});

test('json', async () => {
  same(await streamOf(json({ split: false })), '{"id|int":"1"}\n{"id|int":"2"}\n');
  const list = await streamOf(json({ split: true }));
  same(JSON.parse(list), [{ 'id|int': '1' }, { 'id|int': '2' }]);
  same(await collect(using(json({ split: true })).decodeStream([...list])), values);
});

test('yaml', () => {
  both(using(yaml()), { id: 1n }, 'id|int: "1"\n');
  same(using(yaml({ version: '1.1' })).decode('[yes, 0644]'), [true, 420]);
  same(using(yaml({ version: '1.2' })).decode('[yes, 0644]'), ['yes', 644]);
});

test('toml', () => {
  const codec = using(toml({}));
  const text = 'at = 1970-01-01T00:00:00Z\nproxy = { "|=toml.Null" = true }\n\n[db]\n"wait|time.Duration" = "30s"\n';
  both(codec, { at: new Date(0), proxy: null, db: { wait: Duration.seconds(30) } }, text);
  both(codec, { day: typed('temporal.PlainDate', '2024-02-29') }, 'day = 2024-02-29\n');
  both(codec, 1, '"|=toml.Root" = 1\n');
});

for (const [table, mark] of [
  [csv, ','],
  [tsv, '\t'],
]) {
  const cells = (text) => text.replaceAll(',', mark);

  test(`${table.name}: types, streams and shapes`, async () => {
    const rows = [
      { id: 1n, name: 'Ada', price: 4.5, tags: [1] },
      { id: null, name: '007', tags: [] },
    ];
    both(using(table()), rows, cells('id|int,name,price|number,tags|json\n1,Ada,4.5,[1]\nnull,007,,[]\n'));
    same(await streamOf(table()), 'id|int\n1\n2\n');
    same(await collect(using(table()).decodeStream(['id|int\n1', '\n2\n'])), values);
    const shape = shapeOf({ id: 0n, paid: false });
    both(using(table(), { shape }), [{ id: 7n, paid: true }], cells('id,paid\n7,true\n'));
  });

  test(`${table.name}: options`, async () => {
    const row = { a: 'x', b: 'y' };
    both(using(table({ delimiter: ':' })), [row], 'a:b\nx:y\n');
    both(using(table({ delimiter: ':', decimal: ',' })), [{ a: 'x', n: 1.5 }], 'a:n|number\nx:1,5\n');
    both(using(table({ delimiter: ';', decimal: '.' })), [{ a: 'x', n: 1.234 }], 'a;n|number\nx;1.234\n');
    same(using(table({ skipLines: 1 })).decode(cells('A title\na,b\nx,y\n')), [row]);
    same(using(table({ ragged: true })).decode(cells('a,b\nx,y,\n')), [row]);
    await fails(() => using(table({ ragged: false })).decode(cells('a,b\nx\n')), 'syntax', { line: 2 });
    same(using(table({ columns: ['b', 'n|number'] })).encode([row]), cells('b,n|number,a\ny,,x\n'));
    both(using(table({ escapeFormulas: true })), [{ a: '=1+1' }], "a\n'=1+1\n");
    both(using(table({ escapeFormulas: false })), [{ a: '=1+1' }], 'a\n=1+1\n');
    both(using(table({ bom: true })), [row], cells('\ufeffa,b\nx,y\n'));
  });
}

test('xml', () => {
  const inside = (text) => /<object>(.*)<\/object>/s.exec(text)[1];
  const value = { name: 'Ada', id: 1n, port: 80 };
  for (const [codec, elements] of [
    [using(xml()), '<name type="string">Ada</name><id tag="int" type="string">1</id><port type="int">80</port>'],
    [using(xml({ types: false }), { shape: shapeOf(value) }), '<name>Ada</name><id>1</id><port>80</port>'],
  ]) {
    same(inside(codec.encode(value)), elements);
    same(codec.decode(`<object>${elements}</object>`), value);
  }
  assert.match(using(xml({ types: true }), { indent: 3 }).encode(value), /\n {3}<name type="string">/);
});
