// `typed-map-codec/registry`
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { CodecError, typed } from 'typed-map-codec';
import { azureRegistry, confluentRegistry, createSerde, memoryRegistry } from 'typed-map-codec/registry';
import { exported, fails, hex, Money, money, record, same, serve, unhex, utf8, withIdLater } from './support.mjs';

const value = { id: 1n };
const schema = record('shop.Order', { id: 'long' });
const adding = (more) => ({ ...schema, fields: [...schema.fields, { name: 'note', type: 'string', ...more }] });
const wider = adding({ default: 'none' });
const outer = record('Outer', { order: 'shop.Order' });
const references = [{ name: 'shop.Order', subject: 'orders', version: 1 }];

async function trip(options, given) {
  const serde = createSerde({ ...(!options.schema && { samples: [given] }), ...options });
  return serde.decode(await serde.encode('s', given));
}

/** Confluent's REST API over a registry in memory. `before` sees each request, and may give a status to fail it with. */
function confluentServer(t, before = () => {}) {
  const store = memoryRegistry();
  async function answer(method, { pathname, searchParams }, { schema, references }) {
    const [kind, name, versions, version] = pathname.split('/').slice(2).map(decodeURIComponent);
    const number = Number(version) || version;
    if (kind === 'schemas') return store.getById(Number(versions));
    if (kind === 'compatibility') {
      const { compatible, reasons } = await store.testCompatibility(versions, schema, references);
      return { is_compatible: compatible, messages: reasons };
    }
    if (method === 'POST') return { id: await store[versions ? 'register' : 'lookUp'](name, schema, references) };
    if (method === 'DELETE') return version ? store.deleteVersion(name, number) : store.deleteSubject(name);
    if (version) return store.getVersion(name, number, { deleted: searchParams.get('deleted') === 'true' });
    return (await (name ? store.listVersions(name) : store.listSubjects())).slice(Number(searchParams.get('offset')));
  }
  return serve(t, async (request, response) => {
    const reply = (status, body) => response.writeHead(status).end(JSON.stringify(body));
    const body = JSON.parse((await text(request)) || '{}');
    const status = await before(request);
    if (status) return reply(status, { error_code: status, message: 'No' });
    await answer(request.method, new URL(request.url, 'http://127.0.0.1'), body).then(
      (result) => reply(200, result),
      ({ code }) => (code === 'not-found' ? reply(404, { error_code: 40401 }) : reply(409, { error_code: 409 })),
    );
  }).then((origin) => `${origin}/base`);
}

test('require', async () => {
  const cjs = await exported('typed-map-codec/registry', 'azureRegistry confluentRegistry createSerde memoryRegistry');
  same(hex(await cjs.createSerde({ schema }).encode('s', value)), '000000000102');
});

test("a serde's members", async () => {
  const { encode, decode, schemaId, schemaIdOf, subject, registry, schema: own } = createSerde({ schema });
  const message = await encode('s', value);
  same([hex(message), schemaIdOf(message), await schemaId('s')], ['000000000102', 1, 1]);
  same([JSON.parse(own), await registry.listSubjects()], [schema, ['s']]);
  for (const given of [message, Uint8Array.from(message).buffer]) same(await decode(given), value);
  same(await decode(message, withIdLater), { id: 1n, tries: 3 });
  same(
    [await encode('s', null), await decode(null), await decode(undefined), schemaIdOf(null)],
    [null, null, null, null],
  );
  for (const [options, name] of [
    [undefined, 't-value'],
    [{ strategy: 'topic', key: true }, 't-key'],
    [{ strategy: 'record' }, 'shop.Order'],
    [{ strategy: 'topic-record' }, 't-shop.Order'],
  ]) {
    same(subject('t', options), name);
  }
  await fails(() => decode(unhex('070000000102')), 'syntax');
  await fails(() => decode(unhex('000000000902')), 'not-found');
  same(createSerde().schema, undefined);
});

test("a serde's options", async () => {
  const registry = memoryRegistry();
  await fails(() => createSerde({ registry, schema }).encode('orders', value), 'not-found');
  const message = await createSerde({ registry, schema, autoRegister: true }).encode('orders', value);
  for (const options of [{}, { schema: JSON.stringify(schema), autoRegister: false }])
    same(await createSerde({ registry, ...options }).encode('orders', value), message);
  same(await createSerde({ registry, readerSchema: wider }).decode(message), { id: 1n, note: 'none' });
  const referring = { registry, schema: outer, schemaReferences: references, autoRegister: true };
  same(await trip(referring, { order: value }), { order: value });

  const derived = createSerde({ samples: [{ a: { k: 1 } }], name: 'Game', namespace: 'club', maps: ['a'] });
  same(derived.subject('t', { strategy: 'record' }), 'club.Game');
  same(JSON.parse(derived.schema).fields[0].type.type, 'map');
  const pinned = typed('Refund', value);
  same(await trip({ schema: [schema, record('Refund', { id: 'long' })], pinBranches: true }, pinned), pinned);
  same(await trip({ schema: 'float', roundFloats: true }, 0.1), Math.fround(0.1));

  same(await trip({ adapters: [money] }, { a: new Money(5n) }), { a: new Money(5n) });
  same(await trip({ fallback: () => 'other' }, { a: new Money(5n) }), { a: 'other' });
  same(await trip({ schema, integers: 'number' }, value), { id: 1 });
  same(await trip({ exact: true }, { a: typed('uint8', 1) }), { a: typed('uint8', 1) });
  const shared = await trip({ references: true }, { a: value, b: value });
  assert.equal(shared.a, shared.b);
  same(await trip({ separator: '::', sortKeys: true, indent: 2 }, value), value);
  await fails(() => trip({ defaults: false }, { a: new Set([1]) }), 'unsupported-value');
  await fails(() => trip({ unknownTags: 'error' }, { a: typed('far.Away', 'x') }), 'unknown-tag');
  await fails(() => trip({ schema: 'string', limits: { maxBytes: 100 } }, 'x'.repeat(200)), 'limit');
});

test("a user's registry, and cacheSize", async () => {
  const asked = [];
  const own = {
    register: async () => 7,
    lookUp: () => Promise.reject(new CodecError('not-found', 'None')),
    async getById(id) {
      asked.push(id);
      return { id, schema: JSON.stringify(schema) };
    },
  };
  same(hex(await createSerde({ registry: own, schema, autoRegister: true }).encode('s', value)), '000000000702');
  await fails(() => createSerde({ registry: own, schema }).encode('s', value), 'not-found');
  for (const cacheSize of [1, 2]) {
    const { decode } = createSerde({ registry: own, cacheSize });
    for (const id of [1, 2, 1]) same(await decode(unhex(`000000000${id}02`)), value);
    same(asked.splice(0), cacheSize === 1 ? [1, 2, 1] : [1, 2]);
  }
  const envelope = {
    wrap: (id, datum) => Uint8Array.of(id, ...datum),
    unwrap: (message) => ({ id: message[0], datum: message.subarray(1), offset: 1 }),
    rawBytes: true,
  };
  const registry = { ...own, envelope, getById: async (id) => ({ id, schema: '"bytes"' }) };
  const serde = createSerde({ registry, schema: 'bytes', autoRegister: true });
  same([hex(await serde.encode('s', unhex('ff'))), hex(await serde.decode(unhex('07ff')))], ['07ff', 'ff']);
});

for (const [name, open] of Object.entries({
  memoryRegistry: () => memoryRegistry(),
  confluentRegistry: async (t) => confluentRegistry({ url: await confluentServer(t) }),
})) {
  test(`the methods of ${name}`, async (t) => {
    const registry = await open(t);
    const [bad, good] = [adding(), JSON.stringify(wider)];
    same([await registry.register('orders', schema), await registry.lookUp('orders', schema)], [1, 1]);
    const refused = await registry.testCompatibility('orders', bad);
    same([refused.compatible, typeof refused.reasons[0]], [false, 'string']);
    await fails(() => registry.register('orders', bad), 'incompatible-schema');
    await fails(() => registry.lookUp('orders', good), 'not-found');
    same(await registry.register('orders', good), 2);
    same(
      [await registry.register('outer', outer, references), await registry.lookUp('outer', outer, references)],
      [3, 3],
    );
    same((await registry.testCompatibility('outer', outer, references)).compatible, true);
    const found = await registry.getById(3);
    same([found.id, JSON.parse(found.schema), found.references], [3, outer, references]);
    for (const version of [undefined, 'latest', 2]) {
      const found = await registry.getVersion('orders', version);
      same([found.id, found.subject, found.version, JSON.parse(found.schema)], [2, 'orders', 2, wider]);
    }
    same(
      [await registry.listSubjects(), await registry.listVersions('orders')],
      [
        ['orders', 'outer'],
        [1, 2],
      ],
    );
    same(await registry.deleteVersion('orders', 'latest'), 2);
    await fails(() => registry.getVersion('orders', 2), 'not-found');
    same((await registry.getVersion('orders', 2, { deleted: true })).id, 2);
    same([await registry.deleteSubject('outer'), await registry.deleteVersion('orders', 1)], [[1], 1]);
    same(await createSerde({ registry }).decode(unhex('000000000102')), value);
  });
}

test('compatibility', async () => {
  // Each history ends in a version that only some rules allow.
  const only = (type, more) => ({ ...schema, fields: [{ name: 'id', type, ...more }] });
  const histories = [
    [only('int'), only('long')],
    [only('long'), only('int')],
    [only('int', { default: 0 }), record('shop.Order', {}), only('string', { default: '' })],
  ];
  for (const [compatibility, expected] of Object.entries({
    NONE: [true, true, true],
    BACKWARD: [true, false, true],
    FORWARD: [false, true, true],
    FULL: [false, false, true],
    BACKWARD_TRANSITIVE: [true, false, false],
    FORWARD_TRANSITIVE: [false, true, false],
    FULL_TRANSITIVE: [false, false, false],
  })) {
    for (const [index, history] of histories.entries()) {
      const registry = memoryRegistry({ compatibility });
      for (const earlier of history.slice(0, -1)) await registry.register('s', earlier);
      same((await registry.testCompatibility('s', history.at(-1))).compatible, expected[index], compatibility);
    }
  }
});

test("confluentRegistry's options", async (t) => {
  const seen = [];
  const statuses = [];
  const url = await confluentServer(t, (request) => {
    seen.push(request);
    return statuses.shift();
  });
  const register = (options) => confluentRegistry({ url, ...options }).register('s', schema);
  for (const [options, header, expected] of [
    [{ url: new URL(url.replace('//', '//a:b@')) }, 'authorization', 'Basic YTpi'],
    [{ auth: { username: 'a', password: 'b' } }, 'authorization', 'Basic YTpi'],
    [{ auth: { token: 'one' } }, 'authorization', 'Bearer one'],
    [{ auth: { token: async () => 'two' } }, 'authorization', 'Bearer two'],
    [{ headers: { 'target-sr-cluster': 'c' } }, 'target-sr-cluster', 'c'],
    [{ fetch: (to, init) => fetch(to, { ...init, headers: { via: 'mine' } }) }, 'via', 'mine'],
  ]) {
    same([await register(options), seen.at(-1).headers[header]], [1, expected]);
  }
  assert.match(seen.at(-1).url, /^\/base\/subjects\/s\/versions(?!.*normalize=true)/);
  await register({ normalize: true });
  assert.match(seen.at(-1).url, /normalize=true/);

  // With the default delay, these retries would take about half a minute.
  const start = Date.now();
  statuses.push(408, 429, 500, 502, 503, 504, 503);
  same(await register({ retries: 7, retryDelay: 0 }), 1);
  assert.ok(Date.now() - start < 5000);
  statuses.push(503);
  await fails(() => register({ retries: 0 }), 'registry', { status: 503 });
  statuses.push(new Promise((resolve) => setTimeout(resolve, 5000).unref()));
  await fails(() => register({ retries: 0, timeout: 50 }), 'registry', { status: undefined });
  statuses.length = 0;

  await confluentRegistry({ url }).register('s', wider);
  for (const cacheSize of [1, 2]) {
    const registry = confluentRegistry({ url, cacheSize });
    seen.length = 0;
    for (const id of [1, 2, 1]) await registry.getById(id);
    same(seen.filter((request) => request.method === 'GET').length, cacheSize === 1 ? 3 : 2);
  }
});

test('azureRegistry', async () => {
  const id = '0123456789abcdef'.repeat(2);
  let stored;
  const client = {
    async registerSchema(description) {
      stored = description;
      return { id };
    },
    getSchemaProperties: async ({ name }) => (name === stored.name ? { id } : Promise.reject({ statusCode: 404 })),
    getSchema: async () => ({ definition: stored.definition, properties: { format: 'Avro' } }),
  };
  const registry = azureRegistry(client, { groupName: 'shop' });
  same([await registry.register('Order', schema), await registry.lookUp('Order', schema)], [id, id]);
  same([stored.groupName, stored.name, stored.format], ['shop', 'Order', 'Avro']);
  same(JSON.parse((await registry.getById(id)).schema), schema);
  await fails(() => registry.lookUp('Other', schema), 'not-found', { status: 404 });

  const message = await createSerde({ registry, schema }).encode('Order', value);
  same([hex(message.data), message.contentType], ['02', `avro/binary+${id}`]);
  same(registry.envelope.unwrap(registry.envelope.wrap(id, message.data)).id, id);
  same(await createSerde({ registry: azureRegistry(client) }).decode(message), value);

  const early = createSerde({ registry: azureRegistry(client, { groupName: 'shop', preamble: true }), schema });
  const bytes = await early.encode('Order', value);
  same([hex(bytes), early.schemaIdOf(bytes)], [`00000000${hex(utf8(id))}02`, id]);
  same([await early.decode(bytes), await early.decode(message)], [value, value]);
});
