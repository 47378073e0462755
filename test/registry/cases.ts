// What every managed registry must do. These run in memory, on the test server and, in test/interop, on a real one.
import { expect, test } from 'vitest';
import { type CompatibilityLevel, createSerde, type ManagedRegistry } from '../../src/entries/registry.ts';
import { rejectionOf } from '../support/assert.ts';
import { ADDRESS, COUNTRY, PARCEL, record, TO_ADDRESS, TO_COUNTRY, V1, V2, V3 } from './schemas.ts';

/** Gives an empty registry that enforces this level, by default BACKWARD. */
export type Open = (level?: CompatibilityLevel) => Promise<ManagedRegistry>;

const WIDER = { ...COUNTRY, symbols: ['FJ', 'NO', 'PE'] };
const TO_LATEST = { ...TO_COUNTRY, version: -1 };
const codeOf = async (promise: Promise<unknown>) => (await rejectionOf(promise)).code;

/** Adds all the cases to the current suite. */
export function registryCases(open: Open): void {
  versionCases(open);
  levelCases(open);
  referenceCases(open);
}

function versionCases(open: Open): void {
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
    for (const schema of [
      '{',
      'Missing',
      ADDRESS,
      { type: 'object', properties: { a: { type: 'string' } } },
      undefined,
    ]) {
      expect(await codeOf(registry.register('b', schema))).toBe('invalid-schema');
      for (const subject of ['a', 'b'])
        expect(await codeOf(registry.testCompatibility(subject, schema))).toBe('invalid-schema');
    }
    expect([await registry.listSubjects(), await registry.listVersions('a')]).toEqual([['a'], [1]]);
  });

  test('says what it does not have', async () => {
    const registry = await open();
    await registry.register('a', V1);
    const misses = [
      registry.lookUp('a', V2),
      registry.lookUp('b', V1),
      registry.getById(999_999),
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
    expect(await codeOf(registry.deleteVersion('a', 2))).toBe('not-found');
    expect(await registry.deleteSubject('a')).toEqual([1]);
    expect(await codeOf(registry.deleteSubject('a'))).toBe('not-found');
    expect(await registry.testCompatibility('a', V3)).toEqual({ compatible: true, reasons: [] });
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
}

function levelCases(open: Open): void {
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
    const registry = await open(compatibility);
    for (const schema of schemas.slice(0, -1)) await registry.register('s', schema as never);
    const { compatible, reasons } = await registry.testCompatibility('s', schemas.at(-1) as never);
    expect([compatible, reasons.length === 0]).toEqual([accepted, accepted]);
    const outcome = await registry.register('s', schemas.at(-1) as never).catch((error) => error.code);
    expect(outcome).toEqual(accepted ? expect.any(Number) : 'incompatible-schema');
    expect(await registry.listVersions('s')).toHaveLength(schemas.length - (accepted ? 0 : 1));
  });

  test('finds a schema compatible that the subject has already', async () => {
    const registry = await open();
    for (const schema of [ab, a]) await registry.register('s', schema);
    expect(await registry.testCompatibility('s', ab)).toEqual({ compatible: true, reasons: [] });
  });
}

function referenceCases(open: Open): void {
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

  test('checks compatibility through references, and keeps what is referred to', async () => {
    const registry = await open();
    for (const schema of [COUNTRY, WIDER]) await registry.register('country', schema);
    await registry.register('address', ADDRESS, [{ ...TO_COUNTRY, version: 2 }]);
    const refusal = { compatible: false, reasons: [expect.stringMatching(/FJ|Country/)] };
    expect(await registry.testCompatibility('address', ADDRESS, [TO_COUNTRY])).toEqual(refusal);
    expect(await registry.testCompatibility('address', record('Address', { country: COUNTRY }))).toEqual(refusal);
    const longer = record('Address', { country: 'Country', zip: { type: 'string', default: '' } });
    for (const subject of ['address', 'new']) {
      expect(await registry.testCompatibility(subject, longer, [TO_LATEST])).toEqual({ compatible: true, reasons: [] });
    }
    const unreadable = record('Address', { country: 'Country', zip: 'string' });
    expect(await codeOf(registry.register('address', unreadable, [TO_LATEST]))).toBe('incompatible-schema');
    expect(await codeOf(registry.deleteSubject('country'))).toBe('registry');
    expect(await codeOf(registry.deleteVersion('country', 2))).toBe('registry');
    expect(await registry.listVersions('country')).toEqual([1, 2]);
  });

  test('reads an old message after its schema, and all that this refers to, are deleted', async () => {
    const registry = await open();
    await registry.register('country', COUNTRY);
    const { encode } = createSerde({ registry, schema: ADDRESS, schemaReferences: [TO_COUNTRY], autoRegister: true });
    const bytes = await encode('address', { country: 'PE' });
    await registry.deleteSubject('address');
    await registry.deleteVersion('country', 1);
    expect(await createSerde({ registry }).decode(bytes)).toEqual({ country: 'PE' });
  });
}
