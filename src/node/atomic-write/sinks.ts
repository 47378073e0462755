import * as fs from 'node:fs';
import { type Handling, siblingError } from '../files/handling.ts';
import { attempt, done, retrying, type Task } from '../task.ts';
import { Draft, type Sink } from './draft.ts';
import { inPlace } from './in-place.ts';
import { descriptorOf, followLinks, siblingPath, uniqueName } from './paths.ts';
import { openPipe, writeAll } from './transfer.ts';

/** A pipe, a device or an open descriptor, which takes the bytes as they come. */
function streamSink(descriptor: number, isOurs: boolean, handling: Handling): Sink {
  return {
    write: (bytes) => writeAll(descriptor, bytes, handling),
    commit: () => done(true),
    close: () => attempt(() => isOurs && fs.closeSync(descriptor)),
  };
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
  const target = followLinks(path);
  if (old && handling.inPlace) return inPlace(target, handling);
  try {
    return yield* retrying(() => new Draft(target, siblingPath(target, `${uniqueName()}.tmp`), handling));
  } catch (error) {
    throw siblingError(error, target, handling);
  }
}
