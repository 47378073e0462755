import { once } from 'node:events';
import type { RequestListener } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { fetchValue, publicView, readBody, send } from '../../src/entries/http.ts';
import { CodecError, createCodec } from '../../src/entries/index.ts';
import { protobuf } from '../../src/entries/protobuf.ts';
import { assertSame } from '../support/assert.ts';
import { Money, money } from '../support/fixtures.ts';
import { FORMAT_NAMES } from '../support/formats.ts';
import { listen, order, typeOf } from './support.ts';

async function serve(handler: RequestListener): Promise<string> {
  const server = await listen(handler);
  onTestFinished(() => server.close());
  return server.url;
}
const answering = (status: number, type?: string, body?: string | Buffer) =>
  serve((_, res) => res.writeHead(status, type ? { 'content-type': type } : {}).end(body));
const echoing = () =>
  serve(async (req, res) => {
    const body = req.headers['content-type'] && (await readBody(req));
    await send(req, res, { method: req.method, type: req.headers['content-type'], accept: req.headers.accept, body });
  });
const failure = (promise: Promise<unknown>) => promise.then(() => expect.unreachable()).catch((error) => error);

test.each(FORMAT_NAMES)('a value goes and comes back as %s', async (format) => {
  const reply = await fetchValue(await echoing(), { body: order(), format });
  assertSame(reply, { method: 'POST', type: typeOf(format), accept: typeOf(format), body: order() });
});

test('without a body it is a GET that prefers the first format', async () => {
  expect(await fetchValue(new URL(await echoing()), { formats: ['cbor', 'json'] })).toEqual({
    method: 'GET',
    accept: 'application/cbor, application/json;q=0.9',
  });
});

test('with GET or HEAD, the body null is none', async () => {
  const url = await echoing();
  expect(await fetchValue(url, { method: 'GET', body: null })).toEqual(await fetchValue(url));
  expect(await fetchValue(url, { method: 'head', body: null })).toBeUndefined();
});

test('maxBytes bounds the reply, and not the request', async () => {
  expect(await fetchValue(await answering(204), { body: 'x'.repeat(100), maxBytes: 10 })).toBeUndefined();
});

test.each([[null], [false], [0], ['']])('the body %j is sent', async (body) => {
  expect(await fetchValue(await echoing(), { body, method: 'patch' })).toMatchObject({ method: 'PATCH', body });
});

test('the caller’s Content-Type chooses the format, and one that cannot be written is refused', async () => {
  const url = await echoing();
  const post = (type: string) => fetchValue(url, { body: { a: 1n }, headers: { 'Content-Type': type } });
  for (const type of ['application/merge-patch+json', 'application/yaml; charset=UTF-8'])
    expect(await post(type)).toMatchObject({ type, body: { a: 1n } });
  for (const type of ['text/html', 'application/x-ndjson', 'application/json; charset=latin1'])
    await expect(post(type)).rejects.toMatchObject({ code: 'invalid-option' });
});

test('it takes a schema or a codec alone, and applies public views', async () => {
  const url = await answering(200, 'application/json', '{"price|shop.Money":"5 EUR"}');
  const codec = createCodec({ adapters: [money] });
  const price = codec.decode<{ price: Money }>('{"price|shop.Money":"5 EUR"}').price;
  expect(price).toBeInstanceOf(Money);
  expect(await fetchValue(url, codec)).toEqual({ price });
  await expect(fetchValue(url, z.string())).rejects.toMatchObject({ code: 'validation', status: 200 });
  const body = { secret: 1, [publicView]: (role: unknown) => ({ role }) };
  expect(await fetchValue(await echoing(), { body, context: 'guest' })).toMatchObject({ body: { role: 'guest' } });
});

test.each([
  [404, 'application/problem+json', '{"id|int":"7"}', { id: 7n }],
  [502, 'text/html', '<h1>Down</h1>', '<h1>Down</h1>'],
  [500, 'application/json', '{"cut', '{"cut'],
  [401, undefined, undefined, undefined],
  [304, undefined, undefined, undefined],
  [503, 'text/plain', 'x'.repeat(2000), undefined],
])('status %i with %s rejects with the status and what was said', async (status, type, body, cause) => {
  const url = await answering(status, type, body);
  const error = await failure(fetchValue(`${url}/a?token=secret`, { schema: z.never(), maxBytes: 1000 }));
  expect(error).toBeInstanceOf(CodecError);
  expect([error.code, error.status, error.cause]).toEqual(['http', status, cause]);
  expect(error.message).toBe(`GET ${url}/a was answered with status ${status}`);
});

test('an empty reply gives undefined, unless the format has an empty document', async () => {
  const stated = (type: string) =>
    serve((_, res) => res.writeHead(201, { 'content-type': type, 'content-length': 0 }).end());
  for (const url of [
    await answering(204),
    await answering(202),
    await stated('text/html'),
    await answering(200, 'application/json'),
  ])
    expect(await fetchValue(url)).toBeUndefined();
  expect(await fetchValue(await echoing(), { method: 'HEAD' })).toBeUndefined();
  expect(await fetchValue(await stated(protobuf().mediaTypes[0]!), { format: protobuf() })).toEqual({});
  await expect(fetchValue(await answering(204), z.string())).rejects.toMatchObject({ code: 'validation' });
});

test.each([
  ['text/html', '<p>Log in', 'unsupported-format'],
  [undefined, '{}', 'unsupported-format'],
  ['application/json', '{"a":', 'truncated'],
  ['application/json', `"${'x'.repeat(2000)}"`, 'limit'],
])('a reply of %s that cannot be read keeps the server’s status', async (type, body, code) => {
  const error = await failure(fetchValue(await answering(200, type, body), { maxBytes: 1000 }));
  expect(error).toMatchObject({ code, status: 200 });
});

test('a compressed reply is bounded as it inflates', async () => {
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' };
  const url = await serve((_, res) => res.writeHead(200, headers).end(gzipSync(`"${'x'.repeat(5000)}"`)));
  expect(await fetchValue(url)).toHaveLength(5000);
  await expect(fetchValue(url, { maxBytes: 1000 })).rejects.toMatchObject({ limit: 'maxBytes' });
});

test('a reply that is refused unread gives its connection up', async () => {
  let closed: Promise<unknown> | undefined;
  const url = await serve((_, res) => {
    closed = once(res, 'close');
    res.writeHead(200, { 'content-type': 'text/html' }).write('<p>');
  });
  await expect(fetchValue(url)).rejects.toMatchObject({ code: 'unsupported-format' });
  await closed;
});

test('a broken connection is an io error, whose message has no secrets', async () => {
  const url = await serve((req) => req.socket.destroy());
  for (const target of [`${url}/a?key=secret`, `${url.replace('//', '//ada:secret@')}/a`]) {
    const error = await failure(fetchValue(target));
    expect([error.code, error.status]).toEqual(['io', undefined]);
    expect(error.message).toContain(`GET ${url}/a failed: `);
    expect(error.message).not.toContain('secret');
  }
  const cut = await serve((req, res) => {
    res.writeHead(200, { 'content-type': 'application/yaml' }).write('a: 1\n', () => req.socket.destroy());
  });
  await expect(fetchValue(cut)).rejects.toMatchObject({ code: 'io' });
});

test.each(['head', 'body'])('a signal stops the wait for the %s, with its own reason', async (stage) => {
  const controller = new AbortController();
  const reason = new Error('enough');
  const url = await serve((_, res) => {
    if (stage === 'head') controller.abort(reason);
    else res.writeHead(200, { 'content-type': 'application/json' }).write('[');
  });
  const watching = (target: string, init: RequestInit) =>
    fetch(target, init).finally(() => setTimeout(() => controller.abort(reason)));
  await expect(fetchValue(url, { signal: controller.signal, fetch: watching })).rejects.toBe(reason);
});

test('nothing is sent when an option or the value is bad', async () => {
  let sent = 0;
  const fetch = () => new Response(String(++sent));
  const run = (options: object) => failure(fetchValue('http://127.0.0.1/', { fetch, ...options }));
  expect((await run({ body: { f() {} } })).path).toEqual(['f']);
  for (const options of [{ method: 1 }, { bdoy: 1 }, { headers: { 'a b': 'c' } }, { body: 1, method: 'GET' }])
    expect((await run(options)).code).toBe('invalid-option');
  expect(sent).toBe(0);
});

test.each([307, 308])('the body follows a %i', async (status) => {
  const location = await echoing();
  const url = await serve((req, res) => req.resume() && res.writeHead(status, { location }).end());
  expect(await fetchValue(url, { body: { a: 1n } })).toMatchObject({ method: 'POST', body: { a: 1n } });
});
