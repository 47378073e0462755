import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Decimal, Duration, typed } from '../../src/entries/index.ts';
import { azureRegistry, confluentRegistry, createSerde, memoryRegistry } from '../../src/entries/registry.ts';
import { order } from '../http/support.ts';
import { assertSame, errorOf, rejectionOf } from '../support/assert.ts';
import { Money, money } from '../support/fixtures.ts';
import { ADDRESS, COUNTRY, PARCEL, record, TO_ADDRESS, TO_COUNTRY, V1, V2, V3 } from './schemas.ts';
import { reply, startRegistry } from './server.ts';

const pen = { id: 27, item: 'pen' };

async function withServer() {
  const server = await startRegistry();
  return { ...server, open: () => confluentRegistry({ url: server.url, retryDelay: 1 }) };
}

test('a message is a zero byte, the id and the datum', async () => {
  const registry = {
    ...memoryRegistry(),
    lookUp: async () => 0x7f020304,
    getById: async (id: number) => ({ id, schema: JSON.stringify(V1) }),
  };
  const serde = createSerde({ registry, schema: V1 });
  const bytes = await serde.encode('orders-value', pen);
  expect([...bytes]).toEqual([0, 0x7f, 2, 3, 4, 54, 6, 112, 101, 110]);
  expect([serde.schemaIdOf(bytes), await serde.schemaId('orders-value')]).toEqual([0x7f020304, 0x7f020304]);
  const pooled = Buffer.concat([Buffer.of(9), bytes, Buffer.of(9)]).subarray(1, -1);
  expect(await Promise.all([bytes, pooled, bytes.buffer].map(serde.decode as never))).toEqual([pen, pen, pen]);
});

test('with no registry, it keeps its own, which enforces compatibility', async () => {
  const serde = createSerde({ schema: V1 });
  expect(await serde.decode(await serde.encode('a', pen))).toEqual(pen);
  const next = createSerde({ registry: serde.registry, schema: V3, autoRegister: true });
  expect((await rejectionOf(next.encode('a', { ...pen, note: '' }))).code).toBe('incompatible-schema');
});

test('a derived schema carries every type to a consumer that has no schema', async () => {
  const { open } = await withServer();
  const value = { ...order(), 'due-by': new Money(5n, 'EUR') };
  const producer = createSerde({
    registry: open(),
    samples: [value, null],
    name: 'Order',
    namespace: 'shop',
    adapters: [money],
    autoRegister: true,
  });
  const bytes = await producer.encode(producer.subject('orders', { strategy: 'record' }), value);
  assertSame(await createSerde({ registry: open(), adapters: [money] }).decode(bytes), value);
  expect(await open().listSubjects()).toEqual(['shop.Order']);
});

test('a tombstone passes through, with no request', async () => {
  const { open, requests } = await withServer();
  const { encode, decode, schemaIdOf } = createSerde({ registry: open(), schema: V1 });
  expect([await encode('a', null), await decode(null), await decode(undefined), schemaIdOf(null)]).toEqual([
    null,
    null,
    null,
    null,
  ]);
  expect(requests).toEqual([]);
});

test('it registers only when told to, and never for a value that does not fit', async () => {
  const { open, requests } = await withServer();
  const careful = createSerde({ registry: open(), schema: V1 });
  expect(await rejectionOf(careful.encode('a', pen))).toMatchObject({
    code: 'not-found',
    status: 404,
    message: expect.stringContaining('autoRegister'),
  });
  const eager = createSerde({ registry: open(), schema: V1, autoRegister: true });
  expect((await rejectionOf(eager.encode('a', { ...pen, item: 1 }))).path).toEqual(['item']);
  await Promise.all([1, 2, 3].map(() => eager.encode('a', pen)));
  expect(await careful.encode('a', pen)).toEqual(await eager.encode('a', pen));
  expect(requests).toEqual([
    'POST /subjects/a',
    'POST /subjects/a/versions',
    'GET /schemas/ids/1?subject=a',
    'POST /subjects/a',
    'GET /schemas/ids/1?subject=a',
  ]);
});

test('it takes the value as it is when encode is called', async () => {
  const serde = createSerde({ schema: V1 });
  const reused = { ...pen };
  const messages = await Promise.all([1, 2].map((id) => serde.encode('a', Object.assign(reused, { id }))));
  expect(await Promise.all(messages.map((message) => serde.decode(message)))).toMatchObject([{ id: 1 }, { id: 2 }]);
});

test("with no schema, it writes with the subject's latest version", async () => {
  const registry = memoryRegistry();
  const serde = createSerde({ registry });
  expect((await rejectionOf(serde.encode('a', pen))).message).toContain('schema or samples');
  await registry.register('a', V1);
  const id = await registry.register('a', V2);
  const bytes = await serde.encode('a', { ...pen, note: 'red' });
  expect([serde.schemaIdOf(bytes), await serde.schemaId('a'), await serde.decode(bytes)]).toEqual([
    id,
    id,
    { ...pen, note: 'red' },
  ]);
});

test('two schemas whose records share a name both decode, also as a reader schema', async () => {
  const { open, requests } = await withServer();
  const write = (schema: unknown, value: object) =>
    createSerde({ registry: open(), schema: schema as never, autoRegister: true }).encode('a', value);
  const messages = [await write(V1, pen), await write(V2, { ...pen, note: 'red' })];
  const read = (readerSchema?: unknown) => {
    const serde = createSerde({ registry: open(), readerSchema: readerSchema as never });
    return Promise.all([...messages, ...messages].map((message) => serde.decode(message))).then((all) => all.slice(2));
  };
  requests.length = 0;
  expect(await read()).toEqual([pen, { ...pen, note: 'red' }]);
  expect(requests).toHaveLength(2);
  expect(await read(V1)).toEqual([pen, pen]);
  expect(await read(V2)).toEqual([
    { ...pen, note: 'none' },
    { ...pen, note: 'red' },
  ]);
  expect((await rejectionOf(read(V3))).code).toBe('incompatible-schema');
});

test('two schemas that differ only in a logical type are not confused', async () => {
  const registry = memoryRegistry();
  const consumer = createSerde({ registry, cacheSize: 1 });
  for (const logicalType of ['timestamp-millis', 'timestamp-micros', 'timestamp-millis']) {
    const producer = createSerde({
      registry,
      schema: record('At', { at: { type: 'long', logicalType } }),
      autoRegister: true,
    });
    assertSame(await consumer.decode(await producer.encode(logicalType, { at: new Date(5) })), { at: new Date(5) });
  }
});

test('references are followed, each once, also after they are deleted', async () => {
  const { open, requests } = await withServer();
  const registry = open();
  await registry.register('country', COUNTRY);
  await registry.register('address', ADDRESS, [TO_COUNTRY]);
  const schemaReferences = [TO_ADDRESS, TO_COUNTRY];
  const parcel = { from: 'NO', to: { country: 'PE' } };
  const bytes = await createSerde({ registry, schema: PARCEL, schemaReferences, autoRegister: true }).encode(
    'parcel',
    parcel,
  );
  for (const subject of ['parcel', 'address', 'country']) await registry.deleteSubject(subject);
  requests.length = 0;
  expect(await createSerde({ registry: open() }).decode(bytes)).toEqual(parcel);
  expect(requests).toHaveLength(3);
  const readerSchema = record('Parcel', { to: 'Address' });
  expect(await createSerde({ registry, readerSchema, schemaReferences }).decode(bytes)).toEqual({ to: parcel.to });
});

test('a reader schema may define a type that the schema refers to', async () => {
  const registry = memoryRegistry();
  await registry.register('country', COUNTRY);
  const readerSchema = record('Address', { country: { ...COUNTRY, symbols: ['FJ', 'PE', 'NO'] } });
  const serde = createSerde({
    registry,
    schema: ADDRESS,
    schemaReferences: [TO_COUNTRY],
    readerSchema,
    autoRegister: true,
  });
  expect(await serde.decode(await serde.encode('address', { country: 'NO' }))).toEqual({ country: 'NO' });
});

test('references that never end are refused', async () => {
  const link = (version: number) => ({
    id: 1,
    subject: 's',
    version,
    schema: '"int"',
    references: [{ name: `a${version}`, subject: 's', version: version + 1 }],
  });
  const registry = {
    ...memoryRegistry(),
    getById: async () => link(0),
    getVersion: async (_: string, version: any) => link(version),
  };
  expect((await rejectionOf(createSerde({ registry }).decode(Uint8Array.of(0, 0, 0, 0, 1, 2)))).code).toBe('limit');
});

test('a schema of bytes alone is written without a length, and one in a union with it', async () => {
  for (const size of [0, 1, 63, 64, 9000]) {
    const serde = createSerde({ schema: 'bytes' });
    const value = new Uint8Array(size).fill(200);
    const bytes = await serde.encode('a', value);
    assertSame([bytes.slice(5), await serde.decode(bytes)], [value, value]);
  }
  const prices = createSerde({ schema: { type: 'bytes', logicalType: 'decimal', precision: 4, scale: 2 } });
  expect([...(await prices.encode('a', new Decimal('12.34')))].slice(5)).toEqual([0x04, 0xd2]);
  expect([...(await createSerde({ schema: ['null', 'bytes'] }).encode('a', Uint8Array.of(7)))].slice(5)).toEqual([
    2, 2, 7,
  ]);
});

test('it validates with a Standard Schema', async () => {
  const serde = createSerde({ schema: V1 });
  const bytes = await serde.encode('a', pen);
  expect(await serde.decode(bytes, z.object({ id: z.number() }))).toEqual({ id: 27 });
  expect(await rejectionOf(serde.decode(bytes, z.object({ id: z.string() })))).toMatchObject({
    code: 'validation',
    path: ['id'],
  });
});

test('the three strategies name subjects', () => {
  const { subject } = createSerde({ schema: V1 });
  expect([subject('t'), subject('t', { key: true })]).toEqual(['t-value', 't-key']);
  expect([subject('t', { strategy: 'record' }), subject('t', { strategy: 'topic-record', key: true })]).toEqual([
    'shop.Order',
    't-shop.Order',
  ]);
  expect(createSerde({ schema: { ...V1, name: 'a.B' } }).subject('t', { strategy: 'record' })).toBe('a.B');
  expect(errorOf(() => createSerde({ schema: COUNTRY }).subject('t', { strategy: 'record' })).code).toBe(
    'invalid-schema',
  );
  expect(errorOf(() => subject(undefined as never)).code).toBe('invalid-value');
});

describe('bad input', () => {
  test.each<[string, unknown, object]>([
    [
      'a wrong magic byte',
      Buffer.from('{"id":1}'),
      { code: 'syntax', offset: 0, message: expect.stringContaining('magic byte 123') },
    ],
    ['a cut GUID', Uint8Array.of(1, 0, 0, 0, 1, 54, 0), { code: 'truncated', offset: 7 }],
    ['an unknown GUID', new Uint8Array(18).fill(1), { code: 'not-found' }],
    ['a cut id', Uint8Array.of(0, 0, 0), { code: 'truncated', offset: 3 }],
    ['a negative id', Uint8Array.of(0, 255, 0, 0, 1), { code: 'syntax', offset: 1 }],
    ['an unknown id', Uint8Array.of(0, 0, 0, 0, 9, 2), { code: 'not-found', message: expect.stringContaining('9') }],
    ['a cut datum', Uint8Array.of(0, 0, 0, 0, 1, 54, 6, 112), { code: 'truncated', path: ['item'] }],
    ['trailing bytes', Uint8Array.of(0, 0, 0, 0, 1, 54, 0, 7), { offset: 7 }],
    ['text', 'text', { code: 'invalid-value' }],
  ])('%s', async (_, message, expected) => {
    const serde = createSerde({ registry: (await withServer()).open(), schema: V1, autoRegister: true });
    const good = await serde.encode('a', pen);
    expect(await rejectionOf(serde.decode(message as never))).toMatchObject(expected);
    expect(await serde.decode(good)).toEqual(pen);
  });

  test('a failure of the registry is not remembered', async () => {
    const { open, faults } = await withServer();
    const bytes = await createSerde({ registry: open(), schema: V1, autoRegister: true }).encode('a', pen);
    const serde = createSerde({ registry: open() });
    faults.push(reply(401, {}));
    expect(await rejectionOf(serde.decode(bytes))).toMatchObject({ code: 'registry', status: 401 });
    expect(await serde.decode(bytes)).toEqual(pen);
  });

  test("what a user's registry throws becomes a CodecError", async () => {
    const registry = { ...memoryRegistry(), lookUp: () => Promise.reject(new Error('Disk full')) };
    expect((await rejectionOf(createSerde({ registry, schema: V1 }).encode('a', pen))).code).toBe('registry');
  });

  test.each([
    { schema: V1, samples: [pen] },
    { registry: 'http://127.0.0.1' },
    { autoregister: true },
    { name: 'A' },
    { cacheSize: 0 },
  ])('the options %j are refused at once', (options) =>
    expect(errorOf(() => createSerde(options as never)).code).toBe('invalid-option'),
  );

  test('a bad schema is refused at once', () => {
    for (const options of [{ schema: '{' }, { readerSchema: ADDRESS }])
      expect(errorOf(() => createSerde(options)).code).toBe('invalid-schema');
  });
});

describe('messages stored by the first release', () => {
  const golden = (name: string) => readFileSync(`test/golden/registry/${name}`);
  const value = {
    id: 2n ** 60n,
    placed: new Date('2024-02-29T12:00:00.123Z'),
    wait: Duration.parse('1m30s'),
    price: new Decimal('19.99'),
    'gift-wrap': true,
  };

  test("in Confluent's wire format", async () => {
    const registry = memoryRegistry();
    await registry.register('orders-value', golden('order.avsc').toString());
    assertSame(await createSerde({ registry }).decode(golden('confluent.bin')), value);
    const producer = createSerde({ registry });
    expect(Buffer.from(await producer.encode('orders-value', value))).toEqual(golden('confluent.bin'));
  });

  test("with Azure's preamble", async () => {
    const getSchema = async (id: string) =>
      id === '0123456789abcdef'.repeat(2) && {
        definition: golden('order.avsc').toString(),
        properties: { format: 'Avro' },
      };
    const registry = azureRegistry({ getSchema } as never, { preamble: true });
    assertSame(await createSerde({ registry }).decode(golden('azure-preamble.bin')), value);
  });
});

test('what is given in the wrong place or spelling is refused, with the right one', async () => {
  const serde = createSerde({ schema: V1 });
  const bytes = await serde.encode('a', pen);
  const encode = serde.encode as (...args: unknown[]) => Promise<unknown>;
  expect((await rejectionOf(encode('a', pen, { schema: V2 }))).message).toMatch(/to createSerde/);
  expect(await Promise.all([pen].map(encode.bind(null, 'a')))).toEqual([bytes]);
  expect((await rejectionOf(serde.decode(bytes, { readerSchema: V2 } as never))).message).toMatch(/to createSerde/);
  expect((await rejectionOf(serde.decode({ value: bytes } as never))).message).toBe(
    'A message must be bytes, not a map',
  );
  expect(errorOf(() => createSerde({ reader: V2 } as never)).message).toMatch(/"reader".*readerSchema.*adapters/);
  expect(errorOf(() => createSerde({ format: 'json' } as never)).code).toBe('invalid-option');
  expect(errorOf(() => serde.subject('a', { strategy: 'Record' as never })).message).toMatch(/use topic, record/);
  expect(errorOf(() => memoryRegistry({ compatibility: 'full' as never })).message).toMatch(/FULL_TRANSITIVE, NONE/);
});

test("a serde takes avro's options for values", async () => {
  const schema = ['A', 'B'].map((name) => ({ type: 'record', name, fields: [{ name: 'kg', type: 'float' }] }));
  const serde = createSerde({ schema, pinBranches: true, roundFloats: true });
  expect(await serde.decode(await serde.encode('s', typed('B', { kg: 0.1 })))).toEqual(
    typed('B', { kg: Math.fround(0.1) }),
  );
});
