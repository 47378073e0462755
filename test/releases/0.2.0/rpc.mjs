// `typed-map-codec/rpc` and `/rpc/avro`
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createConnection, createServer } from 'node:net';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { createCodec, Duration } from 'typed-map-codec';
import { msgpack } from 'typed-map-codec/msgpack';
import { connect } from 'typed-map-codec/rpc';
import { avroClient, avroServer } from 'typed-map-codec/rpc/avro';
import {
  checkAvroValueOptions,
  checkValueOptions,
  deferred,
  fails,
  has,
  hex,
  illegal,
  Money,
  money,
  same,
  serve,
} from './support.mjs';

const value = { id: 1n, wait: Duration.seconds(1) };
const echo = (given) => given;
const never = () => new Promise(() => {});

/** Connects a client to a server until the test ends, and gives the client. */
function pair(t, serverOptions, clientOptions) {
  const { port1, port2 } = new MessageChannel();
  const peers = [connect(port1, clientOptions), connect(port2, serverOptions)];
  t.after(() => {
    for (const peer of peers) peer.close();
  });
  return peers[0];
}

/** Makes two transports of two pipes, so that each reads what the other writes. */
const crossed = (there, back) => [
  { readable: back.readable, writable: there.writable },
  { readable: there.readable, writable: back.writable },
];

for (const [name, open] of Object.entries({
  ports() {
    const { port1, port2 } = new MessageChannel();
    return [port1, port2];
  },
  "Node's streams": () =>
    crossed(...[new PassThrough(), new PassThrough()].map((pipe) => ({ readable: pipe, writable: pipe }))),
  "the web's streams": () => crossed(new TransformStream(), new TransformStream()),
  async sockets(t) {
    const server = createServer().listen(0, '127.0.0.1');
    t.after(() => server.close());
    await once(server, 'listening');
    return [createConnection(server.address().port, '127.0.0.1'), (await once(server, 'connection'))[0]];
  },
})) {
  test(`a peer's members, over ${name}`, async (t) => {
    const [near, far] = await open(t);
    const noted = deferred();
    const client = connect(near, { handlers: { double: (number) => number * 2n } });
    const server = connect(far, { handlers: { echo, note: noted.resolve, ask: () => server.call('double', [2n]) } });
    same([await client.call('echo', [value]), await client.call('ask')], [value, 4n]);
    await client.notify('note', [value]);
    same(await noted.promise, value);
    client.close();
    same([await client.closed, await server.closed], [undefined, undefined]);
    await fails(() => client.call('echo', [1]), 'io');
  });
}

test("a class's methods, and errors", async (t) => {
  class Till {
    #total = 0n;
    add(amount) {
      if (amount < 0n) throw Object.assign(new RangeError('Mine', { cause: amount }), { total: this.#total });
      this.#total += amount;
      return this.#total;
    }
  }
  const peer = pair(t, { handlers: new Till() });
  same(await Promise.all([peer.call('add', [1n]), peer.call('add', [2n])]), [1n, 3n]);
  const error = await peer.call('add', [-1n]).catch(echo);
  assert.ok(error instanceof RangeError);
  has(error, { message: 'Mine', cause: -1n, total: 3n });
  await fails(() => peer.call('remove'), 'not-found');
  await fails(() => peer.call('add', [{ a: new Money(1n) }]), 'unsupported-value', { path: [0, 'a'] });
});

test('timeout and signal', { timeout: 20_000 }, async (t) => {
  const server = { handlers: { never } };
  await fails(() => pair(t, server, { timeout: 20 }).call('never'), 'timeout');
  const peer = pair(t, server, { timeout: Infinity, maxPending: 1 });
  await fails(() => peer.call('never', [], { timeout: 20 }), 'timeout');

  // The second call waits for a place, and so do the notifications behind it.
  const [controller, reason] = [new AbortController(), new Error('Mine')];
  const calls = [
    peer.call('never', [], { signal: controller.signal }),
    peer.call('never', [], { signal: controller.signal }),
  ];
  const outcomes = calls.map((call) => call.catch(echo));
  await fails(() => peer.notify('never', [], { timeout: 20 }), 'timeout');
  outcomes.push(peer.notify('never', [], { signal: controller.signal }).catch(echo));
  controller.abort(reason);
  for (const outcome of outcomes) assert.equal(await outcome, reason);
});

test('maxPending and maxRunning', async (t) => {
  async function mostAtOnce(serverOptions, clientOptions) {
    let [running, most] = [0, 0];
    const two = deferred();
    async function work() {
      most = Math.max(most, ++running);
      if (running === 2) two.resolve();
      await two.promise;
      await sleep(20);
      running--;
    }
    const peer = pair(t, { handlers: { work }, ...serverOptions }, clientOptions);
    await Promise.all([1, 2, 3, 4].map(() => peer.call('work')));
    return most;
  }
  same([await mostAtOnce({ maxRunning: 2 }), await mostAtOnce({}, { maxPending: 2 })], [2, 2]);
});

test('onError', async (t) => {
  const [reported, error] = [deferred(), new Error('Mine')];
  await pair(t, { handlers: { fail: () => Promise.reject(error) }, onError: reported.resolve }).notify('fail');
  assert.equal(await reported.promise, error);
});

test("format, codec and the codec's options", async (t) => {
  const send = (given, options) => pair(t, { handlers: { echo }, ...options }, options).call('echo', [given]);
  await checkValueOptions(send);
  same(await send(new Money(5n), { codec: createCodec({ adapters: [money] }) }), new Money(5n));

  async function written(given, options) {
    const writable = new PassThrough();
    const peer = connect({ readable: new PassThrough(), writable }, options);
    const [[bytes]] = await Promise.all([once(writable, 'data'), peer.notify('f', [given])]);
    peer.close();
    return bytes;
  }
  same(hex(await written(new Date(1000), { format: msgpack({ native: true }) })), '9302a16691d6ff00000001');
  const sorted = await written({ b: 1n, a: 2 }, { separator: '::', sortKeys: true });
  same(JSON.stringify(createCodec({ format: 'msgpack' }).decode(sorted)), '[2,"f",[{"a":2,"b::int":"1"}]]');
});

const shop = `protocol Shop {
  error OutOfStock { int left; }
  long order(string sku, int count = 1) throws OutOfStock;
  void wait();
  void note(string text) oneway;
}`;
class OutOfStock extends Error {
  left = 3;
}

test('Avro RPC over HTTP', { timeout: 20_000 }, async (t) => {
  const [notes, keys] = [[], []];
  const handlers = {
    order: (sku, count) => (count > 3 ? Promise.reject(new OutOfStock()) : BigInt(sku.length * count)),
    wait: never,
    note: (text) => void notes.push(text),
  };
  const errors = { OutOfStock };
  const { send } = avroServer(shop, handlers, { errors });
  const url = await serve(t, (request, response) => {
    keys.push(request.headers['x-key']);
    send(request, response);
  });
  const client = avroClient(shop, new URL(url), { errors, headers: { 'x-key': 'k' } });
  same([await client.call('order', ['tea']), await client.call('order', ['tea', 2]), keys[0]], [3n, 6n, 'k']);
  same([await client.call('note', ['a']), notes], [null, ['a']]);
  const error = await client.call('order', ['tea', 9]).catch(echo);
  same([error instanceof OutOfStock, error.left], [true, 3]);
  await assert.rejects(avroClient(shop, url).call('order', ['tea', 9]), { name: 'OutOfStock', left: 3 });

  const older = 'protocol Shop { long order(string sku); }';
  same(await avroClient(older, url).call('order', ['milk']), 4n);

  await fails(() => avroClient(shop, url, { timeout: 20 }).call('wait'), 'timeout');
  await fails(() => client.call('wait', [], { timeout: 20 }), 'timeout');
  await assert.rejects(client.call('wait', [], { signal: AbortSignal.timeout(20) }), { name: 'TimeoutError' });
});

test("Avro RPC's options for values", async () => {
  function send(schema, given, options, serverOptions = options) {
    const types = [schema].flat().filter((type) => type.name);
    const type = types.length ? (Array.isArray(schema) ? types.map(({ name }) => name) : schema.name) : schema;
    const protocol = {
      protocol: 'Echo',
      types,
      messages: { echo: { request: [{ name: 'a', type }], response: type } },
    };
    const server = avroServer(protocol, { echo }, serverOptions);
    const fetch = (url, init) => server.respond(new Request(url, init));
    return avroClient(JSON.stringify(protocol), 'http://127.0.0.1/', { ...options, fetch }).call('echo', [given]);
  }
  await checkAvroValueOptions(send);
  same(await send(illegal, { 'max-age': 1 }, { strict: false }), { 'max-age': 1 });
  await fails(() => send(illegal, { 'max-age': 1 }, {}), 'invalid-schema');
  same(await send('long', 1n, { integers: 'number' }), 1);
  for (const options of [{ adapters: [money] }, { codec: createCodec({ adapters: [money] }) }])
    same(await send({ type: 'string', 'tmc.tag': 'shop.Money' }, new Money(5n), options), new Money(5n));
  await fails(() => send('string', 'x'.repeat(2000), {}, { limits: { maxBytes: 1000 } }), 'io', { status: 413 });
});
