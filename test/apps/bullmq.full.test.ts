// The queue and the worker of docs/recipes/bullmq.md, on a Redis of their own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createCodec, Duration } from '../../src/entries/index.ts';
import { freePort } from '../docs/run.ts';
import { codeOf, importSample } from '../docs/sample.ts';
import { assertSame } from '../support/assert.ts';
import { available, succeeds } from '../support/outside.ts';

async function startRedis(): Promise<{ host: string; port: number }> {
  const [host, port, cwd] = ['127.0.0.1', await freePort(), mkdtempSync(join(tmpdir(), 'tmc-redis-'))];
  const redis = spawn('redis-server', ['--bind', host, '--port', port, '--save', ''], { cwd });
  const closed = once(redis, 'close');
  onTestFinished(async () => {
    redis.kill();
    await closed;
    rmSync(cwd, { recursive: true });
  });
  let log = '';
  redis.stdout.on('data', (chunk) => {
    log += chunk;
  });
  await vi.waitFor(() => expect(log).toContain('Ready to accept connections'), 30_000);
  return { host, port: Number(port) };
}

const hasRedis = available('redis-server', succeeds('redis-server', '--version'));

test.skipIf(!hasRedis)('jobs keep their types, and only a failure of the work is tried again', async () => {
  const connection = await startRedis();
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const { openQueue, startWorker } = await importSample(codeOf('docs/recipes/bullmq.md', 'startWorker'));
  const results = [
    () => Duration.seconds(90),
    () => undefined,
    () => ({ seen: new WeakSet() }),
    () => Promise.reject(new Error('No mail today')),
  ];
  const seen: unknown[] = [];
  const [reminders, queue] = [openQueue(connection), new Queue('reminders', { connection })];
  const worker = startWorker(connection, async (reminder: { user: bigint }) => {
    seen.push(reminder);
    return results[Number(reminder.user)]!();
  });
  onTestFinished(async () => void (await Promise.all([worker.close(), reminders.close(), queue.close()])));

  await expect(reminders.add({ user: Symbol() })).rejects.toMatchObject({ path: ['user'] });
  const added = [];
  for (const user of [0n, 1n, 2n, 3n]) added.push(await reminders.add({ user, due: new Date(0) }));
  added.push(await queue.add('remind', { 'user|int': '0', due: new Date(0) }, { attempts: 3 }));
  await vi.waitFor(async () => expect(await queue.getJobCountByTypes('completed', 'failed')).toBe(5), 30_000);

  const jobs = await Promise.all(added.map(({ id }) => queue.getJob(id)));
  assertSame(seen[0], { user: 0n, due: new Date(0) });
  const returned = jobs.slice(0, 2).map((job) => createCodec().deserialize(job!.returnvalue));
  assertSame(returned, [Duration.seconds(90), undefined]);
  expect(jobs.slice(2).map((job) => [job!.attemptsMade, job!.failedReason])).toEqual([
    [1, expect.stringContaining('(at seen)')],
    [3, 'No mail today'],
    [1, expect.stringContaining('(at due)')],
  ]);
  expect(logged.mock.calls.join()).toContain('(at due)');
});
