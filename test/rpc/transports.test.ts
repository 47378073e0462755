import { execFile, spawn } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { PassThrough } from 'node:stream';
import { promisify } from 'node:util';
import { MessageChannel, Worker } from 'node:worker_threads';
import { decode, encode } from '@msgpack/msgpack';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../src/entries/rpc.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { testTransport } from './any-transport.ts';
import { never, open, pair, pause, sockets, TRANSPORTS } from './support.ts';

const echo = (value: unknown) => value;
const range = (length: number) => Array.from({ length }, (_, index) => index);

describe.each(Object.entries(TRANSPORTS))('over %s', (_, kind) => testTransport(kind));

test('two sides that flood each other past their room do not lock', async () => {
  const options = { handlers: { echo }, maxRunning: 1 };
  const { client, server } = await pair(options, options);
  const calls = range(80).map((index) => (index % 2 ? client : server).call('echo', [new Uint8Array(2 ** 20)]));
  const outcomes = await Promise.all(
    calls.map((call) =>
      call.then(
        () => 'ran',
        ({ code }) => code,
      ),
    ),
  );
  expect(new Set(outcomes)).toEqual(new Set(['ran', 'limit']));
});

test.each([true, false])(
  'a side that has closed only its half still gets its responses (allowHalfOpen: %s)',
  async (allowHalfOpen) => {
    const [near, far] = await sockets(allowHalfOpen);
    open(far, { handlers: { slow: () => pause().then(() => 'done') } });
    near.end(encode([0, 7, 'slow', []]));
    expect(decode(Buffer.concat(await near.toArray()))).toEqual([1, 7, null, 'done']);
  },
);

test('a socket that has ended is not held open by a notification, nor for over 30 s by a call', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  for (const message of [
    [2, 'never', []],
    [0, 7, 'never', []],
  ]) {
    const [near, far] = await sockets();
    const server = open(far, { handlers: { never } });
    near.end(encode(message));
    await server.closed;
    if (message[0] === 0) vi.advanceTimersByTime(30_000);
    expect(await Promise.all([near.toArray(), once(far, 'close')])).toEqual([[], [false]]);
  }
});

test('a reset socket breaks the connection, with the cause', async () => {
  const [near, far] = await sockets();
  const client = open(near);
  const call = rejectionOf(client.call('any'));
  await once(far, 'data');
  far.resetAndDestroy();
  expect(await call).toMatchObject({ code: 'io', cause: { cause: { code: 'ECONNRESET' } } });
  expect(await client.closed).toBe((await call).cause);
});

test.each(['readable', 'writable'])("a failure of the web's %s breaks the connection", async (side) => {
  const cause = new Error('cable');
  const client = open({
    readable: new ReadableStream({ pull: (controller) => (side === 'readable' ? controller.error(cause) : never()) }),
    writable: new WritableStream({ write: () => (side === 'writable' ? Promise.reject(cause) : undefined) }),
  });
  expect((await rejectionOf(client.call('any'))).message).toMatch(/The transport failed: cable/);
});

test('a stream that is closed already, or gives text, fails calls at once', async () => {
  const text = new PassThrough().setEncoding('utf8').end('abc');
  for (const [readable, writable] of [
    [new PassThrough().destroy(), new PassThrough()],
    [new PassThrough(), new PassThrough().destroy()],
    [text, new PassThrough()],
  ])
    expect((await rejectionOf(open({ readable, writable } as never).call('any'))).code).toBe('io');
});

test.each([undefined, {}, { readable: new PassThrough() }, 'localhost'])('%o is no transport', (transport) => {
  expect(errorOf(() => connect(transport as never)).code).toBe('invalid-option');
});

test('closing leaves no listener and no lock', async () => {
  const [near, far] = await sockets();
  const { port1, port2 } = new MessageChannel();
  const web = new TransformStream();
  const counts = () => [
    ...['readable', 'end', 'error', 'close'].map((event) => near.listenerCount(event)),
    ...['message', 'close'].map((event) => getEventListeners(port1, event).length),
    web.readable.locked,
    web.writable.locked,
  ];
  const before = counts();
  const peers = [near, port1, web].map((transport) => connect(transport));
  expect(counts()).not.toEqual(before);
  for (const peer of peers) peer.close();
  await once(near, 'close');
  expect(counts()).toEqual(before);
  far.destroy();
  port2.close();
});

test('other messages on a port are left alone', async () => {
  const { port1, port2 } = new MessageChannel();
  const [client, server] = [open(port1), open(port2, { handlers: { echo } })];
  for (const other of [null, 'ready', { type: 'log' }, 5]) port1.postMessage(other);
  expect([await client.call('echo', [1n]), server.errors]).toEqual([1n, []]);
});

// These run the built package, as users do.
const HANDLERS =
  '{ next: (at) => new Date(+at + 1), quit: () => process.exit(), crash: () => new Promise(() => setTimeout(() => { throw new Error("crashed"); })) }';

test("a child's standard streams", async () => {
  const script = `require('typed-map-codec/rpc').connect({ readable: process.stdin, writable: process.stdout }, { handlers: ${HANDLERS} })`;
  for (const ending of ['close', 'quit']) {
    const child = spawn('node', ['-e', script]);
    const exit = once(child, 'exit');
    const client = open({ readable: child.stdout, writable: child.stdin });
    expect(await client.call('next', [new Date(1)])).toEqual(new Date(2));
    if (ending === 'close') client.close();
    else expect((await rejectionOf(client.call('quit'))).code).toBe('io');
    expect(await exit).toEqual([0, null]);
  }
});

test.each(['close', 'quit', 'crash'])('a Worker, up to its %s', async (ending) => {
  const script = `require(${JSON.stringify(`${process.cwd()}/dist/rpc.cjs`)}).connect(require('node:worker_threads').parentPort, { handlers: ${HANDLERS} })`;
  const worker = new Worker(script, { eval: true });
  onTestFinished(async () => void (await worker.terminate()));
  const exit = new Promise((resolve) => worker.on('exit', resolve));
  const client = open(worker);
  expect(await client.call('next', [new Date(1)])).toEqual(new Date(2));
  if (ending === 'close') client.close();
  else expect((await rejectionOf(client.call(ending))).message).toMatch(ending === 'crash' ? /crashed/ : /closed$/);
  await exit;
  expect((await rejectionOf(open(worker).call('next'))).code).toBe('io');
});

test('a program ends by itself, with no warning, after calls that share a signal and a long time-out', async () => {
  const script = `
    import { connect } from 'typed-map-codec/rpc';
    const { port1, port2 } = new MessageChannel();
    connect(port2, { handlers: { one: () => 1, never: () => new Promise(() => {}) } });
    const { call, close } = connect(port1, { timeout: 3_600_000 });
    const { signal } = new AbortController();
    const left = call('never', [], { signal }).catch((error) => error.code);
    const all = await Promise.all(Array.from({ length: 50 }, () => call('one', [], { signal })));
    close();
    console.log(all.length, await left);`;
  const output = await promisify(execFile)('node', ['--input-type=module', '-e', script], { timeout: 30_000 });
  expect(output).toEqual({ stdout: '50 io\n', stderr: '' });
});
