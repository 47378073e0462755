import { expect, test } from 'vitest';
import { z } from 'zod';
import { confluentRegistry, createSerde, memoryRegistry } from '../../src/entries/registry.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { record } from './schemas.ts';
import { startRegistry } from './server.ts';

const status = (...symbols: string[]) => ({ type: 'enum', name: 'shop.Status', symbols });
const ORDER = record('Order', { status: 'Status' });
const BATCH = record('Batch', { first: 'Order' });
const TO_STATUS = { name: 'shop.Status', subject: 'status', version: 1 };
const TO_ORDER = { name: 'shop.Order', subject: 'order', version: 1 };
const paid = { first: { status: 'PAID' } };

/** Two contexts with the same ids and subjects, whose enums have their symbols in opposite orders. */
async function setUp() {
  const server = await startRegistry();
  const registry = confluentRegistry({ url: server.url });
  await registry.register('status', status('REFUNDED', 'PAID'));
  await registry.register(':.prod:status', status('PAID', 'REFUNDED'));
  for (const context of ['', ':.prod:']) {
    await registry.register(`${context}order`, ORDER, [TO_STATUS]);
    await registry.register(`${context}batch`, BATCH, [TO_ORDER]);
  }
  return { ...server, registry };
}

test.each([{}, { schema: BATCH, schemaReferences: [TO_ORDER] }])(
  'one serde keeps the ids and references of two contexts apart, with the options %j',
  async (options) => {
    const { registry } = await setUp();
    const { encode } = createSerde({ registry, ...options });
    const [plain, prod] = [await encode('batch', paid), await encode(':.prod:batch', paid)];
    expect([[...plain], [...prod]]).toEqual([
      [0, 0, 0, 0, 3, 2],
      [0, 0, 0, 0, 3, 0],
    ]);
    const { decode } = createSerde({ registry, ...options, readerSchema: options.schema });
    for (const subject of [':.prod:batch', ':.prod:']) {
      expect([await decode(plain), await decode(prod, { subject })]).toEqual([paid, paid]);
    }
  },
);

test('a reference that names a context leads there, and so do its own', async () => {
  const { registry } = await setUp();
  const schemaReferences = [{ ...TO_ORDER, subject: ':.prod:order' }];
  const bytes = await createSerde({ registry, schema: BATCH, schemaReferences, autoRegister: true }).encode('b', paid);
  expect([bytes.at(-1), await createSerde({ registry }).decode(bytes)]).toEqual([0, paid]);
});

test('where the server finds a plain subject in a context, the references are there too', async () => {
  const { registry } = await setUp();
  await registry.register(':.prod:linked', BATCH, [TO_ORDER]);
  const bytes = await createSerde({ registry }).encode(':.prod:linked', paid);
  expect(await createSerde({ registry }).decode(bytes, { subject: 'linked' })).toEqual(paid);
});

test('a serde does not read its own message with the schema of another context', async () => {
  const { registry } = await setUp();
  const { encode, decode } = createSerde({ registry });
  expect(await rejectionOf(decode(await encode(':.prod:status', 'PAID')))).toMatchObject({
    code: 'invalid-option',
    message: expect.stringMatching(/":.prod:status".*option subject/),
  });
  await registry.register(':.prod:count', 'int');
  expect(await decode(await encode(':.prod:count', 7))).toBe(7);
});

test('in memory, a subject that looks like a context is a name like any other', async () => {
  const registry = memoryRegistry();
  await registry.register('status', status('PAID'));
  const serde = createSerde({ registry, schema: ORDER, schemaReferences: [TO_STATUS], autoRegister: true });
  expect(await serde.decode(await serde.encode(':.prod:order', paid.first))).toEqual(paid.first);
});

test("a GUID's references are in the context of the subject, or else where the server has it", async () => {
  const { registry, store } = await setUp();
  await registry.register(':.prod:only', { ...ORDER, doc: 'In one context' }, [TO_STATUS]);
  const message = (subject: string) =>
    Buffer.from(`01${store.show(store.at(subject, '1')).guid.replaceAll('-', '')}00`, 'hex');
  const { decode, schemaIdOf } = createSerde({ registry });
  expect(await decode(message('order'))).toEqual({ status: 'REFUNDED' });
  expect(await decode(message('order'), { subject: ':.prod:' })).toEqual(paid.first);
  expect(await decode(message(':.prod:only'))).toEqual(paid.first);
  expect(errorOf(() => schemaIdOf(message('order'))).message).toContain('GUID');
  expect((await rejectionOf(createSerde().decode(message('order')))).code).toBe('syntax');
});

test('the last header names the schema, also of a datum with no bytes', async () => {
  const { registry } = await setUp();
  const { decode } = createSerde({ registry });
  const id = (number: number) => Uint8Array.of(0, 0, 0, 0, number);
  const headers = {
    __value_schema_id: [id(3), id(1)],
    __key_schema_id: id(await registry.register('e', record('E', {}))),
  };
  expect(await decode(Uint8Array.of(2), { headers, schema: z.string() })).toBe('PAID');
  expect(await decode(Uint8Array.of(), { headers, key: true })).toEqual({});
  expect(await decode(null, { headers })).toBe(null);
  for (const [options, code] of [
    [{ headers, schema: z.number() }, 'validation'],
    [{ headers: { __value_schema_id: Uint8Array.of(7) } }, 'syntax'],
    [{ headers: { __value_schema_id: Uint8Array.of() } }, 'truncated'],
    [{ headers: { __value_schema_id: 'text' } }, 'invalid-value'],
    [{ headers: [headers] }, 'invalid-option'],
    [{ subject: '' }, 'invalid-value'],
  ] as const) {
    expect((await rejectionOf(decode(Uint8Array.of(2), options as never))).code).toBe(code);
  }
});
