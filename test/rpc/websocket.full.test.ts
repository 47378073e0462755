import { execFile } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { promisify } from 'node:util';
import { decode, encode } from '@msgpack/msgpack';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { type ServerOptions, WebSocket, WebSocketServer } from 'ws';
import { connect } from '../../src/entries/rpc.ts';
import { errorOf, rejectionOf } from '../support/assert.ts';
import { testTransport } from './any-transport.ts';
import { latch, never, open, pause } from './support.ts';

const echo = (value: unknown) => value;

/** Starts a server, and a client that is still connecting to it. */
async function dial(options: ServerOptions = {}) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options });
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of server.clients) socket.terminate();
    server.close();
  });
  const accepted = once(server, 'connection').then(([socket]) => socket as WebSocket);
  return { near: new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`), accepted };
}

async function sockets(options?: ServerOptions): Promise<[WebSocket, WebSocket]> {
  const { near, accepted } = await dial(options);
  const [far] = await Promise.all([accepted, once(near, 'open')]);
  return [near, far];
}

describe('over the WebSocket of ws', () => testTransport(sockets));

describe('while it connects', () => {
  test('calls wait, and one whose time is over is never sent', async () => {
    const { released, release } = latch();
    const { near, accepted } = await dial({ verifyClient: (_, accept) => void released.then(() => accept(true)) });
    const seen: unknown[] = [];
    void accepted.then((far) => open(far, { handlers: { note: (word: string) => seen.push(word) } }));
    const client = open(near);
    const [late, ...others] = [
      client.call('note', ['late'], { timeout: 10 }),
      client.notify('note', ['first']),
      client.call('note', ['second']),
    ];
    expect((await rejectionOf(late)).code).toBe('timeout');
    release();
    await Promise.all(others);
    expect(seen).toEqual(['first', 'second']);
  });

  test('a refusal fails the calls with its cause', async () => {
    const client = open((await dial({ verifyClient: () => false })).near);
    const errors = await Promise.all([client.call('any'), client.notify('any')].map(rejectionOf));
    expect(errors.map(({ code }) => code)).toEqual(['io', 'io']);
    expect((await client.closed)?.message).toBe('The transport failed: Unexpected server response: 401');
  });

  test('closing leaves no error unhandled', async () => {
    const { near } = await dial();
    const client = open(near);
    const call = rejectionOf(client.call('any'));
    client.close();
    await vi.waitFor(() => expect(near.readyState).toBe(WebSocket.CLOSED));
    expect([(await call).code, await client.closed, client.errors]).toEqual(['io', undefined, []]);
  });
});

describe('when it closes', () => {
  test.each([undefined, 1000, 1001])('the code %s is no failure', async (code) => {
    const [near, far] = await sockets();
    const client = open(near);
    const call = rejectionOf(client.call('any'));
    far.close(code);
    expect([(await call).code, await client.closed]).toEqual(['io', undefined]);
  });

  test('another code is one, and the response before it still arrives', async () => {
    const [near, far] = await sockets();
    far.once('message', (data: Buffer) => {
      far.send(encode([1, (decode(data) as number[])[1], null, 'last']));
      far.close(4401, 'Sign in again');
    });
    const client = open(near);
    const [first, second] = [client.call('any'), rejectionOf(client.call('any'))];
    expect([await first, (await second).code]).toEqual(['last', 'io']);
    expect(await client.closed).toMatchObject({
      message: 'The transport failed: the WebSocket was closed with code 4401: Sign in again',
      cause: { code: 4401, reason: 'Sign in again' },
    });
  });

  test('a connection that is cut releases a write that waits', async () => {
    const [near, far] = await sockets();
    far.pause();
    const client = open(near);
    const sending = rejectionOf(Promise.all([1, 2, 3].map(() => client.notify('any', [new Uint8Array(15e6)]))));
    await pause();
    far.terminate();
    expect([(await sending).code, (await client.closed)?.code]).toEqual(['io', 'io']);
  });

  test.each(['closing', 'closed'])('a notification to a socket that is %s rejects', async (state) => {
    const [near] = await sockets();
    near.close();
    if (state === 'closed') await once(near, 'close');
    expect((await rejectionOf(open(near).notify('any'))).code).toBe('io');
  });

  test('a socket that was paused for a slow handler finishes its handshake', async () => {
    const [near, far] = await sockets();
    const [client, server] = [open(near), open(far, { handlers: { never }, maxRunning: 1 })];
    for (let count = 0; count < 40; count++) client.notify('never', [new Uint8Array(2 ** 20)]).catch(() => {});
    await vi.waitFor(() => expect(far.isPaused).toBe(true), 10_000);
    server.close();
    await vi.waitFor(() => expect([near.readyState, far.readyState]).toEqual([3, 3]), 10_000);
  });
});

test('text is left to other listeners, and messages may be cut or joined anywhere', async () => {
  const [near, far] = await sockets();
  const [texts, responses]: unknown[][] = [[], []];
  const server = open(far, { handlers: { echo } });
  far.addEventListener('message', ({ data }) => typeof data === 'string' && texts!.push(data));
  near.on('message', (data: Buffer) => responses!.push((decode(data) as unknown[])[3]));
  const bytes = Buffer.concat([encode([0, 1, 'echo', ['a']]), encode([0, 2, 'echo', ['b']])]);
  for (const frame of [bytes.subarray(0, 3), 'ping', Buffer.alloc(0), bytes.subarray(3)]) near.send(frame);
  await vi.waitFor(() => expect([texts, responses, server.errors]).toEqual([['ping'], ['a', 'b'], []]));
});

test.each(['blob', 'nodebuffer'])('messages keep their order if binaryType is set to %s later', async (type) => {
  const [near, far] = await sockets();
  const sizes: number[] = [];
  open(far, { handlers: { note: (text: string) => sizes.push(text.length) } });
  far.binaryType = type as 'nodebuffer';
  const client = open(near);
  await Promise.all([1e6, 1, 1e5, 2].map((size) => client.call('note', ['x'.repeat(size)])));
  expect(sizes).toEqual([1e6, 1, 1e5, 2]);
});

test("a message over the socket's own limit breaks the connection on both sides", async () => {
  const [near, far] = await sockets({ maxPayload: 100 });
  const [client, server] = [open(near), open(far, { handlers: { echo } })];
  expect((await rejectionOf(client.call('echo', ['x'.repeat(200)]))).code).toBe('io');
  expect((await server.closed)?.message).toContain('Max payload size exceeded');
  expect((await client.closed)?.message).toMatch(/code 1009/);
});

test('a socket that cannot pause breaks the connection before it fills the memory', async () => {
  const [near, far] = await sockets();
  Object.assign(far, { pause: undefined, resume: undefined });
  const [client, server] = [open(near), open(far, { handlers: { never }, maxRunning: 1 })];
  let sent = 0;
  const flood = async () => {
    for (; sent < 200; sent++) await client.notify('never', [new Uint8Array(2 ** 20)]);
  };
  expect([(await rejectionOf(flood())).code, (await server.closed)?.code]).toEqual(['io', 'limit']);
  expect(sent).toBeGreaterThan(64);
});

test("Node's own WebSocket calls, and reports a close code and a refusal", async () => {
  const server = new WebSocketServer({
    host: '127.0.0.1',
    port: 0,
    verifyClient: ({ req }: { req: { url?: string } }) => req.url === '/',
  });
  await once(server, 'listening');
  onTestFinished(() => server.close());
  server.on('connection', (socket) => open(socket, { handlers: { echo, leave: () => socket.close(4000) } }));
  const script = `
    import { connect } from 'typed-map-codec/rpc';
    const dial = (path) => connect(new WebSocket('ws://127.0.0.1:${(server.address() as AddressInfo).port}' + path));
    const [peer, left, refused, dropped] = ['/', '/', '/private', '/'].map(dial);
    dropped.close();
    const codes = await Promise.all([left, refused].map((each) => each.call('leave').catch(({ code }) => code)));
    console.log(await peer.call('echo', [7n]), codes, (await left.closed).cause.code, (await refused.closed).code);
    peer.close();`;
  const flags = ['--input-type=module', ...('WebSocket' in globalThis ? [] : ['--experimental-websocket'])];
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, '-e', script], { timeout: 30_000 });
  expect(stdout).toBe("7n [ 'io', 'io' ] 4000 io\n");
});

test('what only looks like a WebSocket is refused', () => {
  const channel = Object.assign(new EventTarget(), { send() {}, readyState: 'open' });
  expect(errorOf(() => connect(channel as never)).advice).toContain('a WebSocket');
});
