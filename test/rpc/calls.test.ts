import { EventEmitter, getEventListeners } from 'node:events';
import { runInNewContext } from 'node:vm';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { cbor } from '../../src/entries/cbor.ts';
import { connect } from '../../src/entries/rpc.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { latch, never, pair, pause, raw, thrownBy } from './support.ts';

const echo = (value: unknown) => value;
afterEach(() => void vi.useRealTimers().restoreAllMocks());

describe('which methods can be called', () => {
  class Base extends EventEmitter {
    inherited() {}
  }
  class Counter extends Base {
    #count = 0;
    limit = 5;
    field = () => 'field';
    add(step: number) {
      this.#count += step;
      return this.#count;
    }
    get secret(): never {
      throw new Error('A getter ran');
    }
  }
  const FORBIDDEN = [
    'constructor',
    '__proto__',
    'toString',
    'valueOf',
    'hasOwnProperty',
    '__defineGetter__',
    'then',
    '',
  ];

  test.each([
    ['an object', { add: echo }],
    ['an object of another realm', runInNewContext('({ add: (step) => step })')],
    ['an object with no prototype', Object.assign(Object.create(null), { add: echo })],
    ['an instance', new Counter()],
  ])('of %s, only its own', async (_, handlers) => {
    const { client } = await pair({ handlers });
    expect(await client.call('add', [2])).toBe(2);
    for (const name of [...FORBIDDEN, 'add.call', 'inherited', 'emit', 'limit', 'secret'])
      expect(await rejectionOf(client.call(name))).toMatchObject({
        code: 'not-found',
        message: `There is no method "${name}"`,
      });
  });

  test('an instance keeps its state, and its fields count', async () => {
    const { client } = await pair({ handlers: new Counter() });
    expect(await Promise.all([client.call('add', [2]), client.call('add', [3]), client.call('field')])).toEqual([
      2,
      5,
      'field',
    ]);
  });

  test('a peer is no thenable, though a method is called then', async () => {
    // biome-ignore lint/suspicious/noThenProperty: that is the test
    const { client } = await pair({ handlers: { then: () => 'called' } });
    expect(await (await Promise.resolve(client)).call('then')).toBe('called');
  });
});

test('a slow call holds up no other', async () => {
  const { released, release } = latch();
  const { client } = await pair({ handlers: { slow: () => released.then(() => 'slow'), release } });
  const slow = client.call('slow');
  await client.call('release');
  expect(await slow).toBe('slow');
});

test.each([
  [{ maxRunning: 3 }, {}],
  [{}, { maxPending: 3 }],
])('%o and %o bound the calls in flight, and keep the order', async (serving, calling) => {
  let [running, most] = [0, 0];
  const started: number[] = [];
  async function work(index: number) {
    started.push(index);
    most = Math.max(most, ++running);
    await pause(15);
    running--;
  }
  const note = (index: number) => started.push(index);
  const { client } = await pair({ handlers: { work, note }, ...serving }, calling);
  const all = Array.from({ length: 20 }, (_, index) => index);
  await Promise.all(
    all.map((index) => (index % 7 === 3 ? client.notify('note', [index]) : client.call('work', [index]))),
  );
  expect([most, started]).toEqual([3, all]);
});

test('handlers that fill every place can still call back', async () => {
  const ask = (index: number): unknown => server.call('echo', [index]);
  const { client, server } = await pair({ handlers: { ask }, maxRunning: 1 }, { handlers: { echo } });
  expect(await Promise.all([1, 2, 3, 4].map((index) => client.call('ask', [index])))).toEqual([1, 2, 3, 4]);
});

test('calls that bury an awaited response are refused, once 16 MiB of them wait', async () => {
  const ask = (): unknown => peer.call('question');
  const { peer, send, next } = raw({ handlers: { ask, echo: () => 'ran' }, maxRunning: 1 });
  send(0, 0, 'ask', []);
  const [, id] = await next();
  for (let index = 1; index <= 17; index++) send(0, index, 'echo', [new Uint8Array(2 ** 20)]);
  send(2, 'echo', []);
  send(1, id, null, 'answer');
  const responses = [];
  while (responses.length < 18) responses.push(await next());
  expect(responses[0]!.slice(1, 3)).toEqual([17, 'The call was not run: too many wait behind maxRunning (1)']);
  expect(responses.slice(1).map((response) => response[3])).toEqual(['answer', ...Array(16).fill('ran')]);
  expect(peer.errors).toMatchObject([
    { code: 'limit', message: expect.stringMatching(/^The notification was not run/) },
  ]);
});

test('a side that reads no responses gets no more work done', async () => {
  const big = vi.fn(() => new Uint8Array(2 ** 16));
  const { send, input } = raw({ handlers: { big }, maxRunning: 4 });
  for (let id = 0; id < 100; id++) send(0, id, 'big', []);
  await pause();
  expect(big).toHaveBeenCalledTimes(4);
  send(0, 100, 'big', []);
  await pause();
  expect(input.readableLength).toBeGreaterThan(0);
});

describe('giving up', () => {
  test('a time-out fails one call, frees its place, and its late response is dropped', async () => {
    const { peer, send, next } = raw({ maxPending: 1 });
    const slow = rejectionOf(peer.call('slow', [], { timeout: 10 }));
    const quick = peer.call('quick');
    expect(await slow).toMatchObject({ code: 'timeout', message: expect.stringMatching(/"slow" took over 10 ms/) });
    send(1, (await next())[1], null, 'late');
    send(1, (await next())[1], null, 'quick');
    expect([await quick, peer.errors]).toEqual(['quick', []]);
  });

  test('the default is 30 s, and no timer stays', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { client } = await pair({ handlers: { never, echo } });
    await client.call('echo', [1]);
    await client.notify('echo', [1]);
    expect(vi.getTimerCount()).toBe(0);
    const [bounded, endless] = [undefined, Infinity].map((timeout) =>
      rejectionOf(client.call('never', [], { timeout })),
    );
    vi.advanceTimersByTime(29_999);
    expect(vi.getTimerCount()).toBe(1);
    vi.advanceTimersByTime(1);
    const last = rejectionOf(client.call('never'));
    client.close();
    expect((await Promise.all([bounded, endless, last])).map((error) => error!.code)).toEqual(['timeout', 'io', 'io']);
    expect(vi.getTimerCount()).toBe(0);
  });

  test('a signal fails its calls with its reason, and those that waited are never sent', async () => {
    const { peer, next, send } = raw({ maxPending: 1 });
    const controller = new AbortController();
    const { signal } = controller;
    const calls = [peer.call('a', [], { signal }), peer.call('b', [], { signal }), peer.notify('c', [], { signal })];
    controller.abort('enough');
    expect(await Promise.all([...calls, peer.call('d', [], { signal })].map(thrownBy))).toEqual(
      Array(4).fill('enough'),
    );
    expect(getEventListeners(signal, 'abort')).toEqual([]);

    const kept = new AbortController().signal;
    const last = peer.call('e', [], { signal: kept });
    const sent = [await next(), await next()];
    expect(sent.map((request) => request[2])).toEqual(['a', 'e']);
    send(1, sent[1]![1], null, 1);
    expect([await last, getEventListeners(kept, 'abort')]).toEqual([1, []]);
  });

  test('a notification that the transport never takes times out, or rejects at closing', async () => {
    const { peer } = raw();
    const blocked = rejectionOf(peer.notify('big', [new Uint8Array(2 ** 20)]));
    expect((await rejectionOf(peer.notify('small', [], { timeout: 10 }))).code).toBe('timeout');
    peer.close();
    expect((await blocked).code).toBe('io');
  });
});

describe('a failure that no caller hears of', () => {
  const boom = new Error('boom');
  const handlers = { boom: () => Promise.reject(boom), echo };

  test('goes to onError', async () => {
    const { client, server } = await pair({ handlers });
    await client.notify('boom');
    await client.notify('missing');
    await thrownBy(client.call('boom'));
    expect(new Set(server.errors)).toEqual(new Set([boom, expect.objectContaining({ code: 'not-found' })]));
  });

  test.each([undefined, () => Promise.reject(boom), () => errorOf(() => {})])(
    'or else to the console',
    async (onError) => {
      const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
      const { client } = await pair({ handlers, onError });
      await client.notify('boom');
      expect(await client.call('echo', [1])).toBe(1);
      await vi.waitFor(() => expect(logged).toHaveBeenCalledOnce());
    },
  );
});

test.each([
  { timeout: 0 },
  { timeout: 2 ** 31 },
  { maxPending: 0 },
  { maxRunning: 1.5 },
  { handlers: echo },
  { format: cbor() },
  { nope: 1 },
  { limits: { maxBytes: 0 } },
])('the options %o are refused, and the transport is left alone', (options) => {
  const streams = new TransformStream();
  expect(errorOf(() => connect(streams, options as never)).code).toBe('invalid-option');
  expect(streams.readable.locked).toBe(false);
});

test('a malformed call rejects', async () => {
  const { call } = raw().peer as any;
  const errors = await Promise.all([call(5), call('a', 5), call('a', [], { signal: {} })].map(rejectionOf));
  expect(errors.map(({ code }) => code)).toEqual(['invalid-value', 'invalid-value', 'invalid-option']);
});
