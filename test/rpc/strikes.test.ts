import { encode } from '@msgpack/msgpack';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { rejectionOf } from '../support/assert.ts';
import { pair, raw, thrownBy } from './support.ts';

const handlers = { echo: (value: unknown) => value, fail: () => Promise.reject('no') };
const NONSENSE = [0, 1, 5, 5];
const repeated = (count: number, ...messages: unknown[]) =>
  Buffer.concat(Array(count).fill(Buffer.concat(messages.map((message) => encode(message)))));

let now = 0;
beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => void vi.restoreAllMocks());

test.each([
  ['a malformed call', NONSENSE, 1001],
  ['a malformed notification', [2, 'echo', 5], 1001],
  ['a response to no call', [1, 9, null, 0], 1001],
  ['a call to no method', [0, 1, '', []], 10_001],
])('a side that keeps sending %s is cut off', async (_, message, most) => {
  const { peer, input, output } = raw({ handlers });
  let replies = 0;
  output.on('data', () => replies++);
  input.write(repeated(50_000, message));
  const error = await peer.closed;
  expect(error).toMatchObject({ code: 'limit', message: expect.stringMatching(/^The other side keeps sending/) });
  expect(peer.errors.filter((each) => each === error)).toHaveLength(1);
  expect(replies + peer.errors.length - 1).toBeLessThanOrEqual(most);
  expect([input.destroyed, (await rejectionOf(peer.call('any'))).cause]).toEqual([true, error]);
});

test('a good call after each bad one does not hide them', async () => {
  const { peer, input, output } = raw({ handlers });
  output.resume();
  input.write(repeated(2000, NONSENSE, [2, 'echo', [1]]));
  expect((await peer.closed)?.code).toBe('limit');
});

test('a side whose bad calls are one in eleven stays', async () => {
  const { peer, input, output } = raw({ handlers });
  output.resume();
  input.end(repeated(1100, NONSENSE, ...Array(10).fill([2, 'echo', [1]])));
  expect(await peer.closed).toBeUndefined();
});

test('bad calls are forgotten in time', async () => {
  const { peer, input, next } = raw({ handlers });
  for (let round = 0; round < 2; round++, now += 100_000) {
    input.write(repeated(900, NONSENSE));
    for (let count = 0; count < 900; count++) await next();
  }
  input.end();
  expect(await peer.closed).toBeUndefined();
});

test('what a handler throws is not held against the caller', async () => {
  const { client } = await pair({ handlers });
  const calls = Array.from({ length: 10_100 }, () => thrownBy(client.call('fail')));
  expect([new Set(await Promise.all(calls)), await client.call('echo', [1])]).toEqual([new Set(['no']), 1]);
});
