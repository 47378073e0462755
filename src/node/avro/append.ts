import * as fs from 'node:fs';
import { fail } from '../../core/errors/error.ts';
import type { Source } from '../../core/streams/sources.ts';
import { regularFile } from '../atomic-write/paths.ts';
import { writeAt } from '../atomic-write/transfer.ts';
import { guard } from '../errors.ts';
import type { Handling } from '../files/handling.ts';
import { lock } from '../lock/lock.ts';
import { Queue } from '../lock/queue.ts';
import { attempt, flush, perform } from '../task.ts';
import type { Sequel } from './capability.ts';

const CHUNK = 2 ** 20;

const appends = new Queue('An earlier append to the file in this process has been running');

function* chunksOf(descriptor: number): Generator<Uint8Array, void> {
  const buffer = Buffer.allocUnsafe(CHUNK);
  for (let position = 0; ; ) {
    const count = fs.readSync(descriptor, buffer, 0, CHUNK, position);
    if (!count) return;
    position += count;
    yield buffer.subarray(0, count);
  }
}

/** The size of a file, if it ends with these bytes. */
function sizeIfEndsWith(descriptor: number, ending: Uint8Array): number | undefined {
  const { size } = fs.fstatSync(descriptor);
  const last = Buffer.alloc(ending.length);
  fs.readSync(descriptor, last, 0, last.length, Math.max(size - last.length, 0));
  return last.equals(ending) ? size : undefined;
}

/** Adds all the chunks or none. It is synchronous, so that no signal handler can end the process halfway. */
function extend(descriptor: number, size: number, chunks: Iterable<Uint8Array>): void {
  try {
    let end = size;
    for (const chunk of chunks) {
      writeAt(descriptor, end, chunk);
      end += chunk.length;
    }
  } catch (error) {
    attempt(() => fs.ftruncateSync(descriptor, size));
    throw error;
  }
}

/**
 * Adds records to a container file, under the lock that updates take. They are written beside the file first, so that
 * it stays as it is unless all of them fit.
 */
export function append(
  file: string,
  values: Source<unknown>,
  sequelOf: (file: Source<Uint8Array>) => Promise<Sequel>,
  handling: Handling,
): Promise<void> {
  return guard('write', file, async () => {
    const target = regularFile(file, 'appended to');
    const undo = [await appends.enter(target, handling)];
    const open = (path: string, flags: string): number => {
      const descriptor = fs.openSync(path, flags);
      undo.push(() => fs.closeSync(descriptor));
      return descriptor;
    };
    try {
      const fileLock = await perform(lock(target, handling));
      if (fileLock) undo.push(fileLock.unlock);
      const descriptor = open(target, 'r+');
      const { ending, encode } = await sequelOf(chunksOf(descriptor));
      const size = sizeIfEndsWith(descriptor, ending);
      if (size === undefined)
        fail('truncated', 'The file is cut short inside a block, so nothing after it could be read');

      const blocks: Uint8Array[] = [];
      for await (const block of encode(values)) {
        if (fileLock) await perform(fileLock.draft.write(block));
        else blocks.push(block);
      }
      // Other programs and `saveFile` take no lock.
      const [then, now] = [fs.fstatSync(descriptor), fs.statSync(target)];
      const isStillLocked = !fileLock || fs.existsSync(fileLock.draft.path);
      if (!isStillLocked || then.ino !== now.ino || sizeIfEndsWith(descriptor, ending) !== size)
        fail('io', 'Something else changed the file meanwhile, so nothing was appended');
      extend(descriptor, size, fileLock ? chunksOf(open(fileLock.draft.path, 'r')) : blocks);
      await perform(flush(descriptor));
    } finally {
      for (const step of undo.reverse()) attempt(step);
    }
  });
}
