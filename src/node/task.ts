import * as fs from 'node:fs';
import * as timers from 'node:timers';
import { promisify } from 'node:util';

/** One slow operation, in a blocking and in an asynchronous form. */
interface Step {
  sync(): unknown;
  async(): Promise<unknown>;
}

/** Work that yields its slow operations, so that the same code serves `perform` and `performSync`. */
export type Task<T = void> = Generator<Step, T, unknown>;

/** How long to retry a refused call. A virus scanner or an indexer has a file open for less than this. */
const RETRY_MS = 2000;

/**
 * The real timers. A user's test may replace the global ones and those of `node:timers` by fakes that never fire.
 * @internal So that the package's declarations need no `@types/node`.
 */
export const { setTimeout, clearTimeout, setInterval, clearInterval } = timers;

/** Milliseconds that really pass. Fake timers stop `Date`, `performance.now` and `hrtime`, but not this. */
export function now(): number {
  return process.uptime() * 1000;
}

/** A clock that shows `time` at this moment, and runs on. */
export function clockFrom(time: number): () => number {
  const offset = time - now();
  return () => now() + offset;
}

/** Does a task without blocking. */
export async function perform<T>(task: Task<T>): Promise<T> {
  let next = task.next();
  while (!next.done) {
    next = await next.value.async().then(
      (result) => task.next(result),
      (error) => task.throw(error),
    );
  }
  return next.value;
}

/** Does a task, and blocks meanwhile. */
export function performSync<T>(task: Task<T>): T {
  let next = task.next();
  while (!next.done) {
    let result: unknown;
    try {
      result = next.value.sync();
    } catch (error) {
      next = task.throw(error);
      continue;
    }
    next = task.next(result);
  }
  return next.value;
}

/** One slow step of a task. */
export function* step<T>(sync: () => T, async: () => Promise<T>): Task<T> {
  return (yield { sync, async }) as T;
}

/** A task that has nothing to wait for. */
export function* done<T>(result: T): Task<T> {
  yield* [];
  return result;
}

/** Waits between two tries. The wait grows with each round, and is random so that competing processes drift apart. */
export function* pause(round: number): Task {
  const ms = 1 + Math.random() * Math.min(round * 4, 50);
  yield {
    sync: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
    async: () => new Promise((resolve) => setTimeout(resolve, ms)),
  };
}

/** Waits until what was written is on the disk. */
export function flush(descriptor: number): Task {
  return step(
    () => fs.fsyncSync(descriptor),
    () => promisify(fs.fsync)(descriptor),
  );
}

/** Waits until a folder's list of names is on the disk, so that a new name survives a power cut. */
export function* flushFolder(folder: string): Task {
  const descriptor = attempt(() => fs.openSync(folder, 'r'));
  if (descriptor === undefined) return;
  try {
    yield* flush(descriptor);
  } catch (error) {
    // Windows and some network file systems cannot flush a folder.
    if (!hasCode(error, 'EINVAL', 'ENOTSUP', 'EPERM', 'EBADF', 'EISDIR')) throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Whether the system threw an error with one of these codes. */
export function hasCode(error: unknown, ...codes: readonly string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code as string);
}

/** Tries again for a moment where Windows, or a share that it serves, refuses because the file is open elsewhere. */
export function* retrying<T>(call: () => T): Task<T> {
  const start = now();
  const transient = process.platform === 'win32' ? ['EPERM', 'EACCES', 'EBUSY'] : ['EPERM'];
  for (let round = 1; ; round++) {
    try {
      return call();
    } catch (error) {
      if (!hasCode(error, ...transient) || now() - start > RETRY_MS) throw error;
    }
    yield* pause(round);
  }
}

/** Makes a call whose failure does not matter, such as one that some systems forbid. It gives `undefined` then. */
export function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
