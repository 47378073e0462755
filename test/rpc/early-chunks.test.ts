import { once } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { decode } from '@msgpack/msgpack';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open, pause } from './support.ts';

/** A channel whose far end drops what comes before it is connected, as a worker's `self` does, and lists all it saw. */
function lossy() {
  const { port1: near, port2: far } = new MessageChannel();
  const arrived: unknown[] = [];
  const notes: unknown[] = [];
  far.on('message', (message) => arrived.push(message));
  onTestFinished(() => far.close());
  const handlers = { note: (value: unknown) => notes.push(value) };
  return { near, far, arrived, notes, serve: () => open(far, { handlers }) };
}

test.each([0, 1, 2, 3])('calls run once and in order, though the other side missed %i of them', async (missed) => {
  const { near, arrived, notes, serve } = lossy();
  const client = open(near);
  const calls = [0, 1, 2].slice(0, missed).map((index) => client.call('note', [index]));
  await vi.waitUntil(() => arrived.filter(ArrayBuffer.isView).length === missed, { interval: 1 });
  serve();
  for (let index = missed; index < 5; index++) calls.push(client.call('note', [index]));
  await Promise.all(calls);
  await pause(60);
  expect(notes).toEqual([0, 1, 2, 3, 4]);
});

test('missed calls that fill the window arrive, though the late side calls first', async () => {
  const { near, far, serve } = lossy();
  const client = open(near, { handlers: { one: () => 1 } });
  const calls = [1, 2, 3].map(() => client.call('note', [new Uint8Array(2 ** 20)]));
  await once(far, 'message');
  expect(await Promise.all([serve().call('one'), ...calls])).toEqual([1, 1, 2, 3]);
});

test('a missed notification runs, though its sender closes before it is asked for', async () => {
  const { near, far, notes, serve } = lossy();
  const client = open(near);
  await Promise.all([client.notify('note', [1]), once(far, 'message')]);
  const server = serve();
  client.close();
  await server.closed;
  expect(notes).toEqual([1]);
});

test('a side posts nothing before it has something to send, and then each message once as plain bytes', async () => {
  const { near, arrived, serve } = lossy();
  const back: unknown[] = [];
  near.on('message', (message) => back.push(message));
  const client = open(near);
  serve();
  await pause();
  expect(arrived).toEqual([]);
  for (const index of [1, 2]) await client.notify('note', [index]);
  await pause(60);
  const messages = arrived.filter(ArrayBuffer.isView).map((bytes) => decode(bytes));
  expect([messages, back]).toEqual([[1, 2].map((index) => [2, 'note', [index]]), []]);
});
