// `typed-map-codec/registry`
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCodec } from 'typed-map-codec';
import { azureRegistry, confluentRegistry, createSerde, memoryRegistry } from 'typed-map-codec/registry';
import { z } from 'zod';
import {
  checkAvroValueOptions,
  checkValueOptions,
  fails,
  has,
  hex,
  Money,
  money,
  notedOrder,
  order,
  record,
  same,
  serve,
  unhex,
  utf8,
} from './support.mjs';

const value = { id: 1n };
const message = unhex('000000000102');
const schema = JSON.stringify(order);
const outer = record('Outer', { order: 'Order' });
const references = [{ name: 'Order', subject: 'orders', version: 1 }];

async function send(given, options) {
  const serde = createSerde({ ...(!options.schema && { samples: [given] }), ...options });
  return serde.decode(await serde.encode('s', given));
}

/** Serves what `answer` gives for each request's URL: a reply, or a status to fail with. */
async function confluentServer(t, answer) {
  const requests = [];
  const url = await serve(t, async (request, response) => {
    requests.push(request.resume());
    const reply = await answer(new URL(request.url, 'http://127.0.0.1'));
    if (typeof reply === 'number') response.writeHead(reply).end(JSON.stringify({ error_code: reply }));
    else response.end(JSON.stringify(reply));
  });
  return { url, requests };
}

test("a serde's members", async () => {
  const { encode, decode, schemaId, schemaIdOf, subject, registry, schema: own } = createSerde({ schema });
  same([await encode('s', value), await decode(message), await encode('s', null)], [message, value, null]);
  same(
    [await schemaId('s'), schemaIdOf(message), JSON.parse(own), await registry.listSubjects()],
    [1, 1, order, ['s']],
  );
  same([subject('t', { key: true }), subject('t', { strategy: 'topic-record' })], ['t-key', 't-Order']);
});

test("a serde's options", async () => {
  await checkValueOptions(send);
  await checkAvroValueOptions((schema, given, options) => send(given, { schema, ...options }));
  same(await send({ a: new Money(5n) }, { codec: createCodec({ adapters: [money] }) }), { a: new Money(5n) });
  same(await send({ a: 'x' }, { samples: [{ a: 'x', b: 'y' }], profile: 'warehouse' }), { a: 'x', b: null });
  const derived = createSerde({ samples: [{ a: { k: 1 } }], name: 'Game', namespace: 'club', maps: ['a'] });
  same(
    [derived.subject('t', { strategy: 'record' }), JSON.parse(derived.schema).fields[0].type.type],
    ['club.Game', 'map'],
  );

  const registry = memoryRegistry();
  await fails(() => send(value, { registry, schema, autoRegister: false }), 'not-found');
  await createSerde({ registry, schema, autoRegister: true }).encode('orders', value);
  same(await createSerde({ registry, readerSchema: notedOrder }).decode(message), { id: 1n, note: 'none' });
  const referring = { registry, schema: outer, schemaReferences: references, autoRegister: true };
  same(await send({ order: value }, referring), { order: value });
});

test("decode's options", async () => {
  const serde = createSerde({ schema });
  await serde.encode('s', value);
  const withTries = z.object({ id: z.bigint(), tries: z.number().default(3) });
  for (const options of [withTries, { schema: withTries }])
    same(await serde.decode(message, options), { id: 1n, tries: 3 });
  const prefix = Buffer.from('0000000001', 'hex');
  same(await serde.decode(unhex('02'), { headers: { __value_schema_id: prefix } }), value);
  same(await serde.decode(unhex('02'), { headers: { __key_schema_id: prefix }, key: true }), value);
});

test('contexts and GUIDs', async (t) => {
  const guid = '00112233-4455-6677-8899-aabbccddeeff';
  const { url } = await confluentServer(t, ({ pathname, searchParams }) => {
    if (pathname === `/schemas/guids/${guid}`) return { schema: '"int"' };
    return { schema: searchParams.get('subject')?.startsWith(':.prod:') ? schema : '"long"' };
  });
  const registry = confluentRegistry({ url });
  const { decode } = createSerde({ registry });
  same([await decode(message), await decode(message, { subject: ':.prod:orders-value' })], [1n, value]);
  has(await registry.getById(2, { subject: ':.prod:' }), { id: 2, schema });
  same(await decode(unhex(`01${guid.replaceAll('-', '')}02`)), 1);
});

test('ignoreRules', async (t) => {
  const domainRules = [{ name: 'hide', kind: 'TRANSFORM', type: 'ENCRYPT', mode: 'WRITEREAD' }];
  const { url } = await confluentServer(t, () => ({ schema, ruleSet: { domainRules } }));
  const registry = confluentRegistry({ url });
  await fails(() => createSerde({ registry }).decode(message), 'unsupported-format');
  same(await createSerde({ registry, ignoreRules: ['hide'] }).decode(message), value);
});

test("a user's registry, and cacheSize", async () => {
  const asked = [];
  const registry = {
    register: async () => 7,
    lookUp: async () => 8,
    async getById(id) {
      asked.push(id);
      return { id, schema: '"bytes"' };
    },
    envelope: {
      wrap: (id, datum) => Uint8Array.of(id, ...datum),
      unwrap: (bytes) => ({ id: bytes[0], datum: bytes.subarray(1), offset: 1 }),
      rawBytes: true,
    },
  };
  for (const cacheSize of [1, 2]) {
    const { decode } = createSerde({ registry, cacheSize });
    for (const id of [1, 2, 1]) same(hex(await decode(Uint8Array.of(id, 0xff))), 'ff');
    same(asked.splice(0), cacheSize === 1 ? [1, 2, 1] : [1, 2]);
  }
  same(hex(await createSerde({ registry, schema: 'bytes' }).encode('s', unhex('ff'))), '08ff');
});

test('memoryRegistry', async () => {
  const registry = memoryRegistry();
  const other = record('Order', { id: 'string' });
  same([await registry.register('orders', order), await registry.register('orders', notedOrder)], [1, 2]);
  same(
    [await registry.register('outer', outer, references), await registry.lookUp('outer', outer, references)],
    [3, 3],
  );
  has(await registry.getById(3), { id: 3, references });
  has(await registry.getVersion('orders', 'latest'), { id: 2, subject: 'orders', version: 2 });
  const refused = await registry.testCompatibility('orders', other);
  same([refused.compatible, typeof refused.reasons[0]], [false, 'string']);
  same(await registry.listSubjects(), ['orders', 'outer']);
  same([await registry.deleteVersion('orders', 2), await registry.listVersions('orders')], [2, [1]]);
  has(await registry.getVersion('orders', 2, { deleted: true }), { id: 2 });
  same(await registry.deleteSubject('outer'), [1]);

  const lax = memoryRegistry({ compatibility: 'NONE' });
  same([await lax.register('orders', order), await lax.register('orders', other)], [1, 2]);
});

test("confluentRegistry's options", async (t) => {
  const failures = [];
  const { url, requests } = await confluentServer(t, () => failures.shift() ?? { id: 1, schema });
  const register = (options) => confluentRegistry({ url, ...options }).register('s', order);
  for (const [options, header, expected] of [
    [{ auth: { username: 'a', password: 'b' } }, 'authorization', 'Basic YTpi'],
    [{ auth: { token: async () => 'one' } }, 'authorization', 'Bearer one'],
    [{ headers: { 'x-a': 'b' } }, 'x-a', 'b'],
    [{ fetch: (to, init) => fetch(to, { ...init, headers: { via: 'mine' } }) }, 'via', 'mine'],
  ]) {
    same([await register(options), requests.at(-1).headers[header]], [1, expected]);
  }
  await register({ normalize: true });
  assert.ok(requests.some((request) => request.url.includes('normalize=true')));

  for (const cacheSize of [1, 2]) {
    const registry = confluentRegistry({ url, cacheSize });
    requests.length = 0;
    for (const id of [1, 2, 1]) await registry.getById(id);
    same(requests.length, cacheSize === 1 ? 3 : 2);
  }

  // With the default delay, these retries would take minutes.
  failures.push(...Array(20).fill(503));
  same(await register({ retries: 20, retryDelay: 0 }), 1);
  failures.push(503);
  await fails(() => register({ retries: 0 }), 'registry', { status: 503 });
  failures.push(new Promise((resolve) => setTimeout(resolve, 5000).unref()));
  await fails(() => register({ retries: 0, timeout: 20 }), 'registry', { status: undefined });
});

test('azureRegistry', async () => {
  const id = '0123456789abcdef'.repeat(2);
  let stored;
  const client = {
    async registerSchema(description) {
      stored = description;
      return { id };
    },
    getSchemaProperties: async () => ({ id }),
    getSchema: async () => ({ definition: stored.definition, properties: { format: 'Avro' } }),
  };
  const registry = azureRegistry(client, { groupName: 'shop' });
  const sent = await createSerde({ registry, schema, autoRegister: true }).encode('Order', value);
  has(stored, { groupName: 'shop', name: 'Order', format: 'Avro' });
  same([hex(sent.data), sent.contentType], ['02', `avro/binary+${id}`]);
  same(await createSerde({ registry: azureRegistry(client) }).decode(sent), value);
  const early = createSerde({ registry: azureRegistry(client, { groupName: 'shop', preamble: true }), schema });
  same(hex(await early.encode('Order', value)), `00000000${hex(utf8(id))}02`);

  let signal;
  function getSchema(_, { abortSignal }) {
    signal = abortSignal;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, 5000);
      signal.addEventListener('abort', () => clearTimeout(timer));
    });
  }
  await fails(() => azureRegistry({ ...client, getSchema }, { timeout: 20 }).getById(id), 'registry');
  assert.ok(signal.aborted);
});
