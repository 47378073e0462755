import { once } from 'node:events';
import { createServer, request as nodeRequest } from 'node:http';
import { connect, constants, createServer as createHttp2Server } from 'node:http2';
import type { AddressInfo, Server, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import Fastify from 'fastify';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readBody, send } from '../../src/entries/http.ts';
import { hasNginx, startNginx } from './nginx.ts';
import { idleSource, streamOf } from './support.ts';

type Handler = (request: any, response: any) => Promise<unknown>;

async function fastify(handler: Handler, options = {}): Promise<Server> {
  const app = Fastify(options);
  app.get('/', handler);
  await app.ready();
  return app.server;
}
const quietly = (handler: Handler) => (req: unknown, res: unknown) => handler(req, res).catch(() => {});
const SERVERS = {
  Node: (handler: Handler) => createServer(quietly(handler)),
  Express: (handler: Handler) => createServer(express().set('env', 'test').get('/', handler)),
  Fastify: fastify,
  'Node over HTTP/2': (handler: Handler) => createHttp2Server(quietly(handler)),
  'Fastify over HTTP/2': (handler: Handler) => fastify(handler, { http2: true }),
};
type Name = keyof typeof SERVERS;

/** Serves one handler, and notes what came of each call: 'resolved', or the error. */
async function serve(name: Name, handler: Handler) {
  const outcomes: unknown[] = [];
  const server: Server = await SERVERS[name](async (request, response) => {
    await handler(request, response).catch((error) => {
      outcomes.push(error);
      throw error;
    });
    outcomes.push('resolved');
  });
  const sockets: Socket[] = [];
  await once(server.on('connection', (socket) => sockets.push(socket)).listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settled = (...expected: unknown[]) => vi.waitFor(() => expect(outcomes).toEqual(expected), 10_000);
  return { url, settled };
}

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

const reason = new Error('The database went away');
const failure = expect.objectContaining({ code: 'io', cause: reason });
async function* failing(pause: number) {
  yield* [1, 2];
  if (pause) await sleep(pause);
  throw reason;
}
const PAUSES = [0, 50];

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

describe.runIf(hasNginx).each(['Node', 'Express', 'Fastify'] as const)('%s behind nginx', (name) => {
  test.each(['', 'proxy_buffering off;', 'proxy_http_version 1.1;'])(
    'a source that fails is an error for the client, with the settings "%s"',
    async (settings) => {
      const sources = [...PAUSES.map(failing), streamOf([1, 2])];
      const { url, settled } = await serve(name, (req, res) => send(req, res, sources.shift()));
      const proxy = await startNginx(url, settings);
      const read = () =>
        fetch(proxy)
          .then((response) => (response.status === 502 ? 'failed' : response.text()))
          .catch(() => 'failed');
      expect([await read(), await read(), await read()]).toEqual(['failed', 'failed', '1\n2\n']);
      await settled(failure, failure, 'resolved');
    },
  );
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
