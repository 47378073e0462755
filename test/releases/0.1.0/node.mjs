// `typed-map-codec/node`
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createCodec, typed } from 'typed-map-codec';
import { avro, readHeader } from 'typed-map-codec/avro';
import { loadFile, loadFileSync, saveFile, saveFileSync, updateFile } from 'typed-map-codec/node';
import {
  binaryFormat,
  checkCodecOptions,
  enterScratchFolder,
  exported,
  fails,
  Money,
  money,
  record,
  same,
  textFormat,
  withId,
  withIdLater,
} from './support.mjs';

enterScratchFolder();
const text = (name) => readFileSync(name, 'utf8');
const raise = (value) => ({ ...value, id: value.id + 1n });
function put(name, contents) {
  writeFileSync(name, contents);
  return name;
}

test('require', async () => {
  const cjs = await exported('typed-map-codec/node', 'loadFile loadFileSync saveFile saveFileSync updateFile');
  same(await cjs.loadFile(put('a.yaml', 'id|int: 1')), { id: 1n });
});

for (const [save, load] of [
  [saveFile, loadFile],
  [saveFileSync, loadFileSync],
]) {
  test(`${save.name}, ${load.name}: the codec's options`, () =>
    checkCodecOptions(
      async (value, options) => {
        await save('a.json', value, options);
        return text('a.json');
      },
      (json, options) => load(put('a.json', json), options),
    ));

  test(`${save.name}, ${load.name}, updateFile: formats`, async () => {
    const extensions = {
      json: 'json jsonc avsc',
      yaml: 'yaml yml YML',
      msgpack: 'msgpack mpk',
      cbor: 'cbor',
      avro: 'avro',
    };
    for (const [name, format, options] of [
      ...Object.entries(extensions).flatMap(([format, list]) => list.split(' ').map((end) => [`a.${end}`, format])),
      ...[...Object.keys(extensions), textFormat, binaryFormat].map((format) => ['named', format, { format }]),
      ['own.avro', 'avro', { format: avro({ schema: record('Order', { id: 'long' }) }) }],
    ]) {
      await save(name, { id: 1n }, options);
      same(await updateFile(name, raise, options), { id: 2n });
      same(createCodec({ format }).decode(readFileSync(name)), { id: 2n });
      same(await load(name, options), { id: 2n });
    }
  });

  test(`${save.name}, ${load.name}: paths, schemas, encodings and errors`, async () => {
    await save(pathToFileURL('a.json'), { id: 1n });
    same(text('a.json'), '{\n  "id|int": "1"\n}\n');
    for (const options of [withId, { schema: withId }]) {
      await fails(() => save('a.json', {}, options), 'validation', { file: 'a.json' });
      same(await load(pathToFileURL('a.json'), options), { id: 1n, tries: 3 });
    }
    await save('a.yaml', { a: 'é' }, { encoding: 'windows-1252' });
    same(readFileSync('a.yaml', 'latin1'), 'a: é\n');
    same(await load('a.yaml', { encoding: 'windows-1252' }), { a: 'é' });
    await fails(() => load('a.yaml'), 'encoding');
    same(await load(put('a.json', '// Note\n[1,]')), [1]);

    const place = { file: 'a.yaml', line: 2, column: 8, path: ['b'] };
    await fails(() => load(put('a.yaml', 'a: 1\nb|int: x\n')), 'invalid-payload', place);
    await fails(() => load('none.json'), 'not-found', { file: 'none.json' });
    same((await fails(() => save('a.yaml/b.json', 1), 'io')).cause.code, 'ENOTDIR');
  });
}

test('only the functions with Sync in their names work at once', async () => {
  saveFileSync('a.json', { id: 1n });
  same(loadFileSync('a.json'), { id: 1n });
  same(await loadFile('a.json', withIdLater).then((value) => value.tries), 3);
});

test('updateFile', async () => {
  async function edit(before, change, options) {
    await updateFile(pathToFileURL(put('a.yaml', Buffer.from(before, 'latin1'))), change, options);
    return readFileSync('a.yaml', 'latin1');
  }
  const assign = (more) => async (value) => void Object.assign(value, more);
  same(
    await edit('# Top\na|uint16: 80  # public\nb: 4.50\n', assign({ a: 90 })),
    '# Top\na|uint16: 90  # public\nb: 4.50\n',
  );
  for (const options of [withId, { schema: withIdLater }]) {
    same(await edit('id|int: 1\n', (value) => ({ ...value, id: BigInt(value.tries) }), options), 'id|int: 3\n');
    await fails(() => edit('id|int: 1\n', assign({ id: 'x' }), options), 'validation');
  }
  same(await edit('a: é\n', ({ a }) => ({ a: a + a }), { encoding: 'windows-1252' }), 'a: éé\n');
  same(await edit('id::int: 1\n', raise, { separator: '::' }), 'id::int: 2\n');
  same(await edit('a|shop.Money: 1c\n', assign({ a: new Money(2n) }), { adapters: [money] }), 'a|shop.Money: 2c\n');
  same(await updateFile(put('a.yaml', 'a|uint8: 1\n'), () => {}, { exact: true }), { a: typed('uint8', 1) });

  const mine = new Error('Mine');
  await assert.rejects(
    updateFile('a.yaml', () => Promise.reject(mine)),
    (error) => error === mine,
  );
  await fails(() => updateFile('none.yaml', raise), 'not-found');

  await saveFile('a.avro', { id: 1n }, { format: avro({ codec: 'deflate', metadata: { by: 'me' } }) });
  await Promise.all([updateFile('a.avro', raise), updateFile('a.avro', raise)]);
  const { codec, metadata } = await readHeader(readFileSync('a.avro'));
  same([codec, metadata.by, await loadFile('a.avro')], ['deflate', 'me', { id: 3n }]);
});
