import { createTRPCClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client';
import { initTRPC, TRPCError } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createCodec, defineShape } from '../../src/entries/index.ts';
import { assertSame, collect } from '../support/assert.ts';
import { Money, money } from '../support/fixtures.ts';
import { type Listening, listen, order } from './support.ts';

const transformer = createCodec({ adapters: [money] });
const t = initTRPC.create({ transformer });
const anyInput = t.procedure.input((value) => value);
const router = t.router({
  look: anyInput.query(({ input }) => input),
  change: anyInput.mutation(({ input }) => input),
  refuse: t.procedure.query(() => {
    throw new TRPCError({ code: 'FORBIDDEN', message: 'Not yours' });
  }),
  count: t.procedure.query(async function* () {
    yield* [1n, new Date(2)];
  }),
});

let server: Listening;
beforeAll(async () => {
  server = await listen(createHTTPHandler({ router }));
});
afterAll(() => server.close());

const clientWith = (link: any) => createTRPCClient<typeof router>({ links: [link({ url: server.url, transformer })] });

test.each(Object.entries({ httpLink, httpBatchLink, httpBatchStreamLink }))('tRPC over %s', async (_, link) => {
  const client = clientWith(link);
  const values = [order(), new Money(5n, 'EUR'), new Date(0), [1n, 2n], -0, null, undefined, { 'a|int': 'text' }];
  assertSame(await Promise.all(values.map((value) => client.look.query(value))), values);
  assertSame(await Promise.all(values.map((value) => client.change.mutate(value))), values);
  await expect(client.refuse.query()).rejects.toMatchObject({ message: 'Not yours', data: { code: 'FORBIDDEN' } });
});

test('tRPC streams an async generator', async () => {
  assertSame(await collect(await clientWith(httpBatchStreamLink).count.query()), [1n, new Date(2)]);
});

test('tRPC with a shape sends no tags', async () => {
  const shaped = createCodec({ shape: defineShape({ '**.due': 'time.Time', code: 'int' }) });
  const own = initTRPC.create({ transformer: shaped });
  const routes = own.router({ look: own.procedure.input((value) => value).query(({ input }) => input) });
  const { url, close } = await listen(createHTTPHandler({ router: routes }));
  try {
    const client = createTRPCClient<typeof routes>({ links: [httpLink({ url, transformer: shaped })] });
    assertSame(await client.look.query({ due: new Date(0) }), { due: new Date(0) });
    const reply = await fetch(`${url.replace(/\/$/, '')}/look?input=${encodeURIComponent('{"due":"1970-01-01"}')}`);
    expect(await reply.text()).toContain('{"due":"1970-01-01T00:00:00Z"}');
    await expect((client as any).none.query()).rejects.toMatchObject({ data: { code: 'NOT_FOUND' } });
  } finally {
    await close();
  }
});
