import { inspect } from 'node:util';
import type { SchemaDescription, SchemaRegistry } from '@azure/schema-registry';
import { AvroSerializer } from '@azure/schema-registry-avro';
import { expect, test } from 'vitest';
import { azureRegistry, createSerde } from '../../src/entries/registry.ts';
import { assertSame, errorOf, rejectionOf } from '../support/assert.ts';
import { record, TO_COUNTRY, V1, V2 } from './schemas.ts';

const groupName = 'shop';
const pen = { id: 27, item: 'pen' };
const restError = (statusCode: number) =>
  Object.assign(new Error('Refused'), { statusCode, request: { headers: { authorization: 'Bearer secret' } } });

/** Azure's interface over a list. Like the real client it needs its `this`, and throws for what it lacks. */
class MemoryClient implements SchemaRegistry {
  readonly schemas: SchemaDescription[] = [];
  calls = 0;

  async registerSchema(schema: SchemaDescription) {
    return this.getSchemaProperties(schema).catch(() => this.#properties(this.schemas.push(schema) - 1));
  }
  async getSchemaProperties(schema: SchemaDescription) {
    const fields = ['groupName', 'name', 'format', 'definition'] as const;
    return this.#properties(this.schemas.findIndex((known) => fields.every((field) => known[field] === schema[field])));
  }
  async getSchema(id: string) {
    const index = Number.parseInt(id, 16);
    return { properties: this.#properties(index), definition: this.schemas[index]!.definition };
  }
  #properties(index: number) {
    this.calls++;
    if (!this.schemas[index]) throw restError(404);
    const { definition: _, ...rest } = this.schemas[index];
    return { ...rest, id: index.toString(16).padStart(32, '0'), version: 1 };
  }
}

test("Azure's serialiser and ours write the same message, and each reads the other's", async () => {
  const client = new MemoryClient();
  const schema = JSON.stringify(
    record('Visit', { at: { type: 'long', logicalType: 'timestamp-millis' }, by: ['null', 'string'] }),
    null,
    2,
  );
  const value = { at: new Date(5), by: 'é' };
  const theirs = await new AvroSerializer(client, { groupName, autoRegisterSchemas: true }).serialize(value, schema);
  const serde = createSerde({ registry: azureRegistry(client, { groupName }), schema });
  const ours = await serde.encode(serde.subject('', { strategy: 'record' }), value);
  expect(ours).toEqual(theirs);
  expect(await new AvroSerializer(client).deserialize(ours)).toEqual(value);
  assertSame(await createSerde({ registry: azureRegistry(client) }).decode(theirs), value);
  expect(serde.schemaIdOf(theirs)).toBe(await serde.schemaId('shop.Visit'));
});

test("Azure's serialiser finds and reads a schema that we derived and registered", async () => {
  const client = new MemoryClient();
  const value = { at: new Date(5), kg: 72.3 };
  const serde = createSerde({
    registry: azureRegistry(client, { groupName }),
    samples: [value],
    name: 'Load',
    autoRegister: true,
  });
  const ours = await serde.encode(serde.subject('', { strategy: 'record' }), value);
  const theirs = new AvroSerializer(client, { groupName });
  expect(await theirs.deserialize(ours)).toEqual(value);
  expect(await theirs.serialize(value, serde.schema!)).toEqual(ours);
});

test('it registers only when told to, asks once, and takes a reader schema and a tombstone', async () => {
  const client = new MemoryClient();
  const registry = azureRegistry(client, { groupName });
  expect(await rejectionOf(createSerde({ registry, schema: V1 }).encode('shop.Order', pen))).toMatchObject({
    code: 'not-found',
    status: 404,
  });
  const message = await createSerde({ registry, schema: V1, autoRegister: true }).encode('shop.Order', pen);
  const { decode, encode } = createSerde({ registry, readerSchema: V2 });
  client.calls = 0;
  expect(await Promise.all([decode(message), decode(message), decode(null), encode('a', null)])).toEqual([
    { ...pen, note: 'none' },
    { ...pen, note: 'none' },
    null,
    null,
  ]);
  expect(client.calls).toBe(1);
});

test('the preamble is four zero bytes and the id as text, and the newer form is still read', async () => {
  const client = new MemoryClient();
  const serde = createSerde({
    registry: azureRegistry(client, { groupName, preamble: true }),
    schema: V1,
    autoRegister: true,
  });
  const bytes = await serde.encode('shop.Order', pen);
  const theirs = await new AvroSerializer(client, { groupName }).serialize(pen, JSON.stringify(V1));
  expect(Buffer.from(bytes)).toEqual(
    Buffer.concat([Buffer.alloc(4), Buffer.from(theirs.contentType.slice(12)), theirs.data]),
  );
  expect([await serde.decode(bytes), await serde.decode(theirs)]).toEqual([pen, pen]);
});

const data = Uint8Array.of(2);
test.each<[string, boolean, unknown, string]>([
  ['bytes without the option', false, new Uint8Array(40), 'invalid-value'],
  ['another content type', false, { data, contentType: 'application/json' }, 'syntax'],
  ['no id', false, { data, contentType: 'avro/binary+' }, 'syntax'],
  ['a path for an id', false, { data, contentType: 'avro/binary+../a' }, 'syntax'],
  ['an unknown id', false, { data, contentType: 'avro/binary+99' }, 'not-found'],
  ['a schema that is not Avro', false, { data, contentType: 'avro/binary+0' }, 'unsupported-format'],
  ["Confluent's prefix", true, Uint8Array.of(0, 0, 0, 1, 0, 2), 'syntax'],
  ['a cut preamble', true, new Uint8Array(35), 'truncated'],
  ['a preamble without an id', true, new Uint8Array(37), 'syntax'],
])('%s is refused', async (_, preamble, message, code) => {
  const client = new MemoryClient();
  client.schemas.push({ groupName, name: 'a', format: 'Json', definition: '{}' });
  expect(
    (await rejectionOf(createSerde({ registry: azureRegistry(client, { preamble }) }).decode(message as never))).code,
  ).toBe(code);
});

test.each([
  [401, 'registry'],
  [409, 'incompatible-schema'],
  [429, 'registry'],
  [500, 'registry'],
])("the client's %i keeps its status, and loses its request", async (status, code) => {
  const client = Object.assign(new MemoryClient(), { registerSchema: () => Promise.reject(restError(status)) });
  const error = await rejectionOf(azureRegistry(client, { groupName }).register('a', V1));
  expect(error).toMatchObject({ code, status });
  expect(inspect(error, { depth: 9 })).not.toContain('secret');
});

test('what Azure cannot do is refused', async () => {
  const client = new MemoryClient();
  expect(errorOf(() => azureRegistry({} as never)).code).toBe('invalid-option');
  expect((await rejectionOf(azureRegistry(client).register('a', V1))).message).toContain('groupName');
  const registry = azureRegistry(client, { groupName });
  expect((await rejectionOf(registry.register('a', V1, [TO_COUNTRY]))).message).toContain('references');
  expect((await rejectionOf(createSerde({ registry }).encode('a', pen))).message).toContain('schema or samples');
});
