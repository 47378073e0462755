import { Agent, type IncomingMessage, request as nodeRequest, type Server } from 'node:http';
import { gzipSync } from 'node:zlib';
import { createAdaptorServer } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { cors } from 'hono/cors';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { type HttpOptions, readBody, readStream, respond, send } from '../../src/entries/http.ts';
import { createCodec } from '../../src/entries/index.ts';
import { assertSame, collect, rejectionOf } from '../support/assert.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { idleSource, type Listening, listen, order, streamOf, typeOf } from './support.ts';

/** What `GET /value` answers with. */
let current: () => unknown;
const options: HttpOptions = { extension: true };

// Each server has POST /echo, POST /sum for a stream, and GET /value*, behind middleware that sets Vary: Origin.
const sum = async (records: AsyncIterable<number>) => (await collect(records)).reduce((a, b) => a + b, 0);
const SERVERS: Record<string, () => Promise<Listening>> = {
  Node: () =>
    listen(async (req, res) => {
      res.setHeader('vary', 'Origin');
      try {
        if (req.url === '/echo') await send(req, res, await readBody(req), { status: 201 });
        else await send(req, res, req.url === '/sum' ? await sum(readStream(req)) : current(), options);
      } catch (error) {
        if (!res.headersSent) res.writeHead((error as { status?: number }).status ?? 500).end();
      }
    }),
  Express() {
    const app = express();
    app.use((_: any, res: any, next: any) => res.vary('Origin') && next());
    app.post('/echo', async (req: any, res: any) => send(req, res.status(201), await readBody(req)));
    app.post('/sum', async (req: any, res: any) => send(req, res, await sum(readStream(req))));
    app.get('/value{*rest}', (req: any, res: any) => send(req, res, current(), options));
    app.use((error: any, _: any, res: any, next: any) => (error.status ? res.sendStatus(error.status) : next(error)));
    return listen(app);
  },
  async Fastify() {
    const app = Fastify();
    app.addHook('onRequest', async (_, reply) => void reply.header('vary', 'Origin'));
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', async (request: any) => readBody(request));
    app.addContentTypeParser('application/x-ndjson', async (request: any) => readStream(request));
    app.post('/echo', (request, reply) => send(request, reply.code(201), request.body));
    app.post('/sum', async (request, reply) => send(request, reply, await sum(request.body as never)));
    app.get('/value*', (request, reply) => send(request, reply, current(), options));
    await app.ready();
    return listen(app.server);
  },
  Hono() {
    const app = new Hono();
    app.use(cors({ origin: 'http://127.0.0.1' }));
    app.onError((error: any, c) => c.body(null, error.status ?? 500));
    app.post('/echo', async (c) => respond(c.req, await readBody(c.req), { status: 201 }));
    app.post('/sum', async (c) => respond(c.req, await sum(readStream(c.req))));
    app.get('/:name{value.*}', (c) => respond(c.req, current(), options));
    return listen(createAdaptorServer({ fetch: app.fetch }) as Server);
  },
};

// Hono's server replaces these two globals with classes of its own, which later files must not get.
const { Request: NodeRequest, Response: NodeResponse } = globalThis;
afterAll(() => void Object.assign(globalThis, { Request: NodeRequest, Response: NodeResponse }));

describe.each(Object.keys(SERVERS))('%s', (name) => {
  let server: Listening;
  beforeAll(async () => {
    // Hono's server logs a failed stream.
    vi.spyOn(console, 'error').mockImplementation(() => {});
    server = await SERVERS[name]!();
  });
  afterAll(() => {
    vi.restoreAllMocks();
    return server.close();
  });

  const post = (path: string, body: unknown, headers: Record<string, string>) =>
    fetch(server.url + path, { method: 'POST', body, headers, duplex: 'half' } as RequestInit);
  const json = { 'content-type': 'application/json' };

  test('reads each format and answers in each', async () => {
    for (const format of FORMAT_NAMES) {
      for (const answer of FORMAT_NAMES) {
        const headers = { 'content-type': typeOf(format), accept: typeOf(answer) };
        const response = await post('/echo', createCodec({ format }).encode(order()), headers);
        expect([response.status, response.headers.get('content-type')]).toEqual([201, typeOf(answer)]);
        expect(response.headers.get('vary')?.split(', ').sort()).toEqual(['Accept', 'Origin']);
        assertSame(await readBody(response), order());
      }
    }
  });

  test('reads a compressed body, and a stream', async () => {
    expect(await readBody(await post('/echo', gzipSync('[1]'), { ...json, 'content-encoding': 'gzip' }))).toEqual([1]);
    expect(await readBody(await post('/sum', '1\n2\n3\n', { 'content-type': 'application/x-ndjson' }))).toBe(6);
  });

  test('answers 400, 406 and 415', async () => {
    const statuses = [
      await post('/echo', '{', json),
      await post('/echo', '', json),
      await post('/echo', '1', { ...json, accept: 'text/html' }),
      await post('/echo', '1', { 'content-type': 'text/plain' }),
    ].map((response) => response.status);
    expect(statuses).toEqual([400, 400, 406, 415]);
  });

  test.each([
    [{}, 2 ** 20 + 1],
    [{ 'content-length': 2 ** 30 }, 1],
  ])('answers 413 while the client is still sending, with the headers %j', async (headers, size) => {
    const request = nodeRequest(`${server.url}/echo`, { method: 'POST', headers: { ...json, ...headers } });
    request.write(' '.repeat(size));
    const response = await new Promise<IncomingMessage>((resolve, reject) =>
      request.on('response', resolve).on('error', reject),
    );
    request.destroy();
    expect(response.statusCode).toBe(413);
  });

  test("answers HEAD, goes by the extension, and is read by Node's client", async () => {
    current = order;
    const head = await fetch(`${server.url}/value.yaml?a=1`, { method: 'HEAD' });
    expect([head.status, head.headers.get('content-type')]).toEqual([200, 'application/yaml']);
    const response = await new Promise<IncomingMessage>((resolve) =>
      nodeRequest(`${server.url}/value.yaml`, resolve).end(),
    );
    expect(head.headers.get('content-length')).toBe(response.headers['content-length']);
    assertSame(await readBody(response), order());
  });

  test.each(FORMAT_NAMES)('streams %s', async (format) => {
    const records = Array.from({ length: 300 }, (_, index) => ({ id: BigInt(index), text: 'é'.repeat(index) }));
    current = () => streamOf(records);
    const response = await fetch(`${server.url}/value`, { headers: { accept: typeOf(format) } });
    assertSame(await collect(readStream(response)), records);
  });

  test('sends a record before the next exists, and releases the source when the client leaves', async () => {
    const source = idleSource([1n]);
    current = () => source;
    const records = readStream(await fetch(`${server.url}/value`));
    expect((await records.next()).value).toBe(1n);
    await records.return();
    await vi.waitFor(() => expect(source.released).toBe(true), 10_000);
  });

  test('stops taking records while the client does not read', async () => {
    const source = idleSource(Array(2000).fill('x'.repeat(2 ** 16)));
    current = () => source;
    const response = await new Promise<IncomingMessage>((resolve) => nodeRequest(`${server.url}/value`, resolve).end());
    for (let before = -1; before !== source.taken; await new Promise((resolve) => setTimeout(resolve, 30)))
      before = source.taken;
    expect(source.taken).toBeLessThan(1000);
    response.destroy();
    await vi.waitFor(() => expect(source.released).toBe(true), 10_000);
  });

  test('breaks off a stream that fails midway, and tells the client nothing of why', async () => {
    let proceed = () => {};
    const firstIsRead = new Promise<void>((resolve) => {
      proceed = resolve;
    });
    current = async function* () {
      yield 1;
      await firstIsRead;
      throw new Error('password=hunter2');
    };
    const records = readStream(await fetch(`${server.url}/value`));
    expect((await records.next()).value).toBe(1);
    proceed();
    const error = await rejectionOf(records.next());
    expect(error.message).not.toContain('hunter2');
  });

  test('answers 500 for a value that cannot be written', async () => {
    current = () => ({ job: Symbol() });
    expect((await fetch(`${server.url}/value`)).status).toBe(500);
  });

  test.each([[[Symbol()]], [[1, Symbol()]]])('never passes off a stream that fails early as whole', async (values) => {
    current = () => streamOf(values);
    await expect(
      fetch(`${server.url}/value`).then((response) =>
        collect(readStream(response, { formats: ['json'] })).then((records) => {
          if (!response.ok) throw new Error('The server said so');
          return records;
        }),
      ),
    ).rejects.toThrow();
  });

  test('answers 204 and HEAD without taking a record', async () => {
    const source = idleSource([1]);
    current = () => source;
    expect((await fetch(`${server.url}/value`, { method: 'HEAD' })).headers.get('content-type')).toBe(
      'application/x-ndjson',
    );
    expect(source).toMatchObject({ taken: 0, released: true });
    options.status = 204;
    const response = await fetch(`${server.url}/value`).finally(() => delete options.status);
    expect([response.status, await readBody(response)]).toEqual([204, undefined]);
  });
});

test("on Node's server, a stream that fails at once gets its 500, and a 413 leaves the connection fit for use", async () => {
  const server = await SERVERS.Node!();
  current = () => streamOf([Symbol()]);
  expect((await fetch(`${server.url}/value`)).status).toBe(500);
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const exchange = (body: string) =>
    new Promise<[unknown, unknown]>((resolve, reject) => {
      const request = nodeRequest(`${server.url}/echo`, {
        method: 'POST',
        headers: { 'content-type': 'text/yaml' },
        agent,
      });
      request.on('response', (response) => resolve([response.resume().statusCode, request.socket])).on('error', reject);
      request.write(body, () => request.end());
    });
  const [refused, socket] = await exchange(' '.repeat(2 ** 22));
  const [accepted, again] = await exchange('1');
  expect([refused, accepted, again === socket]).toEqual([413, 201, true]);
  await server.close();
});

test('send adds to the cookies that are set', async () => {
  const headers = [
    ['set-cookie', 'b=2'],
    ['set-cookie', 'c=3'],
  ] as [string, string][];
  const server = await listen((req, res) => send(req, res.setHeader('set-cookie', 'a=1'), 1, { headers }));
  expect((await fetch(server.url)).headers.getSetCookie()).toEqual(['a=1', 'b=2', 'c=3']);
  await server.close();
});

test('a body that a parser took first, or that the client cut short, is an error and no hang', async () => {
  const errors: unknown[] = [];
  const app = express().use(express.json());
  let arrived = false;
  app.use(async (req: any, res: any) => {
    arrived = true;
    errors.push(await rejectionOf(readBody(req)));
    res.end();
  });
  const server = await listen(app);
  const request = nodeRequest(server.url, {
    method: 'POST',
    headers: { 'content-type': 'text/yaml', 'content-length': 99 },
  });
  request.on('error', () => {}).write('a: 1\n');
  await vi.waitFor(() => expect(arrived).toBe(true), 10_000);
  request.destroy();
  await vi.waitFor(() => expect(errors).toMatchObject([{ code: 'io', status: 400 }]), 10_000);
  await fetch(server.url, { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } });
  expect(String(errors[1])).toContain('body parser');
  await server.close();
});
