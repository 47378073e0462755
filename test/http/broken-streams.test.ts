import { once } from 'node:events';
import { request as nodeRequest } from 'node:http';
import { connect, constants } from 'node:http2';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readBody, send } from '../../src/entries/http.ts';
import { failing, failure, type Name, PAUSES, reason, serve } from './failing-servers.ts';
import { idleSource, streamOf } from './support.ts';

function session(url: string) {
  const client = connect(url).on('error', () => {});
  onTestFinished(() => client.destroy());
  return client;
}

/** Sends a GET, and gives the function by which its client leaves. */
function ask(name: Name, url: string): () => void {
  const request = name.endsWith('HTTP/2') ? session(url).request() : nodeRequest(url).end();
  request.on('error', () => {});
  return () => request.destroy();
}

describe.each(['Node over HTTP/2', 'Fastify over HTTP/2'] as const)('%s', (name) => {
  test.each(PAUSES)('a source that fails after %i ms resets its stream with an error, and no other', async (pause) => {
    const sources = [failing(pause), streamOf([1, 2])];
    const { url, settled } = await serve(name, (req, res) => send(req, res, sources.shift()));
    const client = session(url);
    const broken = client.request();
    await expect(broken.toArray()).rejects.toThrow();
    expect(broken.rstCode).toBe(constants.NGHTTP2_INTERNAL_ERROR);
    await settled(failure);
    expect((await client.request().toArray()).join('')).toBe('1\n2\n');
  });
});

describe.each(['Node', 'Express', 'Fastify', 'Node over HTTP/2', 'Fastify over HTTP/2'] as const)(
  'send under %s',
  (name) => {
    test.each([
      ['at once', () => streamOf([Promise.reject(reason)])],
      ['midway', () => failing(20)],
    ])('rejects with the reason of a source that fails %s', async (_, source) => {
      const { url, settled } = await serve(name, (req, res) => send(req, res, source()));
      ask(name, url);
      await settled(failure);
    });

    test.each([
      ['before the first record', []],
      ['between records', [1]],
      ['with records unread', Array(2000).fill('x'.repeat(2 ** 16))],
    ])('resolves, and releases the source, when the client leaves %s', async (_, values) => {
      const source = idleSource(values);
      let arrived = false;
      const { url, settled } = await serve(name, (req, res) => {
        arrived = true;
        return send(req, res, source);
      });
      const leave = ask(name, url);
      await vi.waitFor(() => expect(arrived).toBe(true), 10_000);
      leave();
      await settled('resolved');
      expect(source.released).toBe(true);
    });

    test.each([
      ['a stream', () => idleSource([1])],
      ['one value', () => 1],
    ])('of %s resolves when the client has left already', async (_, value) => {
      const { url, settled } = await serve(name, async (req, res) => {
        leave();
        await once(res.raw ?? res, 'close');
        await send(req, res, value());
      });
      const leave = ask(name, url);
      await settled('resolved');
    });
  },
);

test("Fastify's 500 for a source that fails at once has neither the reason nor the value's headers", async () => {
  const headers = { 'cache-control': 'max-age=60', etag: '"1"' };
  const { url } = await serve('Fastify', (req, res) => send(req, res, streamOf([Promise.reject(reason)]), { headers }));
  const response = await fetch(url);
  expect([response.status, response.headers.get('cache-control'), response.headers.get('etag')]).toEqual([
    500,
    null,
    null,
  ]);
  expect(await response.text()).not.toContain('database');
});

test('a request that was broken off over HTTP/2 before it is read is not read as whole', async () => {
  const { url, settled } = await serve('Node over HTTP/2', async (req) => {
    await once(req, 'readable');
    request.destroy(reason);
    await once(req, 'close');
    return readBody(req);
  });
  const request = session(url).request({ ':method': 'POST', 'content-type': 'text/yaml' });
  request.on('error', () => {}).write('amount: 10');
  await settled(expect.objectContaining({ code: 'io', status: 400 }));
});
