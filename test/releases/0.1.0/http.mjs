// `typed-map-codec/http`
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { deflateSync, gzipSync } from 'node:zlib';
import { createCodec } from 'typed-map-codec';
import {
  fromUrlParam,
  negotiate,
  publicView,
  readBody,
  readStream,
  respond,
  send,
  toUrlParam,
} from 'typed-map-codec/http';
import {
  binaryFormat,
  checkCodecOptions,
  collect,
  exported,
  fails,
  same,
  serve,
  textFormat,
  withId,
  withIdLater,
} from './support.mjs';

const value = { id: 1n };
const json = '{"id|int":"1"}';
const get = (accept = '*/*', path = '') => new Request(`http://127.0.0.1/${path}`, { headers: { accept } });
const post = (body, type = 'application/json', headers = {}) =>
  new Request('http://127.0.0.1/', { method: 'POST', body, headers: { 'content-type': type, ...headers } });
const typeOf = (response) => response.headers.get('content-type').split(';')[0];
const base64url = (text) => Buffer.from(text).toString('base64url');
const readFirst = async (source, options) => (await collect(readStream(source, options)))[0];

test('require', async () => {
  const names = 'fromUrlParam negotiate publicView readBody readStream respond send toUrlParam';
  const cjs = await exported('typed-map-codec/http', names);
  same(await cjs.respond(get(), { [publicView]: () => value }).text(), json);
});

test("the codec's options", async () => {
  await checkCodecOptions(
    (value, options) => respond(get(), value, options).text(),
    (text, options) => readBody(post(text), options),
  );
  await checkCodecOptions(
    (value, options) => Buffer.from(toUrlParam(value, options), 'base64url').toString(),
    (text, options) => fromUrlParam(base64url(text), options),
  );
  same(await readFirst(post(json), { integers: 'number' }), { id: 1 });
});

test('media types', async () => {
  for (const [format, types, options] of [
    ['json', 'application/json text/json'],
    ['yaml', 'application/yaml application/x-yaml text/yaml text/x-yaml'],
    ['msgpack', 'application/msgpack application/vnd.msgpack application/x-msgpack'],
    ['cbor', 'application/cbor'],
    ['avro', 'application/avro avro/binary application/x-avro application/vnd.apache.avro'],
    [textFormat, 'text/x-bang application/x-bang', { formats: ['json', textFormat] }],
    [binaryFormat, 'application/x-mirror', { format: binaryFormat }],
  ]) {
    const codec = createCodec({ format });
    for (const type of types.split(' ')) {
      const choice = negotiate(type, options);
      same([choice.format, choice.mediaType], [format, type]);
      const response = respond(get(type), value, options);
      same([response.status, typeOf(response), codec.decode(await response.arrayBuffer())], [200, type, value]);
      same(await readBody(post(codec.encode(value), type), options), value);
    }
    if (!options) same(await readBody(post(codec.encode(value), `application/problem+${format}`)), value);
    same(fromUrlParam(toUrlParam(value, { format }), { formats: [format] }), value);
  }
  same(toUrlParam(value, { formats: [textFormat, 'json'] }), base64url(`!${json}`));
});

test('streams', async () => {
  const lines = ['x-ndjson', 'jsonl', 'ndjson', 'x-jsonlines'];
  for (const type of [...lines, 'yaml', 'msgpack', 'cbor-seq', 'avro'].map((name) => `application/${name}`)) {
    const response = respond(get(type), Readable.from([value, value]));
    same([typeOf(response), await collect(readStream(response))], [type, [value, value]]);
  }
  const response = respond(get(), Readable.toWeb(Readable.from([value])));
  same([typeOf(response), await response.text()], ['application/x-ndjson', `${json}\n`]);
});

test('choosing and responding', async () => {
  const accept = 'application/json;q=0.5, application/cbor';
  for (const given of [accept, new Headers({ accept }), get(accept), { raw: get(accept) }])
    same(negotiate(given).format, 'cbor');
  same([negotiate(undefined).format, negotiate(null, { formats: ['yaml', 'json'] }).format], ['json', 'yaml']);
  same(negotiate(accept, { format: 'yaml' }), undefined);
  same(respond(get(accept), value, { format: 'yaml' }).status, 406);
  same(negotiate(get(accept, '7.yaml'), { extension: true }).format, 'yaml');
  same(typeOf(respond(get(accept, '7.yaml'), value)), 'application/cbor');
  same(
    typeOf(respond(get(accept, '7.bang'), value, { extension: true, formats: ['cbor', textFormat] })),
    'text/x-bang',
  );

  const { status, headers } = respond({ raw: get() }, value, { status: 201, headers: { vary: 'Origin', 'x-a': 'b' } });
  same([status, headers.get('x-a'), headers.get('x-content-type-options')], [201, 'b', 'nosniff']);
  assert.match(headers.get('vary'), /Origin, ?Accept/);
  same(respond(get(), value, { status: 204 }).body, null);

  const user = { secret: 'x', [publicView]: () => value };
  same(await respond(get(), [user]).text(), `[${json}]`);
  same(toUrlParam(user), base64url(json));
});

test('reading', async () => {
  for (const read of [
    (text, options) => readBody(post(text), options),
    (text, options) => readFirst(post(text), options),
    (text, options) => fromUrlParam(base64url(text), options),
  ]) {
    for (const options of [withId, { schema: withId }]) {
      same(await read(json, options), { id: 1n, tries: 3 });
      await fails(() => read('{}', options), 'validation', { status: 400 });
    }
    same(await read(json, { maxBytes: 100, status: 201, extension: true }), value);
    await fails(() => read(json, { maxBytes: 5 }), 'limit', { status: 413 });
    await fails(() => read('{]'), 'syntax', { status: 400 });
  }
  for (const read of [readBody, readFirst]) {
    same(await read({ raw: post(json) }, withIdLater), { id: 1n, tries: 3 });
    await fails(() => read(post(json), { formats: ['cbor'] }), 'unsupported-format', { status: 415 });
  }
  for (const [name, pack] of Object.entries({ gzip: gzipSync, deflate: deflateSync }))
    same(await readBody(post(pack(json), undefined, { 'content-encoding': name })), value);
  same(await readBody(post(Buffer.from('"é"', 'latin1'), 'application/json; charset=windows-1252')), 'é');
  same(await readBody(new Response(null, { status: 204 })), undefined);
  assert.throws(() => fromUrlParam(null), { status: 400 });
});

test("Node's request and response", async (t) => {
  let handle;
  let sent;
  const url = await serve(t, (request, response) => {
    sent = handle(request, response);
    sent.catch(() => response.destroy());
  });
  async function ask(handler, path = '/') {
    handle = handler;
    const headers = { 'content-type': 'application/json', accept: 'application/yaml, */*;q=0.1' };
    const response = await fetch(url + path, { method: 'POST', headers, body: json });
    const reply = [response.status, typeOf(response), response.headers.get('x-a'), await response.text()];
    await sent;
    return reply;
  }

  const kept = await ask(async (request, response) => {
    response.statusCode = 202;
    response.setHeader('x-a', negotiate(request).format);
    await send(request, response, await readBody(request));
  });
  same(kept, [202, 'application/yaml', 'yaml', 'id|int: "1"\n']);

  const options = {
    status: 201,
    headers: [['x-a', 'b']],
    formats: ['yaml', textFormat],
    extension: true,
    separator: '#',
  };
  const own = await ask((raw, response) => send({ raw }, response, { [publicView]: () => value }, options), '/7.bang');
  same(own, [201, 'text/x-bang', 'b', '!{"id#int":"1"}']);

  const streamed = await ask((request, response) => send(request, response, readStream(request), { format: 'json' }));
  same(streamed, [200, 'application/x-ndjson', null, `${json}\n`]);
});
