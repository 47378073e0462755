import { describe, expect, test, vi } from 'vitest';
import { azureRegistry, confluentRegistry, createSerde } from '../../src/entries/registry.ts';
import { rejectionOf } from '../support/assert.ts';
import { V1, V2, V3 } from './schemas.ts';
import { type Fault, reply, startRegistry } from './server.ts';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

async function setUp(options?: Parameters<typeof startRegistry>[0]) {
  const server = await startRegistry(options);
  const add = (subject: string, version: number, deleted = false) =>
    server.store.versions.push({ subject, version, id: 1, body: { schema: '"int"' }, deleted });
  return { ...server, add, registry: confluentRegistry({ url: server.url, retryDelay: 1 }) };
}

describe.each([
  { dialect: 'Confluent' },
  { dialect: 'Confluent', maxPage: 400 },
  { dialect: 'Apicurio' },
  { dialect: 'Karapace' },
] as const)('%j', (options) => {
  test('lists 1,500 subjects', async () => {
    const { registry, add } = await setUp(options);
    const subjects = upTo(1500).map(String);
    for (const subject of subjects) add(subject, 1);
    expect(await registry.listSubjects()).toEqual(subjects.sort());
  });

  test('lists more than 500 versions, without the deleted', async () => {
    const { registry, add } = await setUp(options);
    for (const version of upTo(520)) add('a', version, version % 17 === 0 && version > 490);
    expect(await registry.listVersions('a')).toEqual(upTo(520).filter((version) => version !== 493 && version !== 510));
  });

  test('deletes a subject of more than 500 versions', async () => {
    const { registry, add } = await setUp(options);
    for (const version of upTo(520)) add('a', version, version === 3);
    expect(await registry.deleteSubject('a')).toEqual(upTo(520).filter((version) => version !== 3));
    expect(await registry.listSubjects()).toEqual([]);
  });

  test('tests compatibility, also in a new subject', async () => {
    const { registry } = await setUp(options);
    expect(await registry.testCompatibility('a', V3)).toEqual({ compatible: true, reasons: [] });
    await registry.register('a', V1);
    expect([await registry.testCompatibility('a', V2), await registry.testCompatibility('a', V3)]).toEqual([
      { compatible: true, reasons: [] },
      { compatible: false, reasons: [expect.stringContaining('note')] },
    ]);
    expect((await rejectionOf(registry.testCompatibility('b', 'Missing'))).code).toBe('invalid-schema');
  });
});

test("Apicurio's refusal stands where the account may not read the level", async () => {
  const { url } = await setUp({ dialect: 'Apicurio' });
  const denying = async (to: string, init: RequestInit) =>
    to.includes('/config/') ? Response.json({ error_code: 40301 }, { status: 403 }) : fetch(to, init);
  const registry = confluentRegistry({ url, fetch: denying });
  await registry.register('a', V1);
  expect(await registry.testCompatibility('a', V3)).toEqual({ compatible: false, reasons: [] });
});

test('a wrong address does not pass for a compatible schema', async () => {
  const { url } = await setUp({ prefix: '/right' });
  const registry = confluentRegistry({ url: url.replace('right', 'wrong') });
  expect(await rejectionOf(registry.testCompatibility('a', V1))).toMatchObject({ code: 'registry', status: 404 });
});

test('a GUID is not found in a registry that has none, so that nobody tries the message again', async () => {
  const { registry } = await setUp({ dialect: 'Karapace' });
  expect((await rejectionOf(createSerde({ registry }).decode(new Uint8Array(18).fill(1)))).code).toBe('not-found');
});

describe('a DELETE whose reply is lost', () => {
  /** A client whose first DELETEs meet these faults, and a subject with three versions. */
  async function losing(...lost: Fault[]) {
    const { url, faults, add } = await setUp();
    for (const version of upTo(3)) add('a', version);
    function send(to: string, init: RequestInit) {
      if (init.method === 'DELETE') faults.push(...lost.splice(0, 1));
      return fetch(to, init);
    }
    return confluentRegistry({ url, retryDelay: 1, fetch: send });
  }
  const cut: Fault = (res, _, act) => {
    act!();
    res.destroy();
  };
  const gateway: Fault = (res, req, act) => {
    act!();
    reply(504, 'Too slow')(res, req);
  };

  test.each([cut, gateway])('deletes once, and reports what it deleted (%#)', async (fault) => {
    for (const version of ['latest', 3] as const) {
      const registry = await losing(fault);
      expect([await registry.deleteVersion('a', version), await registry.listVersions('a')]).toEqual([3, [1, 2]]);
    }
    expect(await (await losing(fault)).deleteSubject('a')).toEqual([1, 2, 3]);
  });

  test('takes no credit where it did nothing', async () => {
    const registry = await losing(cut, (res, req) => reply(404, { error_code: 40406 })(res, req), reply(429, {}));
    await registry.deleteVersion('a', 3);
    expect((await rejectionOf(registry.deleteVersion('a', 3))).code).toBe('not-found');
    expect((await rejectionOf((await losing((res) => res.destroy())).deleteVersion('a', 9))).code).toBe('not-found');
  });

  test('every time says that it may have deleted', async () => {
    const registry = await losing(...Array(4).fill(reply(504, 'Too slow')));
    expect((await rejectionOf(registry.deleteSubject('a'))).message).toContain('may have deleted');
  });
});

describe('every wait has an end', () => {
  const url = 'http://127.0.0.1';

  test('for a token, and one that comes late sends nothing', async () => {
    const fetch = vi.fn();
    let give = (_: string) => {};
    const token = () => new Promise<string>((resolve) => (give = resolve));
    const registry = confluentRegistry({ url, fetch, auth: { token }, timeout: 5, retries: 0 });
    expect((await rejectionOf(registry.getById(1))).message).toMatch(/5 ms, waiting for auth.token/);
    give('late');
    await new Promise((resolve) => setTimeout(resolve));
    expect(fetch).not.toHaveBeenCalled();
  });

  test('for the rest of a reply', async () => {
    const fetch = async () => new Response(new ReadableStream());
    const registry = confluentRegistry({ url, fetch, timeout: 5, retries: 0 });
    expect((await rejectionOf(registry.getById(1))).message).toMatch(/waiting for the rest of the reply/);
  });

  test('for a list that goes on growing', async () => {
    let count = 0;
    const fetch = async () => Response.json([`subject ${count++}`]);
    expect((await rejectionOf(confluentRegistry({ url, fetch }).listSubjects())).code).toBe('limit');
  });

  test("for Azure's client, which is told to stop", async () => {
    const getSchema = vi.fn((_id: string, _options: { abortSignal: AbortSignal }) => new Promise(() => {}));
    expect(await rejectionOf(azureRegistry({ getSchema } as never, { timeout: 5 }).getById('a'))).toMatchObject({
      code: 'registry',
      message: expect.stringMatching(/getSchema.*no answer in 5 ms/),
    });
    expect(getSchema.mock.calls[0]![1].abortSignal.aborted).toBe(true);
  });
});
