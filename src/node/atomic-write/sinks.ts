import * as fs from 'node:fs';
import { type Handling, irreplaceable } from '../files/handling.ts';
import { attempt, done, flush, hasCode, retrying, type Task } from '../task.ts';
import { Draft, type Sink } from './draft.ts';
import { descriptorOf, followLinks, siblingPath, uniqueName } from './paths.ts';
import { openPipe, writeAll, writeAt } from './transfer.ts';

/** A pipe, a device or an open descriptor, which takes the bytes as they come. */
function streamSink(descriptor: number, isOurs: boolean, handling: Handling): Sink {
  return {
    write: (bytes) => writeAll(descriptor, bytes, handling),
    commit: () => done(true),
    close: () => attempt(() => isOurs && fs.closeSync(descriptor)),
  };
}

/** Puts new bytes over a file's old ones, and the old ones back if there is no room. */
function overwrite(descriptor: number, bytes: Uint8Array): void {
  const { size } = fs.fstatSync(descriptor);
  const old = Buffer.alloc(Math.min(size, bytes.length));
  const count = fs.readSync(descriptor, old, 0, old.length, 0);
  try {
    writeAt(descriptor, 0, bytes);
    fs.ftruncateSync(descriptor, bytes.length);
  } catch (error) {
    attempt(() => fs.ftruncateSync(descriptor, size));
    attempt(() => writeAt(descriptor, 0, old.subarray(0, count)));
    throw error;
  }
}

/** An existing file that is overwritten, once all of its next contents have come. */
export function inPlace(path: string): Sink {
  const pieces: Uint8Array[] = [];
  return {
    write: (bytes) => done(void pieces.push(bytes)),
    *commit(isCurrent) {
      const descriptor = yield* retrying(() => fs.openSync(path, 'r+'));
      try {
        if (isCurrent && !isCurrent()) return false;
        // The write is synchronous, so that nothing else in this process sees half of it.
        overwrite(descriptor, Buffer.concat(pieces));
        yield* flush(descriptor);
        return true;
      } finally {
        fs.closeSync(descriptor);
      }
    },
    close() {},
  };
}

/** Whether an error says that nothing can be made in the folder. */
export function isUnwritableFolder(error: unknown): boolean {
  return hasCode(error, 'EACCES', 'EROFS', 'EPERM');
}

/** Adds advice to an error from making something beside a file, if the file itself could be written. */
export function siblingError(error: unknown, target: string, handling: Handling): unknown {
  if (!isUnwritableFolder(error)) return error;
  try {
    fs.accessSync(target, fs.constants.W_OK);
  } catch {
    return error;
  }
  return irreplaceable('Its folder is not writable', target, handling, error);
}

/** Opens a path for writing: a pipe or a device directly, and a regular file through a draft or in place. */
export function* openSink(path: string, handling: Handling): Task<Sink> {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  // The file behind a descriptor belongs to whoever opened it, as the shell does for `>> log`.
  const descriptor = old && descriptorOf(path);
  if (typeof descriptor === 'number') return streamSink(descriptor, false, handling);
  if (old?.isFIFO()) return streamSink(yield* openPipe(path, handling), true, handling);
  if (old && (descriptor || !old.isFile()))
    return streamSink(fs.openSync(path, old.isFile() ? 'a' : 'w'), true, handling);
  if (old && handling.inPlace) return inPlace(path);
  const target = followLinks(path);
  try {
    return yield* retrying(() => new Draft(target, siblingPath(target, `${uniqueName()}.tmp`), handling));
  } catch (error) {
    throw siblingError(error, target, handling);
  }
}
