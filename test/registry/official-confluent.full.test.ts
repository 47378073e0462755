import {
  AvroDeserializer,
  AvroSerializer,
  HeaderSchemaIdSerializer,
  SchemaRegistryClient,
  SerdeType,
  SubjectNameStrategyType,
} from '@confluentinc/schemaregistry';
import { expect, test } from 'vitest';
import { confluentRegistry, createSerde } from '../../src/entries/registry.ts';
import { assertSame } from '../support/assert.ts';
import { ADDRESS, COUNTRY, TO_COUNTRY, V1, V2, V3 } from './schemas.ts';
import { startRegistry } from './server.ts';

const pen = { id: 27, item: 'pen' };
const info = (schema: unknown, references?: (typeof TO_COUNTRY)[]) => ({
  schemaType: 'AVRO',
  schema: JSON.stringify(schema),
  references,
});

/** Both clients, with the same credentials, on one server. */
async function setUp() {
  const { url } = await startRegistry({ authorization: `Basic ${btoa('key:secret')}` });
  const theirs = new SchemaRegistryClient({
    baseURLs: [url],
    basicAuthCredentials: { credentialsSource: 'USER_INFO', userInfo: 'key:secret' },
    createAxiosDefaults: { proxy: false },
  });
  return { theirs, registry: confluentRegistry({ url, auth: { username: 'key', password: 'secret' } }) };
}

test('each client finds what the other registered', async () => {
  const { theirs, registry } = await setUp();
  // Their getAllVersions does not escape a slash.
  const subject = 'a b+é';
  const first = await theirs.register(subject, info(V1));
  expect(await registry.lookUp(subject, V1)).toBe(first);
  expect([
    await theirs.testSubjectCompatibility(subject, info(V3)),
    (await registry.testCompatibility(subject, V3)).compatible,
  ]).toEqual([false, false]);
  const second = await registry.register(subject, V2);
  expect(await theirs.getId(subject, info(V2))).toBe(second);
  const { guid: _, ...latest } = await theirs.getLatestSchemaMetadata(subject);
  expect(await registry.getVersion(subject)).toMatchObject(latest);
  expect([await theirs.getAllSubjects(), await theirs.getAllVersions(subject)]).toEqual([[subject], [1, 2]]);
  await registry.deleteVersion(subject, 1);
  expect(await theirs.deleteSubject(subject)).toEqual([2]);
  expect(await registry.listSubjects()).toEqual([]);
});

test.each([
  ['topic', false, SubjectNameStrategyType.TOPIC],
  ['topic', true, SubjectNameStrategyType.TOPIC],
  ['topic', false, undefined],
  ['record', false, SubjectNameStrategyType.RECORD],
  ['topic-record', true, SubjectNameStrategyType.TOPIC_RECORD],
] as const)(
  'their serialiser and ours agree on the strategy %s (key: %s, theirs: %s)',
  async (strategy, key, subjectNameStrategyType) => {
    const { theirs, registry } = await setUp();
    const part = key ? SerdeType.KEY : SerdeType.VALUE;
    const value = { id: 27, item: 'pén', weight: 0.5, tags: ['a'], size: { wide: true } };
    const written = await new AvroSerializer(theirs, part, {
      autoRegisterSchemas: true,
      subjectNameStrategyType,
    }).serialize('orders', value);
    expect(await createSerde({ registry }).decode(written)).toEqual(value);

    const serde = createSerde({ registry, schema: (await registry.getById(1)).schema });
    const subject = serde.subject('orders', { strategy, key });
    expect(await theirs.getAllSubjects()).toEqual([subject]);
    expect(Buffer.from(await serde.encode(subject, value))).toEqual(written);
  },
);

test('their deserialiser reads a derived schema, and their serialiser writes with it', async () => {
  const { theirs, registry } = await setUp();
  const value = { id: 7n, at: new Date(5), kg: 72.3, tags: ['a'], photo: Uint8Array.of(1) };
  const serde = createSerde({ registry, samples: [value], autoRegister: true });
  const bytes = Buffer.from(await serde.encode('orders-value', value));
  const plain = await new AvroDeserializer(theirs, SerdeType.VALUE, {}).deserialize('orders', bytes);
  expect({ ...plain }).toEqual({ id: 7, at: 5, kg: 72.3, tags: ['a'], photo: Buffer.of(1) });
  assertSame(
    await serde.decode(
      await new AvroSerializer(theirs, SerdeType.VALUE, { useLatestVersion: true }).serialize('orders', plain),
    ),
    value,
  );
});

test.each([
  ['a record', V1, undefined, pen],
  ['a string', 'string', undefined, 'pén'],
  ['bytes', 'bytes', undefined, Buffer.of(1, 2, 3)],
  ['a reference', ADDRESS, [TO_COUNTRY], { country: 'PE' }],
])('each reads what the other wrote, for %s', async (_, schema, schemaReferences, value) => {
  const { theirs, registry } = await setUp();
  await theirs.register('country', info(COUNTRY));
  await theirs.register('t-value', info(schema, schemaReferences));
  const serde = createSerde({ registry, schema, schemaReferences });
  const ours = Buffer.from(await serde.encode('t-value', value));
  const written = await new AvroSerializer(theirs, SerdeType.VALUE, { useLatestVersion: true }).serialize('t', value);
  expect(ours).toEqual(written);
  expect(await new AvroDeserializer(theirs, SerdeType.VALUE, {}).deserialize('t', ours)).toEqual(value);
  expect(await createSerde({ registry }).decode(written)).toEqual(
    Buffer.isBuffer(value) ? new Uint8Array(value) : value,
  );
});

test.each([false, true])('a GUID that their serialiser puts in a header is read (key: %s)', async (key) => {
  const { theirs, registry } = await setUp();
  await theirs.register('country', info(COUNTRY));
  await theirs.register(key ? 't-key' : 't-value', info(ADDRESS, [TO_COUNTRY]));
  const part = key ? SerdeType.KEY : SerdeType.VALUE;
  const settings = { useLatestVersion: true, schemaIdSerializer: HeaderSchemaIdSerializer };
  const headers: Record<string, Buffer> = {};
  const datum = await new AvroSerializer(theirs, part, settings).serialize('t', { country: 'PE' }, headers);
  const { decode } = createSerde({ registry });
  expect([[...datum], await decode(datum, { headers, key })]).toEqual([[2], { country: 'PE' }]);

  const prefixed = Buffer.concat([...Object.values(headers), datum]);
  expect(await decode(prefixed)).toEqual(await new AvroDeserializer(theirs, part, {}).deserialize('t', prefixed));
});

test('an empty payload is a tombstone to both', async () => {
  const { theirs, registry } = await setUp();
  const { decode, schemaIdOf } = createSerde({ registry });
  const empty = Buffer.of();
  const read = await new AvroDeserializer(theirs, SerdeType.VALUE, {}).deserialize('t', empty);
  expect([read, await decode(empty), schemaIdOf(empty)]).toEqual([null, null, null]);
});

test('in a context, each reads what the other wrote', async () => {
  const { theirs, registry } = await setUp();
  await theirs.register('t-value', info({ ...COUNTRY, symbols: ['PE', 'NO'] }));
  await theirs.register(':.prod:t-value', info(COUNTRY));
  const serde = createSerde({ registry });
  const ours = Buffer.from(await serde.encode(':.prod:t-value', 'NO'));
  expect(await new AvroDeserializer(theirs, SerdeType.VALUE, {}).deserialize(':.prod:t', ours)).toBe('NO');
  const written = await new AvroSerializer(theirs, SerdeType.VALUE, { useLatestVersion: true }).serialize(
    ':.prod:t',
    'PE',
  );
  expect(await serde.decode(written, { subject: ':.prod:t-value' })).toBe('PE');
});
