import { describe, expect, test } from 'vitest';
import { confluentRegistry, memoryRegistry } from '../../src/entries/registry.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { registryCases } from './cases.ts';
import { ADDRESS, COUNTRY, record, TO_COUNTRY } from './schemas.ts';
import { startRegistry } from './server.ts';

const codeOf = async (promise: Promise<unknown>) => (await rejectionOf(promise)).code;

describe.each(['Confluent', 'Apicurio'] as const)('confluentRegistry on a server like %s', (dialect) => {
  registryCases(async (level) => confluentRegistry({ url: (await startRegistry({ dialect, level })).url }));
});

describe('memoryRegistry', () => {
  registryCases(async (compatibility) => memoryRegistry({ compatibility }));

  test('lets only one of two clashing registrations through', async () => {
    const registry = memoryRegistry();
    const [a, b] = [{ a: 'int' }, { b: 'int' }].map((fields) => record('R', fields));
    const outcomes = await Promise.allSettled([a, b, a].map((schema) => registry.register('s', schema)));
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  });

  test('refuses a break through a reference, a missing reference, and the deleting of one', async () => {
    const registry = memoryRegistry();
    await registry.register('country', COUNTRY);
    await registry.register('country', { ...COUNTRY, symbols: ['NO', 'PE', 'FJ'] });
    await registry.register('address', ADDRESS, [{ ...TO_COUNTRY, version: 2 }]);
    expect(await codeOf(registry.register('address', ADDRESS, [TO_COUNTRY]))).toBe('incompatible-schema');
    expect(await codeOf(registry.register('other', ADDRESS, [{ ...TO_COUNTRY, version: 3 }]))).toBe('not-found');
    expect((await rejectionOf(registry.deleteSubject('country'))).message).toContain('"address"');
    expect(await registry.listVersions('country')).toEqual([1, 2]);
  });

  test('refuses an unknown rule', () => {
    expect(errorOf(() => memoryRegistry({ compatibility: 'backward' as never })).code).toBe('invalid-option');
  });
});
