import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { type Handling, TIMEOUT_MS, timedOut } from '../files/handling.ts';
import { hasCode, now, pause, retrying, step, type Task } from '../task.ts';
import { descriptorOf } from './paths.ts';

/** The size of a pipe's buffer, and the most that Node moves in one call. */
const [PIPE_BUFFER, MAX_TRANSFER] = [2 ** 16, 2 ** 31 - 1];

/** The number of bytes that a read or write moved, or undefined if the other end is not ready. */
function* ifReady(call: Task<number>): Task<number | undefined> {
  try {
    return yield* call;
  } catch (error) {
    if (hasCode(error, 'EAGAIN')) return undefined;
    throw error;
  }
}

function read(descriptor: number, into: Uint8Array): Task<number> {
  const length = Math.min(into.length, MAX_TRANSFER);
  return step(
    () => fs.readSync(descriptor, into, 0, length, null),
    async () => (await promisify(fs.read)(descriptor, into, 0, length, null)).bytesRead,
  );
}

function write(descriptor: number, bytes: Uint8Array): Task<number> {
  const length = Math.min(bytes.length, MAX_TRANSFER);
  return step(
    () => fs.writeSync(descriptor, bytes, 0, length),
    async () => (await promisify(fs.write)(descriptor, bytes, 0, length)).bytesWritten,
  );
}

/** The part of a file to read: its first `size` bytes, with `tail` in place of the rest. */
export interface Extent {
  readonly size: number;
  readonly tail: Uint8Array;
}

/** The bytes of an extent. There are fewer if the file has shrunk. */
function* readExtent(descriptor: number, { size, tail }: Extent): Task<Buffer> {
  const buffer = Buffer.alloc(size + tail.length);
  for (let length = 0; length < size; ) {
    const count = yield* read(descriptor, buffer.subarray(length, size));
    if (!count) return buffer.subarray(0, length);
    length += count;
  }
  buffer.set(tail, size);
  return buffer;
}

/**
 * All the bytes of a file, or undefined as soon as they pass `maxBytes`. The size that the system states is only a
 * hint: pipes, devices and the files in /proc have none, and any file may grow. `extentOf` may narrow what is read.
 */
export function* readAll(
  path: string,
  maxBytes: number,
  handling: Handling,
  extentOf?: (descriptor: number) => Extent | undefined,
): Task<Buffer | undefined> {
  const stats = fs.statSync(path);
  // A blocking `open` of a pipe could not time out. A non-blocking one reads as ended until the pipe has a writer.
  const flags = fs.constants.O_RDONLY | (stats.isFIFO() ? fs.constants.O_NONBLOCK : 0);
  let awaitsWriter = stats.isFIFO() && descriptorOf(path) === undefined;
  const descriptor = yield* retrying(() => fs.openSync(path, flags));
  try {
    const extent = extentOf?.(descriptor);
    if (extent) return extent.size + extent.tail.length > maxBytes ? undefined : yield* readExtent(descriptor, extent);
    if (stats.isFile() && stats.size > maxBytes) return undefined;
    let buffer = Buffer.allocUnsafeSlow(Math.min(stats.size || PIPE_BUFFER, maxBytes) + 1);
    for (let length = 0, round = 0, since = now(); length <= maxBytes; ) {
      if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, maxBytes + 1));
      const count = yield* ifReady(read(descriptor, buffer.subarray(length)));
      if (count !== 0) awaitsWriter = false;
      else if (!awaitsWriter) return buffer.fill(0, length).subarray(0, length);
      if (count) {
        [length, round, since] = [length + count, 0, now()];
        continue;
      }
      // A program at the other end may have good reason to be slow.
      if (now() - since >= (handling.timeout ?? (awaitsWriter ? TIMEOUT_MS : Infinity))) {
        throw timedOut(awaitsWriter ? 'The pipe has had no writer' : "The pipe's writer has sent nothing", handling);
      }
      yield* pause(round++);
    }
    return undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Writes all of the bytes. One call may take only some, as when the disk fills up; the next then says why. */
export function* writeAll(descriptor: number, bytes: Uint8Array, handling: Handling): Task {
  for (let done = 0, round = 0, since = now(); done < bytes.length; ) {
    const count = yield* ifReady(write(descriptor, bytes.subarray(done)));
    if (count) [done, round, since] = [done + count, 0, now()];
    else if (now() - since < (handling.timeout ?? Infinity)) yield* pause(round++);
    else throw timedOut("The pipe's reader has taken nothing", handling);
  }
}

/** Reads bytes at a position in a regular file, and blocks meanwhile. There are fewer if the file ends first. */
export function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  let at = 0;
  for (let count = 1; count && at < length; at += count)
    count = fs.readSync(descriptor, bytes, at, Math.min(length - at, MAX_TRANSFER), position + at);
  return bytes.subarray(0, at);
}

/** Writes all of the bytes at a position in a regular file, and blocks meanwhile. */
export function writeAt(descriptor: number, position: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += fs.writeSync(descriptor, bytes, at, bytes.length - at, position + at);
}

/** Opens a named pipe for writing, once it has a reader. */
export function* openPipe(path: string, handling: Handling): Task<number> {
  const start = now();
  for (let round = 0; ; round++) {
    try {
      return fs.openSync(path, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK);
    } catch (error) {
      if (!hasCode(error, 'ENXIO')) throw error;
    }
    if (now() - start >= (handling.timeout ?? TIMEOUT_MS)) throw timedOut('The pipe has had no reader', handling);
    yield* pause(round);
  }
}
