import { expect, test } from 'vitest';
import { publicView } from '../../src/entries/http.ts';
import { CodecError } from '../../src/entries/index.ts';
import { avroClient, avroServer } from '../../src/entries/rpc/avro.ts';
import { connect } from '../../src/entries/rpc.ts';
import { assertSame, errorOf } from '../support/assert.ts';
import { Money, money } from '../support/fixtures.ts';
import { pair, raw, thrownBy } from './support.ts';

const user = { name: 'ada', hash: 'secret', [publicView]: (role: unknown) => ({ name: `ada for ${role}` }) };
const SHOWN = { name: 'ada for guest' };
const viewing = { publicViews: true, context: 'guest' };
const hiding = (view: () => unknown) => Object.assign(new Error('secret'), { [publicView]: view });

test('views apply to results, arguments and errors on request, beside adapters', async () => {
  const price = new Money(1n, 'EUR');
  const handlers = {
    get: (given: Money) => new Map([[given, new Set([user])]]),
    fail: () => Promise.reject(new CodecError('io', 'No', { cause: Object.assign(new RangeError('far'), { user }) })),
  };
  const { client, server } = await pair(
    { handlers, adapters: [money], ...viewing },
    { handlers: { echo: (given: unknown) => given }, adapters: [money] },
  );
  assertSame(await client.call('get', [price]), new Map([[price, new Set([SHOWN])]]));
  expect(await server.call('echo', [user])).toEqual(SHOWN);
  expect((await thrownBy(client.call('fail'))).cause.user).toEqual(SHOWN);
});

test('by default an object is sent whole', async () => {
  const { client } = await pair({ handlers: { get: () => user } });
  expect(await client.call('get')).toEqual({ name: 'ada', hash: 'secret' });
});

test.each([
  hiding(() => new Error('Sorry')),
  hiding(() => expect.fail()),
  hiding(() => Object.assign(new Error('Sorry'), { retry() {} })),
  new Error('outer', { cause: hiding(() => ({ retry() {} })) }),
  Object.assign(new Error('outer'), { user, retry() {} }),
])('nothing that a view hides leaves in an error: %#', async (thrown) => {
  const { send, next } = raw({ handlers: { fail: () => Promise.reject(thrown) }, ...viewing });
  send(0, 1, 'fail', []);
  const response = await next();
  expect(response[2]).toEqual(expect.any(String));
  expect(JSON.stringify(response)).not.toContain('secret');
});

test('Avro RPC applies them too', async () => {
  const protocol = `protocol Users {
    record User { string name; string hash = ""; }
    error Taken { User by; }
    array<User> get(User like);
    void add() throws Taken;
    void fail();
  }`;
  const handlers = {
    get: (like: unknown) => [like, user],
    add: () => Promise.reject({ name: 'Taken', by: user }),
    fail: () => Promise.reject(hiding(() => new Error('Sorry'))),
  };
  const { respond } = avroServer(protocol, handlers, viewing);
  const fetch = (url: string, init: RequestInit) => respond(new Request(url, init));
  const { call } = avroClient(protocol, 'http://127.0.0.1/', { fetch, ...viewing });
  const shown = { ...SHOWN, hash: '' };
  expect(await call('get', [user])).toEqual([shown, shown]);
  expect((await thrownBy(call('add'))).by).toEqual(shown);
  expect((await thrownBy(call('fail'))).message).toBe('Sorry');
});

test('a context that no view would get is refused', () => {
  expect(errorOf(() => connect(new TransformStream(), { context: 'guest' })).code).toBe('invalid-option');
  expect(errorOf(() => avroServer('protocol P {}', {}, { context: 'guest' })).code).toBe('invalid-option');
});
