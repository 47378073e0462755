import { expect, onTestFinished, test } from 'vitest';
import { type CompatibilityLevel, confluentRegistry, createSerde } from '../../../src/entries/registry.ts';
import { surprises, varied } from '../../formats/avro/samples.ts';
import { type Open, registryCases } from '../../registry/cases.ts';
import { ADDRESS, COUNTRY, record, TO_COUNTRY, V1 } from '../../registry/schemas.ts';
import { startRegistry } from '../../registry/server.ts';
import { assertSame, rejectionOf } from '../../support/assert.ts';
import type { Servers } from './support.ts';

/** Ids, the wording of errors and the layout of a schema's text are each server's own. */
function essence(key: string, value: unknown): unknown {
  if (key === 'message') return undefined;
  if (key === 'id') return typeof value;
  if (key === 'schema') return 'text';
  const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isRecord ? Object.fromEntries(Object.entries(value).sort()) : value;
}

/** A client that notes each request with its reply. */
function recorded(url: string, log: string[]) {
  async function note(to: string, init: RequestInit) {
    const response = await fetch(to, init);
    const reply = JSON.stringify(
      await response
        .clone()
        .json()
        .catch(() => ({})),
      essence,
    );
    log.push(
      `${init.method} ${to.slice(url.length).replace(/ids\/\d+/, 'ids/N')} ${init.body ?? ''}: ${response.status} ${reply}`,
    );
    return response;
  }
  return confluentRegistry({ url, fetch: note, timeout: 120_000 });
}

export function registryTests(servers: Servers): void {
  const ask = (method: string, path: string, body?: object) =>
    fetch(servers.apicurio.url + path, {
      method,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });

  async function empty(level: CompatibilityLevel): Promise<void> {
    // A subject that another refers to goes in a later turn.
    for (let turn = 0; ; turn++) {
      const subjects: string[] = await (await ask('GET', '/subjects?deleted=true&limit=100')).json();
      if (!subjects.length) break;
      expect(turn).toBeLessThan(5);
      for (const subject of subjects.map(encodeURIComponent)) {
        for (const query of ['', '?permanent=true']) await (await ask('DELETE', `/subjects/${subject}${query}`)).text();
      }
    }
    // A new Apicurio has no level, and calls that NONE.
    const response = await (level === 'NONE'
      ? ask('DELETE', '/config')
      : ask('PUT', '/config', { compatibility: level }));
    expect(response.status).toBe(200);
  }

  // Each case gets the real server's answers. The test server is asked the same, and must answer alike.
  const openBoth: Open = async (level = 'BACKWARD') => {
    await empty(level);
    const [realLog, ourLog]: [string[], string[]] = [[], []];
    const real = recorded(servers.apicurio.url, realLog);
    const ours = recorded((await startRegistry({ dialect: 'Apicurio', level })).url, ourLog);
    const ourIds = new Map<number, number>();
    onTestFinished(() => expect(ourLog.sort()).toEqual(realLog.sort()));
    const both =
      (name: string) =>
      async (...args: any[]) => {
        const ourArgs = typeof args[0] === 'number' ? [ourIds.get(args[0]) ?? args[0], ...args.slice(1)] : args;
        const ourResult = await (ours as any)[name](...ourArgs).catch(() => undefined);
        const result = await (real as any)[name](...args);
        if (name === 'register') ourIds.set(result, ourResult);
        return result;
      };
    return Object.fromEntries(
      Object.entries(real).map(([name, member]) => [name, typeof member === 'function' ? both(name) : member]),
    ) as any;
  };
  registryCases(openBoth);

  test('registers a version that breaks only through a reference, which testCompatibility finds', async () => {
    const registry = await openBoth();
    for (const symbols of [['NO'], ['NO', 'PE']]) await registry.register('country', { ...COUNTRY, symbols });
    await registry.register('address', ADDRESS, [{ ...TO_COUNTRY, version: 2 }]);
    expect((await registry.testCompatibility('address', ADDRESS, [TO_COUNTRY])).compatible).toBe(false);
    await registry.register('address', ADDRESS, [TO_COUNTRY]);
    expect(await registry.listVersions('address')).toEqual([1, 2]);
  });

  test('refuses a version that drops a reference, which testCompatibility does not foresee', async () => {
    const registry = await openBoth();
    await registry.register('country', COUNTRY);
    await registry.register('address', ADDRESS, [TO_COUNTRY]);
    const inlined = record('Address', { country: COUNTRY, zip: { type: 'string', default: '' } });
    expect((await registry.testCompatibility('address', inlined)).compatible).toBe(true);
    expect((await rejectionOf(registry.register('address', inlined))).code).toBe('invalid-schema');
  });

  async function open(options = {}) {
    await empty('NONE');
    return confluentRegistry({ url: servers.apicurio.url, timeout: 120_000, ...options });
  }

  test("lists more subjects than the server's maximum", async () => {
    const registry = await open();
    const subjects = [...'abcdefg'];
    for (const subject of subjects) await registry.register(subject, 'int');
    expect(await (await ask('GET', '/subjects')).json()).toHaveLength(3);
    expect(await registry.listSubjects()).toEqual(subjects);
  });

  test('normalises on request, and keeps logical types and attributes apart', async () => {
    const registry = await open({ normalize: true });
    const schemas = [
      'long',
      { type: 'long', logicalType: 'timestamp-millis' },
      { type: 'long', 'tmc.tag': 'time.Duration' },
    ];
    const ids: number[] = [];
    for (const schema of schemas) ids.push(await registry.register('a', schema));
    expect(await Promise.all(schemas.map((schema) => registry.lookUp('a', schema)))).toEqual(ids);
    expect(new Set(ids).size).toBe(3);
  });

  test('gives the old id to a schema that differs only in doc or aliases', async () => {
    const registry = await open();
    const id = await registry.register('a', V1);
    expect(await registry.register('a', { ...V1, doc: 'An order', aliases: ['Purchase'] })).toBe(id);
  });

  test('registers schemas of the profile open, also a later one from more samples', async () => {
    await empty('BACKWARD');
    const registry = confluentRegistry({ url: servers.apicurio.url, timeout: 120_000 });
    const consumer = createSerde({ registry });
    for (const samples of [varied(), [...varied(), { id: 'x', maybe: 1n, empty: [1], added: true }]]) {
      const serde = createSerde({ registry, samples, profile: 'open', autoRegister: true });
      for (const each of [...varied(), ...surprises()])
        assertSame(await consumer.decode(await serde.encode('events-value', each)), each);
    }
    expect(await registry.listVersions('events-value')).toEqual([1, 2]);
  });

  test('has no GUIDs, and a Protobuf schema in it is named as such', async () => {
    const registry = await open();
    expect((await rejectionOf(createSerde({ registry }).decode(new Uint8Array(18).fill(1)))).code).toBe('not-found');
    const schema = 'syntax = "proto3"; message A { string a = 1; }';
    const { id } = await (await ask('POST', '/subjects/p/versions', { schemaType: 'PROTOBUF', schema })).json();
    for (const asking of [() => registry.getById(id), () => registry.getVersion('p')]) {
      expect((await rejectionOf(asking())).code).toBe('unsupported-format');
    }
  });

  test('a wrong path is a failure of the registry, and no missing schema', async () => {
    const registry = confluentRegistry({ url: servers.apicurio.url.replace('/apis/ccompat/v7', '') });
    for (const asking of [() => registry.getById(1), () => registry.testCompatibility('a', V1)]) {
      expect((await rejectionOf(asking())).code).toBe('registry');
    }
  });
}
