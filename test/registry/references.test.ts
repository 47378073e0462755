import { expect, test } from 'vitest';
import { confluentRegistry, createSerde } from '../../src/entries/registry.ts';
import { ADDRESS, COUNTRY, TO_COUNTRY } from './schemas.ts';
import { startRegistry } from './server.ts';

const WIDER = { ...COUNTRY, symbols: ['FJ', 'NO', 'PE'] };
const TO_LATEST = { ...TO_COUNTRY, version: -1 };

test('a reference that is stored as -1 is read as the latest', async () => {
  const { url, store } = await startRegistry();
  for (const schema of [COUNTRY, WIDER]) store.register('country', { schema: JSON.stringify(schema) });
  const body = { schema: JSON.stringify(ADDRESS), references: [TO_LATEST] };
  store.versions.push({ subject: 'address', version: 1, id: 9, body, deleted: false });
  const { decode } = createSerde({ registry: confluentRegistry({ url }) });
  expect(await decode(Uint8Array.of(0, 0, 0, 0, 9, 0))).toEqual({ country: 'FJ' });
});
