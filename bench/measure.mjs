// Timing and printing, shared by the benchmarks.

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Holds each result, so that the engine cannot leave the work out. */
export const sink = { last: undefined };

const wallClock = () => performance.now() * 1000;

/** The microseconds of CPU that this process has used, on all its threads. Other processes disturb it little. */
export function cpuClock() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

function microsecondsEach(task, count, clock) {
  const start = clock();
  for (let run = 0; run < count; run++) sink.last = task();
  return (clock() - start) / count;
}

async function microsecondsEachAwaited(task, count, clock) {
  const start = clock();
  for (let run = 0; run < count; run++) sink.last = await task();
  return (clock() - start) / count;
}

/**
 * The median microseconds of each task. They take turns, in batches, starting one further on in each round. Only an
 * `async` function is awaited.
 */
export async function timeInterleaved(tasks, { rounds = 21, batchMs = 20, warmUpMs = 200, clock = wallClock } = {}) {
  const time = (task, count) =>
    (task[Symbol.toStringTag] === 'AsyncFunction' ? microsecondsEachAwaited : microsecondsEach)(task, count, clock);
  const counts = tasks.map(() => 1);
  for (const [index, task] of tasks.entries()) {
    for (const end = performance.now() + warmUpMs; performance.now() < end; ) {
      counts[index] = Math.ceil((batchMs * 1000) / Math.max(await time(task, counts[index]), 1 / counts[index]));
    }
  }
  const samples = tasks.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < tasks.length; turn++) {
      const index = (round + turn) % tasks.length;
      samples[index].push(await time(tasks[index], counts[index]));
    }
  }
  return samples.map(median);
}

/** A number with three significant digits. */
export const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en');

/** Prints rows as a Markdown table. The first row is the header. */
export function printTable([header, ...rows]) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  console.log([line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line), ''].join('\n'));
}
