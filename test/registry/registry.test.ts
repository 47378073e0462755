import { describe, expect, test } from 'vitest';
import {
  type CompatibilityLevel,
  confluentRegistry,
  type ManagedRegistry,
  memoryRegistry,
} from '../../src/entries/registry.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { ADDRESS, COUNTRY, record, TO_COUNTRY, V1, V2, V3 } from './schemas.ts';
import { startRegistry } from './server.ts';

const codeOf = async (promise: Promise<unknown>) => (await rejectionOf(promise)).code;

describe.each<[string, () => Promise<ManagedRegistry>]>([
  ['memoryRegistry', async () => memoryRegistry()],
  ['confluentRegistry', async () => confluentRegistry({ url: (await startRegistry()).url })],
])('%s', (_, open) => {
  test('gives one id to one schema, as text or not, under any subject', async () => {
    const registry = await open();
    const id = await registry.register('a', V1);
    expect(await registry.register('a', JSON.stringify(V1, null, 2))).toBe(id);
    expect(await registry.register('b', V1)).toBe(id);
    expect(await registry.lookUp('a', V1)).toBe(id);
    expect(await registry.listVersions('a')).toEqual([1]);
    expect(JSON.parse((await registry.getById(id)).schema)).toEqual(V1);
    expect(await registry.register('c', 'string')).toBe(await registry.lookUp('c', '"string"'));
  });

  test('tells schemas apart that differ only in a logical type', async () => {
    const registry = await open();
    const millis = await registry.register('a', { type: 'long', logicalType: 'timestamp-millis' });
    expect(await registry.register('b', { type: 'long', logicalType: 'timestamp-micros' })).not.toBe(millis);
  });

  test('keeps versions, and always knows the latest', async () => {
    const registry = await open();
    const first = await registry.register('a', V1);
    expect((await registry.getVersion('a')).id).toBe(first);
    const second = await registry.register('a', V2);
    expect(await registry.getVersion('a', 'latest')).toMatchObject({ subject: 'a', version: 2, id: second });
    expect(await registry.getVersion('a', 1)).toMatchObject({ version: 1, id: first });
    expect(await registry.register('a', V1)).toBe(first);
    expect(await registry.listVersions('a')).toEqual([1, 2]);
  });

  test('refuses an invalid or incompatible schema, and stores nothing', async () => {
    const registry = await open();
    expect(await registry.testCompatibility('a', V3)).toEqual({ compatible: true, reasons: [] });
    await registry.register('a', V1);
    expect(await registry.testCompatibility('a', V3)).toEqual({
      compatible: false,
      reasons: [expect.stringContaining('note')],
    });
    expect(await rejectionOf(registry.register('a', V3))).toMatchObject({
      code: 'incompatible-schema',
      message: expect.stringContaining('note'),
    });
    for (const schema of ['{', 'Missing', ADDRESS, undefined])
      expect(await codeOf(registry.register('b', schema))).toBe('invalid-schema');
    expect([await registry.listSubjects(), await registry.listVersions('a')]).toEqual([['a'], [1]]);
  });

  test('says what it does not have', async () => {
    const registry = await open();
    await registry.register('a', V1);
    const misses = [
      registry.lookUp('a', V2),
      registry.lookUp('b', V1),
      registry.getById(99),
      registry.getVersion('a', 2),
      registry.getVersion('b'),
      registry.listVersions('b'),
      registry.deleteSubject('b'),
      registry.deleteVersion('a', 2),
    ];
    expect(await Promise.all(misses.map(codeOf))).toEqual(misses.map(() => 'not-found'));
  });

  test('deletes versions and subjects, keeps their ids, and never reuses a number', async () => {
    const registry = await open();
    const id = await registry.register('a', V1);
    await registry.register('a', V2);
    await registry.getVersion('a', 2);
    expect(await registry.deleteVersion('a', 'latest')).toBe(2);
    expect([await codeOf(registry.getVersion('a', 2)), await codeOf(registry.lookUp('a', V2))]).toEqual([
      'not-found',
      'not-found',
    ]);
    expect((await registry.getVersion('a', 2, { deleted: true })).version).toBe(2);
    expect(await registry.deleteSubject('a')).toEqual([1]);
    expect([await registry.listSubjects(), (await registry.getById(id)).id]).toEqual([[], id]);
    expect(await registry.register('a', V1)).toBe(id);
    expect(await registry.listVersions('a')).toEqual([3]);
  });

  test('keeps references', async () => {
    const registry = await open();
    await registry.register('country', COUNTRY);
    const id = await registry.register('address', ADDRESS, [TO_COUNTRY]);
    expect((await registry.getById(id)).references).toEqual([TO_COUNTRY]);
    expect(await registry.lookUp('address', ADDRESS, [TO_COUNTRY])).toBe(id);
    expect((await registry.testCompatibility('address', ADDRESS, [TO_COUNTRY])).compatible).toBe(true);
  });

  test('takes any printable subject, and refuses the rest', async () => {
    const registry = await open();
    const subjects = ['../config', ':.ctx:a', '__proto__', 'a b+c%2F', 'a/versions', 'a?b#c', 'é😀'];
    for (const subject of subjects) await registry.register(subject, 'int');
    expect(await registry.listSubjects()).toEqual(subjects);
    for (const subject of ['', '.', '..', 'a\n', '\ud83d', undefined]) {
      expect(await codeOf(registry.deleteSubject(subject as string))).toBe('invalid-value');
    }
    for (const version of [0, 1.5, '../..', undefined]) {
      expect(await codeOf(registry.deleteVersion('__proto__', version as number))).toBe('invalid-value');
    }
  });
});

describe('memoryRegistry', () => {
  const [a, ab, b] = [{ a: 'int' }, { a: 'int', b: 'int' }, { b: 'int' }].map((fields) => record('R', fields));
  const optional = record('R', { a: { type: 'int', default: 0 } });
  const none = record('R', {});

  // biome-ignore format: one case to a line
  test.each<[CompatibilityLevel, unknown[], boolean]>([
    ['NONE', [a, 'string'], true],
    ['BACKWARD', [ab, a], true],
    ['BACKWARD', [a, ab], false],
    ['FORWARD', [a, ab], true],
    ['FORWARD', [ab, a], false],
    ['FULL', [V1, V2], true],
    ['FULL', [a, ab], false],
    ['FULL', [ab, b], false],
    ['BACKWARD', [V1, V2, V3], true],
    ['BACKWARD_TRANSITIVE', [V1, V2, V3], false],
    ['FORWARD', [a, optional, none], true],
    ['FORWARD_TRANSITIVE', [a, optional, none], false],
    ['FULL', [a, optional, none], true],
    ['FULL_TRANSITIVE', [a, optional, none], false],
  ])('enforces %s (case %#)', async (compatibility, schemas, accepted) => {
    const registry = memoryRegistry({ compatibility });
    for (const schema of schemas.slice(0, -1)) await registry.register('s', schema as never);
    expect((await registry.testCompatibility('s', schemas.at(-1) as never)).compatible).toBe(accepted);
    const outcome = await registry.register('s', schemas.at(-1) as never).catch((error) => error.code);
    expect(outcome).toBe(accepted ? schemas.length : 'incompatible-schema');
  });

  test('lets only one of two clashing registrations through', async () => {
    const registry = memoryRegistry();
    const outcomes = await Promise.allSettled([a, b, a].map((schema) => registry.register('s', schema)));
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  });

  test('checks through references, and keeps what is referred to', async () => {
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
