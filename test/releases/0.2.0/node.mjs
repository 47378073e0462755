// `typed-map-codec/node`
import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createCodec, Duration, defineShape, typed } from 'typed-map-codec';
import { avro, schemaName } from 'typed-map-codec/avro';
import {
  appendRecords,
  loadFile,
  loadFileSync,
  loadSchemas,
  loadSchemasSync,
  openConfig,
  saveFile,
  saveFileSync,
  updateFile,
} from 'typed-map-codec/node';
import { yaml } from 'typed-map-codec/yaml';
import { z } from 'zod';
import {
  blocksOf,
  checkAvroValueOptions,
  checkCodecOptions,
  compressedOrders,
  container,
  deferred,
  enterScratchFolder,
  fails,
  flip,
  has,
  holdLock,
  illegal,
  linked,
  Money,
  money,
  order,
  put,
  same,
  textOf,
} from './support.mjs';

enterScratchFolder();
const values = [{ id: 1n }, { id: 2n }];
const assign = (more) => (value) => void Object.assign(value, more);
const withTries = z.object({ id: z.bigint(), tries: z.number().default(3) });

for (const [kind, save, load] of [
  ['async', saveFile, loadFile],
  ['sync', saveFileSync, loadFileSync],
]) {
  test(`${kind}: the codec's options`, () =>
    checkCodecOptions(
      async (value, options) => {
        await save('a.json', value, options);
        return textOf('a.json');
      },
      (text, options) => load(put('a.json', text), options),
    ));

  test(`${kind}: formats by extension and by name`, async () => {
    for (const [format, extensions] of Object.entries({
      json: 'json',
      json5: 'json5',
      yaml: 'yaml',
      markdown: 'md markdown mdx',
      toml: 'toml',
      xml: 'xml',
      csv: 'csv',
      tsv: 'tsv',
      msgpack: 'msgpack',
      cbor: 'cbor',
      avro: 'avro',
      bson: 'bson',
      protobuf: 'binpb pb',
      binc: 'binc',
    })) {
      const value = format.endsWith('sv') ? values : { values };
      for (const extension of extensions.split(' ')) {
        await save(`${kind}.${extension}`, value);
        same(await load(put('unnamed', readFileSync(`${kind}.${extension}`)), { format }), value);
      }
    }
    same(await load(put('a.json5', "{ id: 0x10, name: 'a', }")), { id: 16, name: 'a' });
    same(await load(put('a.yaml', 'a: yes'), { format: yaml({ version: '1.1' }) }), { a: true });
    same(await load(put('unnamed', 'id|int: 1\n')), { id: 1n });
  });

  test(`${kind}: the options of files`, async () => {
    const codec = createCodec({ adapters: [money] });
    await save(pathToFileURL('a.yaml'), { a: new Money(5n) }, codec);
    same(await load('a.yaml', codec), { a: new Money(5n) });
    same(await load(put('a.yaml', 'a::shop.Money: 5c'), { codec, separator: '::' }), { a: new Money(5n) });

    for (const options of [withTries, { schema: withTries }]) {
      same(await load(put('a.yaml', 'id|int: 1'), options), { id: 1n, tries: 3 });
      await fails(() => save('a.yaml', {}, options), 'validation', { file: 'a.yaml' });
    }
    await save('a.yaml', { a: 'é' }, { encoding: 'windows-1252' });
    same(
      [readFileSync('a.yaml', 'latin1'), await load('a.yaml', { encoding: 'windows-1252' })],
      ['a: é\n', { a: 'é' }],
    );

    for (const file of ['a.yaml', 'a.jsonl', 'a.bson']) {
      await save(file, values, { documents: true });
      same(await load(file, { documents: true }), values);
    }
    same(textOf('a.jsonl'), '{"id|int":"1"}\n{"id|int":"2"}\n');

    const link = linked(`${kind}-mounted.yaml`, 'a: 1\n');
    await save(`${kind}-mounted.yaml`, { a: 2 }, { inPlace: true });
    await save(`${kind}-mounted.yaml`, { a: 3 }, { inPlace: false });
    same(textOf(link), 'a: 2\n');
  });
}

test('the documents of an Avro container', async () => {
  await saveFile('a.avro', values, { documents: true });
  same(await loadFile('a.avro', { documents: true }), values);
  for (const name of ['bzip2', 'xz'])
    same(await loadFile(put('a.avro', await compressedOrders(name)), { documents: true }), values);
});

test('updateFile keeps the text around a change', async () => {
  for (const [file, before] of Object.entries({
    'b.toml': '# Top\nport = 80 # public\nprice = 4.50\n',
    'b.xml': '<object>\n  <!-- Top -->\n  <port type="int">80</port>\n</object>\n',
    'b.md': '---\nport: 80 # public\n---\n# Body\n',
  })) {
    has(await updateFile(put(file, before), assign({ port: 90 })), { port: 90 });
    same(textOf(file), before.replace('80', '90'));
  }
  await updateFile(put('b.csv', 'port|number;price|number\r\n80;4,50\r\n'), ([row]) => assign({ port: 90 })(row));
  same(textOf('b.csv'), 'port|number;price|number\r\n90;4,50\r\n');
});

test("updateFile's options", async () => {
  async function edit(before, change, options) {
    await updateFile(put('b.yaml', before), change, options);
    return textOf('b.yaml');
  }
  const shape = defineShape({ wait: 'time.Duration' });
  same(await edit('wait: 1s # short\n', ({ wait }) => ({ wait: wait.add(wait) }), { shape }), 'wait: 2s # short\n');
  const doubled = ({ a }) => ({ a: new Money(a.cents * 2n) });
  same(await edit('a|shop.Money: 1c\n', doubled, createCodec({ adapters: [money] })), 'a|shop.Money: 2c\n');
  same(await edit('id|int: 1\n', (value) => ({ ...value, id: BigInt(value.tries) }), withTries), 'id|int: 3\n');
  const second = (documents) => assign({ a: 3 })(documents[1]);
  same(await edit('a: 1\n---\na: 2 # last\n', second, { documents: true }), 'a: 1\n---\na: 3 # last\n');

  for (const [aliases, tries] of Object.entries({ follow: 5, detach: 3 })) {
    await edit('base: &base\n  tries: 3\nmail: *base\n', ({ base }) => assign({ tries: 5 })(base), { aliases });
    same(await loadFile('b.yaml'), { base: { tries: 5 }, mail: { tries } });
  }

  const link = linked('c.yaml', 'a: 1\n');
  await updateFile('c.yaml', assign({ a: 2 }), { inPlace: true });
  same(textOf(link), 'a: 2\n');
  const release = await holdLock('c.yaml');
  const late = await fails(() => updateFile('c.yaml', assign({ a: 3 }), { timeout: 20 }), 'io').finally(release);
  same([late.cause.code, textOf('c.yaml')], ['ETIMEDOUT', 'a: 2\n']);
});

test('openConfig: defaults, a file and variables', async () => {
  const defaults = { name: 'app', wait: Duration.seconds(1), port: typed('uint16', 80), hosts: ['a'] };
  const db = { poolSize: 1, verbose: false };
  Object.assign(process.env, { SHOP_DB_POOL_SIZE: '8', SHOP_DB_VERBOSE: 'yes', SHOP_HOSTS: 'b,c' });
  const config = await openConfig(put('app.yaml', '# Top\nwait: 45s\n'), {
    defaults: { ...defaults, db },
    env: 'SHOP_',
  });
  const value = {
    name: 'app',
    wait: Duration.seconds(45),
    port: 80,
    hosts: ['b', 'c'],
    db: { poolSize: 8, verbose: true },
  };
  same(config.value, value);

  has(config.originOf('name'), { from: 'default' });
  has(config.originOf('wait'), { from: 'file', line: 2 });
  same(resolve(config.originOf('wait').file), resolve('app.yaml'));
  has(config.originOf('db.poolSize'), { from: 'variable', variable: 'SHOP_DB_POOL_SIZE' });
  same(config.originOf('nowhere'), undefined);

  same(await config.update(assign({ port: 90 })), { ...value, port: 90 });
  same([config.value.port, textOf('app.yaml')], [90, '# Top\nwait: 45s\nport: 90\n']);
  await config.update(assign({ port: undefined }));
  same([config.value.port, textOf('app.yaml')], [80, '# Top\nwait: 45s\n']);

  put('app.yaml', 'name: shop\n');
  process.env.SHOP_DB_POOL_SIZE = '9';
  has(await config.reload(), { name: 'shop', wait: Duration.seconds(1), db: { poolSize: 9, verbose: true } });
});

test("openConfig's options", async () => {
  const defaults = { port: 80 };
  const settingsOf = async (text, options) =>
    (await openConfig(put('d.conf', text), { format: 'yaml', ...options })).value;
  same(await settingsOf('prot: 9\n', { defaults, unknownKeys: 'keep' }), { port: 80, prot: 9 });
  const strict = { defaults, unknownKeys: 'error' };
  await fails(() => settingsOf('port: 1\nprot: 9\n', strict), 'validation', { path: ['prot'], line: 2 });
  same(await settingsOf('id: 7\n', { defaults, shape: defineShape({ id: 'int' }) }), { port: 80, id: 7n });
  same(await settingsOf('id|int: 7\n', { schema: withTries }), { id: 7n, tries: 3 });
  await fails(() => settingsOf('port: 0\n', { defaults, schema: z.object({ port: z.number().min(1) }) }), 'validation');
  for (const options of [{ adapters: [money] }, { codec: createCodec({ adapters: [money] }) }])
    same(await settingsOf('price: 5c\n', { defaults: { price: new Money(0n) }, ...options }), { price: new Money(5n) });

  const fresh = await openConfig(pathToFileURL('new/app.json'), { defaults, mode: 0o600, indent: 4 });
  await fresh.update(assign({ port: 90 }));
  same(textOf('new/app.json'), '{\n    "port": 90\n}\n');
  if (process.platform !== 'win32') same(statSync('new/app.json').mode & 0o777, 0o600);
});

test('config.watch', { timeout: 30_000 }, async (t) => {
  // Watching does not keep the process alive.
  const alive = setInterval(() => {}, 1000);
  t.after(() => clearInterval(alive));
  const config = await openConfig(put('watched.yaml', 'port: 1\n'), { defaults: { port: 80 } });
  const [changed, failed] = [deferred(), deferred()];
  const stop = config.watch(changed.resolve, failed.resolve);
  await saveFile('watched.yaml', { port: 22 });
  same(await changed.promise, { port: 22 });
  await saveFile('watched.yaml', { port: 'none' });
  const error = await failed.promise;
  same([error.path, basename(error.file), config.value], [['port'], 'watched.yaml', { port: 22 }]);
  stop();
});

for (const [kind, load] of Object.entries({ loadSchemas, loadSchemasSync })) {
  test(kind, async () => {
    put('lib/state.avsc', '{"type":"enum","name":"State","symbols":["NEW"]}');
    put('idl/shop.avdl', 'protocol Shop { import schema "state.avsc"; record Order { State state; } }');
    for (const set of [
      await load('idl', { importPaths: ['lib'] }),
      await load([pathToFileURL('idl/shop.avdl')], { importPaths: [pathToFileURL('lib')] }),
    ]) {
      same([[...set.names].sort(), schemaName(set.schema())], [['Order', 'State'], 'Order']);
      same([set.protocol().protocol, set.types().length > 0], ['Shop', true]);
    }
    put('old.avdl', Buffer.from('/** é */ record Old { int a; }', 'latin1'));
    same((await load('old.avdl', { encoding: 'windows-1252' })).schema().doc, 'é');
    same((await load(put('odd.avsc', JSON.stringify(illegal)), { strict: false })).names, ['Odd']);
    await fails(() => load('odd.avsc'), 'invalid-schema');
    await fails(() => load('lib', { limits: { maxBytes: 20 } }), 'limit');
  });
}

test('appendRecords', async () => {
  const all = (file, options) => loadFile(file, { documents: true, format: avro(options) });
  put('log.avro', await container({ schema: order, codec: 'flip', codecs: [flip] }, [{ id: 0n }]));
  await appendRecords(pathToFileURL('log.avro'), values, { codecs: [flip], blockSize: 1 });
  same([await all('log.avro', { codecs: [flip] }), blocksOf(readFileSync('log.avro'))], [[{ id: 0n }, ...values], 3]);
  await checkAvroValueOptions(async (schema, value, options) => {
    await appendRecords(put('log.avro', await container({ schema }, [])), [value], options);
    return (await all('log.avro', { schema, ...options }))[0];
  });

  // An append keeps the file anyway. `inPlace` matters only in a folder that cannot be written, and root has none.
  const link = linked('e.avro', await container({ schema: order }, [{ id: 1n }]));
  await appendRecords('e.avro', [{ id: new Money(2n) }], { inPlace: true, fallback: ({ cents }) => cents });
  await fails(() => appendRecords('e.avro', [{ id: 3n }, { id: 'x' }]), 'schema-mismatch', { path: ['id'], record: 2 });
  const release = await holdLock('e.avro', { documents: true });
  const late = await fails(() => appendRecords('e.avro', values, { timeout: 20 }), 'io').finally(release);
  same([late.cause.code, await all(link)], ['ETIMEDOUT', values]);
});
