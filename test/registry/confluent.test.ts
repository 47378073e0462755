import { inspect } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { type ConfluentOptions, confluentRegistry } from '../../src/entries/registry.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { V1 } from './schemas.ts';
import { type Fault, reply, startRegistry } from './server.ts';

/** A client with short waits, and a server that holds the schema `int` under the id 1. */
async function setUp(options: Partial<ConfluentOptions> = {}) {
  const server = await startRegistry();
  await confluentRegistry({ url: server.url }).register('a', 'int');
  server.requests.length = 0;
  return { ...server, registry: confluentRegistry({ url: server.url, retryDelay: 1, ...options }) };
}
const failure = (code: number) =>
  reply(Number(String(code).slice(0, 3)), { error_code: code, message: 'Out of order' });
const everything = (value: unknown) => inspect(value, { depth: 9, showHidden: true }) + JSON.stringify(value);

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test.each([
  undefined,
  {},
  { url: '' },
  { url: 'registry:8081' },
  { url: 'http://127.0.0.1/?a' },
  { url: 'http://127.0.0.1', timeout: 0 },
])('the options %j are refused', (options) =>
  expect(errorOf(() => confluentRegistry(options as never)).code).toBe('invalid-option'),
);

test("registering is one request, under the URL's path, and touches no setting", async () => {
  const { url, requests } = await startRegistry({ prefix: '/apis/v7' });
  await confluentRegistry({ url: `${url}/` }).register('a/b', V1);
  await confluentRegistry({ url: new URL(url), normalize: true }).lookUp('a/b', V1);
  expect(requests).toEqual(['POST /apis/v7/subjects/a%2Fb/versions', 'POST /apis/v7/subjects/a%2Fb?normalize=true']);
});

describe('credentials', () => {
  const password = 'hünter/2@secret';
  const basic = Buffer.from(`API-KEY:${password}`).toString('base64');
  const withUser = (url: string) => url.replace('//', `//API-KEY:${encodeURIComponent(password)}@`);
  const WAYS: [string, string, (url: string) => ConfluentOptions][] = [
    ['basic', `Basic ${basic}`, (url) => ({ url, auth: { username: 'API-KEY', password } })],
    ['in the URL', `Basic ${basic}`, (url) => ({ url: withUser(url) })],
    ['a token', 'Bearer a.secret', (url) => ({ url, auth: { token: 'a.secret\n' } })],
    ['a function', 'Bearer a.secret', (url) => ({ url, auth: { token: async () => 'a.secret' } })],
    ['a header', 'Key long-secret', (url) => ({ url, headers: { Authorization: 'Key long-secret' } })],
  ];

  test.each(WAYS)(
    '%s: sent, and in no error, even where the server repeats them',
    async (_, authorization, options) => {
      const { url, faults } = await startRegistry({ authorization });
      const registry = confluentRegistry({ ...options(url), retries: 0 });
      expect(await registry.listSubjects()).toEqual([]);
      expect((await rejectionOf(confluentRegistry({ url }).listSubjects())).status).toBe(401);

      const message = `Bad ${authorization} ${authorization.startsWith('Basic') ? `API-KEY:${password}` : ''}`;
      faults.push(reply(401, { message }), reply(500, { message }), reply(200, message), (res) => res.destroy());
      const seen = [everything(registry)];
      while (faults.length) seen.push(everything(await rejectionOf(registry.listSubjects())));
      const echo = (_: string, init: RequestInit) => Promise.reject(Object.assign(new Error(message), { init }));
      seen.push(
        everything(await rejectionOf(confluentRegistry({ ...options(url), retries: 0, fetch: echo }).listSubjects())),
      );
      for (const secret of ['secret', 'API-KEY', basic]) expect(seen.join()).not.toContain(secret);
    },
  );

  test('in the wrong place or shape, they are not quoted either', async () => {
    const url = 'http://127.0.0.1';
    const wrong = [
      'http://a:secret@127.0.0.1',
      { url: 'ftp://a:secret@127.0.0.1' },
      { url: 'http://a:secret@' },
      { url, auth: 'a:secret' },
      { url, auth: { token: 'a\nsecret' } },
      { url, headers: { a: 'a\nsecret' } },
    ];
    for (const options of wrong)
      expect(everything(errorOf(() => confluentRegistry(options as never)))).not.toContain('secret');
    const { registry, requests } = await setUp({ auth: { token: () => Promise.reject(new Error('secret')) } });
    expect(everything(await rejectionOf(registry.listSubjects()))).not.toContain('secret');
    expect(requests).toEqual([]);
  });

  test('a token is asked for again before a retry', async () => {
    const { url, faults } = await startRegistry({ authorization: 'Bearer 2' });
    let count = 0;
    faults.push(failure(503));
    expect(await confluentRegistry({ url, retryDelay: 1, auth: { token: () => `${++count}` } }).listSubjects()).toEqual(
      [],
    );
  });
});

describe('failures', () => {
  // biome-ignore format: one case to a line
  test.each<[string, Fault, string, number, RegExp]>([
    ['401', failure(401), 'registry', 401, /check auth/],
    ['403', failure(40301), 'registry', 403, /40301/],
    ['404', failure(40403), 'not-found', 404, /40403.*Out of order/],
    ['404 from a wrong path', failure(404), 'registry', 404, /404/],
    ['404 from a proxy', reply(404, '<h1>Not here</h1>'), 'registry', 404, /not JSON/],
    ['409', failure(409), 'incompatible-schema', 409, /Out of order/],
    ['409 from version 8.2', failure(40901), 'incompatible-schema', 409, /40901/],
    ['422', failure(42201), 'invalid-schema', 422, /42201/],
    ['422 from Apicurio', reply(422, { error_code: 0, message: 'Invalid' }), 'invalid-schema', 422, /Invalid/],
    ['501', failure(501), 'registry', 501, /501/],
    ['a redirect', reply(302, '', { location: '/subjects' }), 'registry', 302, /redirect/],
    ['a login page', reply(200, '<form>'), 'registry', 200, /not JSON/],
    ['other JSON', reply(200, { id: '1' }), 'registry', 200, /not what a registry sends/],
    ['null', reply(200, null), 'registry', 200, /not what a registry sends/],
    ['escapes for a terminal', reply(400, { message: '\x1b[2J' }), 'registry', 400, /\\u001b/],
  ])('%s is not retried, and not cached', async (_, fault, code, status, message) => {
    const { registry, requests, faults } = await setUp();
    faults.push(fault, fault);
    for (const ask of [() => registry.register('a', 'int'), () => registry.getById(1)]) {
      expect(await rejectionOf(ask())).toMatchObject({ code, status, message: expect.stringMatching(message) });
    }
    expect(requests).toHaveLength(2);
    expect([await registry.register('a', 'int'), (await registry.getById(1)).schema]).toEqual([1, '"int"']);
  });

  test.each<[string, Fault, number | undefined]>([
    ...[408, 429, 500, 502, 503, 504].map((status): [string, Fault, number] => [`${status}`, failure(status), status]),
    ["a proxy's page", reply(502, '<h1>Bad gateway</h1>'), 502],
    ['a broken connection', (res) => res.destroy(), undefined],
    ['a cut reply', (res) => res.write('{"id"', () => res.destroy()), undefined],
  ])('%s is retried three times', async (_, fault, status) => {
    const { registry, requests, faults } = await setUp();
    faults.push(...Array(7).fill(fault));
    const error = await rejectionOf(registry.register('a', 'int'));
    expect([error.code, error.status, requests.length]).toEqual(['registry', status, 4]);
    expect([await registry.register('a', 'int'), requests.length]).toEqual([1, 8]);
  });

  test.each<[string, Fault]>([
    ['before the reply', () => {}],
    ['inside the reply', (res) => res.write('{')],
  ])('a hang %s times out, and the request is given up', async (_, hang) => {
    const { url, faults } = await setUp();
    let closed = false;
    const arrived = new Promise<void>((resolve) => {
      faults.push((res, req) => {
        hang(
          res.on('close', () => (closed = true)),
          req,
        );
        resolve();
      });
    });
    const timers = vi.spyOn(globalThis, 'setTimeout');
    const failing = rejectionOf(confluentRegistry({ url, timeout: 55_555, retries: 0 }).getById(1));
    await arrived;
    // The time-out is fired by hand, so that a slow machine cannot make it come before the request.
    const [fire] = timers.mock.calls.find(([, delay]) => delay === 55_555)!;
    fire();
    expect(await failing).toMatchObject({
      code: 'registry',
      message: expect.stringContaining('timed out after 55555 ms'),
    });
    await vi.waitFor(() => expect(closed).toBe(true), 10_000);
  });

  test('a server that never answers is tried again, and then given up', async () => {
    const { registry, faults } = await setUp({ timeout: 20, retries: 1 });
    faults.push(
      () => {},
      () => {},
    );
    expect((await rejectionOf(registry.getById(1))).message).toMatch(
      /timed out after 20 ms, waiting for a reply \(2 attempts\)/,
    );
  });

  test('waits are random, double up to 20 s, and start after any Retry-After', async () => {
    vi.useFakeTimers();
    vi.spyOn(Math, 'random').mockReturnValue(0.5);
    const times: number[] = [];
    const fetch = async () => {
      const headers: Record<string, string> = {
        'retry-after': ['3', '9999', 'soon'][times.push(Date.now()) - 1] ?? '',
      };
      return new Response(null, { status: 429, headers });
    };
    const failing = rejectionOf(confluentRegistry({ url: 'http://127.0.0.1', retries: 7, fetch }).listSubjects());
    await vi.runAllTimersAsync();
    expect((await failing).status).toBe(429);
    expect(times.slice(1).map((time, index) => time - times[index]!)).toEqual([
      3500, 20_000, 2000, 4000, 8000, 10_000, 10_000,
    ]);
  });

  test('an endless reply is refused', async () => {
    const chunk = new Uint8Array(2 ** 20).fill(32);
    const fetch = async () => new Response(new ReadableStream({ pull: (controller) => controller.enqueue(chunk) }));
    expect((await rejectionOf(confluentRegistry({ url: 'http://127.0.0.1', fetch }).listSubjects())).message).toMatch(
      /32 MiB$/,
    );
  });

  test('a schema that is not Avro is named', async () => {
    const { registry, faults } = await setUp();
    faults.push(reply(200, { schemaType: 'PROTOBUF', schema: 'syntax = "proto3";' }));
    expect(await rejectionOf(registry.getById(1))).toMatchObject({
      code: 'unsupported-format',
      message: expect.stringContaining('PROTOBUF'),
    });
  });
});

describe('caches', () => {
  test('callers of one id share one request, and its failure', async () => {
    const { registry, requests, faults } = await setUp();
    const crowd = () => Promise.allSettled(Array.from({ length: 50 }, () => registry.getById(1)));
    faults.push(failure(401));
    expect(new Set((await crowd()).map(({ status }) => status))).toEqual(new Set(['rejected']));
    expect(new Set([...(await crowd()), ...(await crowd())].map(({ status }) => status))).toEqual(
      new Set(['fulfilled']),
    );
    expect(requests).toEqual(['GET /schemas/ids/1', 'GET /schemas/ids/1']);
  });

  test('the entry unused for longest goes first, and never a request in flight', async () => {
    const { registry, requests } = await setUp({ cacheSize: 2 });
    for (const type of ['long', 'string']) await registry.register(type, type);
    requests.length = 0;
    for (const id of [1, 2, 1, 3, 1, 2]) await registry.getById(id);
    expect(requests.map((request) => request.at(-1)).join()).toBe('1,2,3,2');

    const small = await setUp({ cacheSize: 1 });
    await Promise.allSettled([1, 2, 3, 1, 2, 3].map((id) => small.registry.getById(id)));
    expect(small.requests).toHaveLength(3);
  });

  test('ids and numbered versions are kept, and the latest is not', async () => {
    const { registry, requests } = await setUp();
    for (let turn = 0; turn < 3; turn++) {
      await Promise.all([
        registry.register('a', 'int'),
        registry.lookUp('a', 'int'),
        registry.getVersion('a', 1),
        registry.getVersion('a'),
      ]);
    }
    expect(requests).toHaveLength(3 + 3);
  });
});
