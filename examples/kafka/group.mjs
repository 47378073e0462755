import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { until } from './client.mjs';

/** Starts two worker processes, and stores the orders that they hand in, under their keys. */
export function startGroup(args) {
  const stored = new Map();
  const group = { stored, repeats: 0, waits: [] };
  let crash;

  group.workers = [1, 2].map((number) => {
    const child = fork(fileURLToPath(new URL('worker.mjs', import.meta.url)), args);
    const worker = { number, child, partitions: [], killAfter: Infinity, held: undefined, ended: once(child, 'exit') };
    child.on('exit', (code, signal) => {
      if (!child.killed) crash = new Error(`Worker ${number} ended by itself, with ${signal ?? code}`);
    });
    child.on('message', ({ type, ...event }) => {
      if (type === 'joined') worker.partitions = event.partitions.sort();
      else if (type === 'waiting') group.waits.push(event.reason);
      else if (!stored.has(event.key) && worker.killAfter-- === 0) {
        // This order is not stored, so it is lost unless Kafka delivers it again.
        worker.held = event.key;
        child.kill('SIGKILL');
      } else {
        if (stored.has(event.key)) group.repeats++;
        stored.set(event.key, { ...event, worker: number });
        child.send('stored', () => {});
      }
    });
    return worker;
  });

  group.until = (what, isDone) =>
    until(what, () => {
      if (crash) throw crash;
      return isDone();
    });
  group.stop = () => Promise.all(group.workers.map(({ child, ended }) => child.kill('SIGKILL') && ended));
  return group;
}
