import assert from 'node:assert';
import { CodecError, createCodec } from '../../src/entries/index.ts';
import { avroClient, avroServer } from '../../src/entries/rpc/avro.ts';
import { connect, type Peer, type PeerOptions } from '../../src/entries/rpc.ts';
import { LATER_SHOP, SHOP } from '../rpc/protocols.ts';
import { assertSame, collect } from '../support/assert.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { type Case, PROBE } from './case.ts';
import { mutate, pick, type Random } from './mutate.ts';

const codec = createCodec({ format: 'msgpack' });
const VALUES = FIXTURES.filter(({ options }) => !options).map(({ value }) => value);
const handlers = { echo: (value: unknown) => value, raise: (value: unknown) => Promise.reject(value) };
/** What the engine says of a fault of ours. It must not pass by being sent to the other side. */
const FAULT = /Cannot (read|set) propert|is not (a function|iterable)|Cannot destructure|outside the bounds/;

/** Gives a peer some chunks and then the end, and waits until it has closed its own stream. */
async function feed(chunks: Uint8Array[], options: PeerOptions, start?: (peer: Peer) => Promise<unknown>) {
  const written: Uint8Array[] = [];
  const reported: unknown[] = [];
  let close!: () => void;
  const hasClosed = new Promise<void>((resolve) => {
    close = resolve;
  });
  const left = [...chunks];
  const reader = {
    read: async () => ({ done: !left.length, value: left.shift() }),
    cancel: async () => {},
    releaseLock() {},
  };
  const end = async () => close();
  const writer = {
    write: async (bytes: Uint8Array) => void written.push(bytes),
    close: end,
    abort: end,
    releaseLock() {},
  };
  const transport = { readable: { getReader: () => reader }, writable: { getWriter: () => writer } };
  const peer = connect(transport, { ...options, onError: (error) => reported.push(error) });
  const [outcome] = await Promise.allSettled([start?.(peer), hasClosed]);
  const broken = await peer.closed;
  assert.notEqual(broken?.code, 'io', broken?.message);
  return { written, reported, outcome, broken };
}

const requestOf = async (method: string, value: unknown) =>
  (await feed([], {}, (peer) => peer.call(method, [value]))).written[0]!;

function damage(random: Random, corpus: Uint8Array[]): Buffer[] {
  const bytes = mutate(random, pick(random, corpus), corpus, true);
  const cut = random(bytes.length + 1);
  return [bytes.subarray(0, cut), bytes.subarray(cut)];
}

const hex = (chunks: Buffer[]) => chunks.map((chunk) => chunk.toString('hex'));

/** Whatever a server is sent, it ends, and all that it writes is responses. */
async function requests() {
  const probe = await requestOf('echo', PROBE);
  const corpus = await Promise.all(
    VALUES.map(async (value, index) =>
      Buffer.concat([await requestOf(index % 3 ? 'echo' : 'raise', value), codec.encode([2, 'echo', [1]]), probe]),
    ),
  );
  return (random: Random): Case => {
    const chunks = damage(random, corpus);
    const options = { handlers, maxRunning: 1 + random(2), limits: pick(random, [{}, { maxBytes: 90, maxDepth: 3 }]) };
    return {
      input: [hex(chunks), options],
      async read() {
        const { written, reported, broken } = await feed(chunks, options);
        for (const error of reported) assert.doesNotMatch(String((error as Error)?.message), FAULT);
        if (broken) throw broken;
        return written;
      },
      async check(written: Uint8Array[]) {
        for (const [type, id, error, ...rest] of await collect(codec.decodeStream<unknown[]>(written))) {
          assert.deepEqual([type, typeof id, rest.length], [1, 'number', 1]);
          assert(error === null || (typeof error === 'string' && error && !FAULT.test(error)), `${error}`);
        }
      },
      stillWorks: async () =>
        assertSame(codec.decode((await feed([probe], { handlers })).written[0]!), [1, 0, null, PROBE]),
    };
  };
}

/** Whatever a client is sent, its call settles. A result is what the codec finds in the same bytes. */
async function responses() {
  const answer = async (method: string, value: unknown) =>
    (await feed([await requestOf(method, value)], { handlers })).written[0]!;
  const corpus = await Promise.all([
    ...VALUES.map((value) => answer('echo', value)),
    ...Array.from({ length: 20 }, (_, index) =>
      answer(index % 2 ? 'raise' : 'nope', new RangeError('far', { cause: PROBE })),
    ),
  ]);
  const probe = await answer('echo', PROBE);
  const call = async (chunks: Uint8Array[]) => (await feed(chunks, {}, (peer) => peer.call('any'))).outcome;
  return (random: Random): Case => {
    const chunks = damage(random, corpus);
    return {
      input: hex(chunks),
      async read() {
        const outcome = await call(chunks);
        if (outcome.status === 'rejected' && outcome.reason instanceof CodecError) throw outcome.reason;
        return outcome;
      },
      async check({ status, value, reason }) {
        if (status === 'rejected') return assert.doesNotMatch(String(reason?.message), FAULT);
        const bytes = Buffer.concat(chunks);
        // Only where the start is unharmed is it known where the result begins.
        if (bytes.toString('hex', 0, 4) === '940100c0')
          assertSame(value, (await codec.decodeStream([bytes.subarray(4)]).next()).value);
      },
      stillWorks: async () => assertSame(await call([probe]), { status: 'fulfilled', value: PROBE }),
    };
  };
}

const URL = 'http://127.0.0.1/';
const HEADERS = { 'content-type': 'avro/binary' };
const item = { sku: 'tea', count: 2 };
const shop = {
  echo: (text: string) => text,
  order: (given: typeof item) =>
    given.count > 2
      ? Promise.reject({ name: 'OutOfStock', message: 'No', left: 1 })
      : { id: 1n, at: new Date(5), items: [given] },
};

/** Mostly inside the frame, whose length is then set right. */
function damageFramed(random: Random, corpus: Buffer[]): Buffer {
  const body = pick(random, corpus);
  if (!random(8)) return mutate(random, body, corpus, true);
  const message = mutate(random, body.subarray(4, -4), corpus, body.length < 200 || !random(3));
  return Buffer.concat([Buffer.from(Uint32Array.of(message.length).buffer).reverse(), message, Buffer.alloc(4)]);
}

/** A server, a client of it, and the bodies that went each way between it and clients of two protocols. */
async function conversation() {
  const server = avroServer(SHOP, shop);
  const post = (body: Uint8Array) =>
    server.respond(new Request(URL, { method: 'POST', headers: HEADERS, body: body as never }));
  const [sent, received]: [Buffer[], Buffer[]] = [[], []];
  async function fetch(_: string, { body }: RequestInit) {
    sent.push(Buffer.from(body as Uint8Array));
    received.push(Buffer.from(await (await post(body as Uint8Array)).arrayBuffer()));
    return new Response(received.at(-1) as never);
  }
  const later = LATER_SHOP.replace('long count', 'int count');
  for (const [protocol, lead] of [
    [SHOP, []],
    [later, [true]],
    [later, [false]],
  ] as const) {
    const { call } = avroClient(protocol, URL, { fetch });
    for (const count of [2, 3]) await call('order', [...lead, { ...item, count }]).catch(() => {});
  }
  const { call } = avroClient(SHOP, URL, { fetch: (url, init) => server.respond(new Request(url, init)) });
  return { post, sent, received, later, stillWorks: async () => assert.equal(await call('echo', ['größe']), 'größe') };
}

async function avroRequests() {
  const { post, sent, stillWorks } = await conversation();
  return (random: Random): Case => {
    const body = damageFramed(random, sent);
    return {
      input: body.toString('hex'),
      async read() {
        const response = await post(body);
        const reply = Buffer.from(await response.arrayBuffer());
        assert.doesNotMatch(reply.toString(), FAULT);
        if ([400, 413].includes(response.status)) throw new CodecError('syntax', 'Refused');
        return [response.status, reply];
      },
      check: ([status, reply]) => assert.deepEqual([status, reply.readUInt32BE(0)], [200, reply.length - 8]),
      stillWorks,
    };
  };
}

async function avroResponses() {
  const { received, later, stillWorks } = await conversation();
  let body: Buffer;
  const { call } = avroClient(later, URL, { fetch: async () => new Response(body as never) });
  return (random: Random): Case => {
    body = damageFramed(random, received);
    return {
      input: body.toString('hex'),
      read: () =>
        call('order', [true, item]).catch((error) => (error instanceof CodecError ? Promise.reject(error) : error)),
      check(outcome) {
        if (outcome instanceof Error) assert.doesNotMatch(String(outcome.message), FAULT);
        else
          assert.deepEqual(
            [typeof outcome.clerk, typeof outcome.id, typeof outcome.at],
            ['string', 'bigint', 'object'],
          );
      },
      stillWorks,
    };
  };
}

/** The targets for each side of MessagePack-RPC and of Avro RPC. */
export const RPC_TARGETS = {
  'rpc-requests': requests,
  'rpc-responses': responses,
  'avro-rpc-requests': avroRequests,
  'avro-rpc-responses': avroResponses,
};
