import { createHash } from 'node:crypto';
import { getEventListeners } from 'node:events';
import avsc from 'avsc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseSchemas } from '../../src/entries/avro.ts';
import { createCodec } from '../../src/entries/index.ts';
import { type AvroClientOptions, type AvroServer, avroClient, avroServer } from '../../src/entries/rpc/avro.ts';
import { listen } from '../http/support.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { LATER_SHOP, SHOP } from './protocols.ts';
import { never, thrownBy } from './support.ts';

const URL = 'http://127.0.0.1/';
const at = new Date(5);
const item = { sku: 'tea', count: 2 };
const named = (name: string, fields: object) => Object.assign(new Error('No tea'), { name, ...fields });
const shop = {
  order: (given: object, note: unknown) => ({ id: 2n ** 60n, at, items: [given], note }),
  echo: (text: string) => text,
};
const throwing = (thrown: unknown) => ({ order: () => Promise.reject(thrown) });

/** A client that reaches a server with no network, and notes the first byte of each handshake in reply. */
function reach(
  server: AvroServer | (() => AvroServer),
  protocol: string | object = SHOP,
  options: AvroClientOptions = {},
) {
  const matches: string[] = [];
  async function fetch(url: string, init: RequestInit) {
    const response = await (typeof server === 'function' ? server() : server).respond(new Request(url, init));
    matches.push(['BOTH', 'CLIENT', 'NONE'][new Uint8Array(await response.clone().arrayBuffer())[4]! / 2]!);
    return response;
  }
  return { ...avroClient<any>(protocol, URL, { fetch, ...options }), matches };
}

// The handshake by another library, from the schemas of the specification.
const MD5 = { type: 'fixed', name: 'MD5', size: 16 };
const META = { type: 'map', values: 'bytes' };
const record = (fields: object) =>
  avsc.Type.forSchema({
    type: 'record',
    name: 'R',
    fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
  } as never);
const REQUEST = record({
  clientHash: MD5,
  clientProtocol: ['null', 'string'],
  serverHash: 'MD5',
  meta: ['null', META],
  metadata: META,
  name: 'string',
  text: 'string',
});
const md5 = (text: string) => createHash('md5').update(text).digest();
const textOf = (idl: string) => JSON.stringify(parseSchemas(idl).protocol());
const length = (size: number) => Buffer.from(Uint32Array.of(size).buffer).reverse();
function framed(bytes: Buffer, size = bytes.length) {
  const buffers = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
  return Buffer.concat([...buffers.flatMap((buffer) => [length(buffer.length), buffer]), length(0)]);
}
const OWN = md5(textOf(SHOP));
const request = (parts: object = {}) =>
  REQUEST.toBuffer({
    clientHash: OWN,
    clientProtocol: null,
    serverHash: OWN,
    meta: null,
    metadata: {},
    name: 'echo',
    text: 'hi',
    ...parts,
  });
const post = (server: AvroServer, body: Uint8Array, headers: object = {}) =>
  server.respond(
    new Request(URL, { method: 'POST', body: body as never, headers: { 'content-type': 'avro/binary', ...headers } }),
  );
const hexOf = async (response: Promise<Response>) => Buffer.from(await (await response).arrayBuffer()).toString('hex');

test.each([SHOP, textOf(SHOP), JSON.parse(textOf(SHOP)), Buffer.from(SHOP)])(
  'one protocol needs one request: %#',
  async (protocol) => {
    const client = reach(avroServer(SHOP, shop), protocol);
    expect(await client.call('order', [item])).toEqual({
      id: 2n ** 60n,
      at,
      items: [{ ...item, size: 'SMALL' }],
      note: null,
    });
    expect(client.matches).toEqual(['BOTH']);
  },
);

test("it can be the listener of Node's server", async () => {
  const server = await listen(avroServer(SHOP, shop).send);
  onTestFinished(server.close);
  const { call } = avroClient(SHOP, server.url, { limits: { maxBytes: 2 ** 24 } });
  expect(await call('echo', ['é'.repeat(100_000)])).toHaveLength(100_000);
  expect(await rejectionOf(call('echo', ['x'.repeat(2 ** 20)]))).toMatchObject({
    code: 'io',
    status: 413,
    message: expect.stringMatching(/maxBytes/),
  });
  await server.close();
  expect((await rejectionOf(call('echo', ['']))).code).toBe('io');
});

describe('the bytes of the specification', () => {
  const server = avroServer(SHOP, { ...shop, log() {} });
  const BOTH = '00000000';

  test.each([1, 7, 1000])('in buffers of %i bytes, with metadata', async (size) => {
    const metadata = { trace: Buffer.from('abc') };
    expect(await hexOf(post(server, framed(request({ meta: metadata, metadata }), size)))).toBe(
      `00000009${BOTH}000004686900000000`,
    );
  });

  test('a one-way message has a response, since HTTP keeps no state', async () => {
    expect(await hexOf(post(server, framed(request({ name: 'log' }))))).toBe(`00000006${BOTH}000000000000`);
  });

  test('a ping has an empty one', async () => {
    expect(await hexOf(post(server, framed(request({ name: '' }))))).toBe(`00000004${BOTH}00000000`);
  });

  test.each([
    [framed(request()).subarray(0, -4), {}, 400],
    [Buffer.concat([framed(request()), Buffer.of(0)]), {}, 400],
    [Buffer.from('ffffffff00', 'hex'), {}, 400],
    [framed(request().subarray(0, 20)), {}, 400],
    [framed(request({ clientProtocol: '{"protocol":' })), {}, 400],
    [framed(request({ clientProtocol: '"string"' })), {}, 400],
    [framed(request({ clientProtocol: 'protocol P { import idl "package.json"; }' })), {}, 400],
    [Buffer.alloc(2 ** 20 + 1), {}, 413],
    [framed(request()), { 'content-type': 'text/plain' }, 415],
    [framed(request()), { 'content-encoding': 'gzip' }, 415],
  ])('a bad request has a status: %#', async (body, headers, status) => {
    expect((await post(server, body, headers)).status).toBe(status);
  });

  test('only POST is answered', async () => {
    const { status, headers } = await server.respond(new Request(URL));
    expect([status, headers.get('allow')]).toEqual([405, 'POST']);
  });
});

describe('differing protocols', () => {
  const later = () => avroServer(LATER_SHOP, { ...shop, order: vi.fn(() => ({ id: 1n, at })) });
  const readable = SHOP.replace('array<Item> items;', 'array<Item> items = [];');

  test('are exchanged once, and values are resolved both ways', async () => {
    const order = vi.fn(() => ({ id: 1n, at }));
    const server = avroServer(LATER_SHOP, { order });
    const [first, second] = [reach(server, readable), reach(server, readable)];
    for (const client of [first, first, second, second])
      expect(await client.call('order', [item, 'lost'])).toEqual({ id: 1n, at, items: [], note: null });
    expect(order.mock.calls).toEqual(Array(4).fill([false, { sku: 'tea', count: 2n, colour: 'red' }]));
    expect([first.matches, second.matches]).toEqual([
      ['NONE', 'BOTH', 'BOTH'],
      ['CLIENT', 'BOTH'],
    ]);
  });

  test('say what cannot be resolved', async () => {
    expect(await rejectionOf(reach(later()).call('order', [item]))).toMatchObject({
      code: 'incompatible-schema',
      path: ['items'],
    });
    const client = reach(avroServer(SHOP, { ...shop, added: () => 1 }), LATER_SHOP);
    expect((await thrownBy(client.call('order', [true, item]))).message).toMatch(
      /arguments of "order".*long.*int.*item\.count/,
    );
    expect((await thrownBy(client.call('added'))).message).toBe('The server\'s protocol has no message "added"');
  });

  test('can take turns behind one URL, under concurrent calls', async () => {
    const servers = [avroServer(SHOP, shop), later()];
    let turn = 0;
    const client = reach(() => servers[turn++ % 2]!, readable);
    for (const server of servers) await reach(server, readable).call('echo', ['']);
    for (let round = 0; round < 3; round++) {
      const receipts = await Promise.all(Array.from({ length: 5 }, () => client.call('order', [item])));
      expect(receipts).toMatchObject(Array(5).fill({ at }));
    }
  });

  test.each([
    [64, 0],
    [2, 2 ** 16],
  ])('a server keeps the last %i with a doc of %i characters', async (size, docLength) => {
    const server = avroServer(SHOP, shop);
    const version = (index: number) =>
      `/** ${index}${'x'.repeat(docLength)} */ protocol P { string echo(string text); }`;
    const first = reach(server, version(0));
    await first.call('echo', ['']);
    for (const others of [size - 1, size]) {
      for (let index = 1; index <= others; index++)
        await reach(server, version(others * 100 + index)).call('echo', ['']);
      await first.call('echo', ['']);
    }
    expect(first.matches).toEqual(['NONE', 'BOTH', 'BOTH', 'NONE', 'BOTH']);
  });

  test("a client with a false hash is served, and does not replace another's protocol", async () => {
    const server = avroServer(SHOP, shop);
    const honest = reach(server, LATER_SHOP);
    await honest.call('echo', ['']);
    const clientProtocol = textOf('protocol P { string echo(string text); }');
    expect(
      await hexOf(post(server, framed(request({ clientHash: md5(textOf(LATER_SHOP)), clientProtocol })))),
    ).toContain('046869');
    expect((await thrownBy(honest.call('order', [true, item]))).message).toMatch(/long.*int/);
  });
});

describe('errors', () => {
  test.each(['OutOfStock', 'shop.OutOfStock'])('a declared one goes by its name, %s', async (name) => {
    const error = await thrownBy(
      reach(avroServer(SHOP, throwing(named(name, { left: 1, secret: 2 })))).call('order', [item]),
    );
    expect([error instanceof Error, error.name, error.message, { ...error }]).toEqual([
      true,
      'OutOfStock',
      'No tea',
      { left: 1 },
    ]);
  });

  test('or by its class', async () => {
    class Shut extends Error {
      until = 'Monday';
    }
    class ShutForGood extends Shut {}
    const errors = { Closed: Shut };
    const error = await thrownBy(
      reach(avroServer(SHOP, throwing(new ShutForGood()), { errors }), SHOP, { errors }).call('order', [item]),
    );
    expect([error.constructor, error.until, error.message]).toEqual([
      Shut,
      'Monday',
      'The server answered with Closed',
    ]);
    expect(errorOf(() => avroServer(SHOP, shop, { errors: { Clozed: Shut } })).code).toBe('invalid-option');
  });

  test.each([
    [named('OutOfStock', { left: 1 }), 'OutOfStock', { left: 1 }],
    [named('Banned', { why: 'rude' }), 'Banned', { why: 'rude' }],
  ])('one of a later protocol arrives: %#', async (thrown, name, fields) => {
    const error = await thrownBy(reach(avroServer(LATER_SHOP, throwing(thrown))).call('order', [item]));
    expect([error.name, { ...error }]).toEqual([name, fields]);
  });

  test.each([
    [throwing(new RangeError('far')), /^far$/],
    [throwing(undefined), /threw undefined/],
    [throwing(named('OutOfStock', { left: 'one' })), /^Cannot write the error "shop.OutOfStock".*left/],
    [{ order: () => ({ id: 1n }) }, /^Cannot write the result of "order".*\(at at\)/],
    [{ order: () => ({ id: 1n, at, items: [], note: 'x'.repeat(2 ** 20) }) }, /maxBytes/],
    [{}, /^There is no method "order"$/],
  ])('any other is text: %#', async (handlers, message) => {
    expect((await thrownBy(reach(avroServer(SHOP, handlers)).call('order', [item]))).message).toMatch(message);
  });

  test('no stack leaves the server, though the protocol has a field for it', async () => {
    const protocol = 'protocol P { error Oops { string stack; } void order() throws Oops; }';
    for (const thrown of [named('Oops', {}), new Error(new Error('inner').stack)]) {
      const error = await thrownBy(reach(avroServer(protocol, throwing(thrown)), protocol).call('order'));
      expect(JSON.stringify([error.message, { ...error }])).toMatch(/^(?!.*avro\.test).*: (inner|No tea)/);
    }
  });

  test.each(['toString', 'constructor', '__proto__'])('a message called %s finds no inherited method', async (name) => {
    const protocol = `protocol P { string ${name}(); }`;
    expect((await thrownBy(reach(avroServer(protocol, shop), protocol).call(name))).message).toMatch(
      /^There is no method/,
    );
  });

  test.each([
    ['nope', [], { code: 'not-found' }],
    ['echo', [], { code: 'schema-mismatch', path: ['text'] }],
    ['echo', ['a', 'b'], { code: 'schema-mismatch' }],
    ['order', [{ sku: 1 }], { code: 'schema-mismatch', path: ['item', 'sku'] }],
    ['echo', ['x'.repeat(2 ** 20 - 10)], { limit: 'maxBytes' }],
  ])('a call of %s that does not fit is not sent: %#', async (method, args, expected) => {
    const client = reach(avroServer(SHOP, shop));
    expect([await rejectionOf(client.call(method, args)), client.matches]).toMatchObject([expected, []]);
  });

  const binary = (hex: string) => new Response(framed(Buffer.from(hex, 'hex')));
  test.each([
    [
      () => new Response('Down for an hour', { status: 503 }),
      { code: 'io', status: 503, message: expect.stringMatching(/an hour$/) },
    ],
    [() => new Response(null, { status: 307, headers: { location: URL } }), { code: 'io', status: 307 }],
    [() => new Response('<html>', { headers: { 'content-type': 'text/html' } }), { code: 'io', status: 200 }],
    [() => new Response(new Uint8Array(2 ** 20 + 1)), { limit: 'maxBytes' }],
    [() => new Response(), { code: 'truncated' }],
    [() => binary('04000000'), { code: 'incompatible-schema' }],
    [() => binary('02000000'), { code: 'syntax' }],
    [() => binary('00000000'), { code: 'truncated' }],
    [() => binary('0000000000000000'), { code: 'syntax' }],
    [() => binary('00000000000102'), { code: 'syntax' }],
  ])('a bad reply fails the call: %#', async (reply, expected) => {
    const { call } = avroClient(SHOP, URL, { fetch: async () => reply() });
    expect(await rejectionOf(call('echo', ['']))).toMatchObject(expected);
  });

  test('a one-way message needs no more than the handshake in reply', async () => {
    expect(await avroClient(SHOP, URL, { fetch: async () => binary('00000000') }).call('log', [''])).toBe(null);
  });
});

test('a time-out and a signal end the request', async () => {
  const signals: AbortSignal[] = [];
  const fetch = (_: string, { signal }: RequestInit) => signals.push(signal!) && never();
  const { call } = avroClient(SHOP, URL, { fetch: fetch as never, timeout: 10 });
  expect((await rejectionOf(call('echo', ['']))).code).toBe('timeout');
  const controller = new AbortController();
  const aborted = thrownBy(call('echo', [''], { signal: controller.signal, timeout: Infinity }));
  controller.abort('enough');
  expect([await aborted, await thrownBy(call('echo', [''], { signal: controller.signal }))]).toEqual([
    'enough',
    'enough',
  ]);
  expect([signals.map((signal) => signal.aborted), getEventListeners(controller.signal, 'abort')]).toEqual([
    [true, true],
    [],
  ]);
});

test('options reach the values and the requests', async () => {
  const protocol = 'protocol P { long count(float rate, timestamp_ms at); }';
  const count = vi.fn(() => 7);
  const server = avroServer(protocol, { count }, { baseTypes: true });
  const fetch = vi.fn((url: string, init: RequestInit) => server.respond(new Request(url, init)));
  const options = {
    fetch,
    roundFloats: true,
    codec: createCodec({ integers: 'number' }),
    headers: { authorization: 'x' },
  };
  expect(await avroClient(protocol, URL, options).call('count', [0.1, at])).toBe(7);
  expect(count.mock.calls).toEqual([[Math.fround(0.1), 5n]]);
  expect(Object.fromEntries(fetch.mock.calls[0]![1].headers as Headers)).toEqual({
    authorization: 'x',
    'content-type': 'avro/binary',
  });
});

test.each([
  [() => avroServer('record R {}', shop), 'invalid-schema'],
  [() => avroServer(5 as never, shop), 'invalid-schema'],
  [() => avroServer(SHOP, undefined as never), 'invalid-option'],
  [() => avroServer(SHOP, shop, { timeout: 1 } as never), 'invalid-option'],
  [() => avroClient(SHOP, 'http://me:secret@127.0.0.1/'), 'invalid-option'],
  [() => avroClient(SHOP, URL, { headers: { authorization: 'secret\nx' } }), 'invalid-option'],
])('a wrong argument is refused at once: %#', (make, code) => {
  expect(errorOf(make)).toMatchObject({ code, message: expect.not.stringContaining('secret') });
});

test('a field that may be null takes undefined', async () => {
  const server = avroServer(SHOP, { ...shop, order: (given: object) => shop.order(given, undefined) });
  expect(await reach(server).call('order', [item])).toMatchObject({ note: null });
});
