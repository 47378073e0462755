import { expect, test, vi } from 'vitest';
import { order } from '../http/support.ts';
import { assertSame, rejectionOf } from '../support/assert.ts';
import { type Ends, latch, never, pair, pause } from './support.ts';

const echo = (value: unknown) => value;
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** Declares the tests that every kind of transport must pass. */
export function testTransport(kind: Ends): void {
  test('both sides call, also from inside a call', async () => {
    const { client, server } = await pair(
      { handlers: { relay: (value: unknown): unknown => server.call('echo', [value]) } },
      { handlers: { echo } },
      kind,
    );
    assertSame(await client.call('relay', [order()]), order());
  });

  test('notifications that were awaited before close all run, though the other side writes meanwhile', async () => {
    let count = 0;
    async function log(): Promise<void> {
      await pause(1);
      count++;
      await server.notify('ack').catch(() => {});
    }
    const { client, server } = await pair({ handlers: { log }, maxRunning: 32 }, { handlers: { ack() {} } }, kind);
    for (const _ of range(600)) await client.notify('log', ['x'.repeat(1000)]);
    client.close();
    await vi.waitFor(() => expect([count, server.errors]).toEqual([600, []]), 10_000);
  });

  test('handlers that wait for the end hear of it, though more calls wait behind them', async () => {
    let count = 0;
    const wait = (): Promise<unknown> => server.closed.then(() => count++);
    const { client, server } = await pair({ handlers: { wait }, maxRunning: 2 }, {}, kind);
    for (const _ of range(9)) await client.notify('wait');
    client.close();
    await vi.waitFor(() => expect(count).toBe(9), 10_000);
  });

  test('large calls cross each other, with few places to run in', async () => {
    const options = { handlers: { echo }, maxRunning: 2 };
    const { client, server } = await pair(options, options, kind);
    const calls = range(24).map((index) =>
      (index % 2 ? client : server).call('echo', [new Uint8Array(2 ** 19).fill(index)]),
    );
    expect((await Promise.all(calls)).map((bytes: any) => bytes.at(-1))).toEqual(range(24));
  });

  test('a slow handler holds the sender back, and loses nothing', async () => {
    const { released, release } = latch();
    const seen: number[] = [];
    const note = (index: number) => released.then(() => seen.push(index));
    const { client } = await pair({ handlers: { note }, maxRunning: 1 }, {}, kind);
    let sent = 0;
    const sending = (async () => {
      for (; sent < 200; sent++) await client.notify('note', [sent, new Uint8Array(2 ** 18)]);
    })();
    for (let before = -1; before !== sent; await pause(100)) before = sent;
    expect(sent).toBeLessThan(100);
    release();
    await sending;
    await vi.waitFor(() => expect(seen).toEqual(range(200)), 10_000);
  });

  test.each(['client', 'server'] as const)('when the %s closes, all that is pending rejects', async (side) => {
    const ends = await pair({ handlers: { never, echo } }, { maxPending: 2 }, kind);
    await ends.client.call('echo', [1]);
    const calls = range(4).map(() => rejectionOf(ends.client.call('never')));
    await pause();
    ends[side].close();
    for (const error of await Promise.all(calls))
      expect(error.message).toBe('Cannot call "never": the connection is closed');
    expect(await Promise.all([ends.client.closed, ends.server.closed])).toEqual([undefined, undefined]);
    expect((await rejectionOf(ends.client.notify('echo'))).code).toBe('io');
    expect([...ends.client.errors, ...ends.server.errors]).toEqual([]);
  });

  test('notifications that were sent before closing all run', async () => {
    const seen: number[] = [];
    const note = (index: number) => pause(1).then(() => seen.push(index));
    const { client } = await pair({ handlers: { note }, maxRunning: 1 }, {}, kind);
    for (const index of range(30)) await client.notify('note', [index]);
    client.close();
    await vi.waitFor(() => expect(seen).toEqual(range(30)), 10_000);
  });
}
