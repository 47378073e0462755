// The procedures of docs/recipes/trpc.md, with results that cannot be written.
import { EventEmitter, on } from 'node:events';
import { createTRPCClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client';
import { tracked } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { observable } from '@trpc/server/observable';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { trpcMiddleware } from '../../src/entries/http.ts';
import { CodecError, createCodec } from '../../src/entries/index.ts';
import { createCodec as createMini } from '../../src/entries/mini.ts';
import { codeOf, importSample } from '../docs/sample.ts';
import { listen } from '../http/support.ts';
import { collect, errorOf } from '../support/assert.ts';

const BAD = { users: [{ session: new WeakMap() }] };
const failure = (path = 'users[0].session') => ({
  message: expect.stringContaining(`(at ${path})`),
  data: { code: 'INTERNAL_SERVER_ERROR' },
});

async function serve(routesOf: (procedure: any) => object, link: any = httpLink) {
  const { router, procedure } = await importSample(codeOf('docs/recipes/trpc.md', 'initTRPC'));
  const app = router({ good: procedure.query(() => new Set([7n])), ...routesOf(procedure) });
  const causes: unknown[] = [];
  const { url, close } = await listen(
    createHTTPHandler({ router: app, onError: ({ error }) => causes.push(error.cause) }),
  );
  onTestFinished(close);
  const client: any = createTRPCClient({ links: [link({ url, transformer: createMini() })] });
  return { app, client, url, causes };
}

test.each(Object.entries({ httpLink, httpBatchLink, httpBatchStreamLink }))(
  'over %s, one call fails',
  async (_, link) => {
    const { client, causes } = await serve(
      (procedure) => ({
        bad: procedure.query(() => BAD),
        trimmed: procedure.output(() => 'trimmed').query(() => BAD),
        nothing: procedure.mutation(() => {}),
        change: procedure.mutation(async () => BAD),
      }),
      link,
    );
    const calls = [client.good.query(), client.bad.query(), client.trimmed.query()];
    expect(await Promise.allSettled([...calls, client.change.mutate(), client.nothing.mutate()])).toMatchObject([
      { value: new Set([7n]) },
      { reason: failure() },
      { value: 'trimmed' },
      { reason: failure() },
      { status: 'fulfilled', value: undefined },
    ]);
    expect(causes).toEqual([expect.any(CodecError), expect.any(CodecError)]);
  },
);

describe('in a streamed batch', () => {
  test('a generator gives its good values, fails alone and is released', async () => {
    const released = vi.fn();
    const { client } = await serve(
      (procedure) => ({
        bad: procedure.query(async function* () {
          try {
            yield* [1n, BAD, 2n];
          } finally {
            released();
          }
        }),
        badEnd: procedure.query(async function* () {
          yield 1n;
          return BAD;
        }),
        count: procedure.query(async function* () {
          yield* [1n, { more: Promise.resolve(2n) }];
        }),
      }),
      httpBatchStreamLink,
    );
    const [bad, badEnd, count] = await Promise.all([client.bad.query(), client.badEnd.query(), client.count.query()]);
    for (const stream of [bad, badEnd]) {
      const seen: unknown[] = [];
      const read = async () => {
        for await (const value of stream) seen.push(value);
      };
      await expect(read()).rejects.toMatchObject(failure());
      expect(seen).toEqual([1n]);
    }
    const [first, second] = await collect<any>(count);
    expect([first, await second.more, released.mock.calls.length]).toEqual([1n, 2n, 1]);
  });

  const parts = (procedure: any) => ({
    parts: procedure.query(() => ({ now: 1n, good: Promise.resolve(2n), bad: Promise.resolve(BAD) })),
    tooDeep: procedure.query(() => ({ a: { b: Promise.resolve(1) } })),
  });

  test('a promise in a result fails alone', async () => {
    const { client } = await serve(parts, httpBatchStreamLink);
    const [{ value }, tooDeep]: any[] = await Promise.allSettled([client.parts.query(), client.tooDeep.query()]);
    await expect(value.bad).rejects.toMatchObject(failure('bad.users[0].session'));
    expect([value.now, await value.good]).toEqual([1n, 2n]);
    expect(tooDeep.reason).toMatchObject(failure('a.b'));
  });

  test('such a promise is no unhandled rejection under a link that does not stream', async () => {
    const { client } = await serve(parts, httpBatchLink);
    expect(await Promise.allSettled([client.parts.query(), client.good.query()])).toMatchObject([
      { reason: { data: { code: 'UNSUPPORTED_MEDIA_TYPE' } } },
      { value: new Set([7n]) },
    ]);
  });
});

// A real client's side of this is in browser.full.test.ts.
describe('a subscription', () => {
  const bus = new EventEmitter();
  const routes = (procedure: any) => ({
    generator: procedure.subscription(async function* () {
      for await (const [event] of on(bus, 'event')) yield tracked('id', event);
    }),
    iterable: procedure.subscription(() => on(bus, 'event')),
    observable: procedure.subscription(() =>
      observable((observer) => {
        bus.on('event', observer.next);
        return () => bus.off('event', observer.next);
      }),
    ),
  });
  const listeners = (count: number) => vi.waitFor(() => expect(bus.listenerCount('event')).toBe(count));

  test.each(['generator', 'iterable', 'observable'])('from a %s ends with a code that is not retried', async (name) => {
    const { url, causes } = await serve(routes);
    const response = await fetch(new URL(name, url));
    await listeners(1);
    for (const event of [{ id: 7n }, BAD, { id: 8n }]) bus.emit('event', event);
    expect(await response.text()).toMatch(
      /"id\|int":"7".*serialized-error.*users\[0]\.session.*UNPROCESSABLE_CONTENT[^|]*$/s,
    );
    expect(causes).toEqual([expect.any(CodecError)]);
    await listeners(0);
  });

  test('releases a source that is waiting for its next event', async () => {
    const { app } = await serve(routes);
    const events = (await app.createCaller({}).iterable())[Symbol.asyncIterator]();
    const next = events.next();
    await events.return();
    expect([(await next).done, bus.listenerCount('event')]).toEqual([true, 0]);
  });
});

test('the middleware needs a codec', () => {
  expect(errorOf(() => trpcMiddleware(createCodec as never)).code).toBe('invalid-option');
});
