// `typed-map-codec/http` and `/http/core`
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { createCodec, Decimal } from 'typed-map-codec';
import { csv } from 'typed-map-codec/csv';
import * as full from 'typed-map-codec/http';
import * as core from 'typed-map-codec/http/core';
import { msgpack } from 'typed-map-codec/msgpack';
import { z } from 'zod';
import { checkCodecOptions, collect, fails, has, hex, Money, money, same, serve, utf8 } from './support.mjs';

const value = { id: 1n };
const json = '{"id|int":"1"}';
const withTries = z.object({ id: z.bigint(), tries: z.number().default(3) });
const packed = msgpack();
const get = (accept = '*/*', path = '') => new Request(`http://127.0.0.1/${path}`, { headers: { accept } });
const post = (body) =>
  new Request('http://127.0.0.1/', { method: 'POST', body, headers: { 'content-type': 'application/json' } });
const typeOf = ({ headers }) => headers.get('content-type').split(';')[0];
const base64url = (text) => Buffer.from(text).toString('base64url');

test('/http knows five formats by name, and Decimal', async () => {
  const priced = { price: new Decimal('1.5') };
  for (const format of ['json', 'yaml', 'msgpack', 'cbor', 'avro']) {
    const { body, contentType } = full.encodeMessage(priced, { format });
    same([contentType.split(';')[0], full.decodeMessage(body, contentType)], [`application/${format}`, priced]);
  }
  same(await core.readBody(full.respond(get(), priced), createCodec()), priced);
});

for (const [entry, api] of Object.entries({ '/http': full, '/http/core': core })) {
  const { decodeMessage, encodeMessage, fetchValue, fromUrlParam, negotiate, publicView } = api;
  const { readBody, readStream, respond, send, toUrlParam } = api;

  // Each of these gives the JSON that a function writes, or the value that a function reads from some JSON.
  const writers = [
    (value, options) => respond(get(), value, options).text(),
    (value, options) => Buffer.from(toUrlParam(value, options), 'base64url').toString(),
    (value, options) => Buffer.from(encodeMessage(value, options).body).toString(),
  ];
  const readers = [
    (text, options) => readBody(post(text), options),
    (text, options) => fromUrlParam(base64url(text), options),
    (text, options) => decodeMessage(utf8(text), 'application/json', options),
    async (text, options) => (await collect(readStream(post(text), options)))[0],
  ];

  test(`${entry}: the codec's options`, async () => {
    for (const [index, write] of writers.entries()) await checkCodecOptions(write, readers[index]);
  });

  test(`${entry}: codec, context, schema and maxBytes`, async () => {
    const codec = createCodec({ adapters: [money] });
    const user = { secret: 'x', [publicView]: (role) => ({ role }) };
    for (const write of writers) {
      for (const options of [codec, { codec }])
        same(await write({ a: new Money(5n) }, options), '{"a|shop.Money":"5c"}');
      same(await write([user], { context: 'admin' }), '[{"role":"admin"}]');
    }
    for (const read of readers) {
      for (const options of [codec, { codec }])
        same(await read('{"a|shop.Money":"5c"}', options), { a: new Money(5n) });
      for (const options of [withTries, { schema: withTries }]) same(await read(json, options), { id: 1n, tries: 3 });
      await fails(() => read(json, { maxBytes: 5 }), 'limit');
    }
  });

  test(`${entry}: negotiate and respond`, async () => {
    const formats = ['json', packed, csv()];
    has(negotiate('application/msgpack', { formats }), { format: packed, mediaType: 'application/msgpack' });
    same(negotiate('application/json', { format: packed }), undefined);
    same(negotiate(null, createCodec({ format: packed })).mediaType, 'application/msgpack');
    same(await respond(get('*/*', 'all.csv'), [value], { formats, extension: true }).text(), 'id|int\n1\n');
    const created = respond(get(), value, { status: 201, headers: { 'x-a': 'b' } });
    same([created.status, created.headers.get('x-a')], [201, 'b']);
    const streamed = respond(get(), Readable.from([value, value]));
    same([typeOf(streamed), await collect(readStream(streamed))], ['application/x-ndjson', [value, value]]);
  });

  test(`${entry}: respond keeps what Hono's context has set`, async () => {
    const headers = new Headers({ 'x-a': 'b' });
    const response = respond(
      {
        req: { raw: get() },
        header(name, text, options) {
          if (text === undefined) headers.delete(name);
          else headers[options?.append ? 'append' : 'set'](name, text);
        },
        newResponse: (data) => new Response(data, { status: 202, headers }),
      },
      value,
    );
    same([response.status, response.headers.get('x-a'), await response.text()], [202, 'b', json]);
  });

  test(`${entry}: jsonp`, async () => {
    for (const [jsonp, path] of [
      [true, '?callback=app.show'],
      ['to', '?to=app.show'],
    ]) {
      const response = respond(get('*/*', path), value, { jsonp });
      assert.match(typeOf(response), /javascript$/);
      assert.ok((await response.text()).includes(`app.show(${json})`));
    }
    same(await respond(get('*/*', '?callback=show'), value, { jsonp: false }).text(), json);
    same(respond(get('*/*', '?callback=a-b'), value, { jsonp: true }).status, 400);
  });

  test(`${entry}: alphabet and maxLength`, async () => {
    const short = { format: packed, alphabet: 'base62' };
    same(toUrlParam({ after: 7n }, short), '3TUHjxFQku6rVDXUN5');
    same(fromUrlParam('3TUHjxFQku6rVDXUN5', short), { after: 7n });
    same(toUrlParam(value, { alphabet: 'base64url', maxLength: 19 }), base64url(json));
    await fails(() => toUrlParam(value, { maxLength: 18 }), 'limit');
    await fails(() => fromUrlParam(base64url(json), { maxLength: 18 }), 'limit', { status: 414 });
  });

  test(`${entry}: messages`, async () => {
    const formats = [packed, 'json'];
    const { body, contentType } = encodeMessage({ a: 1 }, { formats });
    same([hex(body), contentType], ['81a16101', 'application/msgpack']);
    same(decodeMessage(body, utf8(contentType), { formats }), { a: 1 });
    same(decodeMessage(json, 'application/json', { formats }), value);
    for (const none of [null, undefined]) same(decodeMessage(body, none, { format: packed }), { a: 1 });
    await fails(() => decodeMessage(body, contentType, { format: 'json' }), 'unsupported-format');
  });

  test(`${entry}: fetchValue and send`, async (t) => {
    const codec = createCodec({ adapters: [money] });
    const options = { formats: ['json', packed], codec };
    const url = await serve(t, async (request, response) => {
      const { method, headers, url } = request;
      if (url === '/never') return;
      if (url === '/empty') return response.writeHead(204).end();
      if (url === '/refused') return send(request, response, value, { status: 422 });
      if (method === 'GET') return send(request, response, { ...value, price: new Money(5n) }, codec);
      const [type, body] = [headers['content-type'].split(';')[0], await readBody(request, options)];
      return send(request, response, { method, type, body, key: headers['x-key'] ?? null }, options);
    }).then((origin) => `${origin}/`);

    same(await fetchValue(new URL(url), withTries), { id: 1n, tries: 3 });
    same(await fetchValue(url, { schema: withTries }), { id: 1n, tries: 3 });
    same((await fetchValue(url, codec)).price, new Money(5n));
    has(await fetchValue(url, { body: value }), { method: 'POST', type: 'application/json', body: value });
    const body = new Money(5n);
    const echo = await fetchValue(url, {
      body,
      method: 'PUT',
      headers: { 'x-key': 'k' },
      format: packed,
      adapters: [money],
    });
    same(echo, { method: 'PUT', type: 'application/msgpack', body, key: 'k' });
    same(await fetchValue(`${url}empty`), undefined);
    await fails(() => fetchValue(`${url}refused`), 'http', { status: 422, cause: value });
    await fails(() => fetchValue(url, { maxBytes: 5 }), 'limit');
    await assert.rejects(fetchValue(`${url}never`, { signal: AbortSignal.timeout(20) }), { name: 'TimeoutError' });

    same(await fetchValue(url, { fetch: (to, init) => respond(new Request(to, init), to) }), url);
    const cause = new Error('Offline');
    await fails(() => fetchValue(url, { fetch: () => Promise.reject(cause) }), 'io', { cause });
  });
}
