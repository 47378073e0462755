import { describe, expect, test } from 'vitest';
import { confluentRegistry, createSerde, type ManagedRegistry, memoryRegistry } from '../../src/entries/registry.ts';
import { ADDRESS, COUNTRY, PARCEL, TO_ADDRESS, TO_COUNTRY } from './schemas.ts';
import { startRegistry } from './server.ts';

const WIDER = { ...COUNTRY, symbols: ['FJ', 'NO', 'PE'] };
const TO_LATEST = { ...TO_COUNTRY, version: -1 };

describe.each<[string, () => Promise<ManagedRegistry>]>([
  ['memoryRegistry', async () => memoryRegistry()],
  ['confluentRegistry', async () => confluentRegistry({ url: (await startRegistry()).url })],
])('%s', (_, open) => {
  test.each([
    ['through another schema', [TO_ADDRESS, { ...TO_COUNTRY, version: 2 }], [0, 2]],
    ['directly', [{ ...TO_COUNTRY, version: 2 }, TO_ADDRESS], [2, 4]],
  ])('of two references to one name, the first wins: %s', async (_, schemaReferences, datum) => {
    const registry = await open();
    for (const schema of [COUNTRY, WIDER]) await registry.register('country', schema);
    await registry.register('address', ADDRESS, [TO_COUNTRY]);
    const parcel = { from: 'NO', to: { country: 'PE' } };
    const bytes = await createSerde({ registry, schema: PARCEL, schemaReferences, autoRegister: true }).encode(
      'p',
      parcel,
    );
    expect([[...bytes.slice(5)], await createSerde({ registry }).decode(bytes)]).toEqual([datum, parcel]);
  });

  test('version -1 is the latest at each registration', async () => {
    const registry = await open();
    for (const [index, schema] of [COUNTRY, WIDER].entries()) {
      await registry.register('country', schema);
      const { references } = await registry.getById(await registry.register('address', ADDRESS, [TO_LATEST]));
      expect(references).toEqual([{ ...TO_COUNTRY, version: index + 1 }]);
    }
  });

  test('a serde registers the version that it writes with, though a later one has come', async () => {
    const registry = await open();
    await registry.register('country', COUNTRY);
    const { encode } = createSerde({ registry, schema: ADDRESS, schemaReferences: [TO_LATEST], autoRegister: true });
    await encode('a', { country: 'PE' });
    await registry.register('country', WIDER);
    expect(await createSerde({ registry }).decode(await encode('b', { country: 'PE' }))).toEqual({ country: 'PE' });
  });
});

test('a reference that is stored as -1 is read as the latest', async () => {
  const { url, store } = await startRegistry();
  for (const schema of [COUNTRY, WIDER]) store.register('country', { schema: JSON.stringify(schema) });
  const body = { schema: JSON.stringify(ADDRESS), references: [TO_LATEST] };
  store.versions.push({ subject: 'address', version: 1, id: 9, body, deleted: false });
  const { decode } = createSerde({ registry: confluentRegistry({ url }) });
  expect(await decode(Uint8Array.of(0, 0, 0, 0, 9, 0))).toEqual({ country: 'FJ' });
});
